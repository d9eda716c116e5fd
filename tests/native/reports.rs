//! The report, the Form 3 CSV and the list of readings.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::support::{example, transect};

#[test]
fn a_report_states_all_that_bears_on_the_verdict_and_runs_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("r.csv"),
        "label,x,y,z,Fe wt%,Ni wt%\n<script>,10,5,19,35.55,36.9\nb,10,5,25,35.55,36.9",
    )
    .unwrap();
    let flags = "--offset 0,0,1 --sampling 0.5 --uncertainty 1% --rule guarded --regions transition --max-misfit 1.5 --errors 2s \
        --certificate SS304L=304L --serial =1+1 --inspector <b>Q&A --date 2031-04-09 --report r.html --report form.csv";
    assert_eq!(transect(&folder, &format!("inspect @coupon r.csv {flags}")).status, 1);
    let [html, csv] = ["r.html", "form.csv"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap());
    let model = example("coupon");
    let facts = [
        "TC-100",
        model.fingerprint(),
        "2031-04-09",
        "offset by 0, 0, 1",
        "0.5 mm across",
        "u = 1 %",
        "Guarded",
        "Only transition",
        "1.5 wt%",
        "Cr 19",
        "PNNL",
        "Errors are read as",
        "Fe wt% as Fe weight %",
        "do not measure voids",
    ];
    for fact in facts {
        assert!(html.contains(fact) && csv.contains(fact), "{fact}");
    }
    assert!(html.contains("&lt;script&gt;") && html.contains("&lt;b&gt;Q&amp;A") && html.contains("signature"));
    assert!(!html.contains("<script") && !html.contains("http:") && !html.contains("https:") && !html.contains("NaN"));

    let rows: Vec<csv::StringRecord> = csv::Reader::from_reader(csv.as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!(&rows[0][2], "'=1+1");
    assert_eq!([&rows[1][0], &rows[1][3], &rows[1][4]], ["Characteristic number", "Requirement", "Results"]);
    assert_eq!([&rows[5][0], &rows[5][3]], ["R2-2", "IN625: 70.00 to 80.00 % by volume"]);
    assert!(rows[5][7].starts_with("Reading: fail"));
}

#[test]
fn a_report_never_overwrites_the_readings() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("r.csv"), "x,y,z,IN625\n10,5,20,0.5").unwrap();
    transect(&folder, "inspect @coupon r.csv --report ./r.csv").assert_refused("overwrite");
    transect(&folder, "inspect @coupon r.csv --report r.pdf").assert_refused(".html or .csv");
    transect(&folder, "inspect @coupon r.csv --regions transtion").assert_refused("`transition`");
    assert_eq!(transect(&folder, "inspect @coupon r.csv --report r.html").status, 3);
    assert_eq!(transect(&folder, "inspect @coupon r.csv --regions transition --rest SS304L").status, 0);
}

fn rows_of(path: impl AsRef<Path>) -> Vec<csv::StringRecord> {
    csv::Reader::from_path(path).unwrap().records().map(Result::unwrap).collect()
}

/// What a reader sees of the body, with a space for each tag.
fn words_of(html: &str) -> String {
    let body = html.split_once("<body>").unwrap().1;
    let text: Vec<&str> = body.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect();
    text.join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_in_order(text: &str, phrases: &[&str]) {
    phrases.iter().fold(text, |rest, phrase| {
        rest.split_once(phrase).unwrap_or_else(|| panic!("`{phrase}` is missing or too early in: {text}")).1
    });
}

/// A folder with `r.csv`.
fn with_readings(readings: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("r.csv"), readings).unwrap();
    folder
}

fn page_of(folder: &TempDir) -> String {
    fs::read_to_string(folder.path().join("r.html")).unwrap()
}

/// The requirement, the result and the conformance of each characteristic.
fn form3_of(folder: &TempDir) -> Vec<[String; 3]> {
    let rows = rows_of(folder.path().join("f.csv"));
    let characteristics = rows[2..].iter().filter(|row| !row[0].is_empty());
    characteristics.map(|row| [3, 4, 8].map(|column| row[column].to_owned())).collect()
}

#[test]
fn a_report_opens_with_the_verdict_and_hides_no_failure() {
    let folder = with_readings("x,y,z,IN625 %\n10,5,4,1\n10,5,20,95\n10,5,36,99\n10,5,5,20\n10,5,6,30");
    let command = "inspect @coupon r.csv --rest SS304L --regions base,top --report r.html --report f.csv";
    assert_eq!(transect(&folder, &format!("{command} --set-aside 4=Scratch")).status, 1);
    let opening = ["✕ fail", "Failures", "✕ 30.00", "Set aside,", "✕ fail set aside", "Scratch", "outside the scope"];
    assert_in_order(&words_of(&page_of(&folder)), &[&opening[..], &["✕ fail not counted", "Identification"]].concat());

    assert_eq!(transect(&folder, &format!("{command} --set-aside 4=Scratch --set-aside 5=Pore")).status, 0);
    let words = words_of(&page_of(&folder));
    assert_in_order(&words, &["✓ pass", "Scratch", "Pore", "✕ 95.00", "Identification"]);
    assert!(!words.contains("Every reading passes"), "{words}");
    assert_eq!(form3_of(&folder)[3][1..], ["95.00 %", "does not conform (not counted)"]);
}

#[test]
fn a_report_has_its_heading_and_the_elements_as_read() {
    let folder = with_readings("x,y,z,Fe wt%,Ni wt%\n10,5,20,35.552,36.9");
    let heading = "--laboratory Lab-1 --customer Buyer-2 --order PO-3 --lot Lot-4 --remarks Etched-5";
    let outputs = "--report r.html --report f.csv --list l.csv";
    transect(&folder, &format!("inspect @coupon r.csv {heading} --serial </style>\"7 --report-id IR-8 {outputs}"));
    let html = page_of(&folder);
    let form = fs::read_to_string(folder.path().join("f.csv")).unwrap();
    let version = format!("Transect {}", env!("CARGO_PKG_VERSION"));
    for fact in ["Lab-1", "Buyer-2", "PO-3", "Lot-4", "Etched-5", "wt%: Fe 35.552, Ni 36.9.", &version] {
        assert!(html.contains(fact) && form.contains(fact), "{fact}");
    }
    // The first table's head is what browsers repeat on every page.
    let running_head = html.split_once("</thead>").unwrap().0;
    assert_in_order(running_head, &["</style></head>", "<thead>", "IR-8", "&lt;/style&gt;&quot;7"]);
    assert_eq!(html.matches("</style>").count(), 1);

    let mut list = csv::Reader::from_path(folder.path().join("l.csv")).unwrap();
    let row: HashMap<String, String> = list.deserialize().next().unwrap().unwrap();
    assert_eq!([&row["Fe wt%"], &row["IN625 upper limit %"], &row["Report identifier"]], ["35.552", "55.000", "IR-8"]);
}

#[test]
fn each_characteristic_has_its_own_result() {
    let results = |readings: &str, flags: &str| {
        let folder = with_readings(readings);
        transect(&folder, &format!("inspect @coupon r.csv --report f.csv{flags}"));
        form3_of(&folder)
            .into_iter()
            .map(|[_, result, conformance]| format!("{result} {conformance}"))
            .collect::<Vec<_>>()
    };
    // Both zones are 45 to 55 % there.
    let both = |steel: f64, nickel: f64| format!("x,y,z,SS304L %,IN625 %\n10,5,20,{steel},{nickel}");
    assert_eq!(results(&both(50.0, 40.0), ""), ["50.00 % conforms", "40.00 % does not conform"]);
    assert_eq!(results(&both(54.0, 54.0), ""), ["54.00 % conforms", "54.00 % conforms", "108.00 % does not conform"]);
    assert_eq!(results("x,y,z,IN625 %\n10,5,20,50", ""), ["Not measured not measured", "50.00 % conforms"]);
    let guarded = " --rule guarded --uncertainty 1%";
    assert_eq!(results(&both(50.0, 46.0), guarded), ["50.00 % conforms", "46.00 % undecided"]);
    assert_eq!(results(&both(44.0, 42.0), guarded), ["44.00 % undecided", "42.00 % does not conform"]);
}

#[test]
fn void_is_printed_as_it_was_measured() {
    let folder = with_readings("x,y,z,Ti64 %\n5,5,5,99.70\n5,5,6,99.895\n5,5,7,99.95\n5,5,8,99");
    let model = "format = 1\nmaterials = { Ti64 = {} }\n\
        [regions.body]\nshape = 'box([0,0,0],[10,10,10])'\nmaterial = 'Ti64'\nmax_void = 0.001";
    fs::write(folder.path().join("m.toml"), model).unwrap();
    transect(&folder, "inspect m.toml r.csv --report f.csv");
    let voids: Vec<[String; 3]> = form3_of(&folder).into_iter().filter(|row| row[0].starts_with("void")).collect();
    assert_eq!(voids[0][..2], ["void: at most 0.10 % by volume", "0.30 %"]);
    assert_eq!(voids[1][2], "conforms, allowing for rounding");
    assert_eq!(voids[2][1..], ["0.05 %", "conforms"]);
    assert_eq!(voids[3][1..], ["1.00 %", "does not conform"]);
}

fn numbers_in(text: &str) -> Vec<f64> {
    text.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn no_printed_value_seems_to_be_across_its_limit() {
    // Height, per cent of IN625, and whether that is within 5 of the ramp from z = 8 to 32.
    let mut cases = vec![(20.0, 55.004, false), (20.99, 59.125, true)];
    let mut random = fastrand::Rng::with_seed(9102);
    cases.extend((0..150).map(|_| {
        let z = f64::from(random.u32(1000..3000)) / 100.0;
        let beyond = 10_f64.powf(-6.0 * random.f64()) * f64::from(random.i8(-1..=1));
        let side = if random.bool() { 1.0 } else { -1.0 };
        (z, 100.0 * (z - 8.0) / 24.0 + side * (5.0 + beyond), beyond <= 0.0)
    }));
    let readings: String = cases.iter().map(|(z, value, _)| format!("10,5,{z},{value}\n")).collect();
    let folder = with_readings(&format!("x,y,z,IN625 %\n{readings}"));
    let outputs = "--report r.html --report f.csv --list l.csv";
    let run = transect(&folder, &format!("inspect @coupon r.csv --rest SS304L --uncertainty 1% {outputs}"));

    let form = form3_of(&folder);
    let words = words_of(&page_of(&folder));
    let mut page = words.rsplit_once("Every reading").unwrap().1.split(" transition ").skip(1);
    let mut terminal = run.stdout.lines().skip(1);
    let mut list = csv::Reader::from_path(folder.path().join("l.csv")).unwrap();
    let mut list = list.deserialize::<HashMap<String, String>>();
    for (index, &(z, value, passes)) in cases.iter().enumerate() {
        let check = |place: &str, [low, high, shown]: [f64; 3], used: Option<f64>| {
            assert_eq!((low..=high).contains(&shown), passes, "{place}: {shown} in {low} to {high}, for {value}");
            assert!((shown - value).abs() <= 0.0501, "{place}: {shown} for {value}");
            assert!(used.is_none_or(|used| (used <= 100.0) == passes), "{place}: {used:?} used, for {value}");
        };
        let [requirement, result, conformance] = &form[2 * index + 1];
        let limits = numbers_in(requirement);
        check("Form 3", [limits[0], limits[1], numbers_in(result)[0]], None);
        assert_eq!(conformance == "conforms", passes);

        let line = numbers_in(page.next().unwrap().split_once("IN625").unwrap().1);
        check("page", [line[1], line[2], line[3]], Some(line[4]));
        assert_eq!(line[5] >= 50.0, passes, "a probability of {} %, for {value}", line[5]);

        let row = list.next().unwrap().unwrap();
        let cell = |name: &str| row[&format!("IN625 {name} %")].parse().unwrap();
        check("list", ["lower limit", "upper limit", "measured"].map(cell), Some(cell("used")));

        // The terminal prints no limits, so the reader has the exact ones.
        let line = numbers_in(terminal.next().unwrap().split_once("transition").unwrap().1);
        let nominal = 100.0 * (z - 8.0) / 24.0;
        check("terminal", [nominal - 5.0 - 1e-7, nominal + 5.0 + 1e-7, line[1]], Some(line[2]));
    }
}

#[test]
fn many_readings_are_summarised_and_listed_apart() {
    // Every tenth reads 7 % too much, and the last 20 %.
    let reading = |index: u32| {
        let z = 10.0 + f64::from(index) / 200.0;
        let excess = if index == 3000 { 20.0 } else { 7.0 * f64::from(index.is_multiple_of(10)) };
        format!("S{},10,5,{z},{}\n", index % 2, 100.0 * (z - 8.0) / 24.0 + excess)
    };
    let folder = with_readings(&format!("serial,x,y,z,IN625 %\n{}", (1..=3000).map(reading).collect::<String>()));
    let command = "inspect @coupon r.csv --rest SS304L --summary";
    assert!(transect(&folder, &format!("{command} --report r.html")).stderr.contains("--list"));
    let html = page_of(&folder);
    assert!(html.len() < 500_000, "{}", html.len());
    let phrases = ["The worst 20 of 300.", "3000 10, 5, 25", "each region of each part", "3000 readings", "Serial S1"];
    assert_in_order(&words_of(&html), &phrases);

    transect(&folder, &format!("{command} --list l.csv"));
    let rows = rows_of(folder.path().join("l.csv"));
    assert_eq!([rows.len(), rows.iter().filter(|row| &row[7] == "fail").count()], [3000, 300]);
    transect(&folder, &format!("{command} --list l.csv --only S0"));
    assert_eq!(&rows_of(folder.path().join("l.csv"))[0][0], "2");
}

#[test]
fn a_list_overwrites_neither_the_readings_nor_a_report() {
    let folder = with_readings("x,y,z,IN625\n10,5,20,0.5");
    transect(&folder, "inspect @coupon r.csv --list ./r.csv").assert_refused("overwrite");
    transect(&folder, "inspect @coupon r.csv --report f.csv --list ./f.csv").assert_refused("overwrite");
    transect(&folder, "inspect @coupon r.csv --list l.html").assert_refused(".csv");
}
