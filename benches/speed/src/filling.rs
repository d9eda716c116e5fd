//! Filling a grid of voxels without encoding it, against Fidget's interpreter and its compiler.

use std::f64::consts::TAU;

use fidget_core::context::Tree;
use fidget_core::eval::MathFunction;
use fidget_core::shape::Shape;
use fidget_core::vm::VmFunction;
use fidget_jit::JitFunction;
use transect::Model;
use transect::benchmarks::fill_voxels;

use crate::Outcome;
use crate::peer::{self, Grid};
use crate::timing::{best, report};

/// Both solids fill a cube of 30 mm, at 0.1 mm.
const SIDE: usize = 300;
/// Fidget is given the best of these.
const TILINGS: [&[usize]; 4] = [&[64, 16, 8], &[128, 32, 8], &[64, 16], &[32]];

pub fn measure() -> Outcome {
    for (name, (text, tree), origin) in
        [("gyroid", gyroid(), [-15.0, -15.0, 0.0]), ("primitives", primitives(), [0.0; 3])]
    {
        let text = format!("format = 1\nmaterials.A = {{}}\n[regions.solid]\nmaterial = 'A'\nshape = '{text}'");
        let mut own = Vec::with_capacity(SIDE.pow(3));
        let fill = || {
            own.clear();
            Ok(fill_voxels(&Model::from_text(&text)?, 0.1, |layer| own.extend_from_slice(layer))?)
        };
        report(&format!("fill {name} transect"), best(|| (), fill)?);
        let grid = Grid { origin, voxel: 0.1, side: SIDE };
        report(&format!("fill {name} vm"), time_peer::<VmFunction>(&tree, &grid, &own)?);
        report(&format!("fill {name} jit"), time_peer::<JitFunction>(&tree, &grid, &own)?);
    }
    Ok(())
}

fn time_peer<F: MathFunction>(tree: &Tree, grid: &Grid, expected: &[u8]) -> Outcome<f64> {
    let (mut voxels, mut least) = (vec![0; SIDE.pow(3)], f64::INFINITY);
    for tiles in TILINGS {
        least = least.min(best(|| (), || peer::fill(Shape::<F>::from(tree.clone()), grid, tiles, &mut voxels))?);
    }
    let differing = voxels.iter().zip(expected).filter(|(a, b)| a != b).count();
    // Rounding may move a voxel whose centre is on the surface.
    if voxels.len() != expected.len() || differing > voxels.len() / 100_000 {
        return Err(format!("Fidget's solid differs from Transect's in {differing} voxels").into());
    }
    Ok(least)
}

fn gyroid() -> (String, Tree) {
    let (x, y, z) = Tree::axes();
    let cylinder = ((x.square() + y.square()).sqrt() - 15.0).max((z.clone() - 15.0).abs() - 15.0);
    let [x, y, z] = [x, y, z].map(|axis| axis * (TAU / 6.0));
    let sheet = (x.sin() * y.cos() + y.sin() * z.cos() + z.sin() * x.cos()).abs() - 0.4;
    ("cylinder([0, 0, 0], [0, 0, 30], 15) and abs(gyroid(6)) <= 0.4".to_owned(), cylinder.max(sheet))
}

/// Spheres and boxes in turn, scattered evenly. The first two boxes are in opposite corners.
fn primitives() -> (String, Tree) {
    let primitive = |index: u32| {
        let spread = |step: f64| (f64::from(index) * step).fract();
        let size = 1.0 + 2.0 * spread(0.618_034);
        let place = |step: f64| if index == 1 || index == 3 { f64::from(index / 2) } else { spread(step) };
        let centre = [0.819_173, 0.671_044, 0.549_700].map(|step| size + (30.0 - 2.0 * size) * place(step));
        let [x, y, z] = [Tree::x() - centre[0], Tree::y() - centre[1], Tree::z() - centre[2]];
        if index.is_multiple_of(2) {
            (format!("sphere({centre:?}, {size})"), (x.square() + y.square() + z.square()).sqrt() - size)
        } else {
            let [low, high] = [-size, size].map(|shift| centre.map(|at| at + shift));
            (format!("box({low:?}, {high:?})"), x.abs().max(y.abs()).max(z.abs()) - size)
        }
    };
    let (texts, trees): (Vec<String>, Vec<Tree>) = (0..200).map(primitive).unzip();
    (texts.join(" or "), trees[1..].iter().fold(trees[0].clone(), |all, tree| all.min(tree.clone())))
}
