//! Unit cells: struts between points of the unit cube.

use super::Conic;
use crate::field::Vec3;

/// Points of a cell that are nearer than this are one.
pub(super) const SAME: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CellStrut {
    pub ends: [Vec3; 2],
    /// In multiples of the lattice's radius.
    pub conic: Conic,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cell {
    pub struts: Vec<CellStrut>,
}

/// A set of struts that built-in cells are made of, in units of half the cube's side. Mirroring gives the rest.
type Family = &'static [[[u8; 3]; 2]];

const BODY_DIAGONALS: Family = &[[[0, 0, 0], [1, 1, 1]]];
const UPRIGHT_EDGES: Family = &[[[0, 0, 0], [0, 0, 2]]];
const LEVEL_EDGES: Family = &[[[0, 0, 0], [2, 0, 0]], [[0, 0, 0], [0, 2, 0]]];
const SIDE_DIAGONALS: Family = &[[[0, 0, 0], [1, 0, 1]], [[0, 0, 0], [0, 1, 1]]];
const LEVEL_DIAGONALS: Family = &[[[0, 0, 0], [1, 1, 0]]];
const OCTAHEDRON: Family = &[[[1, 1, 0], [1, 0, 1]], [[1, 0, 1], [0, 1, 1]], [[0, 1, 1], [1, 1, 0]]];
const SPOKES: Family = &[[[0, 1, 1], [1, 1, 1]], [[1, 0, 1], [1, 1, 1]], [[1, 1, 0], [1, 1, 1]]];

/// The ten cells of the dual-scale paper's figure 13, in its order.
const BUILT_IN: [(&str, &[Family]); 10] = [
    ("bcc", &[BODY_DIAGONALS]),
    ("sc", &[UPRIGHT_EDGES, LEVEL_EDGES]),
    ("octahedron", &[OCTAHEDRON]),
    ("bccz", &[BODY_DIAGONALS, UPRIGHT_EDGES]),
    ("fcc", &[SIDE_DIAGONALS, LEVEL_DIAGONALS]),
    ("s-fccz", &[SIDE_DIAGONALS, UPRIGHT_EDGES]),
    ("bcczxy", &[BODY_DIAGONALS, UPRIGHT_EDGES, LEVEL_EDGES]),
    ("s-fbcc", &[SIDE_DIAGONALS, BODY_DIAGONALS]),
    ("rbcc", &[BODY_DIAGONALS, SPOKES]),
    ("octet", &[SIDE_DIAGONALS, LEVEL_DIAGONALS, OCTAHEDRON]),
];

impl CellStrut {
    pub fn moved(self, change: impl Fn(Vec3) -> Vec3) -> Self {
        Self { ends: self.ends.map(change), ..self }
    }

    fn mirrored(self, axis: usize) -> Self {
        self.moved(|end| end + Vec3::ith(axis, 1.0 - 2.0 * end[axis]))
    }

    /// The strut, and its copies in the 26 cells around.
    pub fn with_neighbours(self) -> impl Iterator<Item = Self> {
        let shift = |index: i32| Vec3::from([index % 3, index / 3 % 3, index / 9].map(|steps| f64::from(steps - 1)));
        (0..27).map(move |index| self.moved(|end| end + shift(index)))
    }

    /// How far along the strut's axis a point is, from 0 to 1, if it is on it.
    pub fn share_at(&self, point: Vec3) -> Option<f64> {
        let run = self.ends[1] - self.ends[0];
        let relative = point - self.ends[0];
        let share = (relative.dot(&run) / run.norm_squared()).clamp(0.0, 1.0);
        ((relative - run * share).amax() < SAME).then_some(share)
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let meet = |own: usize, others: usize| (self.ends[own] - other.ends[others]).amax() < SAME;
        (meet(0, 0) && meet(1, 1) && self.conic == other.conic)
            || (meet(0, 1) && meet(1, 0) && self.conic == other.conic.reversed())
    }
}

impl Cell {
    /// A cell of these struts, each kept once.
    pub fn new(struts: impl IntoIterator<Item = CellStrut>) -> Self {
        let mut cell = Self { struts: Vec::new() };
        for strut in struts {
            if !cell.has(&strut) {
                cell.struts.push(strut);
            }
        }
        cell
    }

    pub fn built_in_names<'a>() -> impl Iterator<Item = &'a str> {
        BUILT_IN.iter().map(|(name, _)| *name)
    }

    /// Case does not matter, and the dual-scale paper's abbreviations are known too.
    pub fn built_in(name: &str) -> Option<Self> {
        let name = match name.to_lowercase().as_str() {
            "oct" => "octahedron".to_owned(),
            "ot" => "octet".to_owned(),
            other => other.to_owned(),
        };
        let (_, families) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
        let strut = |ends: &[[u8; 3]; 2]| CellStrut {
            ends: ends.map(|end| Vec3::from(end.map(f64::from)) / 2.0),
            conic: Conic::cylinder(1.0),
        };
        let mut struts: Vec<CellStrut> = families.iter().copied().flatten().map(strut).collect();
        for axis in 0..3 {
            struts.extend(struts.clone().into_iter().map(|strut| strut.mirrored(axis)));
        }
        Some(Self::new(struts))
    }

    fn has(&self, strut: &CellStrut) -> bool {
        self.struts.iter().any(|own| own.is_same(strut))
    }

    /// Whether the cell is its own mirror image across the middle of an axis.
    pub fn is_symmetric(&self, axis: usize) -> bool {
        self.struts.iter().all(|strut| self.has(&strut.mirrored(axis)))
    }

    /// Whether its struts are cylinders, and each eighth of it mirrors the others.
    pub fn folds(&self) -> bool {
        self.struts.iter().all(|strut| strut.conic.is_cylinder()) && (0..3).all(|axis| self.is_symmetric(axis))
    }

    /// Why a strut cannot be made at this size and radius, if one cannot.
    pub fn check(&self, size: Vec3, radius: f64) -> Result<(), String> {
        let length = |strut: &CellStrut| (strut.ends[1] - strut.ends[0]).component_mul(&size).norm();
        self.struts.iter().try_for_each(|strut| strut.conic.scaled(radius).check(length(strut)))
    }
}
