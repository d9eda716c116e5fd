use super::*;

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn pillow_reads_dithered_and_grey_stacks() {
    let (bench, [x, y, z]) = (Bench::new(LOPSIDED), CENTROID);
    for (flags, mode, centroid) in
        [("--up z", "RGBA", CENTROID), ("--up y --grey", "L", [x, -z, y]), ("--up -x", "RGBA", [z, y, -x])]
    {
        assert_eq!(bench.run(&format!("slice part.toml --voxel 0.2,0.25,0.5 {flags} --out part.zip")).status, 0);
        let found = bench.read("stack", "part.zip");
        assert_eq!(found["mode"], mode);
        assert_solid(&found, VOLUME, centroid, 0.003);
        assert_near(number(&found["materials"]["B"]), 144.0, 1.0);
    }
}

#[test]
fn a_dry_run_tells_what_would_be_written() {
    let bench = Bench::new(LOPSIDED);
    let plan = bench.run("slice part.toml --voxel 0.1 --out part.zip --dry-run --json").json();
    assert_eq!(plan["layer_count"], 160);
    assert_near(number(&plan["materials"]["B"]["mass"]), 0.144 * 8.0, 0.01);
    for file in
        ["part.zip", "part.cli", "part.svg", "part.csv", "part.3mf", "part.inp", "part.txt", "part.dat", "part.vti"]
    {
        let plan = bench.run(&format!("export part.toml --out {file} --resolution 0.25 --dry-run --json")).json();
        assert!(!bench.0.path().join(file).exists());
        bench.export(&format!("{file} --resolution 0.25"));
        let ratio = number(&plan["estimated_bytes"]) / fs::metadata(bench.0.path().join(file)).unwrap().len() as f64;
        assert!((0.4..2.5).contains(&ratio), "{file}: {ratio}");
    }
}

#[test]
fn a_printer_sets_the_voxel_and_its_rules_are_checked() {
    let bench = Bench::new(LOPSIDED);
    let plan = |flags: &str| bench.run(&format!("slice part.toml --out x --dry-run --json {flags}")).json();
    // 600 by 300 dots an inch, and 27 µm.
    assert_eq!(plan("--printer j850")["size"], serde_json::json!([473, 119, 593]));
    assert_eq!(plan("--printer j850")["warnings"], serde_json::json!([]));
    let warnings = plan("--printer j55 --voxel 1 --grey")["warnings"].to_string();
    assert!(["at least 30 layers", "0.08467 × 0.08467 × 0.01875", "grey"].iter().all(|it| warnings.contains(it)));
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn the_job_that_the_docs_spread_with_gnu_parallel_gives_the_bytes_of_one_run() {
    let bench = Bench::new(LOPSIDED);
    let docs = include_str!("../../../docs/exports.md");
    let line = docs.lines().find(|line| line.contains("| parallel ")).unwrap();
    let folder = std::path::Path::new(env!("CARGO_BIN_EXE_transect")).parent().unwrap().display();
    let single = "transect slice part.toml --printer j55 --out whole";
    bench.outside(
        "sh",
        &["-ec", &format!("export PATH='{folder}':\"$PATH\" PARALLEL_HOME=.\n{line}\n{single}\ndiff -r whole stack")],
    );
    assert_eq!(fs::read_dir(bench.0.path().join("stack")).unwrap().count(), 854 + 1);
}
