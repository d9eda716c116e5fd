//! Errors have kinds, and name the settings that settle them.

use transect::{DecisionRule, Error, ErrorKind, ErrorSetting, InspectOptions, Model, ReadingsFile};

use crate::support::{abc, cube, example};

fn refusal(model: &Model, table: &str, options: &InspectOptions) -> Error {
    model.inspect(&[ReadingsFile::new("readings.csv", table)], options).unwrap_err()
}

#[test]
fn an_ambiguous_file_names_its_setting_as_data_and_as_a_flag() {
    let model = cube("fractions = { A = 0.5, B = 'rest' }\ntolerance = { A = 0.1 }");
    let mut guarded = InspectOptions::default();
    guarded.rule = DecisionRule::Guarded;
    for (table, setting, flag) in [
        ("distance,A\n1,0.5\n", ErrorSetting::Placement, "--line"),
        ("x,y,z,A,B\n1,1,1,0.5,0.5\n2,2,2,50,50\n", ErrorSetting::Scale, "--scale"),
        ("x,y,z,A,A\n1,1,1,0.5,0.5\n", ErrorSetting::Columns, "--column"),
        ("x,y,z,A\n5000,5000,5000,0.5\n", ErrorSetting::DistanceUnit, "--distance-unit"),
        ("x,y,z,Fe %,Ni %\n1,1,1,50,50\n", ErrorSetting::Basis, "--basis"),
        ("x,y,z,Fe wt%,Ni wt%\n1,1,1,50,50\n", ErrorSetting::Certificates, "--certificate"),
        ("x,y,z,A\n1,1,1,0.5\n", ErrorSetting::Uncertainty, "--uncertainty"),
    ] {
        let error = refusal(&model, table, &guarded);
        assert_eq!((error.kind(), error.settings()[0]), (ErrorKind::NeedsSetting, setting), "{error}");
        assert!(error.message().contains(flag), "{error}");
    }
}

#[test]
fn a_file_that_quotes_a_flag_asks_for_no_setting() {
    let error = refusal(&cube("material = 'A'"), "x,y,z,A\n1,1,1,0.5\n2,2,2,(--scale)\n", &InspectOptions::default());
    assert!(error.message().contains("--scale"), "{error}");
    assert_eq!((error.kind(), error.settings()), (ErrorKind::Invalid, &[][..]));
}

#[test]
fn kinds_tell_the_causes_apart() {
    let link = example("bar").link("https://example.org/").unwrap();
    let folder = tempfile::tempdir().unwrap();
    let notes = folder.path().join("notes.transect");
    std::fs::write(&notes, "Not a package").unwrap();
    let step = folder.path().join("part.step");
    std::fs::write(&step, "ISO-10303-21;\n").unwrap();
    let materials: String = (0..5000).map(|number| format!("[materials.M{number}]\n")).collect();
    for (outcome, kind) in [
        (Model::from_text("format = 1\nnmae = 'a'").err(), ErrorKind::Invalid),
        (Model::from_text("format = 99").err(), ErrorKind::Newer),
        (Model::from_link("#t9.4.AAAA.00000000").err(), ErrorKind::Newer),
        (Model::from_link(&link[..link.len() / 2]).err(), ErrorKind::Damaged),
        (Model::from_text(&format!("format = 1\n{materials}")).err(), ErrorKind::TooLarge),
        (
            Model::from_text(&abc("[regions.a]\nshape = \"mesh('a.stl')\"\nmaterial = 'A'")).err(),
            ErrorKind::MissingFile,
        ),
        (Model::open(folder.path().join("absent.toml")).err(), ErrorKind::Io),
        (Model::open(step).err(), ErrorKind::Unsupported),
        (example("bar").write_package(notes).err(), ErrorKind::WouldOverwrite),
    ] {
        assert_eq!(outcome.as_ref().map(Error::kind), Some(kind), "{outcome:?}");
    }
}
