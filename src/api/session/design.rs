//! Faces and features: picking them, and drawing them over the 3D view.

use serde::{Deserialize, Serialize};

use super::Session;
use crate::base::error::{Error, Result};
use crate::field::Vec3;
use crate::part::design::FeatureNode;
use crate::part::design::choice::{FaceChoice, FaceReference};
use crate::sample::line;

/// The page redraws a highlight at every turn of the view. Past this many polygons a face is only outlined.
const MAX_PATCHES: usize = 6000;
const MAX_WIRES: usize = 20_000;

#[derive(Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Drawing {
    /// Polygons to fill.
    patches: Vec<Vec<[f64; 3]>>,
    /// Polylines. One of a single point is that point.
    wires: Vec<Vec<[f64; 3]>>,
}

impl Drawing {
    fn add_wires(&mut self, wires: &[Vec<Vec3>]) {
        self.wires.extend(wires.iter().take(MAX_WIRES - self.wires.len()).map(|wire| plain(wire)));
    }

    fn add_faces(&mut self, choice: &FaceChoice) {
        for surface in choice.chosen.iter().map(|&face| &choice.faces[face].surface) {
            let patches = surface.polygons(&choice.bounds);
            if self.patches.len() + patches.len() <= MAX_PATCHES {
                self.patches.extend(patches.iter().map(|patch| plain(patch)));
            }
            self.add_wires(&surface.borders(&choice.bounds));
        }
    }
}

fn plain(points: &[Vec3]) -> Vec<[f64; 3]> {
    points.iter().map(|&point| point.into()).collect()
}

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct FacePick {
    /// The keys that lead to a list of faces.
    path: Vec<String>,
    /// That list as it is now, which may be ahead of the open model.
    listed: Vec<FaceReference>,
    ray: [[f64; 3]; 2],
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct FaceList(Vec<FaceReference>);

impl Session {
    fn choice(&self, path: &[String]) -> Result<Option<&FaceChoice>> {
        Ok(self.model()?.part.design_info.choices.get(path))
    }
}

impl Session {
    /// The list with the face under a ray added to it, or taken from it.
    pub fn toggle_face(&self, pick: FacePick) -> Result<FaceList> {
        let FacePick { path, listed, ray } = pick;
        let part = &self.model()?.part;
        let choice = self.choice(&path)?.ok_or_else(|| Error::new("mend the model before picking its faces"))?;
        // A Boolean operation may have left no region of that name.
        let own = part.regions.iter().position(|region| region.name == path[1]);
        let others: Vec<usize> = (0..part.regions.len()).filter(|&index| own.is_some_and(|own| own != index)).collect();
        let face = line::first_hit(part, ray.map(Vec3::from), &others).and_then(|hit| choice.near(hit));
        let face = face.ok_or_else(|| Error::new(format!("there is no face of {} to choose there", path[1])))?;
        Ok(FaceList(choice.toggled(listed, face)))
    }

    /// The names that a list of faces could hold.
    pub fn face_names(&self, path: Vec<String>) -> Result<Vec<String>> {
        Ok(self.choice(&path)?.map(FaceChoice::names).unwrap_or_default())
    }

    pub fn draw_faces(&self, path: Vec<String>) -> Result<Drawing> {
        let mut drawing = Drawing::default();
        self.choice(&path)?.inspect(|choice| drawing.add_faces(choice));
        Ok(drawing)
    }

    /// One with no form of its own, such as a region, is drawn as its children.
    pub fn draw_feature(&self, name: &str, is_region: bool) -> Result<Drawing> {
        let design_info = &self.model()?.part.design_info;
        let mut drawing = Drawing::default();
        let mut pending: Vec<&FeatureNode> = design_info.node(name, is_region).into_iter().collect();
        while let Some(node) = pending.pop() {
            drawing.add_wires(&node.wires);
            node.faces.iter().for_each(|choice| drawing.add_faces(choice));
            if node.wires.is_empty() {
                pending.extend(node.children.iter().filter_map(|child| design_info.node(child, false)));
            }
        }
        Ok(drawing)
    }
}
