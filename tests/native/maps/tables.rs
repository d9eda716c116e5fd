//! Dense tables, averaged in cubes.

use super::synthetic::*;
use crate::support::assert_near;

/// A strip of the coupon, with readings from the walls of the cubes onward, and not about their centres.
fn table(noise: f64, share: impl Fn(f64, f64) -> f64) -> Bench {
    let mut random = fastrand::Rng::with_seed(5);
    let mut text = format!("x,y,z,{}\n", ELEMENTS.map(|(symbol, ..)| format!("{symbol} wt%")).join(","));
    for index in 0..8 * 160 {
        let [x, z] = [index % 8, index / 8].map(|step| f64::from(step) * 0.25);
        let values = mixture(share(x, z)).map(|value| format!("{:.3}", value + noise * normal(&mut random)));
        text += &format!("{x},5,{z},{}\n", values.join(","));
    }
    Bench::new().with("pixels.csv", text)
}

#[test]
fn a_table_of_noisy_pixels_passes_only_in_cells() {
    let bench = table(NOISE, |_, z| nominal(z));
    assert_ne!(bench.json("--summary")["verdict"], "pass");
    let json = bench.json("--cell 1");
    assert_verdict(&json, "pass", "");
    assert!(points(&json).len() == 80 && points(&json).iter().all(|point| point["pixels"] == 16));
    assert_near(number(&point_at(&json, 0.4, 20.4)["materials"]["IN625"]["nominal"]), nominal(20.375), 1e-6);
}

#[test]
fn failing_cubes_are_a_defect() {
    let json = table(0.0, |_, z| nominal(z) + if (20.0..22.0).contains(&z) { 0.2 } else { 0.0 }).json("--cell 1");
    assert_eq!((json["defects"].as_array().unwrap().len(), number(&json["defects"][0]["area"])), (1, 4.0));
    assert_near(number(&json["defects"][0]["at"][2]), 20.875, 1e-9);
}

#[test]
fn parts_are_not_averaged_together() {
    let text = "serial,x,y,z,IN625\nA,1.1,5,20.1,0.5\nA,1.2,5,20.2,0.5\nB,1.1,5,20.1,0.9\nB,1.2,5,20.2,0.9\n";
    let json = Bench::new().with("two.csv", text).json("--cell 1 --rest SS304L");
    assert_eq!(Vec::from_iter(points(&json).iter().map(|it| it["verdict"].as_str().unwrap())), ["pass", "fail"]);
}
