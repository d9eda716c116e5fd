//! A mesh made into a closed solid, with a record of what that took.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

use super::mesh_face::{MeshFace, divided};
use super::repair::{Measures, Repaired, repair};
use super::weld::welded_equal;
use super::{TriangleMesh, TriangleTree};
use crate::base::error::{Error, Result};
use crate::base::numbers::counted;
use crate::field::Aabb;

const MAX_COORDINATE: f64 = 1e9;
const LEAST_SIZE: f64 = 1e-12;
/// A single shell with more triangles than this is taken not to pass through itself.
const MOST_CHECKED_TRIANGLES: usize = 50_000;
/// Indexing a mesh while it is checked needs the memory of both at once.
const MOST_INDEXED_AHEAD: usize = 2_000_000;
const NESTING_SAMPLES: usize = 48;

pub(crate) struct Solid {
    /// Closed, and facing outwards.
    pub mesh: TriangleMesh,
    /// What was wrong with the mesh as it came, and what was done about it.
    pub repairs: Vec<String>,
    pub(super) tree: TriangleTree,
    /// Its faces at the crease angle that was last asked for, which an editor asks for at every keystroke.
    faces: Mutex<(f64, Vec<Arc<MeshFace>>)>,
    is_one_shell: bool,
    /// `None` where that is all of `tree`.
    exposed: OnceLock<Option<TriangleTree>>,
}

impl Solid {
    pub fn new(mesh: &TriangleMesh) -> Result<Self> {
        if mesh.triangles.is_empty() {
            return Err(Error::new("the mesh encloses nothing: it has no triangles"));
        }
        if !mesh.vertices.par_iter().all(|vertex| vertex.iter().all(|coordinate| coordinate.abs() <= MAX_COORDINATE)) {
            return Err(Error::new(format!("a vertex is not a number, or is over {MAX_COORDINATE:e} from the origin")));
        }
        let mut mesh = welded_equal(mesh);
        mesh.drop_unused_vertices();
        let size = Aabb::around(mesh.vertices.iter().copied()).size().norm();
        if mesh.triangles.is_empty() || size < LEAST_SIZE {
            return Err(Error::new("the mesh encloses nothing: its triangles have no area"));
        }
        // Most meshes need no repair, so other threads index this one while it is checked.
        let has_room = rayon::current_num_threads() > 1 && mesh.triangles.len() <= MOST_INDEXED_AHEAD;
        let unrepaired = has_room.then(|| mesh.clone());
        let (repaired, tree) =
            rayon::join(|| repair(&mut mesh, size), || unrepaired.map(|it| TriangleTree::on_pool(&it)));
        let Repaired { repairs, shell_of, measures } = repaired?;
        let tree = tree.filter(|_| repairs.is_empty());
        let mut solid = Self::of_closed(mesh, repairs, tree);
        solid.is_one_shell = measures.len() == 1;
        solid.turn_outwards(&shell_of, &measures);
        Ok(solid)
    }

    fn of_closed(mut mesh: TriangleMesh, repairs: Vec<String>, tree: Option<TriangleTree>) -> Self {
        let tree = tree.unwrap_or_else(|| {
            mesh.drop_unused_vertices();
            TriangleTree::on_pool(&mesh)
        });
        Self { tree, mesh, repairs, faces: Mutex::default(), is_one_shell: false, exposed: OnceLock::new() }
    }

    pub fn union(solids: &[Arc<Self>]) -> Self {
        let mut mesh = TriangleMesh::default();
        solids.iter().for_each(|solid| mesh.append(&solid.mesh));
        Self::of_closed(mesh, solids.iter().flat_map(|solid| solid.repairs.clone()).collect(), None)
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

    /// The diagonal of its box.
    pub(super) fn size(&self) -> f64 {
        self.tree.bounds().size().norm()
    }

    /// How far from the triangles the level is a true distance. It is well above the rounding of `f32` coordinates.
    pub(super) fn skin(&self) -> f64 {
        (2e-4 * self.size()).max(4e-6 * self.tree.bounds().magnitude()).min(self.size())
    }

    pub(super) fn faces(&self, crease: f64) -> Vec<Arc<MeshFace>> {
        let mut kept = self.faces.lock().unwrap_or_else(PoisonError::into_inner);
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
                let mut winding = 0;
                let mut turned_winding = 0;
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
