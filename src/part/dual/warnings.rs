//! What is probably not meant in a mesh: elements that are inside out, and struts that do not meet.

use std::collections::HashMap;

use indexmap::IndexMap;

use super::DualScale;
use crate::base::numbers;
use crate::base::numbers::{counted, significant};
use crate::geometry::hex::{HalfFace, Joint};

const MOST_LISTED: usize = 5;
/// A stated modulus may differ from the computed one by this factor before it is remarked on.
const MODULUS_SLACK: f64 = 2.0;

impl DualScale {
    pub(super) fn warnings(&self) -> Vec<String> {
        let listed = |elements: &[u32]| {
            let labels = elements.iter().take(MOST_LISTED).map(|&element| self.label(element as usize).to_string());
            labels.chain((elements.len() > MOST_LISTED).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ")
        };
        let mut warnings = Vec::new();
        for (elements, what) in [
            (self.mesh.inverted(), "inverted and turned the right way out"),
            (self.mesh.tangled(), "flat or partly inverted, so that what is built there may be wrong"),
        ] {
            let count = counted(elements.len(), "element");
            warnings.extend((!elements.is_empty()).then(|| format!("{count} {what} ({})", listed(elements))));
        }
        let idle = self.zones.iter().filter(|zone| zone.infill.is_none()).filter_map(|zone| zone.name.as_ref());
        warnings.extend(idle.map(|name| format!("zone {name} has no elements")));
        for infill in self.infills.iter().filter(|infill| infill.radius.is_some()) {
            let Some(stated) = infill.equivalent.stated.youngs_modulus else { continue };
            let is_far = |computed: &f64| (stated / computed).max(computed / stated) > MODULUS_SLACK;
            if let Some(computed) = infill.computed().1.youngs_modulus.filter(is_far) {
                let name = &infill.equivalent.name;
                let computed = significant(computed, 3);
                warnings.push(format!("{name} states a modulus of {stated}, but its struts give about {computed}"));
            }
        }
        warnings.extend(self.poor_joints().into_iter().map(|(([first, second], joint), (count, example))| {
            let [first, second] = [first, second].map(|infill| &self.infills[infill].equivalent.name);
            let fault = if joint == Joint::Apart { "do not meet" } else { "only partly meet" };
            let middle =
                self.mesh.nodes_of(example).iter().map(|&node| self.mesh.node(node) / 4.0).sum::<crate::field::Vec3>();
            let faces = counted(count, "face");
            let at = numbers::point(middle.into());
            format!("the struts of {first} and {second} {fault} at {faces}, as at {at}")
        }));
        warnings
    }

    /// The shared faces where struts do not meet. For each pair of infills and kind of fault: how many faces, and one
    /// example.
    fn poor_joints(&self) -> IndexMap<([usize; 2], Joint), (usize, HalfFace)> {
        let mut known = HashMap::new();
        let mut poor = IndexMap::new();
        let mut latest = [None; 6];
        for half in self.mesh.half_faces() {
            let Some(twin) = self.mesh.twin(half).filter(|&twin| half < twin) else { continue };
            let infills = [half, twin].map(|side| self.infill_of(side.element()));
            let [Some(own), Some(other)] = infills.map(|it| self.infills[it].equivalent.cell.as_ref()) else {
                continue;
            };
            let case = (infills, half.face(), self.mesh.twin_corners(half, twin));
            let work_out = || {
                let there = Joint::at(own, half.face(), other, case.2);
                match (there, Joint::at(other, twin.face(), own, self.mesh.twin_corners(twin, half))) {
                    (Joint::Apart, Joint::Apart) => Joint::Apart,
                    (Joint::LooseEnds, _) | (_, Joint::LooseEnds) => Joint::LooseEnds,
                    _ => Joint::Sound,
                }
            };
            // Neighbouring faces are usually the same case, so remembering the last one saves most look-ups in the hash
            // map.
            let joint = match latest[half.face()] {
                Some((same, joint)) if same == case => joint,
                _ => *known.entry(case).or_insert_with(work_out),
            };
            latest[half.face()] = Some((case, joint));
            if joint != Joint::Sound {
                poor.entry(([infills[0].min(infills[1]), infills[0].max(infills[1])], joint)).or_insert((0, half)).0 +=
                    1;
            }
        }
        poor
    }
}
