//! Divides a mesh by composition. Triangles describe the inside only of a solid that has the same ones all over.

use indexmap::IndexSet;

use super::materials::{self, Weights};
use super::part::ModelPart;
use super::surfaces::{Paint, Surface, Surfaces};
use crate::base::error::Result;
use crate::base::xml::Tree;
use crate::geometry::mesh::TriangleMesh;
use crate::import::assembly::Assembly;

/// A mesh with solids of more compositions than this stays one body.
const MOST_GROUPS: usize = 200;

/// Triangles that bound solids of one composition.
pub(super) struct SurfaceGroup {
    /// `None` for all that were asked about.
    pub triangles: Option<Vec<usize>>,
    pub weights: Weights,
    pub painted_extruder: Option<u32>,
}

impl Surfaces {
    /// Divides `mesh`, which is the triangles of the `object` from `first` on.
    pub fn groups(
        &self,
        assembly: &mut Assembly,
        part: &ModelPart,
        object: &Tree,
        mesh: &TriangleMesh,
        first: usize,
    ) -> Result<Vec<SurfaceGroup>> {
        let own = materials::own_property(object)?;
        let mut surfaces = IndexSet::new();
        let mut surface_of = Vec::with_capacity(mesh.triangles.len());
        for &(end, surface) in &self.0[self.0.partition_point(|(end, _)| *end <= first)..] {
            if surface_of.len() == mesh.triangles.len() {
                break;
            }
            let index = surfaces.insert_full(Surface { property: surface.property.or(own), ..surface }).0;
            surface_of.resize((end - first).min(mesh.triangles.len()), index);
        }
        // A mere colour does not override what the object is made of.
        let material = |surface: &Surface| {
            let is_material = |&[id, _]: &[u32; 2]| part.tree(id, &["basematerials", "compositematerials"]).is_ok();
            surface.property.filter(is_material).filter(|_| !surface.is_graded).or(own)
        };
        let mut labels = IndexSet::new();
        let label_of: Vec<u32> =
            surfaces.iter().map(|it| labels.insert_full((material(it), it.paint)).0 as u32).collect();
        let solids = (labels.len() > 1)
            .then(|| mesh.solids_by_label(&surface_of.iter().map(|&surface| label_of[surface]).collect::<Vec<_>>()))
            .filter(|solids| solids.len() <= MOST_GROUPS);

        let mut group = |triangles: Option<Vec<usize>>| {
            let present: IndexSet<&Surface> = match &triangles {
                Some(triangles) => triangles.iter().map(|&triangle| &surfaces[surface_of[triangle]]).collect(),
                None => surfaces.iter().collect(),
            };
            if present.iter().any(|it| it.is_graded || it.property != present[0].property) {
                let cause = "the colours and materials of single triangles say nothing of the inside";
                assembly.contents.warn(format!("{cause}, and are ignored"));
            }
            let paint = common(present.iter().map(|it| it.paint), Paint::Partial).unwrap_or(Paint::None);
            if paint == Paint::Partial {
                let cause = "how deep a slicer's painting goes on a partly painted solid is not in the file";
                assembly.contents.warn(format!("{cause}, so that painting is ignored"));
            }
            let property = common(present.iter().map(|it| material(it)), own).unwrap_or(own);
            let weights =
                property.map_or(Ok(Vec::new()), |[id, index]| materials::of_property(assembly, part, id, index))?;
            let painted_extruder = if let Paint::Extruder(extruder) = paint { Some(extruder) } else { None };
            Ok(SurfaceGroup { triangles, weights, painted_extruder })
        };
        let Some(solids) = solids else { return Ok(vec![group(None)?]) };
        let mut groups = solids.into_values().map(|triangles| group(Some(triangles))).collect::<Result<Vec<_>>>()?;
        if groups
            .iter()
            .all(|it| (&it.weights, it.painted_extruder) == (&groups[0].weights, groups[0].painted_extruder))
        {
            groups.truncate(1);
            groups[0].triangles = None;
        }
        Ok(groups)
    }
}

/// The value that all have, or else `mixed`.
fn common<T: PartialEq>(mut values: impl Iterator<Item = T>, mixed: T) -> Option<T> {
    let first = values.next()?;
    Some(if values.all(|value| value == first) { first } else { mixed })
}
