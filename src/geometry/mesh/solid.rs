//! A mesh made into a closed solid, with a record of what that took.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::leaves::{Distance, Level};
use super::patches::{Patch, divided};
use super::shells::Shells;
use super::weld::{Edges, weld_near, welded_equal};
use super::{NO_FACE, Triangle, TriangleMesh, TriangleTree, holes};
use crate::error::{Error, Result};
use crate::field::{Aabb, Graph, Leaf, Vec3};
use crate::geometry::{Extent, Faces, Shape};
use crate::numbers::{counted, significant};

const MAX_COORDINATE: f64 = 1e9;
const LEAST_SIZE: f64 = 1e-12;
/// Gaps to weld, as shares of the mesh's size and of the edges beside them: rounding, then slips.
const WELDS: [(f64, f64); 2] = [(1e-6, f64::INFINITY), (1e-3, 0.2)];
/// A shell whose holes are larger than this share of its own area is a sheet, and no solid.
const LARGEST_HOLES: f64 = 0.55;
/// Beside a sound shell a more open one is kept too, as a lid or a spout is.
const LARGEST_COMPANION_HOLES: f64 = 0.9;
/// A shell thinner on average than this share of its size is flat but for rounding.
const LEAST_THICKNESS: f64 = 1e-7;
/// A single shell with more triangles than this is taken not to pass through itself.
const MOST_CHECKED_TRIANGLES: usize = 50_000;
const NESTING_SAMPLES: usize = 48;

pub(crate) struct Solid {
    /// Closed, and facing outwards.
    pub mesh: TriangleMesh,
    /// What was wrong with the mesh as it came, and what was done about it.
    pub repairs: Vec<String>,
    pub(super) tree: TriangleTree,
    /// Its faces at the crease angle that was last asked for, which an editor asks for at every keystroke.
    patches: Mutex<(f64, Vec<Arc<Patch>>)>,
    is_one_shell: bool,
    /// `None` where that is all of `tree`.
    exposed: OnceLock<Option<TriangleTree>>,
}

#[derive(Clone, Copy)]
struct Measures {
    area: f64,
    lid_area: f64,
    volume: f64,
    bounds: Aabb,
}

impl Measures {
    fn is_solid(&self) -> bool {
        self.lid_area <= LARGEST_COMPANION_HOLES * self.area
            && self.volume.abs() > LEAST_THICKNESS * self.area * self.bounds.size().norm()
    }
}

impl Solid {
    pub fn new(mesh: &TriangleMesh) -> Result<Self> {
        if mesh.triangles.is_empty() {
            return Err(Error::new("the mesh encloses nothing: it has no triangles"));
        }
        if !mesh.vertices.iter().flatten().all(|coordinate| coordinate.abs() <= MAX_COORDINATE) {
            return Err(Error::new(format!("a vertex is not a number, or is over {MAX_COORDINATE:e} from the origin")));
        }
        let mut repairs = Vec::new();
        let mut mesh = welded_equal(mesh);
        let size = Aabb::around(mesh.triangles.iter().flatten().map(|&at| mesh.vertices[at as usize])).size().norm();
        if mesh.triangles.is_empty() || size < LEAST_SIZE {
            return Err(Error::new("the mesh encloses nothing: its triangles have no area"));
        }
        let (mut edges, mut widest) = (Edges::of(&mesh), None);
        for (reach, share) in WELDS {
            if let Some(gap) = weld_near(&mut mesh, &edges, reach * size, share) {
                (edges, widest) = (Edges::of(&mesh), Some(gap.max(widest.unwrap_or(0.0))));
            }
        }
        repairs.extend(widest.map(|gap| format!("welded vertices that were up to {:.1e} apart", gap)));
        let mut shells = Shells::find(&mut mesh, &edges);
        drop(edges);
        if shells.turned > 0 {
            repairs.push(format!("turned {} that faced the wrong way", counted(shells.turned, "triangle")));
        }
        let measures = close(&mut mesh, &mut shells, &mut repairs)?;
        let mut solid = Self::of_closed(mesh, repairs);
        solid.is_one_shell = measures.len() == 1;
        solid.turn_outwards(&shells.of_triangle, &measures);
        Ok(solid)
    }

    fn of_closed(mut mesh: TriangleMesh, repairs: Vec<String>) -> Self {
        mesh.drop_unused_vertices();
        Self {
            tree: TriangleTree::on_pool(&mesh),
            mesh,
            repairs,
            patches: Mutex::default(),
            is_one_shell: false,
            exposed: OnceLock::new(),
        }
    }

    pub fn union(solids: &[Arc<Self>]) -> Self {
        let mut mesh = TriangleMesh::default();
        solids.iter().for_each(|solid| mesh.append(&solid.mesh));
        Self::of_closed(mesh, solids.iter().flat_map(|solid| solid.repairs.clone()).collect())
    }

    pub fn bounds(&self) -> Aabb {
        self.tree.bounds()
    }

    /// The parts of the triangles that have the inside on one side only.
    pub fn surface(&self) -> &TriangleTree {
        let is_trusted = self.is_one_shell && self.mesh.triangles.len() > MOST_CHECKED_TRIANGLES;
        let exposed = self.exposed.get_or_init(|| if is_trusted { None } else { self.tree.exposed() });
        exposed.as_ref().unwrap_or(&self.tree)
    }

    /// Negative inside.
    pub fn distance(self: &Arc<Self>) -> Arc<dyn Leaf> {
        Arc::new(Distance(self.clone()))
    }

    pub fn shape(self: &Arc<Self>, graph: &mut Graph) -> Shape {
        let position = graph.position();
        let level = graph.leaf(Arc::new(Level(self.clone())), position);
        let distance = graph.leaf(self.distance(), position);
        let solid = self.clone();
        Shape::new(graph, level, distance, Extent::of_points(self.mesh.vertices.as_slice()))
            .with_faces(Faces::of_mesh(move |crease| solid.patches(crease)))
    }

    fn patches(&self, crease: f64) -> Vec<Arc<Patch>> {
        let mut kept = self.patches.lock().unwrap_or_else(PoisonError::into_inner);
        if kept.0 != crease {
            *kept = (crease, divided(&self.mesh, crease));
        }
        kept.1.clone()
    }

    /// A shell that faces inwards is a cavity if larger ones enclose it, and is otherwise inside out.
    /// What lies within an inside-out shell is a cavity whichever way it faces.
    fn turn_outwards(&mut self, shell_of: &[u32], measures: &[Measures]) {
        if measures.iter().all(|shell| shell.volume > 0.0 || !shell.is_solid()) {
            return;
        }
        let mut members = vec![Vec::new(); measures.len()];
        shell_of.iter().enumerate().for_each(|(triangle, &shell)| members[shell as usize].push(triangle));
        let mut order: Vec<usize> = (0..measures.len()).filter(|&shell| measures[shell].is_solid()).collect();
        order.sort_by(|&a, &b| measures[b].volume.abs().total_cmp(&measures[a].volume.abs()));

        // 1 for a shell that stays as it is, −1 for one to turn, and 0 until that is settled.
        let mut signs = vec![0; measures.len()];
        for shell in order {
            let mut in_turned_shell = true;
            let mut samples = members[shell].iter().step_by(members[shell].len().div_ceil(NESTING_SAMPLES));
            let is_enclosed = samples.all(|&triangle| {
                let (mut winding, mut turned_winding) = (0, 0);
                self.tree.crossings_before(self.mesh.triangle(triangle).centre(), |place, turn| {
                    let sign = signs[shell_of[self.tree.indices[place] as usize] as usize];
                    winding += sign * turn;
                    turned_winding += sign.min(0) * turn;
                });
                in_turned_shell &= turned_winding > 0;
                winding > 0
            });
            let faces_inwards = measures[shell].volume < 0.0;
            let is_cavity = is_enclosed && (faces_inwards || in_turned_shell);
            signs[shell] = if is_cavity == faces_inwards { 1 } else { -1 };
        }
        for (triangle, &index) in self.tree.triangles.iter_mut().zip(&self.tree.indices) {
            if signs[shell_of[index as usize] as usize] < 0 {
                triangle.0.swap(1, 2);
                self.mesh.triangles[index as usize].swap(1, 2);
            }
        }
        let turned = signs.iter().filter(|&&sign| sign < 0).count();
        self.repairs.extend((turned > 0).then(|| format!("turned {} the right way out", counted(turned, "shell"))));
    }
}

/// Puts lids on the holes, and leaves out the shells that even then enclose nothing.
fn close(mesh: &mut TriangleMesh, shells: &mut Shells, repairs: &mut Vec<String>) -> Result<Vec<Measures>> {
    let (own_count, mut holes) = (mesh.triangles.len(), Vec::new());
    for (&shell, open_edges) in &shells.open_edges {
        for lid in holes::lids(&mesh.vertices, open_edges) {
            holes.push(shell);
            mesh.triangles.extend(lid);
            shells.of_triangle.resize(mesh.triangles.len(), shell);
        }
    }
    if !mesh.faces.is_empty() {
        mesh.faces.resize(mesh.triangles.len(), NO_FACE);
    }
    let mut measures = vec![Measures { area: 0.0, lid_area: 0.0, volume: 0.0, bounds: Aabb::EMPTY }; shells.count];
    let mut apexes: Vec<Option<Vec3>> = vec![None; shells.count];
    for (index, &shell) in shells.of_triangle.iter().enumerate() {
        let (triangle, measures): (Triangle, _) = (mesh.triangle(index), &mut measures[shell as usize]);
        *(if index < own_count { &mut measures.area } else { &mut measures.lid_area }) += triangle.area();
        measures.volume += triangle.volume_from(*apexes[shell as usize].get_or_insert(triangle.0[0]));
        measures.bounds = measures.bounds.union(&triangle.bounds());
    }

    let is_solid: Vec<bool> = measures.iter().map(Measures::is_solid).collect();
    if !measures.iter().any(|shell| shell.is_solid() && shell.lid_area <= LARGEST_HOLES * shell.area) {
        let cause = if holes.is_empty() { "it is flat" } else { "it is an open surface, not the skin of a solid" };
        return Err(Error::new(format!("the mesh encloses nothing: {cause}")));
    }
    let closed = holes.iter().filter(|&&shell| is_solid[shell as usize]).count();
    if closed > 0 {
        let total = |pick: fn(&Measures) -> f64| measures.iter().filter(|it| it.is_solid()).map(pick).sum::<f64>();
        let share = 100.0 * total(|it| it.lid_area) / total(|it| it.area);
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
