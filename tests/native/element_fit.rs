//! From elements to materials, on readings with the faults of real instruments, and certificates as they are written.

use transect::Verdict::{Fail, Pass, Undecided};
use transect::{Certificate, InspectOptions, Inspection, Model, ReadingsFile};

use crate::support::{assert_near, example, example_path};

fn inspected(model: &Model, text: &str) -> Inspection {
    model.inspect(&[ReadingsFile::new("readings", text)], &InspectOptions::default()).unwrap()
}

fn case(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/cases/verdicts/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn faulty_readings_give_the_fraction_that_they_were_made_from() {
    for (name, truth, verdict) in [
        ("total-high.csv", 0.05, Fail),
        ("lot-off.csv", 0.57, Fail),
        ("carbon-wt.csv", 0.016, Pass),
        ("carbon-at.csv", 0.016, Pass),
        ("residual-mo.csv", 0.0, Pass),
    ] {
        let inspection = inspected(&example("coupon"), &case(name));
        assert_near(inspection.points()[0].measured("IN625").unwrap(), truth, 0.005);
        assert_eq!(inspection.points()[0].verdict(), Some(verdict), "{name}");
    }
}

#[test]
fn a_trace_alone_does_not_tell_what_is_there() {
    let inspection = inspected(&example("coupon"), &case("gaps.csv"));
    let verdicts: Vec<_> = inspection.points().iter().filter_map(|point| point.verdict()).collect();
    assert_eq!(verdicts, [Undecided, Pass, Undecided]);
    assert!(inspection.points()[0].reason().unwrap().contains("Too few elements"));
    let nickel = inspected(&example("coupon"), "x,y,z,Ni wt%\n10,5,4,9.4");
    assert_eq!(nickel.points()[0].verdict(), Some(Pass));
}

#[test]
fn a_metal_that_is_normalised_alone_does_not_tell_itself_from_its_oxide() {
    let model = Model::from_text(
        "format = 1\nbasis = 'weight'\n[materials]\nmetal.elements = { Al = 100 }\nalumina.elements = { Al2O3 = 100 }\n\
        [regions.cube]\nshape = 'box([0, 0, 0], [9, 9, 9])'\nmaterial = 'metal'\ntolerance = { alumina = 0.2 }",
    )
    .unwrap();
    assert_eq!(inspected(&model, "x,y,z,Al at%\n5,5,5,100").verdict(), Undecided);
    assert_eq!(inspected(&model, "x,y,z,Al at%,O at%\n5,5,5,100,0").verdict(), Pass);
}

#[test]
fn one_element_has_the_uncertainty_of_its_closed_form() {
    // By weight, w = (Ni / scale − 9.4) / 55. Its variance is (σ² + (0.03 Ni)²) / 55², where σ² = 0.3² + 0.2² + 0.369².
    let text =
        std::fs::read_to_string(example_path("coupon")).unwrap().replace("format = 1", "format = 1\nbasis = 'weight'");
    let inspection = inspected(&Model::from_text(&text).unwrap(), "x,y,z,Ni wt%,Ni Error1s\n10,5,20,36.9,0.3");
    let json = serde_json::to_value(&inspection.points()[0]).unwrap();
    assert_near(
        json["fit"]["uncertainty"].as_f64().unwrap(),
        (0.13 + 0.369_f64.powi(2) + 1.107_f64.powi(2)).sqrt() / 55.0,
        1e-6,
    );
}

#[test]
fn a_material_that_no_region_uses_takes_no_part() {
    let model = Model::from_text(&case("unused-material.toml")).unwrap();
    let inspection = inspected(&model, &case("unused-material.csv"));
    assert!(inspection.points().iter().all(|it| it.verdict() == Some(Pass) && it.measured("SS316L").is_none()));
}

#[test]
fn carbon_on_the_surface_is_no_misfit_though_a_certificate_lists_it() {
    let mut options = InspectOptions::default();
    let steel = "Fe Bal., Cr 18.6, Ni 9.4, Mn 1.5, Si 0.5, C <0.03".parse().unwrap();
    options.certificates.push(("SS304L".to_owned(), steel));
    // Pure 304L under 1.9 wt% of carbon, with a total of 96 %.
    let file = ReadingsFile::new("readings", "x,y,z,Fe wt%,Cr wt%,Ni wt%,C wt%\n10,5,4,65.92,17.52,8.85,1.82");
    let inspection = example("coupon").inspect(&[file], &options).unwrap();
    assert_eq!(inspection.points()[0].verdict(), Some(Pass), "{inspection}");
    assert_near(inspection.points()[0].measured("IN625").unwrap(), 0.0, 0.002);
}

#[test]
fn certificates_are_read_as_they_are_written() {
    for (text, meant) in [
        ("Fe Bal., Cr 18-20, Ni 8.0 – 12.0, C <0.03", "Fe 70.985, Cr 19, Ni 10, C 0.015"),
        ("Fe:remainder;Cr:18,0 to 20,0;Mn:2 max.;Si≤1", "Fe 79.5, Cr 19, Mn 1, Si 0.5"),
        ("Ni 58 min, Cr 21.5 wt%, Nb+Ta 3.15..4.15, Fe <= 5", "Ni 72.35, Cr 21.5, Nb 3.65, Fe 2.5"),
        ("Cu >99.9 O 1e-2 density 8960 kg/m3", "Cu 99.99, O 0.01, density 8.96"),
        ("density 8.0 g/cm³", "density 8"),
        (
            "Ti bal, O 250 ppm, H <100 ppm, Mo n.d., density 0.1 lb/in3",
            "Ti 99.97, O 0.025, H 0.005, Mo 0, density 2.76799",
        ),
        ("Ni+Co bal, Cr 18 min 20 max, Fe 5 ± 0.2, Cb+Ta 4", "Ni 72, Cr 19, Fe 5, Nb 4"),
    ] {
        assert_eq!(text.parse::<Certificate>().unwrap().to_string(), meant);
    }
    for (text, cause) in [
        ("Fe bal, Cr 18, density 8000", "if that is kg/m³, write 8"),
        ("Fe bal, Cr 18, density 0.289", "write its unit"),
        ("Fe bal, Ni bal", "only one element"),
        ("Fe bal, Cr 20-18", "lower end first"),
        ("Fe bal, Cr 18 19", "`18 19` is not a number"),
        ("Fe bal, Cr, Ni 9", "`Cr` has no value"),
        ("Fe bal, Cr -1", "from 0 to 100"),
        ("Fe bal, Cr 60, Ni 60", "no balance"),
    ] {
        let error = text.parse::<Certificate>().unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_stored_density_of_8000_still_opens_but_passes_nothing() {
    let readings = "x,y,z,Fe wt%,Cr wt%,Ni wt%\n10,5,36,1.1,21.6,64.4";
    let text = case("coupon.toml").replace("8.00", "8000");
    let mixed = Model::from_text(&text).unwrap();
    assert!(serde_json::to_value(mixed.info()).unwrap()["warnings"].to_string().contains("density of SS304L is 8000"));
    assert!(inspected(&mixed, readings).points()[0].reason().unwrap().contains("density of SS304L is 8000"));
    let alike = Model::from_text(&text.replace("8.44", "8440")).unwrap();
    assert_eq!(inspected(&alike, readings).points()[0].verdict(), Some(Pass));

    let stored = r#"{"certificates": [["SS304L", {"elements": {}, "density": 8000, "source": null}]]}"#;
    let options: InspectOptions = serde_json::from_str(stored).unwrap();
    let inspection = example("coupon").inspect(&[ReadingsFile::new("readings", readings)], &options).unwrap();
    assert_eq!(inspection.points()[0].verdict(), Some(Undecided));
}
