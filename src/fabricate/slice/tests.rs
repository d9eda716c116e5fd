use super::{Dither, Slicer, VoxelGrid};
use crate::field::Vec3;
use crate::part::Part;

const SIDE: usize = 256;

fn plate(fractions: &str) -> Part {
    let region = format!("shape = 'box([0, 0, 0], [{SIDE}, {SIDE}, 64])'\nfractions = {{ {fractions} }}");
    Part::load(&format!("format = 1\nmaterials = {{ A = {{}}, B = {{}}, C = {{}} }}\n[regions.plate]\n{region}"))
        .unwrap()
}

fn layer(part: &Part, dither: Dither, layer: usize) -> Vec<u8> {
    Slicer::new(part, VoxelGrid::over(&part.bounds, Vec3::repeat(1.0)).unwrap(), dither)
        .unwrap()
        .slab(layer..layer + 1)
        .voxels
}

fn share(voxels: impl Iterator<Item = u8> + Clone, component: u8) -> f64 {
    voxels.clone().filter(|&voxel| voxel == component).count() as f64 / voxels.count() as f64
}

#[test]
fn counts_match_the_fractions() {
    let part = plate("A = 0.5, B = 0.3, C = 0.01, void = 'rest'");
    for dither in [Dither::BlueNoise, Dither::Diffusion] {
        let voxels = layer(&part, dither, 3);
        for (component, fraction) in (0..).zip([0.5, 0.3, 0.01, 0.19]) {
            assert!((share(voxels.iter().copied(), component) - fraction).abs() < 0.001, "{dither:?} {component}");
        }
    }
}

#[test]
fn small_windows_follow_a_ramp() {
    let part = plate(&format!("A = 'rest', B = 'x / {SIDE}'"));
    for (dither, limit) in [(Dither::BlueNoise, 0.025), (Dither::Diffusion, 0.018)] {
        let voxels = layer(&part, dither, 1);
        let error = |(row, column): (usize, usize)| {
            let window = (0..64).map(|index| voxels[(row + index / 8) * SIDE + column + index % 8]);
            (share(window, 1) - (column + 4) as f64 / SIDE as f64).powi(2)
        };
        let errors: Vec<f64> =
            (0..SIDE - 8).flat_map(|row| (0..SIDE - 8).map(move |column| (row, column))).map(error).collect();
        let rms = (errors.iter().sum::<f64>() / errors.len() as f64).sqrt();
        assert!(rms <= limit, "{dither:?}: {rms}");
    }
}

#[test]
fn neighbouring_layers_are_independent() {
    let part = plate("A = 1, B = 1");
    for dither in [Dither::BlueNoise, Dither::Diffusion] {
        for gap in [1, 2] {
            let (lower, upper) = (layer(&part, dither, 4), layer(&part, dither, 4 + gap));
            let same = share(lower.iter().zip(&upper).map(|(a, b)| u8::from(a == b)), 1);
            assert!((same - 0.5).abs() < 0.06, "{dither:?}: {same}");
        }
    }
}

#[test]
fn without_dithering_the_largest_fraction_wins() {
    let voxels = layer(&plate("A = 100, B = 'x', C = 3"), Dither::None, 0);
    assert!(voxels.chunks(SIDE).all(|row| row[..100] == [0; 100] && row[100..] == [1; SIDE - 100]));
}

#[test]
fn an_absent_material_is_never_placed() {
    let part = plate("A = 'if(x < 100, 1, 0)', B = 1");
    for dither in [Dither::BlueNoise, Dither::Diffusion] {
        assert!(layer(&part, dither, 0).chunks(SIDE).all(|row| row[100..] == [1; SIDE - 100]));
    }
}

#[test]
fn the_ends_of_a_ramp_keep_their_rare_material() {
    let region = "shape = 'box([0, 0, 0], [40, 25, 200])'\nfractions = { A = 'rest', B = 'z / 10000' }";
    let part =
        Part::load(&format!("format = 1\nmaterials = {{ A = {{}}, B = {{}} }}\n[regions.bar]\n{region}")).unwrap();
    for dither in [Dither::BlueNoise, Dither::Diffusion] {
        for first in (0..200).step_by(40) {
            let voxels: Vec<u8> = (first..first + 40).flat_map(|index| layer(&part, dither, index)).collect();
            let found = share(voxels.iter().copied(), 1);
            let nominal = (first + 20) as f64 / 10_000.0;
            assert!((found - nominal).abs() < 0.0008, "{dither:?}: {found} for {nominal}");
        }
    }
}

#[test]
fn no_columns_form() {
    let part = plate("A = 0.7, B = 0.3");
    for dither in [Dither::BlueNoise, Dither::Diffusion] {
        let layers: Vec<Vec<u8>> = (0..64).map(|index| layer(&part, dither, index)).collect();
        let error = |pixel: usize| (share(layers.iter().map(|layer| layer[pixel]), 1) - 0.3).powi(2);
        let variance = (0..SIDE * SIDE).map(error).sum::<f64>() / (SIDE * SIDE) as f64;
        // Independent layers would give the binomial variance.
        assert!(variance < 1.3 * 0.3 * 0.7 / 64.0, "{dither:?}: {variance}");
    }
}

/// The plain way: one probe for each voxel.
#[test]
fn slabs_agree_with_single_points() {
    let text = "format = 1\nmaterials = { A = {}, B = {}, C = {} }
        [regions.sheet]
        shape = 'cylinder([0, 0, 0], [0, 0, 4], 5) and abs(gyroid(3)) <= 0.6'
        fractions = { A = 'rest', B = 'hypot(x, y) / 5', C = 'sqrt(z - 1) / 4' }
        [regions.ring]
        shape = 'revolve([[2, 1], [4.5, 1.5], [3, 3]]) and not sphere([3, 0, 2], 1.5)'
        material = 'C'";
    let part = Part::load(text).unwrap();
    let grid = VoxelGrid::over(&part.bounds, Vec3::new(0.13, 0.11, 0.17)).unwrap();
    let [width, height, depth] = grid.size;
    let slicer = Slicer::new(&part, grid, Dither::BlueNoise).unwrap();
    let mut moved = 0;
    let mut undefined = [0, 0];
    for layers in slicer.slabs(0..depth) {
        let slab = slicer.slab(layers.clone());
        undefined[0] += slab.undefined;
        for (voxels, layer) in slab.voxels.chunks(width * height).zip(layers) {
            assert_eq!(voxels, slicer.slab(layer..layer + 1).voxels);
            for (index, &voxel) in voxels.iter().enumerate() {
                let (column, row) = (index % width, index / width);
                let point = grid.layer(layer).point(column, row);
                let expected = part.owner(point).and_then(|owner| {
                    let region = &part.regions[owner];
                    let fractions = region.specification_at(point).fractions;
                    undefined[1] += usize::from(fractions.is_none());
                    let mut left = f64::from(super::blue_noise::period(layer, row, column)[0]);
                    let falls_in = |fraction: &f64| {
                        left -= fraction;
                        left < 0.0
                    };
                    Some(region.components[fractions?.iter().position(falls_in)?])
                });
                assert_eq!(expected.is_none(), voxel == 3, "{point:?}");
                moved += usize::from(expected.unwrap_or(3) != usize::from(voxel));
            }
        }
    }
    assert!(undefined[0] > 1000 && undefined[0] == undefined[1], "{undefined:?}");
    // A threshold may lie between a fraction's values in the two precisions.
    assert!(moved <= 2, "{moved}");
}
