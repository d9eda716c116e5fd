//! What a file of readings leaves open: it is asked all at once, and nothing passes until it is answered.

use transect::{ErrorSetting, InspectOptions, InspectionDocument, Model, Placement, ReadingsFile, Verdict};

use crate::support::{Run, assert_near, transect};

const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/readings");

/// Inspects a text against one of the cases' models.
pub fn inspect(model: &str, text: &str, flags: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("r.csv"), text).unwrap();
    std::fs::copy(format!("{CASES}/{model}.toml"), folder.path().join("m.toml")).unwrap();
    transect(&folder, format!("inspect m.toml r.csv --json {flags}").trim_end())
}

pub fn measured(run: &Run, material: &str) -> Vec<f64> {
    let fraction = |point: &serde_json::Value| point["materials"][material]["measured"].as_f64().unwrap();
    run.json()["points"].as_array().unwrap().iter().map(|point| (20.0 * fraction(point)).round() / 20.0).collect()
}

#[test]
fn all_that_is_open_is_asked_at_once_and_the_likely_flags_settle_it() {
    let text = "Distance,Fe,Cr,Ni,Mo,Fe,Cr,Ni,Mo\n0,70.5,18.5,9.5,n/a,1,2,3,4\n20000,35.95,20,37,4.5,1,2,3,4\n\
        40000,1.4,21.5,64.5,9,1,2,3,4";
    let asked = inspect("wall", text, "");
    asked.assert_refused("5 things");
    asked.assert_refused("--line");
    let likely = asked.stderr.split("Likely: ").nth(1).unwrap().trim();
    let ignored = "--column 6=ignore --column 7=ignore --column 8=ignore --column 9=ignore";
    assert_eq!(likely, format!("{ignored} --basis weight --not-available zero --distance-unit um"));
    let settled = inspect("wall", text, &format!("{likely} --line 0,0,0 0,0,40"));
    assert_eq!((settled.status, measured(&settled, "IN625")), (0, vec![0.0, 0.5, 1.0]));

    let model = Model::open(format!("{CASES}/wall.toml")).unwrap();
    let error = model.inspect(&[ReadingsFile::new("r", text)], &InspectOptions::default()).unwrap_err();
    use ErrorSetting::{Basis, Columns, DistanceUnit, NotAvailable};
    assert_eq!(error.settings(), [Columns, Basis, NotAvailable, DistanceUnit, ErrorSetting::Placement]);
}

#[test]
fn an_open_question_blocks_a_pass_until_it_is_answered() {
    let half = "35.95,20,37";
    for (model, text, answer) in [
        ("wall", format!("Fe wt%,Cr wt%,Ni wt%,Cu wt% (fitted)\n{half},5"), "--column 4=ignore"),
        ("wall", format!("Fe wt%,Cr wt%,Ni wt%,Binder wt%\n{half},5"), "--column 4=ignore"),
        ("wall", format!("Fe wt%,Cr wt%,Ni wt%,Others %\n{half},4"), "--column 4=ignore"),
        ("wall", format!("Fe wt%,Cr wt%,Ni wt%,Cu3247\n{half},4"), "--column 4=ignore"),
        ("wall", format!("Fe wt%,Cr wt%,Ni wt%,Cuivre\n{half},7"), "--column 4=ignore"),
        ("wall", format!("Spot,Fe wt%,Cr wt%,Ni wt%\n1,{half}\n\nSpot,Fe at%,Cr at%,Ni at%\n1,69,20,9"), "--table 1"),
        ("wall", format!("Fe wt%,Cr wt%,Ni wt%,TiC\n{half},5"), "--column 4=ignore"),
        ("wall", format!("Fe wt%,Cr wt%,Ni wt%,Cu at%\n{half},5"), "--column 4=ignore"),
        ("wall", format!("Fe wt%,Cr wt%,Ni wt%,NiO wt%\n{half},5"), "--column 4=ignore"),
        ("wall", format!("Fe wt%,Cr wt%,Ni wt%,Mo wt%\n{half},N/A"), "--not-available unmeasured"),
        ("wall", "Element,Wt%\nFe,35.95\nCr,20\nNi,37\nTiB2,5".to_owned(), "--column 4=ignore"),
        ("wall", "Element,Wt%\nLOI,5\nFe,35.95\nCr,20\nNi,37".to_owned(), "--column 1=ignore"),
        ("wall", format!("Sample: Ni-36 wt% Fe\nFe,Cr,Ni\n{half}"), "--basis weight"),
        ("wall", format!("Spot,Fe wt%,Cr wt%,Ni wt%\nA,{half}\n\nFe at%,Cr at%\n1,2\n3,4"), "--table 1"),
        ("tungsten-copper", "Cu %,W %\n50,50".to_owned(), "--basis volume"),
    ] {
        let open = inspect(model, &text, "--at 0,0,20");
        assert!(open.status == 3 && open.stderr.contains(answer), "{text}\n{}{}", open.stdout, open.stderr);
        let settled = inspect(model, &text, &format!("--at 0,0,20 {answer}"));
        assert_eq!(settled.status, 0, "{text}\n{}{}", settled.stdout, settled.stderr);
    }
}

#[test]
fn what_is_plainly_no_concentration_is_not_asked_about() {
    for (header, cell) in [
        ("Cu counts", "50"),
        ("Cu CDL99", "9"),
        ("Cu(K-value)", "40"),
        ("Fe wt% (fitted)", "36"),
        ("Fe/Ni", "9"),
        ("Mo(D.L.)", "90"),
        ("Dead time %", "30"),
        ("Total wt%", "99"),
        ("OK", "yes"),
        ("Humidity %", "40"),
        ("Cu wt%", "n/a"),
        ("Cu wt% (fitted)", "0.1"),
    ] {
        let run = inspect("wall", &format!("Fe wt%,Cr wt%,Ni wt%,{header}\n35.95,20,37,{cell}"), "--at 0,0,20");
        assert_eq!(run.status, 0, "{header}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn further_layouts_give_the_same_two_spots() {
    for text in [
        "Spot 1,,,Spot 2\nElement,Wt%,,Element,Wt%\nFe,70.5,,Fe,1.4\nCr,18.5,,Cr,21.5\nNi,9.5,,Ni,64.5",
        ",Spot 1,,Spot 2\nElement,Wt%,At%,Wt%,At%\nFe,70.5,9,1.4,9\nCr,18.5,9,21.5,9\nNi,9.5,9,64.5,9",
        ",Wt%,At%\nFe,70.5,9\nCr,18.5,9\nNi,9.5,9\n\n,Wt%,At%\nFe,1.4,9\nCr,21.5,9\nNi,64.5,9",
        "No.,Component,Result,Unit\n1,Fe,70.5,mass%\n2,Cr,18.5,mass%\n3,Ni,95000,ppm\n\n\
            No.,Component,Result,Unit\n1,Ni,64.5,mass%\n2,Cr,21.5,mass%\n3,Fe,1.4,mass%",
        "El,AN,unn. C,norm. C,Atom. C\n,,[wt.%],[wt.%],[at.%]\nFe,26,70.5,9,9\nNi,28,9.5,9,9\n,Total:,80,100,100\n\
            El,AN,unn. C,norm. C,Atom. C\n,,[wt.%],[wt.%],[at.%]\nFe,26,1.4,9,9\nNi,28,64.5,9,9",
        "El AN  Series  unn. C norm. C Error (1 Sigma)\n               [wt.%]  [wt.%]          [wt.%]\n----------\n\
            Fe 26 K-series  70.50   88.00            1.90\nNi 28 K-series   9.50   12.00            0.30\n\n\
            Fe 26 K-series   1.40    2.00            0.10\nNi 28 K-series  64.50   98.00            1.70",
        "Mass percent\n  No.     Fe       Ni   Comment\n    1   70.500    9.500  Line 1 wall\n    2    1.400   64.500\n\n\
            Maximum 70.500   64.500",
        "Element,Weight %,Z,A,F\nFeK,70.5,0.99,1,1\nNiK,9.5,1.01,1,1\n\nFeK,1.4,0.99,1,1\nNiK,64.5,1.01,1,1",
        ",Weight%,,Oxide,,,StdDev wt%\nPoint,Fe,Ni,FeO,NiO,MgO,Fe\n1,70.5,9.5,90.7,12.09,0,0.3\n2,1.4,64.5,1.8,82.08,0,0.1",
        "Sample,a,b\nFeO,90.7,1.8\nNiO,12.09,82.08\nTotal,103,84\nCations per 4 O\nFe,3.5,0.1\nNi,0.5,3.9",
        "Spot,Fe,,Ni,\n,wt%,sigma,wt%,sigma\n1,70.5,0.2,9.5,0.2\n2,1.4,0.2,64.5,0.2",
        "Spot,Units,Fe,Ni\n1,wt%,70.5,9.5\n1,at%,50,50\n2,wt%,1.4,64.5\n2,at%,50,50",
        "Spot,Fe wt%,Cr wt%\nA,70.5,18.5\nB,1.4,21.5\n\nSpot,Ni wt%,Mo wt%\nA,9.5,0\nB,64.5,9",
        "Spot,Fe wt%,Ni wt%\nA,70.5,9.5\nB,1.4,64.5\n\nElement,Mean,Sigma\nFe,36,48\nNi,37,39",
        "Spot,Fe WT%,Ni WT%,FeO,NiO\nA,70.5,9.5,90.7,12.09\nB,1.4,64.5,1.8,82.08",
        "Spot,FeO,Fe2O3,Ni\nA,60,34.12,9.5\nB,1.8,0,64.5",
        "Spot,Fe wt%,Ni wt%\n1,70.50(12),9.5 (0.1)\n2,1.4*,64.5 !",
        "Spot,Fe wt%,Fe Err,Ni wt%,Nb wt%\n1,70.5,+/- 0.3,9.5,< LOD : 0.01\n2,1.4,± 0.1,64.5,3.6",
        "Weight %\nn,Fe 1 [%],Ni 1 [%]\n1,70.5,9.5\n2,1.4,64.5",
        "Element;Fe wt%;Ni wt%\n;70,5;9,5\n±;0,3;0,2\n\nElement;Fe wt%;Ni wt%\n;1,4;64,5\n±;0,1;0,3",
        ",Fe wt%,Ni wt%\nLower limit,1,9\n1,70.5,9.5\n2,1.4,64.5\nØ,36,37\nMax. reading,70.5,64.5\nC.O.V. (%),9,9",
        "Atomic ratio\nSpot,Fe,Cr,Ni\n1,70.9,20,9.1\n2,1.63,26.9,71.47",
        "Ident,Fe,,Ni,\n,C,Unit,C,Unit\na,70.5,%,95000,ppm\nb,14000,ppm,64.5,%\nAll results in weight%",
        "Weight %\n          Fe      Mo      Ni\n   1   70.50            9.50\n   2    1.40    9.00   64.50",
        "Element   (keV)   Mass%  Error%  Compound   Mass%       K\nFe K      6.398   70.50    0.21                     72.10\n\
            Ni K      7.471    9.50    0.21                      9.60\n\n\
            Fe K      6.398    1.40    0.21                      1.50\nNi K      7.471   64.50    0.21                     66.00",
        "Spot,Fe57 ppm,60Ni (ppm)\nA,705000,95000\nB,14000,645000",
        "Weight %\nSetting,Fe,Ni\nkV,15,15\n\nSpot,Fe,Cr,Ni\nA,70.5,18.5,9.5\nB,1.4,21.5,64.5",
    ] {
        let run = inspect("wall", text, "--even 0,0,0 0,0,40");
        assert_eq!((run.status, measured(&run, "IN625")), (0, vec![0.0, 1.0]), "{text}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn statistics_in_any_language_show_by_their_numbers_but_a_retest_is_read() {
    let spots = "Spot,Fe wt%,Cr wt%,Ni wt%\n1,70.5,18.5,9.5\n2,35.95,20,37\n3,1.4,21.5,64.5";
    let run =
        inspect("wall", &format!("{spots}\nKeskiarvo,35.95,20,37\nHajonta,34.55,1.5,27.5"), "--even 0,0,0 0,0,40");
    assert_eq!((run.status, measured(&run, "IN625")), (0, vec![0.0, 0.5, 1.0]));
    assert_eq!(
        measured(&inspect("wall", &format!("{spots}\nRetest,70.5,18.5,9.5"), "--even 0,0,0 0,0,40"), "IN625").len(),
        4
    );
}

#[test]
fn a_unit_may_stand_under_each_value_and_a_micrometre_may_be_a_bare_mu() {
    let run = inspect("wall", "Weight %\nElement,Fe,Cr,Ni\nConc,35.95,200000,37\nUnit,%,ppm,%", "--at 0,0,20");
    assert_eq!(run.json()["points"][0]["elements"]["Cr"], 20.0);
    let run = inspect(
        "wall",
        ",Weight%,,Atomic%,\nPoint,Fe,Ni,Fe,Ni,Distance (µ)\n1,35.95,37,9,9,20000",
        "--line 0,0,0 0,0,40",
    );
    assert_eq!(run.json()["points"][0]["at"][2], 20.0);
}

/// FeO is 77.73 % iron, and NiO 78.58 % nickel.
#[test]
fn per_cent_of_oxides_under_their_metals_is_offered_the_usual_formulas() {
    for text in ["Result Type,Oxide %\n\nSpectrum,Fe,Ni\nS1,46.25,47.09", "Point,Ox%(Fe),Ox%(Ni)\n1,46.25,47.09"] {
        inspect("wall", text, "--at 0,0,20").assert_refused("Likely: --column 2=FeO --column 3=NiO");
        let elements =
            &inspect("wall", text, "--at 0,0,20 --column 2=FeO --column 3=NiO").json()["points"][0]["elements"];
        assert_near(elements["Fe"].as_f64().unwrap(), 46.25 * 0.7773, 0.01);
        assert_near(elements["Ni"].as_f64().unwrap(), 47.09 * 0.7858, 0.01);
    }
}

/// A workbook in OpenDocument's format, with each sheet's name and its rows.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    use std::io::Write;
    let cell =
        |text: &str| format!("<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>");
    let row =
        |line: &str| format!("<table:table-row>{}</table:table-row>", String::from_iter(line.split(',').map(cell)));
    let table = |(name, text): &(&str, &str)| {
        format!("<table:table table:name='{name}'>{}</table:table>", String::from_iter(text.lines().map(row)))
    };
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet".to_owned()),
        ("META-INF/manifest.xml", "<manifest:manifest></manifest:manifest>".to_owned()),
        (
            "content.xml",
            format!("<office:spreadsheet>{}</office:spreadsheet>", String::from_iter(sheets.iter().map(table))),
        ),
    ] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn sheets_that_are_alike_are_offered_together_and_a_sheet_s_name_may_give_the_basis() {
    let model = Model::open(format!("{CASES}/wall.toml")).unwrap();
    let line = |iron: f64, nickel: f64| format!("x,y,z,Fe wt%,Ni wt%\n0,0,20,{iron},{nickel}");
    let mut file = ReadingsFile::new("r", workbook(&[("Line 1", &line(35.95, 37.0)), ("Line 2", &line(70.5, 9.5))]));
    let error = model.inspect(std::slice::from_ref(&file), &InspectOptions::default()).unwrap_err();
    assert!(error.to_string().contains("Likely: --sheet='*'"), "{error}");
    file.options.sheet = Some("*".to_owned());
    let both = model.inspect(&[file], &InspectOptions::default()).unwrap();
    assert_eq!((both.points().len(), both.verdict()), (2, Verdict::Fail));

    let file = ReadingsFile::new("r", workbook(&[("Atomic%", "x,y,z,Fe,Cr,Ni\n0,0,0,70.9,20,9.1")]));
    assert_eq!(
        serde_json::to_value(model.inspect(&[file], &InspectOptions::default()).unwrap()).unwrap()["points"][0]["atomic"],
        true
    );
}

#[test]
fn a_header_and_its_readings_can_be_marked_by_hand() {
    let text = "a;b;c;d\n1;2;3;4\nKanal 1;Kanal 2\n9;9\n70,5;9,5\n1,4;64,5\n9;9";
    inspect("wall", text, "--even 0,0,0 0,0,40").assert_refused("--header LINE");
    let flags = "--even 0,0,0 0,0,40 --header 3 --data 5-6 --column 1=Fe --column 2=Ni --basis weight";
    assert_eq!(measured(&inspect("wall", text, flags), "IN625"), [0.0, 1.0]);
}

#[test]
fn readings_that_share_a_line_are_set_aside_one_at_a_time() {
    let text = ",A,B\nElement,Wt%,Wt%\nFe,70.5,70.5\nNi,9.5,9.5";
    assert_eq!(inspect("wall", text, "--even 0,0,0 0,0,40").status, 1);
    assert_eq!(inspect("wall", text, "--even 0,0,0 0,0,40 --set-aside 1=Scratch").status, 1);
}

#[test]
fn spots_that_each_start_the_same_line_cannot_pass() {
    let spot = |number: u8| {
        let mut file = ReadingsFile::open(format!("{CASES}/one-file-per-spot-{number}.csv")).unwrap();
        file.options.placement = Placement::Even { from: [0.0; 3], to: [0.0, 0.0, 40.0] };
        file
    };
    let model = Model::open(format!("{CASES}/wall.toml")).unwrap();
    let mut document = InspectionDocument::default();
    document.add_files(&[spot(1), spot(2)]).unwrap();
    assert_eq!(model.judge(&document).unwrap().verdict(), Verdict::Undecided);
    assert_eq!(model.inspect(&[spot(1), spot(2)], &InspectOptions::default()).unwrap().verdict(), Verdict::Fail);
}

/// A mole of Al₂O₃ weighs 101.96 g, and one of ZrO₂ 123.22 g.
#[test]
fn materials_and_certificates_may_be_given_in_oxides() {
    let model = Model::from_text(
        "format = 1\nbasis = 'weight'\n[materials]\nAl2O3.elements = { Al2O3 = 100 }\nzirconia.elements = { ZrO2 = 100 }\n\
        [regions.cube]\nshape = 'box([0, 0, 0], [9, 9, 9])'\nfractions = { Al2O3 = 1, zirconia = 1 }",
    )
    .unwrap();
    let zirconia = |text: &str, options: &InspectOptions| {
        model.inspect(&[ReadingsFile::new("r", text)], options).unwrap().points()[0].measured("zirconia").unwrap()
    };
    let mut options = InspectOptions::default();
    assert_near(zirconia("x,y,z,Al2O3,ZrO2\n1,1,1,60,40", &options), 0.4, 1e-3);
    assert_near(zirconia("x,y,z,Al2O3 mol%,ZrO2 mol%\n1,1,1,50,50", &options), 123.22 / (101.96 + 123.22), 1e-3);
    options.certificates.push(("zirconia".to_owned(), "ZrO2:bal, Al2O3:20".parse().unwrap()));
    assert_near(zirconia("x,y,z,Al2O3,ZrO2\n1,1,1,60,40", &options), 0.5, 1e-3);
}

#[test]
fn a_workbook_that_would_swell_or_is_cut_short_is_refused() {
    use std::io::Write;
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    let row = "<table:table-row table:number-rows-repeated='1000000'>\
        <table:table-cell table:number-columns-repeated='90' office:value='1'/></table:table-row>";
    zip.write_all(format!("<table:table>{row}</table:table>").as_bytes()).unwrap();
    let model = Model::open(format!("{CASES}/wall.toml")).unwrap();
    let kind =
        |bytes: &[u8]| model.inspect(&[ReadingsFile::new("r", bytes)], &InspectOptions::default()).unwrap_err().kind();
    assert_eq!(kind(&zip.finish().unwrap().into_inner()), transect::ErrorKind::TooLarge);
    assert_eq!(kind(&std::fs::read(format!("{CASES}/old-workbook.xls")).unwrap()[..900]), transect::ErrorKind::Damaged);
}
