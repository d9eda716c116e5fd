use super::*;

fn rows(model: &str, flags: &str) -> (Vec<Vec<String>>, String) {
    let bench = Bench::new(model);
    let warnings = bench.export(&format!("part.csv {flags}"));
    let cells = |line: &str| line.split(',').map(str::to_owned).collect();
    (bench.text("part.csv").lines().skip(1).map(cells).collect(), warnings)
}

#[test]
fn means_are_by_weight() {
    let (rows, warnings) = rows(LOPSIDED, "--layer-height 0.4");
    assert_eq!((rows.len(), warnings.as_str()), (40, ""));
    for (layer, row) in rows.iter().enumerate() {
        let b = ((layer as f64 + 0.5) * 0.4 - 4.0).max(0.0) / 12.0;
        assert_eq!(row[5], "ok");
        assert_near(row[8].parse().unwrap(), 8.0 * b / (8.0 * b + 2.0 * (1.0 - b)), 1e-4);
        assert_near(row[4].parse().unwrap(), 0.4 * if layer < 10 { 200.0 - HOLE } else { 24.0 }, 0.4);
    }
}

#[test]
fn a_layer_that_one_blend_cannot_serve_is_flagged() {
    let model = |b: &str| {
        let materials = "format = 1\nbasis = 'weight'\nmaterials = { A.density = 5, B.density = 5 }";
        let fractions = format!("fractions = {{ A = 'rest', B = '{b}' }}\ntolerance.B = 0.1");
        format!("{materials}\n[regions.a]\nshape = 'box([0, 0, 0], [1, 1, 4])'\n{fractions}")
    };
    let statuses = |rows: &[Vec<String>]| rows.iter().map(|row| row[5].clone()).collect::<Vec<_>>();
    // At the tops of the layers B spans 0.03, 0.06, 0.09 and 0.12, and the zone is 0.1 wide.
    let (found, warnings) = rows(&model("0.5 + 0.03 * z * (x - 0.5)"), "--layer-height 1");
    assert_eq!(statuses(&found), ["ok", "ok", "ok", "out of tolerance"]);
    assert!(warnings.contains("1 of the 4 layers") && found[3][9].is_empty());
    // The mean is 0.518, but only 0.54 to 0.55 is within 0.05 of both ends.
    let (found, _) = rows(&model("0.5 + 0.09 * x^4"), "--layer-height 4");
    assert_eq!(statuses(&found), ["adjusted"]);
    assert_near(found[0][8].parse().unwrap(), 0.518, 0.001);
    assert_near(found[0][10].parse().unwrap(), 0.545, 0.005);
    // The change through the thickness counts too.
    assert_eq!(statuses(&rows(&model("z / 20"), "--layer-height 3").0), ["out of tolerance", "ok"]);
}

#[test]
fn a_thin_wall_is_measured() {
    let tube = "cylinder([0, 0, 0], [0, 0, 1], 50) and not cylinder([0, 0, -1], [0, 0, 2], 49.9)";
    let model = crate::support::abc(&format!("regions.tube = {{ shape = '{tube}', material = 'A' }}"));
    for row in rows(&model, "--layer-height 0.5").0 {
        assert_near(row[4].parse().unwrap(), 0.5 * PI * 9.99, 2.0);
    }
}

#[test]
fn fractions_by_volume_need_densities() {
    Bench::new("").run("export @bar --out bar.csv").assert_refused("MAT1 has no `density`");
}
