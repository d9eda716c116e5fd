use serde_json::json;

use super::changes::{Change, changed};
use super::completion::completions;
use super::rename::renamed;
use super::{Setting, settings};

const TEXT: &str = r##"# About the part
format = 1   # first

[materials.A]  # the hard one
color = "#e69f00"

[materials.B]

# The only region
[regions.depth]
shape = 'box([0, 0, 0], [1, 1, 1.0])'
# why A
material = "A" # really
tolerance = { A = 0.10 }  # agreed

[regions.other]
proxy = "depth"
"##;

fn after(text: &str, changes: &[(&str, Setting)]) -> String {
    let change = |(path, value): &(&str, Setting)| Change { path: keys(path), value: value.clone() };
    changed(text, &changes.iter().map(change).collect::<Vec<_>>()).unwrap()
}

fn keys(path: &str) -> Vec<String> {
    path.split('.').map(str::to_owned).collect()
}

#[test]
fn a_change_touches_only_its_own_text() {
    for (path, value, old, new) in [
        ("regions.depth.material", json!("B"), "material = \"A\"", "material = \"B\""),
        ("regions.depth.tolerance.A", json!(0.1), "", ""),
        ("regions.depth.tolerance.B", json!(2), "A = 0.10 }", "A = 0.10, B = 2 }"),
        ("regions.depth.tolerance.A", json!({ "relative": 0.2 }), "0.10", "{ relative = 0.2 }"),
        ("regions.depth.profile", json!(0.5), "# agreed\n", "# agreed\nprofile = 0.5\n"),
        ("name", json!("Bar"), "# first\n", "# first\nname = \"Bar\"\n"),
        ("materials.C D", json!({}), "[materials.B]\n", "[materials.B]\n\n[materials.\"C D\"]\n"),
        ("materials.B", json!(null), "\n[materials.B]\n", ""),
        ("materials.B.elements.Fe", json!(null), "", ""),
        ("regions.depth.material", json!(null), "material = \"A\" # really", "# really"),
        ("regions.depth.tolerance", json!(null), "tolerance = { A = 0.10 }  # agreed", "# agreed"),
        (
            "regions.depth.gradient",
            json!({ "rest": "A", "surfaces": { "s": { "faces": ["top", [1, 0.5, 0.5]], "fractions": { "B": 1 } } } }),
            "# agreed\n",
            "# agreed\n\n[regions.depth.gradient]\nrest = \"A\"\n\n[regions.depth.gradient.surfaces.s]\n\
             faces = [\"top\", [1, 0.5, 0.5]]\nfractions = { B = 1 }\n",
        ),
    ] {
        assert_eq!(after(TEXT, &[(path, value)]), TEXT.replace(old, new), "{path}");
    }
}

#[test]
fn every_way_of_writing_a_table_can_be_changed() {
    for text in [
        "regions = { r = { material = 'A', tolerance = { A = 1 } } }",
        "regions = { r.material = 'A', r.tolerance.A = 1 }",
        "regions.r.material = 'A'\nregions.r.tolerance.A = 1",
        "[regions]\nr = {\n  # why\n  material = 'A', # so\n  tolerance = { A = 1 },\n}",
        "[regions.r.tolerance]\nA = 1\n[regions.r]\nmaterial = 'A'",
    ] {
        let changes = [
            ("regions.r.material", json!(null)),
            ("regions.r.gradient", json!({ "from": "A", "to": { "B": 0.5 } })),
            ("regions.r.tolerance", json!({ "B": 0.5 })),
            ("regions.s.material", json!("B")),
        ];
        let edited = renamed(&after(text, &changes), &keys("regions.r"), "q").unwrap();
        let region = json!({ "tolerance": { "B": 0.5 }, "gradient": { "from": "A", "to": { "B": 0.5 } } });
        let expected = json!({ "regions": { "q": region, "s": { "material": "B" } } });
        assert_eq!(settings(&edited).unwrap_or_else(|error| panic!("{error}\n{edited}")), expected, "{edited}");
    }
}

#[test]
fn a_new_name_reaches_all_that_refer_to_it() {
    let expected = TEXT.replace(".A]", ".steel]").replace("\"A\"", "\"steel\"").replace("{ A", "{ steel");
    assert_eq!(renamed(TEXT, &keys("materials.A"), "steel").unwrap(), expected);
    assert_eq!(renamed(TEXT, &keys("regions.depth"), "core").unwrap(), TEXT.replace("depth", "core"));
    assert!(renamed(TEXT, &keys("materials.A"), "B").unwrap_err().message().contains("taken"));

    for (text, old) in [
        (include_str!("../../../models/cells.toml"), "titanium"),
        (include_str!("../../../models/drill-insert.toml"), "carbide"),
    ] {
        assert_eq!(renamed(text, &["materials".into(), old.into()], "X").unwrap(), text.replace(old, "X"));
    }
}

#[test]
fn a_new_name_reaches_bodies_and_overlaps() {
    let text = |region: &str, spelt: &str, material: &str| {
        format!(
            "body = \"union(ab, {spelt}, below({spelt}, z))\"\nmaterials.{material} = {{}}\nregions.{region} = {{}}\n\
             [bodies]\nab = [\"{region}\", \"b\"]\n[overlaps]\nb = {{ {region} = \"{material}\" }}\n"
        )
    };
    assert_eq!(
        renamed(&text("a", "a", "M"), &keys("regions.a"), "my-part").unwrap(),
        text("my-part", "'my-part'", "M")
    );
    assert_eq!(
        renamed(&text("my-part", "'my-part'", "M"), &keys("regions.my-part"), "a").unwrap(),
        text("a", "a", "M")
    );
    assert_eq!(renamed(&text("a", "a", "M"), &keys("materials.M"), "N").unwrap(), text("a", "a", "N"));
}

#[test]
fn completion_follows_the_place_even_in_broken_text() {
    for (before, offered, withheld) in [
        ("un", "units", "shape"),
        ("units = \"", "mm", "box"),
        ("[regions.r]\nshape = 'x < 1'\ntol", "tolerance", "shape"),
        ("[regions.r]\nshape = \"block and cyl", "cylinder", "shape"),
        ("[regions.r]\nshape = \"\"\"\n  wi", "width", "A"),
        ("[regions.r]\ntolerance = { A = 0.1, ", "B", "A"),
        ("[regions.r]\ntolerance = { A = { pl", "plus", "B"),
        ("[regions.r]\nshape = \"box(\nmaterial = \"", "A", "box"),
        ("[regions.r.gradient]\nline = [[0, 0, 0],\n [1, 1, 1]] # z\nla", "layer", "line"),
        ("[regions.r.gradient]\njoins = [{ faces = ['top'], blend = 2 }, { ", "faces", "layer"),
        ("[regions.r.gradient.surfaces.s]\nfaces = ['top', 'bo", "bottom", "box"),
        ("[regions.r.gra", "gradient", "units"),
        ("[features]\np = { point = [0, 0, 0] }\nl = { line = ['", "p", "box"),
    ] {
        let found = completions(&format!("materials = {{ A = {{}}, B = {{}} }}\ndefine.width = 3\n{before}"), "");
        let has = |label| found.options.iter().any(|option| option.label == label);
        assert!(has(offered) && !has(withheld) && offered.starts_with(&found.typed), "{before}");
    }
    assert!(completions("# un", "").options.is_empty());
}
