//! Welds a mesh's gaps, makes each shell face one way and closes its holes.

use super::shells::Shells;
use super::weld::{Edges, weld_near};
use super::{NO_FACE, Triangle, TriangleMesh, holes};
use crate::base::error::{Error, Result};
use crate::base::numbers::{counted, significant};
use crate::field::{Aabb, Vec3};

/// The widest gap to weld, as a share of the mesh's size and of the edges beside it. The first pass closes gaps that
/// rounding made, and the second wider ones that are still small against their triangles.
const WELDS: [(f64, f64); 2] = [(1e-6, f64::INFINITY), (1e-3, 0.2)];
/// A shell whose holes are larger than this share of its own area is a sheet, and no solid.
const LARGEST_HOLES: f64 = 0.55;
/// Beside a sound shell a more open one is kept too, as a lid or a spout is.
const LARGEST_COMPANION_HOLES: f64 = 0.9;
/// A shell thinner on average than this share of its size is flat but for rounding.
const LEAST_THICKNESS: f64 = 1e-7;

pub(super) struct Repaired {
    /// What was done. If nothing, the mesh is as it was.
    pub repairs: Vec<String>,
    /// For each triangle.
    pub shell_of: Vec<u32>,
    /// For each shell.
    pub measures: Vec<Measures>,
}

#[derive(Clone, Copy)]
pub(super) struct Measures {
    area: f64,
    cap_area: f64,
    pub volume: f64,
    bounds: Aabb,
}

impl Measures {
    pub fn is_solid(&self) -> bool {
        self.cap_area <= LARGEST_COMPANION_HOLES * self.area
            && self.volume.abs() > LEAST_THICKNESS * self.area * self.bounds.size().norm()
    }
}

pub(super) fn repair(mesh: &mut TriangleMesh, size: f64) -> Result<Repaired> {
    let mut edges = Edges::of(mesh);
    let mut widest = None;
    for (reach, share) in WELDS {
        if let Some(gap) = weld_near(mesh, &edges, reach * size, share) {
            (edges, widest) = (Edges::of(mesh), Some(gap.max(widest.unwrap_or(0.0))));
        }
    }
    let mut repairs = Vec::from_iter(widest.map(|gap| format!("welded vertices that were up to {gap:.1e} apart")));
    let mut shells = Shells::find(mesh, &edges);
    drop(edges);
    if shells.turned > 0 {
        repairs.push(format!("turned {} that faced the wrong way", counted(shells.turned, "triangle")));
    }
    let measures = close(mesh, &mut shells, &mut repairs)?;
    Ok(Repaired { repairs, shell_of: shells.of_triangle, measures })
}

/// Caps the holes, and leaves out the shells that even then enclose nothing.
fn close(mesh: &mut TriangleMesh, shells: &mut Shells, repairs: &mut Vec<String>) -> Result<Vec<Measures>> {
    let own_count = mesh.triangles.len();
    let mut holes = Vec::new();
    for (&shell, open_edges) in &shells.open_edges {
        for cap in holes::caps(&mesh.vertices, open_edges) {
            holes.push(shell);
            mesh.triangles.extend(cap);
            shells.of_triangle.resize(mesh.triangles.len(), shell);
        }
    }
    if !mesh.faces.is_empty() {
        mesh.faces.resize(mesh.triangles.len(), NO_FACE);
    }
    let mut measures = vec![Measures { area: 0.0, cap_area: 0.0, volume: 0.0, bounds: Aabb::EMPTY }; shells.count];
    let mut apexes: Vec<Option<Vec3>> = vec![None; shells.count];
    for (index, &shell) in shells.of_triangle.iter().enumerate() {
        let triangle: Triangle = mesh.triangle(index);
        let measures = &mut measures[shell as usize];
        *(if index < own_count { &mut measures.area } else { &mut measures.cap_area }) += triangle.area();
        measures.volume += triangle.volume_from(*apexes[shell as usize].get_or_insert(triangle.0[0]));
        measures.bounds = measures.bounds.union(&triangle.bounds());
    }

    let is_solid: Vec<bool> = measures.iter().map(Measures::is_solid).collect();
    if !measures.iter().any(|shell| shell.is_solid() && shell.cap_area <= LARGEST_HOLES * shell.area) {
        let cause = if holes.is_empty() { "it is flat" } else { "it is an open surface, not the skin of a solid" };
        return Err(Error::new(format!("the mesh encloses nothing: {cause}")));
    }
    let closed = holes.iter().filter(|&&shell| is_solid[shell as usize]).count();
    if closed > 0 {
        let total = |pick: fn(&Measures) -> f64| measures.iter().filter(|it| it.is_solid()).map(pick).sum::<f64>();
        let share = 100.0 * total(|it| it.cap_area) / total(|it| it.area);
        let share = if share < 0.01 { "under 0.01".to_owned() } else { significant(share, 2) };
        repairs.push(format!("closed {} ({share} % of the surface)", counted(closed, "hole")));
    }
    let loose = shells.of_triangle[..own_count].iter().filter(|&&shell| !is_solid[shell as usize]).count();
    if loose > 0 {
        repairs.push(format!("left out {} enclosing nothing", counted(loose, "triangle")));
        mesh.retain(|index, _| is_solid[shells.of_triangle[index] as usize]);
        shells.of_triangle.retain(|&shell| is_solid[shell as usize]);
    }
    Ok(measures)
}
