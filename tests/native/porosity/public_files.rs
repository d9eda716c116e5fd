//! Public volumes, against the figures that SciPy, pynrrd and SimpleITK gave. `TRANSECT_MEASUREMENTS` names their folder.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Bench, number, scan_of};
use crate::support::assert_near;

fn volume(name: &str) -> String {
    let folder = std::env::var_os("TRANSECT_MEASUREMENTS").expect("TRANSECT_MEASUREMENTS names the folder");
    PathBuf::from(folder).join("volumes").join(name).display().to_string()
}

fn scan(shape: &str, name: &str, flags: &str) -> Value {
    scan_of(&Bench::new(shape, 1.0).inspect(&format!("--summary --porosity {} {flags}", volume(name)))).clone()
}

const EVERYTHING: &str = "box([-1, -1, -1], [600, 600, 600])";

#[test]
#[ignore = "needs TRANSECT_MEASUREMENTS"]
fn pores_in_a_cube_of_metal_that_stands_in_air() {
    let found = scan("box([32, 32, 32], [224, 224, 224])", "porous_metal", "--pixel 1 --cell 64");
    let counts = ["pores", "closed_pores", "pore_voxels", "solid_voxels"].map(|key| number(&found[key]));
    assert_eq!(counts, [62.0, 62.0, 17_100.0, 7_060_788.0]);
    assert_eq!(found["largest"][0]["voxels"], 479);
    assert_near(number(&found["void"]), 0.002416, 5e-7);
}

#[test]
#[ignore = "needs TRANSECT_MEASUREMENTS"]
fn an_electrode_of_three_phases() {
    let found = scan("box([0, 0, 0], [256, 256, 256])", "electrode.tiff", "--pixel 1 --cell 64 --threshold 40");
    let keys = ["pore_voxels", "pores", "closed_pores", "closed_voxels", "largest_closed_voxels"];
    assert_eq!(keys.map(|key| number(&found[key])), [7_548_361.0, 2317.0, 2054.0, 6503.0, 165.0]);
    assert_eq!(found["histogram"]["counts"][85], 6_718_710.0);
    let bench = Bench::new(EVERYTHING, 1.0);
    let command = format!("inspect part.toml --porosity {} --cell 64", volume("electrode.tiff"));
    bench.run(&command).assert_refused("from 0 to 170: give the threshold");
    bench.run(&format!("{command} --threshold 40")).assert_refused("--pixel");
}

#[test]
#[ignore = "needs TRANSECT_MEASUREMENTS"]
fn nrrd_and_meta_image_as_other_programs_write_them() {
    for name in ["BallBinary30x30x30.nhdr", "BallBinary30x30x30_gz.nrrd", "BallBinary30x30x30_gz_lineskip.nrrd"] {
        // Its values are 0 and 257.
        assert_near(257.0 * (1.0 - number(&scan(EVERYTHING, name, "--cell 10")["void"])), 136.38133, 1e-5);
    }
    // The voxels that are not 0, as NumPy counts them in the inflated file.
    let frog = scan(EVERYTHING, "frogtissue.mhd", "--cell 200 --threshold 1");
    assert_eq!(
        json!([frog["size"], frog["voxel"], frog["solid_voxels"]]),
        json!([[500, 470, 136], [1.0, 1.0, 1.5], 1_156_957])
    );

    // It rises evenly along x, and is 32,768 in column 25 of 50.
    let fiji = scan(EVERYTHING, "fiji-stack-microns-16bit.nrrd", "--cell 0.01 --threshold 32768");
    assert_eq!(json!([fiji["void"], fiji["histogram"]["range"]]), json!([0.5, [0.0, 64225.0]]));
    (0..3).for_each(|axis| assert_near(number(&fiji["voxel"][axis]), [0.0004, 0.0004, 0.002][axis], 1e-12));
    let unscaled =
        format!("inspect part.toml --cell 9 --threshold 9 --porosity {}", volume("fiji-stack-pixels-16bit.nrrd"));
    Bench::new(EVERYTHING, 1.0).run(&unscaled).assert_refused("does not say how large its voxels are");
}
