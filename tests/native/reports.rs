//! The report and the Form 3 CSV.

use std::fs;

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
