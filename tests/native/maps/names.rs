//! What a file's name says of its map.

use super::synthetic::*;

fn meanings(names: &[&str], flags: &str) -> Vec<String> {
    let text = matrix([20, 2], 1.0, |x, _| 20.25 + x);
    let bench = names.iter().fold(Bench::new(), |bench, name| bench.with(name, &text));
    let run = bench.inspect(&format!("--pixel 0.1 --cell 1 --json {SECTION} {flags}"));
    if run.status == 2 {
        return vec![run.stderr];
    }
    let json = run.json();
    json["files"][0]["columns"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["meaning"].as_str().unwrap_or("-").to_owned())
        .collect()
}

#[test]
fn a_name_gives_the_subject_the_basis_and_the_unit() {
    for (name, meaning) in [
        ("Montaged Map Data-Ni Wt%.csv", "Ni, weight, per cent"),
        ("IN625 coupon A, site 2 - Ni Wt% (1).csv", "Ni, weight, per cent"),
        ("map at 20 kV_Ni_wt.txt", "Ni, weight, per cent"),
        ("Ni K series Wt%.csv", "Ni, weight, per cent"),
        ("wt% Ni.csv", "Ni, weight, per cent"),
        ("ni_at%.csv", "Ni, atomic, per cent"),
        ("WDS3_Ni_LLIF_Atomic_Percents.txt", "Ni, atomic, per cent"),
        ("NiO.txt", "NiO, weight, per cent"),
        ("IN625 vol%.csv", "IN625, volume, per cent"),
        ("build 7-IN625.csv", "IN625, per cent"),
        ("Ni.txt", "--basis weight"),
        ("scan 12.txt", "--channel"),
        ("Ni Oxide%.csv", "--channel"),
        ("Ni_counts.csv", "X-ray counts"),
        ("Ni Kα1.csv", "X-ray counts"),
    ] {
        let found = meanings(&[name], "");
        assert!(found[0].contains(meaning), "{name}: {found:?}");
    }
}

#[test]
fn what_all_names_share_is_the_sample_and_other_channels_are_left_out() {
    let subjects = |names: &[&str], flags: &str| {
        Vec::from_iter(meanings(names, flags).iter().map(|it| it.split(',').next().unwrap().to_owned())).join(" ")
    };
    assert_eq!(subjects(&["Fe-Ni_Fe.txt", "Fe-Ni_Ni.txt", "Fe-Ni_Cr.txt"], "--basis weight"), "Fe Ni Cr");
    assert_eq!(subjects(&["W Wt%.csv", "Ni W%.csv", "K Wt%.csv", "Y Wt%.csv"], ""), "W Ni K Y");
    assert_eq!(subjects(&["Ni Wt%.csv", "Ni Wt% Sigma.csv", "Total.csv", "Ni At%.csv"], ""), "Ni - - -");
    assert_eq!(subjects(&["a1.csv", "BSE.csv"], "--channel a1=Ni~wt% --channel 2=ignore"), "Ni -");
}
