//! What every export promises about files, names and bad input.

use super::*;

const FILES: &[&str] =
    &["a.stl", "a.3mf", "a.wrl", "a.svg", "a.cli", "a.csv", "a.vti", "a.inp", "a.txt", "a.dat", "a.zip"];

#[test]
fn only_an_earlier_export_is_replaced_and_threads_change_no_byte() {
    let bench = Bench::new(LOPSIDED);
    for file in FILES {
        let path = bench.0.path().join(file);
        fs::write(&path, "precious").unwrap();
        bench.run(&format!("export part.toml --out {file}")).assert_refused("already there");
        assert_eq!(bench.text(file), "precious");
        fs::remove_file(&path).unwrap();
        let written = [1, 3].map(|threads| {
            bench.export(&format!("{file} --resolution 0.5 --layer-height 1 --threads {threads}"));
            fs::read(&path).unwrap()
        });
        assert!(written[0] == written[1], "{file}");
    }
}

#[test]
fn an_export_that_a_model_is_made_from_is_kept() {
    let bench = Bench::new(LOPSIDED);
    bench.export("part.stl --resolution 0.5");
    assert_near(number(&bench.run("info part.stl --json").json()["volume"]), VOLUME, 0.01 * VOLUME);
    bench.run("export part.stl --out part.stl").assert_refused("made from this file");
}

#[test]
fn a_failed_export_leaves_nothing() {
    let bench = Bench::new(LOPSIDED);
    let refusals = [
        ("a.cli --hatch-spacing 1e-9", "hatch spacing is too fine"),
        ("a.cli --hatch A=0,1e-300", "hatch spacing is too fine"),
        ("a.cli --hatch Q=10", "`Q`"),
        ("a.cli --layer-height 1e-9", "too thin"),
        ("a.svg --resolution 1e-9", "too fine"),
        ("a.svg --layer-height 1 --min-layer-height 2", "least layer height"),
        ("a.csv --layers 900..901", "no layers"),
        ("a.stl --resolution 0.001", "too fine"),
        ("a.stl --resolution 1e300", "coarser"),
        ("a.stl --resolution NaN", "above zero"),
        ("a.vti --resolution 0.001", "too fine"),
        ("a.obj", ".stl"),
    ];
    for (flags, cause) in refusals {
        bench.run(&format!("export part.toml --out {flags}")).assert_refused(cause);
    }
    assert_eq!(fs::read_dir(&bench.0).unwrap().count(), 1);
}

#[test]
fn every_export_names_the_part_its_revision_and_its_fingerprint() {
    let bench = Bench::new(&format!("name = 'Post'\npart_number = 'TC-7'\nrevision = 'R4'\n{LOPSIDED}"));
    let fingerprint = bench.open("part.toml").fingerprint().to_owned();
    for &file in FILES {
        bench.export(&format!("{file} --resolution 1 --layer-height 4"));
        let text = match file {
            "a.3mf" => bench.entry(file, "3D/3dmodel.model"),
            "a.zip" => bench.entry(file, "manifest.json"),
            _ => String::from_utf8_lossy(&fs::read(bench.path(file)).unwrap()).into_owned(),
        };
        let digits = &fingerprint[..if file == "a.stl" { 8 } else { 64 }];
        assert!(["Post", "TC-7", "R4", digits].iter().all(|words| text.contains(words)), "{file}");
    }
}

#[test]
fn a_stack_that_was_stopped_says_so() {
    let bench = Bench::new(LOPSIDED);
    let model = transect::Model::from_text(LOPSIDED).unwrap();
    let (folder, options) = (bench.0.path().join("stack"), transect::StackOptions::new([1.0, 1.0, 0.001]));
    let write = std::panic::AssertUnwindSafe(|| model.write_stack(&options, &folder, |_, _| panic!("stopped")));
    assert!(std::panic::catch_unwind(write).is_err());
    assert!(folder.join("UNFINISHED_layers_0-16000.txt").exists() && !folder.join("manifest.json").exists());
}

/// Every format, from a model whose names would be a formula, markup or a command in one of them.
fn exported_with_awkward_names() -> Bench {
    let name = r#""=A1,<b>&\"\n*STEP\n$$LAYER/9 // -->""#;
    let model = format!(
        "format = 1\nname = {name}\nmaterials.{name} = {{ density = 1, properties.{name} = 2 }}\n\
         regions.{name} = {{ shape = 'box([0, 0, 0], [2, 2, 2])', material = {name} }}"
    );
    let bench = Bench::new(&model);
    for file in FILES {
        bench.export(&format!("{file} --resolution 0.5 --layer-height 1"));
    }
    bench
}

#[test]
fn names_stay_text() {
    let bench = exported_with_awkward_names();
    assert!(["a.inp", "a.txt", "a.dat", "a.wrl"].iter().all(|file| !bench.text(file).contains("*STEP")));
    assert_eq!(bench.text("a.cli").matches("$$LAYER/").count(), 2);
    let mut blends = csv::Reader::from_path(bench.0.path().join("a.csv")).unwrap();
    assert!(blends.headers().unwrap()[7].starts_with("mean =A1,<b>&\""));
    assert_eq!(blends.records().map(Result::unwrap).count(), 2);
}

#[test]
#[ignore = "needs TRANSECT_PYTHON"]
fn names_stay_text_for_other_programs() {
    let bench = exported_with_awkward_names();
    assert!(bench.read("svg", "a.svg").to_string().contains("=A1,<b>&"));
    assert!(bench.read("three_mf", "a.3mf").to_string().contains("=A1,<b>&"));
    assert!(bench.read("vti", "a.vti").to_string().contains("=A1,<b>&"));
}
