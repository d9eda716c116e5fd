//! Real files, with the figures that NumPy, tifffile and h5py give for them.

use super::synthetic::*;
use crate::support::assert_near;

const SILICA: &str = "format = 1\nmaterials.glass.elements = { Si = 23, O = 77 }\n\
    [regions.r]\nshape = 'box([0, 0, 0], [100, 10, 100])'\nmaterial = 'glass'\ntolerance = { glass = 0.1 }";

fn bench(paths: &[&str]) -> Bench {
    let folder = std::env::var("TRANSECT_MEASUREMENTS").unwrap();
    paths.iter().fold(Bench::of_model(SILICA), |bench, path| {
        bench.with(path.rsplit('/').next().unwrap(), std::fs::read(format!("{folder}/{path}")).unwrap())
    })
}

fn silicon(bench: &Bench, flags: &str) -> Vec<f64> {
    let json = bench.json(&format!("{SECTION} --min-total 0 {flags}"));
    points(&json).iter().map(|point| number(&point["elements"]["Si"])).collect()
}

#[test]
#[ignore = "needs TRANSECT_MEASUREMENTS"]
fn a_crop_is_the_same_in_three_formats() {
    for (path, flags) in
        [("derived/Si Wt%.csv", "--pixel 0.0005"), ("derived/Si Wt%.tif", ""), ("derived/Si.h5oina", "")]
    {
        let bench = bench(&[path]);
        assert_near(silicon(&bench, &format!("{flags} --cell 1"))[0], 22.47893, 1e-5);
        let pixels = silicon(&bench, &format!("{flags} --cell 0.0005"));
        assert_eq!(pixels.len(), 64 * 96);
        assert_near(pixels[63 * 96], 23.668678, 1e-5);
        assert_near(pixels[95], 22.714361, 1e-5);
    }
}

#[test]
#[ignore = "needs TRANSECT_MEASUREMENTS"]
fn surfer_grids_give_their_means() {
    let probe = bench(&["maps/WDS1_Si_TAP_Quant.grd"]);
    assert_near(silicon(&probe, "--cell 1")[0], 23.454571, 1e-5);
    assert_eq!(probe.json(&format!("{SECTION} --cell 1"))["files"][0]["cells"]["shape"], serde_json::json!([629, 352]));
    let tiny = bench(&["maps/surfer-6-ascii-tiny.grd"]);
    assert_near(silicon(&tiny, "--cell 20 --channel 1=Si~wt%")[0], 68.3758, 1e-4);
    let pixels = silicon(&tiny, "--cell 0.1 --channel 1=Si~wt%");
    [(0, 91.03), (55, 81.37), (32, 65.56), (99, 44.99)]
        .iter()
        .for_each(|&(index, it)| assert_near(pixels[index], it, 1e-4));
}

#[test]
#[ignore = "needs TRANSECT_MEASUREMENTS"]
fn counts_and_pictures_are_refused() {
    let jeol = ["maps/jeol/0.cnd", "maps/jeol/1.cnd", "maps/jeol/1_map.txt", "maps/jeol/2.cnd", "maps/jeol/2_map.txt"];
    for (paths, cause) in [
        (&["maps/sio2-tio2_400um_jeol.grd"][..], "this is a picture"),
        (&["maps/sem_alpha_beta_ti64.tif"], "this is a picture"),
        (&["maps/bruker_bad_text_export.txt"], "this row has 1645 values, and others have 1024"),
        (&["maps/epmatools_ex1.h5"], "not an Oxford .h5oina"),
        (&["maps/jeol/1_map.txt"], "X-ray counts"),
        (&jeol, "X-ray counts"),
    ] {
        bench(paths).inspect("").assert_refused(cause);
    }
}
