//! An inspection with porosity is saved, linked and reported without its scan.

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::{Bench, assert_verdict, distance, scan_of};
use crate::support::transect;

fn failed_bench() -> Bench {
    let bench = Bench::new("box([0, 0, 0], [4, 4, 4])", 0.02);
    bench.write_nrrd("ct<b>.nrrd", [40; 3], 0.1, |at| distance(at, [3.0, 1.0, 3.0]) > 0.5);
    bench
}

const FLAGS: &str = "--porosity ct<b>.nrrd --threshold 100 --cell 2 --serial 7";

#[test]
fn a_package_and_a_link_give_the_same_result_with_the_scan_gone() {
    let bench = failed_bench();
    let first = bench.inspect(&format!("{FLAGS} --save saved.transect"));
    let scan = bench.path().join("ct<b>.nrrd");
    let digest: String = Sha256::digest(std::fs::read(&scan).unwrap()).iter().map(|it| format!("{it:02x}")).collect();
    assert_eq!(first["files"][0]["sha256"], digest);
    std::fs::remove_file(scan).unwrap();

    let link = bench.run("link saved.transect --base https://example.com/").stdout;
    assert!(link.len() < 4000, "{}", link.len());
    for source in ["saved.transect", link.trim()] {
        let again = bench.run(&format!("inspect {source} --json")).json();
        for key in ["verdict", "points", "files", "defects"] {
            assert_eq!(again[key], first[key]);
        }
    }
    // The voxels are kept, and not the cells: 6.9 % of an eighth is 0.9 % of the whole.
    assert_verdict(&first, "fail");
    assert_verdict(&bench.run("inspect saved.transect --json --cell 4").json(), "pass");
}

#[test]
fn the_text_and_both_reports_state_the_threshold_and_the_pores() {
    let bench = failed_bench();
    let text = bench.run(&format!("inspect part.toml {FLAGS} --report r.html --report r.csv")).stdout;
    let [html, csv] = ["r.html", "r.csv"].map(|name| std::fs::read_to_string(bench.path().join(name)).unwrap());
    for written in [&text, &html, &csv] {
        for words in ["Values below 100 are void", "joined by their faces", "under about 0.3 mm", "40 × 40 × 40 voxels"]
        {
            assert!(written.contains(words), "`{words}` is not in {written}");
        }
    }
    assert!([&text, &html].iter().all(|it| it.contains("Equivalent diameter, mm") && it.contains("3, 1, 3")));
    assert!(html.contains("ct&lt;b&gt;.nrrd") && !html.contains("ct<b>"));
}

/// It holds `volume-reversed.nrrd` of the seeds.
#[test]
fn a_stored_scan_still_opens() {
    let found: Value =
        transect(env!("CARGO_MANIFEST_DIR"), "inspect tests/fixtures/porosity/package.transect --json").json();
    assert_verdict(&found, "fail");
    assert_eq!(scan_of(&found)["pore_voxels"], 12);
    super::assert_at(&scan_of(&found)["largest"][0], [1.75, 3.0, 1.0], 1e-6);
}
