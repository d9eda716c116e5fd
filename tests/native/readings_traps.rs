//! Tables in which a bad spot could go unread: it is judged, or asked about, or the file is refused.
//!
//! In `wall.toml`, IN625 rises from 0 at z = 0 to 1 at z = 40. The numbers are mixtures of its two compositions.

use crate::readings_questions::{inspect, measured};
use crate::support::assert_near;

const LINE: &str = "--line 0,0,0 0,0,40";
const EVEN: &str = "--even 0,0,0 0,0,40";
const WEIGHTS: &str = "Fe wt%,Cr wt%,Ni wt%,Mo wt%";
const STEEL: &str = "70.5,18.5,9.5,0";
const HALF: &str = "35.95,20,37,4.5";
const ALLOY: &str = "1.4,21.5,64.5,9";
const ATOMS: &str = "Fe at%,Cr at%,Ni at%,Mo at%";
/// The steel, by its atomic weights.
const STEEL_ATOMS: &str = "69.85,19.69,8.96,0";

fn assert_read(text: &str, flags: &str, status: i32, fractions: &[f64]) {
    let run = inspect("wall", text, flags);
    assert_eq!(run.status, status, "{text}\n{}{}", run.stdout, run.stderr);
    assert_eq!(measured(&run, "IN625"), fractions, "{text}");
}

#[test]
fn a_group_of_nominal_columns_is_never_judged() {
    for text in [
        format!(",Nominal,,,,Measured\nDistance (mm),{WEIGHTS},{WEIGHTS}\n20,{HALF},{STEEL}"),
        format!(",Design,,,,EDS\nDistance (mm),{WEIGHTS},{ATOMS}\n20,{HALF},{STEEL_ATOMS}"),
        format!(",Nominal (wt%),,,,EDS (at%)\nDistance (mm),Fe,Cr,Ni,Mo,Fe,Cr,Ni,Mo\n20,{HALF},{STEEL_ATOMS}"),
        format!(",Powder feed,,EDS\nDistance (mm),IN625 %,steel %,{WEIGHTS}\n20,50,50,{STEEL}"),
    ] {
        assert_read(&text, LINE, 1, &[0.0]);
    }
    assert_read(&format!("Target,Rh\n{WEIGHTS}\n{HALF}"), "--at 0,0,20", 0, &[0.5]);
}

#[test]
fn columns_in_other_terms_that_disagree_are_asked_about() {
    for (text, answer) in [
        (format!("IN625 %,steel %,{WEIGHTS}\n50,50,{STEEL}"), "--column 1=ignore --column 2=ignore"),
        (format!("IN625,{WEIGHTS}\n0.5,{STEEL}"), "--column 1=ignore"),
        (
            format!("{WEIGHTS},{ATOMS}\n{HALF},{STEEL_ATOMS}"),
            "--column 1=ignore --column 2=ignore --column 3=ignore --column 4=ignore",
        ),
    ] {
        let open = inspect("wall", &text, "--at 0,0,20");
        assert!(open.status == 3 && open.stderr.contains(answer), "{text}\n{}", open.stderr);
        assert_read(&text, &format!("--at 0,0,20 {answer}"), 1, &[0.0]);
    }
    assert_read(&format!("IN625 %,steel %,{WEIGHTS}\n50,50,{HALF}"), "--at 0,0,20", 0, &[0.5]);
    assert_read(&format!("{WEIGHTS},{ATOMS}\n{STEEL},{STEEL_ATOMS}"), "--at 0,0,0", 0, &[0.0]);
}

#[test]
fn a_setting_does_not_overrule_the_file_s_own_basis_unasked() {
    let text = format!("All results in atomic%\nFe,Cr,Ni,Mo\n{STEEL}");
    let open = inspect("wall", &text, "--at 0,0,0 --basis weight");
    assert!(open.status == 3 && open.stderr.contains("--column='1=Fe weight'"), "{}", open.stderr);
    assert_eq!(inspect("wall", &text, "--at 0,0,0 --basis atomic").json()["points"][0]["atomic"], true);
}

#[test]
fn placed_tables_in_different_units_are_all_read() {
    for second in
        [format!("Distance (µm),{WEIGHTS}\n30000,{STEEL}"), format!("Distance (mm),{ATOMS}\n30,{STEEL_ATOMS}")]
    {
        let text = format!("Distance (mm),{WEIGHTS}\n20,{HALF}\n\n{second}");
        inspect("wall", &text, "").assert_refused("Likely: --table 1,2");
        let flags = format!("{LINE} --table 1,2");
        assert_read(&text, &flags, 1, &[0.5, 0.0]);
        assert_eq!(inspect("wall", &text, &flags).json()["points"][1]["at"][2], 30.0);
    }
}

#[test]
fn readings_are_not_lost_as_titles_remarks_or_statistics() {
    let second = format!("Distance (mm),{WEIGHTS}\n0,{STEEL}\n40,{ALLOY}").replace(',', ";");
    let joined = format!("Distance (mm),{WEIGHTS}\n20,{STEEL}\n\n{second}");
    inspect("wall", &joined, LINE).assert_refused("not separated as those below");

    let spots = format!("Label,Distance (mm),{WEIGHTS}\nP1,0,{STEEL}\nP2,40,{ALLOY}");
    assert_read(&format!("{spots}\nAverage,20,{HALF}\nMax,40,70.5,21.5,64.5,9"), LINE, 0, &[0.0, 1.0]);
    assert_read(&format!("{spots}\nAverage,30,53.2,19.25,23.25,2.25"), LINE, 1, &[0.0, 1.0, 0.25]);
    assert_read(&format!("{WEIGHTS}\n{STEEL}\n~1.4,~21.5,~64.5,~9"), EVEN, 0, &[0.0, 1.0]);
    inspect("wall", &format!("{WEIGHTS}\n{STEEL}\n?1.4,?21.5,?64.5,?9"), EVEN).assert_refused("neither a reading");
}

#[test]
fn a_spark_spectrometer_s_printouts_are_read() {
    let burns = format!("Sample,Burn,{WEIGHTS}\nc,1,{STEEL}\nc,2,{ALLOY}");
    for mean in ["Average", "Ø", "<x>"] {
        assert_read(&format!("{burns}\nc,{mean},{HALF}\nc,RSD,99,9,99,99"), EVEN, 0, &[0.0, 1.0]);
    }
    let sample = |name: &str, [fe, cr, ni, mo]: [f64; 4]| {
        format!("Sample: {name}\n,Fe,Cr\n,wt%,wt%\nConc,{fe},{cr}\n\n,Ni,Mo\n,wt%,wt%\nConc,{ni},{mo}\n\n")
    };
    let wrapped = sample("c1", [70.5, 18.5, 9.5, 0.0]) + &sample("c2", [1.4, 21.5, 64.5, 9.0]);
    assert_read(&wrapped, EVEN, 0, &[0.0, 1.0]);
    assert_eq!(inspect("wall", &wrapped, EVEN).json()["points"][1]["elements"]["Ni"], 64.5);
}

#[test]
fn errors_count_however_they_are_written() {
    let uncertainty = |text: String| {
        inspect("wall", &text, "--at 0,0,20 --rule guarded").json()["points"][0]["uncertainty"].as_f64().unwrap()
    };
    let plain = uncertainty("Fe wt%,Fe Err,Ni wt%,Ni Err\n35.95,1.2,37,1.2".to_owned());
    for caption in ["Weight % Error (+/- 1 Sigma)\n", ""] {
        let signed = format!("Weight %\n,Fe-K,Ni-K\npt1,35.95,37\n\n{caption},Fe-K,Ni-K\npt1,+/-1.2,±1.2");
        assert_near(uncertainty(signed), plain, 1e-9);
    }
    assert_near(uncertainty("Units,Sigma Value,Fe,Fe Error,Ni,Ni Error\n%,2,35.95,2.4,37,2.4".to_owned()), plain, 1e-9);
}

#[test]
fn headers_of_means_and_of_distances_from_somewhere_are_read() {
    let text = "Distance from substrate (µm),Fe mean (wt%),Fe SD,Ni (wt%) avg,Ni SD\n20000,35.95,0.2,37,0.2";
    assert_read(text, LINE, 0, &[0.5]);
    let run = inspect("ceramic", "x,z,Al wt%,Zr wt%,Kanal 3 wt%\n0,20,26.5,35,2.1", "--column 5=Y --offset 0,0,0");
    assert_eq!(run.json()["points"][0]["elements"]["Y"], 2.1);
}

/// A mole of AlO₁.₅ weighs 50.98 g, one of ZrO₂ 123.22 g and one of YO₁.₅ 112.9 g.
#[test]
fn oxides_may_be_counted_by_their_cations() {
    let run = inspect("ceramic", "AlO1.5 mol%,ZrO2 mol%,YO1.5 mol%\n70.6,27.7,1.7", "--at 0,0,20");
    let ysz = 27.7 * 123.22 + 1.7 * 112.9;
    let read = run.json()["points"][0]["materials"]["YSZ"]["measured"].as_f64().unwrap();
    assert_near(read, ysz / (ysz + 70.6 * 50.98), 0.003);
    assert_eq!(run.status, 0);
}

#[test]
fn a_bare_porosity_may_be_per_cent() {
    inspect("tungsten-copper", "Porosity\n0.4", "--at 0,0,20").assert_refused("Likely: --column='1=void %'");
}

#[test]
fn serial_numbers_that_are_nearly_alike_are_pointed_out() {
    let text = format!("Serial,Distance (mm),{WEIGHTS}\nQ1,20,{HALF}\nq-1,20,{STEEL}");
    let run = inspect("wall", &text, &format!("{LINE} --only Q1"));
    assert!(run.stderr.contains("Q1 and q-1 are judged as two parts"), "{}", run.stderr);
}

#[test]
fn a_given_serial_number_does_not_swallow_another_part() {
    let flags = format!("{LINE} --serial A1");
    let samples = format!("Sample ID,Distance (mm),{WEIGHTS}\nA1,0,{STEEL}\nA1,20,{HALF}\nA2,40,{ALLOY}");
    assert_read(&samples, &flags, 3, &[0.0, 0.5, 1.0]);
    assert_read(&samples, &format!("{flags} --column 1=label"), 0, &[0.0, 0.5, 1.0]);
    let table = format!("Distance (mm),{WEIGHTS}\n20,{HALF}");
    inspect("wall", &format!("Part serial number: A2\n{table}"), &flags).assert_refused("contradicts A1");
    assert!(inspect("wall", &format!("Serial number,800123\n{table}"), &flags).stderr.contains("the instrument's"));
}
