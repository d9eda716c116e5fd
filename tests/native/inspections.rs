//! An inspection as one document: saved, sent, opened again and changed. `tests/cases/page` has the synthetic inputs.

use std::fs;
use std::io::Read;
use std::path::Path;

use fastrand::Rng;
use serde_json::{Value, json};
use tempfile::TempDir;
use transect::{ErrorKind, Model};

use crate::imports::zipped;
use crate::support::{Run, transect};

/// A folder to write in, with a copy of the cases.
fn cases() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/page")).unwrap() {
        let file = file.unwrap();
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    folder
}

fn inspect(folder: &TempDir, arguments: &str) -> Run {
    transect(folder, &format!("inspect {arguments} --json"))
}

fn link_in(folder: &TempDir, name: &str) -> String {
    format!("https://example.org/{}", fs::read_to_string(folder.path().join(name)).unwrap().trim())
}

fn entry(folder: &TempDir, package: &str, name: &str) -> Vec<u8> {
    let mut zip = zip::ZipArchive::new(fs::File::open(folder.path().join(package)).unwrap()).unwrap();
    let mut bytes = Vec::new();
    zip.by_name(name).unwrap().read_to_end(&mut bytes).unwrap();
    bytes
}

/// Writes `changed.transect`, which is the package with another document.
fn rewrite(folder: &TempDir, package: &str, change: impl FnOnce(&mut Value)) {
    let mut document = serde_json::from_slice(&entry(folder, package, "inspection.json")).unwrap();
    change(&mut document);
    let [manifest, model] = ["transect.json", "model.toml"].map(|name| entry(folder, package, name));
    let document = document.to_string();
    let entries = [("transect.json", &manifest[..]), ("model.toml", &model), ("inspection.json", document.as_bytes())];
    fs::write(folder.path().join("changed.transect"), zipped(&entries)).unwrap();
}

#[test]
fn a_link_of_version_1_is_judged_with_its_readings_and_its_settings() {
    let folder = cases();
    // Nickel is 25 ± 5 % at x = 10. One link has 29.5 % there with a guard band of 2, and the other 90 % at x = 20.
    fs::write(folder.path().join("good.csv"), "x,y,z,nickel %\n10,5,5,25\n").unwrap();
    for (name, status) in [("guarded.link", 3), ("missing-field.link", 3), ("failing-reading.link", 1)] {
        let link = link_in(&folder, name);
        let run = inspect(&folder, &format!("{link} good.csv"));
        assert_eq!((run.status, &run.json()["points"][0]["verdict"]), (status, &json!("pass")), "{name}");
        assert_eq!(inspect(&folder, &link).status, status, "{name}");
        assert_eq!(inspect(&folder, &format!("{link} good.csv --model-only")).status, 0, "{name}");
    }
    assert!(inspect(&folder, &link_in(&folder, "missing-field.link")).stderr.contains("`max_unlisted`"));

    let supplier = inspect(&folder, &link_in(&folder, "supplier.link")).json();
    assert_eq!(supplier["settings"]["regions"], json!(["base", "clad"]));
    assert_eq!(supplier["heading"]["inspector"], "Supplier QA1");
    assert_eq!(supplier["serials"][0]["serial"], "SUP-1");
}

#[test]
fn what_is_not_understood_in_version_1_is_refused_but_the_model_opens() {
    let folder = cases();
    for (name, unknown) in [("unknown-rule.link", "`guarded-3u`"), ("unknown-option.link", "`options.registration`")] {
        let link = link_in(&folder, name);
        for command in [
            format!("inspect {link}"),
            format!("pack {link} --out a.transect"),
            format!("export {link} --out a.transect"),
        ] {
            let run = transect(&folder, &command);
            run.assert_refused("made by a newer Transect");
            run.assert_refused(unknown);
        }
        assert_eq!(transect(&folder, &format!("info {link}")).status, 0);
        assert_eq!(transect(&folder, &format!("pack {link} --out b.transect --model-only")).status, 0);
    }
}

/// The pointer to every object in a value, but for those whose keys are names.
fn objects(value: &Value, pointer: String, found: &mut Vec<String>) {
    match value {
        Value::Object(_) if pointer.ends_with("/elements") || pointer.ends_with("/measured") => {}
        Value::Object(fields) => {
            fields.iter().for_each(|(key, inner)| objects(inner, format!("{pointer}/{key}"), found));
            found.push(pointer);
        }
        Value::Array(items) => items.iter().zip(0..).for_each(|(it, at)| objects(it, format!("{pointer}/{at}"), found)),
        _ => {}
    }
}

#[test]
fn an_unknown_key_or_value_anywhere_in_a_document_is_refused() {
    let folder = cases();
    let link = link_in(&folder, "failing-reading.link");
    fs::write(folder.path().join("scan.csv"), "distance,nickel %\n10,25\n").unwrap();
    let flags = "--line 0,5,5 40,5,5 --certificate nickel=nickel --set-aside 1=scratch --save all.transect";
    assert_eq!(inspect(&folder, &format!("{link} scan.csv {flags}")).status, 1);
    let kind =
        || Model::open(folder.path().join("changed.transect")).unwrap().saved_inspection().err().map(|it| it.kind());

    let mut pointers = Vec::new();
    rewrite(&folder, "all.transect", |document| objects(document, String::new(), &mut pointers));
    assert_eq!(kind(), None);
    assert!(pointers.len() >= 12, "{pointers:?}");
    for pointer in &pointers {
        rewrite(&folder, "all.transect", |document| document.pointer_mut(pointer).unwrap()["later"] = Value::Null);
        assert_eq!(kind(), Some(ErrorKind::Newer), "{pointer}");
    }
    for (pointer, value, expected) in [
        ("/format", json!(2), ErrorKind::Newer),
        ("/settings/rule", json!("shared-risk"), ErrorKind::Newer),
        ("/files/0/options/placement/kind", json!("spiral"), ErrorKind::Newer),
        ("/verdict/verdict", json!("waived"), ErrorKind::Newer),
        ("/settings/uncertainty", json!("1 %"), ErrorKind::Damaged),
        ("/settings", json!({}), ErrorKind::Damaged),
        ("/files/0/set_aside/0/reason", json!(" "), ErrorKind::Damaged),
    ] {
        rewrite(&folder, "all.transect", |document| *document.pointer_mut(pointer).unwrap() = value);
        assert_eq!(kind(), Some(expected), "{pointer}");
    }
}

#[test]
fn a_saved_verdict_is_never_trusted_and_a_difference_is_said() {
    let folder = cases();
    assert_eq!(inspect(&folder, "wall.toml partbad.csv --save bad.transect").status, 1);
    let saved = inspect(&folder, "bad.transect").json();
    assert_eq!(
        (&saved["saved_verdict"]["version"], &saved["warnings"]),
        (&json!(env!("CARGO_PKG_VERSION")), &json!([]))
    );

    rewrite(&folder, "bad.transect", |document| {
        document["verdict"]["verdict"] = json!("pass");
        document["verdict"]["version"] = json!("0.1.7");
    });
    // Packing it again keeps the record.
    assert_eq!(transect(&folder, "pack changed.transect --out again.transect").status, 0);
    let run = inspect(&folder, "again.transect");
    assert_eq!(run.status, 1);
    assert!(
        run.stderr.contains("verdict pass, by Transect 0.1.7") && run.stderr.contains("otherwise: fail"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_flag_overrides_one_setting_with_a_note() {
    let folder = cases();
    let link = link_in(&folder, "guarded.link");
    let run = inspect(&folder, &format!("{link} --rule simple"));
    assert_eq!((run.status, &run.json()["settings"]["uncertainty"]), (0, &json!(0.01)));
    assert!(run.stderr.contains("`rule`: simple, in place of guarded"), "{}", run.stderr);
    inspect(&folder, &format!("{link} --rule simple --report r.html"));
    assert!(fs::read_to_string(folder.path().join("r.html")).unwrap().contains("simple, in place of guarded"));
    assert!(!inspect(&folder, &format!("{link} --rule guarded")).stderr.contains("overrides"));
    inspect(&folder, &format!("{link} --offset 1,0,0")).assert_refused("files that are given");
    inspect(&folder, "wall.toml").assert_refused("no readings");
}

#[test]
fn a_reading_that_is_set_aside_is_listed_and_counted_in_the_reason() {
    let folder = cases();
    // The second reading of partbad.csv is the only one that fails.
    let flags = "--set-aside 2=porosity --save aside.transect";
    let found = inspect(&folder, &format!("wall.toml partbad.csv part3.csv {flags}")).json();
    assert_eq!(found["verdict"], "pass");
    assert!(found["reason"].as_str().unwrap().contains("1 reading is set aside, and it fails"));
    assert!(!found["reason"].as_str().unwrap().contains("Every reading passes"));
    let point = &found["points"][1];
    assert_eq!(
        [&point["verdict"], &point["counted"], &point["set_aside"]],
        [&json!("fail"), &json!(false), &json!("porosity")]
    );

    // It stays with its reading when another file is put first.
    let later = inspect(&folder, "aside.transect part2.csv").json();
    assert_eq!((&later["verdict"], &later["points"][2]["set_aside"]), (&json!("pass"), &json!("porosity")));
    // It covers nothing.
    assert_eq!(inspect(&folder, "wall.toml partbad.csv --set-aside 2=porosity").status, 3);
    for (flag, cause) in
        [("4=far", "no reading 4"), ("0=first", "no reading 0"), ("2=", "with a reason"), ("2", "a reason")]
    {
        inspect(&folder, &format!("wall.toml partbad.csv --set-aside {flag}")).assert_refused(cause);
    }
}

#[test]
fn each_part_stands_on_its_own_readings() {
    let folder = cases();
    assert_eq!(inspect(&folder, "wall.toml part1.csv --serial P1 --save p1.transect").status, 3);
    let found = inspect(&folder, "p1.transect part2.csv").json();
    assert_eq!(found["verdict"], "undecided");
    assert_eq!([&found["serials"][0]["serial"], &found["serials"][1]["serial"]], [&Value::Null, &json!("P1")]);
    assert_eq!(inspect(&folder, "p1.transect part2.csv --serial P1").status, 0);

    let both = "wall.toml partbad.csv part3.csv --serial bad --serial good";
    assert!(inspect(&folder, both).json()["reason"].as_str().unwrap().contains("1 of 2 parts fails: bad."));
    let alone = inspect(&folder, &format!("{both} --only good --save both.transect"));
    assert_eq!((alone.status, &alone.json()["points"][0]["number"]), (0, &json!(4)));
    assert!(alone.stderr.contains("readings of every part"), "{}", alone.stderr);
    assert_eq!(alone.json()["files"].as_array().unwrap().len(), 1);
    assert_eq!(inspect(&folder, "both.transect").json()["saved_verdict"]["verdict"], "fail");
    inspect(&folder, "both.transect --only godo").assert_refused("`good`");

    inspect(&folder, "wall.toml part3.csv --serial good --save good.transect");
    let beside_unnamed = inspect(&folder, "good.transect partbad.csv --only good");
    assert!(beside_unnamed.stderr.contains("1 failing reading with no serial number"), "{}", beside_unnamed.stderr);

    let twice = inspect(&folder, "wall.toml part3.csv part3.csv --serial 1 --serial 2");
    assert!(twice.stderr.contains("(serial 2) is the same file as part3.csv (serial 1)"), "{}", twice.stderr);
}

#[test]
fn a_serial_number_that_contradicts_a_file_is_refused() {
    let folder = cases();
    fs::write(folder.path().join("own.csv"), "serial,x,y,z,Inconel wt%\nA,15,3,4,1\nB,15,3,8.025,50\nC,15,3,15,99.5")
        .unwrap();
    inspect(&folder, "wall.toml own.csv --serial A").assert_refused("own.csv:3:1: the file gives the serial number B");
    assert_eq!(inspect(&folder, "wall.toml own.csv --serial A --column serial=ignore").status, 0);
    assert_eq!(inspect(&folder, "wall.toml own.csv --save own.transect").status, 3);
    inspect(&folder, "own.transect --serial A").assert_refused("their own serial numbers");

    // Version 1 allowed it, and what it stored must open.
    let mut record = Value::Null;
    rewrite(&folder, "own.transect", |document| record = document["files"][0].clone());
    let readings = json!([{"file": "own.csv", "content": record["content"], "options": {"serial": "A"}}]).to_string();
    let model = entry(&folder, "own.transect", "model.toml");
    let entries =
        [("transect.json", &br#"{"format": 1}"#[..]), ("model.toml", &model), ("readings.json", readings.as_bytes())];
    fs::write(folder.path().join("old.transect"), zipped(&entries)).unwrap();
    let old = inspect(&folder, "old.transect");
    assert_eq!((old.status, old.json()["serials"].as_array().unwrap().len()), (3, 3));
    assert!(old.stderr.contains("own serial numbers are used, and not A"), "{}", old.stderr);
}

#[test]
fn saving_never_loses_a_reading() {
    let folder = cases();
    for _twice in 0..2 {
        assert_eq!(inspect(&folder, "wall.toml part1.csv --save job.transect").status, 3);
    }
    assert_eq!(inspect(&folder, "job.transect part2.csv --set-aside 1=burr --save job.transect").status, 3);
    let before = fs::read(folder.path().join("job.transect")).unwrap();
    inspect(&folder, "wall.toml part3.csv --save job.transect").assert_refused("holds readings");
    inspect(&folder, "wall.toml part2.csv part1.csv --save job.transect").assert_refused("holds readings");
    inspect(&folder, "job.transect part1.csv").assert_refused("already among the readings");
    inspect(&folder, "wall.toml part1.csv --save part1.csv").assert_refused("not a package");
    transect(&folder, "pack job.transect --out job.transect --model-only").assert_refused("holds readings");
    assert_eq!(fs::read(folder.path().join("job.transect")).unwrap(), before);
}

#[test]
fn only_a_package_with_an_inspection_has_the_new_format() {
    let folder = cases();
    assert_eq!(inspect(&folder, "wall.toml part3.csv --save with.transect").status, 0);
    assert_eq!(transect(&folder, "pack with.transect --out without.transect --model-only").status, 0);
    assert_eq!(entry(&folder, "with.transect", "transect.json"), b"{\"format\": 2}\n");
    assert_eq!(entry(&folder, "without.transect", "transect.json"), b"{\"format\": 1}\n");
    let [plain, stripped] =
        ["wall.toml", "with.transect --model-only"].map(|it| transect(&folder, &format!("link {it} --base x")).stdout);
    assert_eq!(plain, stripped);
}

#[test]
fn an_edited_model_says_what_it_came_from_wherever_it_goes() {
    let folder = cases();
    let earlier = "ab".repeat(32);
    let model = fs::read(folder.path().join("wall.toml")).unwrap();
    let entries =
        [("transect.json", &br#"{"format": 1}"#[..]), ("model.toml", &model), ("edited-from.txt", earlier.as_bytes())];
    fs::write(folder.path().join("edit.transect"), zipped(&entries)).unwrap();
    let link = transect(&folder, "link edit.transect --base https://example.org/").stdout;
    let run = inspect(&folder, &format!("{} part3.csv --summary --report r.html", link.trim()));
    assert_eq!((&run.json()["edited_from"], run.json().get("points")), (&json!(earlier), None));
    assert!(run.stderr.contains("is an edit of another (abababab)"), "{}", run.stderr);
    assert!(fs::read_to_string(folder.path().join("r.html")).unwrap().contains(&earlier));
}

#[test]
fn many_readings_are_listed_as_they_were_judged() {
    // More than are held as probes, so each is made again for the list. The base may have 5 % of Inconel.
    let folder = cases();
    let rows: String =
        (0..5000).map(|row| format!("p{row},{},3,4,{}\n", row % 30, if row == 4321 { 9 } else { 2 })).collect();
    fs::write(folder.path().join("many.csv"), format!("label,x,y,z,Inconel wt%\n{rows}")).unwrap();
    let found = inspect(&folder, "wall.toml many.csv").json();
    let failed: Vec<&Value> = found["points"].as_array().unwrap().iter().filter(|it| it["verdict"] != "pass").collect();
    assert_eq!((failed.len(), &failed[0]["label"], &failed[0]["number"]), (1, &json!("p4321"), &json!(4322)));
    assert_eq!([&found["regions"][0]["pass"], &found["regions"][0]["fail"]], [4999, 1]);
}

#[test]
fn a_random_inspection_is_the_same_by_package_and_by_link() {
    let folder = cases();
    let mut verdicts = std::collections::BTreeSet::new();
    for seed in 0..24 {
        let mut rng = Rng::with_seed(seed);
        let uncertainty = 0.001 + 0.03 * rng.f64();
        let choices = [
            format!("--rule guarded --uncertainty {uncertainty}"),
            format!("--sampling {}", 0.5 * rng.f64()),
            format!("--max-misfit {} --max-total-error {}", 3.0 * rng.f64(), 6.0 * rng.f64()),
            "--rest SS316L --regions wall".to_owned(),
            format!("--certificate IN625=Ni:bal,Cr:{},Mo:9,Nb:3.6,Fe:4,density:8.4", 21.0 + rng.f64()),
            format!("--set-aside {}=Schliff-\"é\"", rng.usize(1..10)),
            format!("--serial №{seed} --inspector <b> --lot L{seed}"),
            format!("--offset 0,0,{}", 0.3 * rng.f64()),
        ];
        let flags: String = choices.iter().filter(|_| rng.bool()).map(|flag| format!(" {flag}")).collect();
        let first =
            inspect(&folder, &format!("graded.toml SN-00{}.csv{flags} --save {seed}.transect", rng.usize(1..=5)));
        let link = transect(&folder, &format!("link {seed}.transect --base https://example.org/")).stdout;
        transect(&folder, &format!("pack {} --out again{seed}.transect", link.trim()));
        for way in [format!("{seed}.transect"), link.trim().to_owned(), format!("again{seed}.transect")] {
            let again = inspect(&folder, &way);
            let mut found = again.json();
            assert_eq!(found["saved_verdict"].take()["verdict"], found["verdict"], "{flags}");
            assert_eq!((again.status, found), (first.status, first.json()), "{flags}");
        }
        assert_eq!(first.json()["settings"]["uncertainty"] == uncertainty, flags.contains("guarded"));
        verdicts.insert(first.status);
    }
    assert_eq!(verdicts, [0, 1, 3].into());
}

#[test]
fn a_file_of_version_1_that_is_now_asked_about_opens_in_doubt() {
    let folder = cases();
    fs::write(folder.path().join("counts.csv"), "x,y,z,Fe K,Cr K,Ni K\n15,3,4,2890,1017,285").unwrap();
    inspect(&folder, "wall.toml counts.csv").assert_refused("intensities");
    inspect(&folder, "wall.toml counts.csv --scale ppm --save counts.transect");
    let document: Value = serde_json::from_slice(&entry(&folder, "counts.transect", "inspection.json")).unwrap();
    let readings =
        json!([{"file": "counts.csv", "content": document["files"][0]["content"], "options": {}}]).to_string();
    let model = entry(&folder, "counts.transect", "model.toml");
    let entries =
        [("transect.json", &br#"{"format": 1}"#[..]), ("model.toml", &model), ("readings.json", readings.as_bytes())];
    fs::write(folder.path().join("old.transect"), zipped(&entries)).unwrap();
    let old = inspect(&folder, "old.transect");
    assert!(old.status == 3 && old.json()["points"][0]["reason"].as_str().unwrap().contains("intensities"));
}
