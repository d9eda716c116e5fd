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

#[test]
fn a_stream_reader_takes_the_zip_and_each_image_has_its_resolution() {
    let bench = Bench::of_case("lopsided");
    assert_eq!(bench.run("slice part.toml --printer j850 --out st.zip").status, 0);
    // A reader of streams needs each size before the file, and no flag that puts it after.
    let zip = fs::read(bench.path("st.zip")).unwrap();
    let mut rest = &zip[..];
    let mut files = Vec::new();
    while rest.starts_with(b"PK\x03\x04") {
        let field =
            |at: usize, bytes: usize| rest[at..at + bytes].iter().rfold(0, |sum, &it| sum << 8 | usize::from(it));
        assert_eq!(field(6, 2) & 8, 0);
        let (file, after) = rest[30 + field(26, 2) + field(28, 2)..].split_at(field(18, 4));
        assert_eq!(crc32fast::hash(file) as usize, field(14, 4));
        files.push(file);
        rest = after;
    }
    assert_eq!(files.len(), 38 + 1);
    for file in &files[..38] {
        let size = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap().info().pixel_dims.unwrap();
        // 600 and 300 dots an inch.
        assert_eq!((size.xppu, size.yppu, size.unit), (23_622, 11_811, png::Unit::Meter));
    }
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn a_canvas_has_the_part_in_its_middle_under_any_prefix() {
    let bench = Bench::new(LOPSIDED);
    let slice = |flags: &str| bench.run(&format!("slice part.toml --voxel 0.25 {flags}"));
    slice("--out a.zip --canvas 120x50 --prefix layer-");
    assert_solid(&bench.read("stack", "a.zip"), VOLUME, CENTROID, 0.003);
    let manifest: Value = serde_json::from_str(&bench.entry("a.zip", "manifest.json")).unwrap();
    assert_eq!([&manifest["size"], &manifest["origin"]].map(numbers), [[120.0, 50.0, 64.0], [-4.0, 0.75, 3.0]]);

    assert_eq!(slice("--out stack --prefix= --layers 0..2").status, 0);
    assert!(bench.path("stack/0001.png").exists());
    slice("--out stack --prefix other").assert_refused("not from this export");
    slice("--out b.zip --canvas 79x50").assert_refused("needs 80 × 40 pixels");
    slice("--out b.zip --canvas 99999x99999").assert_refused("too large");
    slice("--out b --prefix ../up").assert_refused("a prefix is");
}

#[test]
fn a_part_that_does_not_fit_the_tray_is_warned_of() {
    let warnings = |bench: &Bench, flags: &str| bench.run(&format!("slice part.toml --out b --dry-run {flags}")).stderr;
    let large = warnings(&Bench::of_case("larger-than-tray"), "--printer j55");
    assert_says(&large, "the part is 600 × 500 × 300 mm, and does not fit the j55's tray");
    let rod = "units = 'cm'\nregions.rod = { shape = 'box([0, 0, 0], [1, 45, 1])', material = 'A' }";
    let rod = Bench::new(&crate::support::abc(rod));
    assert_eq!(warnings(&rod, "--printer j850"), "");
    assert_says(&warnings(&rod, "--printer j850 --up y"), "10 × 10 × 450 mm");
}
