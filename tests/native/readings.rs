//! Files of readings: the layouts of instruments, the element fit, and what is refused.

use std::io::{Cursor, Write};

use transect::Verdict::{Fail, Outside, Partial, Pass, Undecided};
use transect::{
    Error, InspectOptions, Inspection, Model, Placement, ReadOptions, ReadingsFile, Scale, ValueBasis, Verdict,
};

use crate::support::{assert_near, example, transect};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/readings");

fn read_with(
    model: &Model,
    bytes: impl Into<Vec<u8>>,
    set: impl FnOnce(&mut ReadOptions),
) -> Result<Inspection, Error> {
    let mut file = ReadingsFile::new("readings", bytes);
    set(&mut file.options);
    model.inspect(&[file], &InspectOptions::default())
}

fn read(text: &str) -> Result<Inspection, Error> {
    read_with(&example("coupon"), text, |_| {})
}

fn verdicts(inspection: &Inspection) -> Vec<Verdict> {
    inspection.points().iter().filter_map(|point| point.verdict()).collect()
}

#[test]
fn every_instrument_file_gives_the_expected_fractions_and_verdicts() {
    let expected = std::fs::read_to_string(format!("{FOLDER}/EXPECTED.tsv")).unwrap();
    for file in [
        "fractions.csv",
        "percent-semicolons.csv",
        "epma-atomic.csv",
        "xrf-ppm.csv",
        "eds-line.txt --line 10,5,0 10,5,40",
    ] {
        let run = transect(FOLDER, &format!("inspect @coupon {file} --json"));
        let json = run.json();
        assert_eq!(
            (run.status, json["verdict"].as_str(), json["points"].as_array().unwrap().len()),
            (1, Some("fail"), 10)
        );
        for (point, row) in json["points"].as_array().unwrap().iter().zip(expected.lines().skip(1)) {
            let row: Vec<&str> = row.split('\t').collect();
            assert_near(point["at"][2].as_f64().unwrap(), row[0].parse().unwrap(), 1e-9);
            assert_near(point["materials"]["IN625"]["measured"].as_f64().unwrap(), row[1].parse().unwrap(), 0.005);
            assert_eq!(point["verdict"], row[2], "{file}: {point}");
        }
    }
}

/// Half of each alloy by weight is Fe 35.55, Cr 20.1, Ni 36.9 and Mo 4.5, and 8.00 / 16.44 of IN625 by volume.
const HALF: f64 = 8.0 / 16.44;

#[test]
fn every_kind_of_layout_gives_the_same_reading() {
    for text in [
        "x,y,z,Fe_wt,Cr_wt,Ni_wt\n10,5,20,35.55,20.1,36.9",
        "X,Y,Z,W%(Fe) ,W%(Cr) ,W%(Ni) ,W%(W ),A%(Fe),A%(Cr),A%(C )\n10,5,20,35.55,20.1,36.9,0,1,2,3",
        "Results in weight %\nx\ty\tz\tFe K\tCr K\tNi K\tMo L\tIn stats.\tNo\n10\t5\t20\t35.55\t20.1\t36.9\t4.5\tYes\t7",
        "x;y;z;Layer 1 Fe Mass %;Layer 1 Ni Mass %;Total;Bal;LE\n10;5;20;35,55;36,9;99;1;3\nMean;5;20;1;1;;;",
        "x (?m),y (Âµm),z (\u{fffd}m),FE wt%,NI wt%,Cu wt%,Ti wt%,Co wt%\n10000,5000,20000,35.55,36.9,< LOD,n.a.,NA",
        "Stage X,Stage Y,Stage Z,Fe,Fe.Error,Ni,Ni Err,Cu,Cu Err\n10,5,20,355500,700,369000,700,0,900000",
        "x,y,z,Fe (ppm),Ni (ppm)\n10.0,5,20,\"355,500\",\"369,000\"",
        "x;y;z;Units;Fe;Ni\n10;5;20;PPM;355.500;369.000",
        "x\ty\tz\tFe wt%\tNi wt%\n10\t5\t20\t35,550\t36,900",
        "X,x,y,z,Fe wt%,Ni wt%\n-,-,-,-,-,-\n0.5,10,5,20,35.55,36.9",
        "In weight %\nx,y,z,Fe,Ni,Y\n10,5,20,35.55,36.9,0.1",
        "x,y,z,SS304L wt%,IN625 wt%,porosity vol%\n10,5,20,50,50,0",
        "x,y,z,kV,nA,SE,Fe mg/kg,Ni (µg/g)\n10,5,20,15,40,9,355500,369000",
        "x;y;z;Fe wt%;Ni wt%\n1,0E+01;5;20;35.55;36.9",
        "x,y,z,Fe,Ni\ncm,cm,cm,wt%,wt%\n1,0.5,2,35.55,36.9",
        ",,,Weight %,,Atomic %,\nx,y,z,Fe,Ni,Fe,Ni\n10,5,20,35.55,36.9,1,2",
        "x y z Fe wt% Ni wt%\n10 5 20 35.55 36.9",
        "Point   X (mm)   Y (mm)   Z (mm)   Fe Wt%   Ni Wt%\nSpot 1   10   5   20   35.55   36.9",
        "Element (wt%),Spectrum 1,Mean\nx,10,10\ny,5,5\nz,20,20\nFe,35.55,0\nNi,36.9,0",
        "Point,x,y,z,Element,Line,Wt%,Wt% Sigma,At%\nP1,10,5,20,Fe,K,35.55,0.1,3\n,,,,Ni,K,36.9,0.1,4\n,,,,Total,,72,,",
        "x,y,z,Fe wt%,Ni wt%\n10 mm,5 mm,2 cm,35.55 ± 0.2,36.9%",
        "x,y,z,SS304L wt%,in 625 (wt%)\n10,5,20,50,50",
        // Atoms in 100 g: 35.55 / 55.845, 20.1 / 51.996 and 36.9 / 58.693, normalised over these three.
        "x,y,z,Fe_at,Cr_at,Ni_at\n10,5,20,38.538,23.402,38.060",
    ] {
        let inspection = read(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(verdicts(&inspection), [Pass], "{text}\n{inspection}");
        assert_near(inspection.points()[0].nominal("IN625").unwrap(), 0.5, 1e-9);
        assert_near(inspection.points()[0].measured("IN625").unwrap(), HALF, 1e-3);
    }
}

#[test]
fn what_is_ambiguous_or_broken_is_refused_by_name() {
    for (text, cause) in [
        ("x,y,z,Fe,Ni\n10,5,20,35.55,36.9", "--basis"),
        ("x,y,z,IN625\n10000,5000,20000,0.5", "--distance-unit"),
        ("Distance (mm),IN625\n20,0.5", "--line"),
        ("x,y,IN625\n10,5,0.5", "--section"),
        ("x,y,z,IN625,SS304L\n10,5,20,0.5,0.5\n10,5,21,55,45", "--scale"),
        ("x,y,z,IN625 %,SS304L %\n10,5,20,0.5,0.5", "--scale"),
        ("x\ty\tz\tIN625\n10\t5\t20\t48,500", "--decimal"),
        ("x,y,z,IN625,in625\n10,5,20,0.5,0.9", "--column 5=ignore"),
        ("x,y,z,nickel alloy\n10,5,20,0.5", "--column"),
        ("x,y,z,IN625\n10,5,20,0,5", "readings:2:5: this row has 5 cells"),
        ("x,y,z,IN625\n\n\n10,5,20,0.5O", "readings:4:4: `0.5O`"),
        ("x,y,z,IN625\n10,5,20,0.5\n10,5,,0.9", "readings:3:3: this reading has no position"),
        ("x,y,z,IN625 %\n10,5,20,150", "from 0 to 100"),
        ("x,y,z,IN625\n10,5,20,0.5\n10;5;22;0.9", "not separated"),
        ("x,y,z,IN625,note\n10,5,20,0.5,\"a\n10,5,22,0.9,b\n", "not closed"),
        ("x,y,z,IN625\n10,5,20,0.5\nu,v,w,slag\n10,5,22,0.6", "neither a reading nor the header"),
        ("a,10,5,20,0.9\nlabel,x,y,z,IN625\np,10,5,20,0.5", "readings:1:1: this reading is above the header"),
        ("x,y,z,Material,Value %\n10,5,20,IN625,44,9\n10,5,20,SS304L,55,1", "readings:2:6: this row has 6 cells"),
        ("x,y,z,Al wt%\n10,5,20,0.5", "cannot tell SS304L and IN625 apart"),
        ("x,y,z,IN625\n", "no readings"),
        ("", "empty"),
        (&",".repeat(20_000_001), "at most 1000000 rows and 20000000 cells"),
    ] {
        let error = read(text).map(|inspection| inspection.to_string()).expect_err(cause).to_string();
        assert!(error.contains(cause), "{text}\n{error}");
    }
}

#[test]
fn a_table_above_another_is_not_taken_for_its_titles() {
    let text = "x,y,z,IN625\n10,5,20,0.9\n\nlabel,x,y,z,IN625,SS304L\na,10,5,20,0.5,0.5";
    assert_eq!(verdicts(&read(text).unwrap()), [Fail, Pass]);
}

#[test]
fn nothing_is_left_out_in_silence() {
    let text = "Lot 7\nlabel,x,y,z,IN625,SS304L,IN652\nMax,10,5,20,0.9,0.1,1\nre-polished\nb,10,5,20,,,\nc,10,5,20,0.5,0.5,\nMax,10,5,20,0.9,0.5,";
    let inspection = read(text).unwrap();
    assert_eq!(inspection.points().iter().map(|it| it.verdict()).collect::<Vec<_>>(), [Some(Fail), None, Some(Pass)]);
    for left_out in ["`IN652`", "line 1 (Lot 7)", "line 4 (re-polished)", "line 7 (Max)"] {
        assert!(inspection.notes().concat().contains(left_out), "{:?}", inspection.notes());
    }
}

#[test]
fn doubtful_readings_are_undecided_and_noise_is_not() {
    for (values, verdict, reason) in [
        ("35.55,20.1,36.9,1.9", Pass, ""),
        ("35.55,20.1,36.9,2.1", Undecided, "Cu reads 2.1 wt%"),
        ("31.3,17.7,32.5,0", Undecided, "total is low"),
        ("35.55,23.1,36.9,0", Undecided, "Cr misses"),
        ("0,0,0,0", Undecided, "total is low"),
    ] {
        let inspection = read(&format!("x,y,z,Fe wt%,Cr wt%,Ni wt%,Cu wt%\n10,5,20,{values}")).unwrap();
        let point = &inspection.points()[0];
        assert!(point.verdict() == Some(verdict) && point.reason().unwrap().contains(reason), "{point}");
        assert!(point.measured("IN625").is_some());
    }
    let beyond = read("x,y,z,Fe wt%,Ni wt%\n10,5,2,70.8,8.8").unwrap();
    assert_eq!((verdicts(&beyond), beyond.points()[0].measured("IN625")), (vec![Pass], Some(0.0)));
}

#[test]
fn a_limit_of_detection_is_no_value_however_it_is_quoted() {
    for cell in ["<50", "'<50", "=\"<50\""] {
        assert_eq!(verdicts(&read(&format!("x,y,z,SS304L %,IN625 %\n10,5,20,50,{cell}")).unwrap()), [Undecided]);
    }
}

#[test]
fn a_column_that_is_named_keeps_the_unit_of_its_header() {
    let measured = |headers: &str, values: &str| {
        let named = read_with(&example("coupon"), format!("x,y,z,{headers}\n10,5,20,{values}"), |options| {
            options.columns = vec![("4".into(), "SS304L".into()), ("5".into(), "IN625".into())];
        });
        named.unwrap().points()[0].measured("IN625").unwrap()
    };
    assert_near(measured("Alloy A wt%,Alloy B wt%", "50,50"), HALF, 1e-9);
    assert_near(measured("Alloy A %,Alloy B %", ",1"), 0.01, 1e-9);
}

#[test]
fn readings_that_are_placed_by_their_order_keep_their_places() {
    let text = "IN625,label\n0,a\nNA,b\nre-polished\n0.5,c\nNaN,d\n0.25,Mean";
    let even = Placement::Even { from: [10.0, 5.0, 8.0], to: [10.0, 5.0, 26.0] };
    let inspection = read_with(&example("coupon"), text, |options| options.placement = even).unwrap();
    let measured: Vec<_> = inspection.points().iter().map(|point| point.measured("IN625")).collect();
    assert_eq!(measured, [Some(0.0), None, Some(0.5), None]);
    assert_near(inspection.points()[2].nominal("IN625").unwrap(), 0.5, 1e-9);
}

#[test]
fn errors_weight_the_fit() {
    // Iron and chromium say 0.5 by weight, and nickel says 0.6. Whichever has the huge error is as good as unread.
    let measured = |iron: f64, nickel: f64| {
        let text = format!("x,y,z,Cr wt%,Cr 2σ,Fe wt%,Fe 2σ,Ni wt%,Ni 2σ\n10,5,20,20.1,0.2,35.55,{iron},42.4,{nickel}");
        read(&text).unwrap().points()[0].measured("IN625").unwrap()
    };
    assert_near(measured(0.2, 200.0), HALF, 1e-3);
    assert_near(measured(200.0, 0.2), 0.6 / 8.44 / (0.6 / 8.44 + 0.4 / 8.0), 0.015);
}

fn alloys(materials: &str, region: &str) -> Model {
    Model::from_text(&format!(
        "format = 1\n[materials]\n{materials}\n[regions.cube]\nshape = 'box([0,0,0],[9,9,9])'\n{region}"
    ))
    .unwrap()
}

const TI_INVAR: &str = "Ti64 = { density = 4.43, elements = { Ti = 90, Al = 6, V = 4 } }\n\
    Invar = { density = 8.05, elements = { Fe = 64, Ni = 36 } }";

#[test]
fn elements_describe_the_solid_only() {
    let text = "x,y,z,Ti wt%,Fe wt%\n1,1,1,45,32";
    let dense =
        alloys(TI_INVAR, "fractions = { Ti64 = 0.65, Invar = 'rest' }\ntolerance = { Ti64 = 0.1 }\nmax_void = 0.02");
    let inspection = read_with(&dense, text, |_| {}).unwrap();
    assert_near(inspection.points()[0].measured("Ti64").unwrap(), 0.645, 5e-4);
    assert_eq!(verdicts(&inspection), [Partial]);
    for (void, verdict) in [(1, Pass), (3, Fail)] {
        let text = format!("x,y,z,Ti wt%,Fe wt%,porosity %\n1,1,1,45,32,{void}");
        assert_eq!(verdicts(&read_with(&dense, text, |_| {}).unwrap()), [verdict]);
    }
    let porous =
        alloys(TI_INVAR, "fractions = { Ti64 = 0.5, Invar = 0.3, void = 0.2 }\ntolerance = { Ti64 = 0.1, void = 0.1 }");
    let inspection = read_with(&porous, text, |_| {}).unwrap();
    assert_near(inspection.points()[0].measured("Ti64").unwrap(), 0.8 * 0.645, 5e-4);
    assert_eq!(verdicts(&inspection), [Partial]);
}

#[test]
fn dependent_alloys_are_an_error_and_a_certificate_replaces_the_model() {
    let mix = "Mix = { density = 6, elements = { Ti = 45, Al = 3, V = 2, Fe = 32, Ni = 18 } }";
    let model = alloys(&format!("{TI_INVAR}\n{mix}"), "fractions = { Ti64 = 1, Invar = 1, Mix = 1 }");
    let text = "x,y,z,Ti wt%,Fe wt%,Ni wt%,Cu wt%\n1,1,1,22.5,16,9,50";
    assert!(read_with(&model, text, |_| {}).unwrap_err().message().contains("cannot tell Ti64, Invar and Mix apart"));
    let mut options = InspectOptions::default();
    options.certificates.push(("Mix".to_owned(), "copper".parse().unwrap()));
    let inspection = model.inspect(&[ReadingsFile::new("readings", text)], &options).unwrap();
    let volumes = [0.25 / 4.43, 0.25 / 8.05, 0.5 / 8.96];
    assert_near(inspection.points()[0].measured("Mix").unwrap(), volumes[2] / volumes.iter().sum::<f64>(), 1e-6);
    for (text, cause) in [("Cr:18,Ni:9", "sums to 27"), ("316", "`316L`"), ("Fe:bal,Xx:1", "unknown element")] {
        assert!(text.parse::<transect::Certificate>().unwrap_err().message().contains(cause));
    }
}

#[test]
fn positions_come_in_every_form() {
    let folder = tempfile::tempdir().unwrap();
    for (text, flags, expected) in [
        ("x,y,z,IN625\n-101,2,3,0\n-104,5,6,0", "--flip x --offset -100,0,1", [[1.0, 2.0, 4.0], [4.0, 5.0, 7.0]]),
        ("Distance,IN625\n5000,0\n0,0", "--line 0,1,0 3,1,4 --distance-unit um", [[3.0, 1.0, 4.0], [0.0, 1.0, 0.0]]),
        ("Distance,IN625\n1,0\n2,0", "--line 1,1,0 1,1,9 --flip x", [[1.0, 1.0, 8.0], [1.0, 1.0, 7.0]]),
        ("x,y,IN625\n1,2,0\n3,4,0", "--section 0,5,0 2,0,0 0,0,1", [[1.0, 5.0, 2.0], [3.0, 5.0, 4.0]]),
        ("IN625\n0\n0", "--even 1,1,1 1,1,7", [[1.0, 1.0, 1.0], [1.0, 1.0, 7.0]]),
        ("IN625\n0\n0", "--grid 1,1,1 2,0,0 0,0,3 --grid-columns 1", [[1.0, 1.0, 1.0], [1.0, 1.0, 4.0]]),
        ("IN625\n0\n0", "--at 1,2,3 --at 4,5,6", [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]),
        (
            "1,2,0\n3,4,0",
            "--column 1=z --column 2=x --column 3=IN625 --offset 0,5,0",
            [[2.0, 5.0, 1.0], [4.0, 5.0, 3.0]],
        ),
    ] {
        std::fs::write(folder.path().join("r.csv"), text).unwrap();
        let json = transect(&folder, &format!("inspect @coupon r.csv {flags} --json")).json();
        assert_eq!(
            [0, 1].map(|index| json["points"][index]["at"].clone()),
            expected.map(|at| serde_json::json!(at)),
            "{flags}"
        );
    }
    assert_eq!(verdicts(&read("x,y,z,IN625\n10,5,41,1").unwrap()), [Outside]);
}

#[test]
fn options_settle_what_is_ambiguous() {
    let settled = read_with(&example("coupon"), "Fe,Ni\n0.3555,0.369", |options| {
        (options.basis, options.scale) = (Some(ValueBasis::Weight), Some(Scale::Fraction));
        options.placement = Placement::Picked { points: vec![[10.0, 5.0, 20.0]] };
    });
    assert_near(settled.unwrap().points()[0].measured("IN625").unwrap(), HALF, 1e-6);
}

fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, text: String| {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    };
    let (mut list, mut links) = (String::new(), String::new());
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    for ((name, table), id) in sheets.iter().zip(1..) {
        list += &format!("<sheet name='{name}' sheetId='{id}' r:id='rId{id}'/>");
        links += &format!("<Relationship Id='rId{id}' Type='{kinds}/worksheet' Target='worksheets/sheet{id}.xml'/>");
        let cell = |text: &str| match text.parse::<f64>() {
            _ if text.starts_with('<') => text.to_owned(),
            Ok(_) => format!("<c><v>{text}</v></c>"),
            Err(_) => format!("<c t='inlineStr'><is><t>{text}</t></is></c>"),
        };
        let rows: String =
            table.lines().map(|row| format!("<row>{}</row>", row.split(',').map(cell).collect::<String>())).collect();
        add(&format!("xl/worksheets/sheet{id}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"));
    }
    links += &format!("<Relationship Id='a' Type='{kinds}/styles' Target='/xl/styles.xml'/>");
    links += &format!("<Relationship Id='b' Type='{kinds}/sharedStrings' Target='strings.xml'/>");
    add(
        "xl/styles.xml",
        "<styleSheet><cellXfs><xf/><xf numFmtId='10'/><xf numFmtId='14'/></cellXfs></styleSheet>".into(),
    );
    add("xl/strings.xml", "<sst><si><r><t>IN625</t></r><r><t> %</t></r></si></sst>".into());
    add("xl/workbook.xml", format!("<workbook xmlns:r='{kinds}'><sheets>{list}</sheets></workbook>"));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_workbook_is_read_from_the_sheet_with_the_readings() {
    let (model, table) = (example("coupon"), "x,y,z,Fe wt%,Ni wt%\n10,5,20.125,35.55,36.9");
    let inspection = read_with(&model, workbook(&[("Notes", "Operator,none"), ("Data", table)]), |_| {}).unwrap();
    assert_eq!(verdicts(&inspection), [Pass]);
    assert!(inspection.notes().concat().contains("not Notes"));
    let styled = |style: u8| {
        let table = format!("x,y,z,<c r='F1' t='s'><v>0</v></c>\n10,5,20,<c r='F2' s='{style}'><v>0.5</v></c>");
        read_with(&model, workbook(&[("Data", &table)]), |_| {}).map(|it| it.points()[0].measured("IN625"))
    };
    assert_eq!((styled(0), styled(1)), (Ok(Some(0.005)), Ok(Some(0.5))));
    assert!(styled(2).unwrap_err().message().contains("a date"));
    let two = workbook(&[("One", table), ("Two", "x,y,z,IN625\n10,5,20,0.9")]);
    assert!(read_with(&model, two.clone(), |_| {}).unwrap_err().message().contains("--sheet"));
    assert_eq!(verdicts(&read_with(&model, two.clone(), |it| it.sheet = Some("Two".into())).unwrap()), [Fail]);
    assert!(read_with(&model, &two[..two.len() / 2], |_| {}).unwrap_err().message().contains("zip"));
}

#[test]
fn no_damaged_file_panics() {
    let (model, mut random) = (example("coupon"), fastrand::Rng::with_seed(5));
    let mut read_count = 0;
    for name in ["fractions.csv", "percent-semicolons.csv", "epma-atomic.csv", "xrf-ppm.csv"] {
        let whole = std::fs::read(format!("{FOLDER}/{name}")).unwrap();
        for _ in 0..150 {
            let mut bytes = whole.clone();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(..bytes.len());
                let piece =
                    random.choice([",", ";", "\n", "\"", "e9", "-", "<", "%", "±", "µ", "", " ", "1e308"]).unwrap();
                bytes.splice(at..(at + random.usize(..6)).min(bytes.len()), piece.bytes());
            }
            read_count += usize::from(read_with(&model, bytes, |_| {}).is_ok());
        }
    }
    assert!((1..600).contains(&read_count));
}
