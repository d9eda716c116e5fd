//! The user's text, filled in for each layer.

use super::*;

fn filled(model: &str, template: &str, flags: &str) -> (Run, Bench) {
    let bench = Bench::new(model);
    fs::write(bench.path("feeders.txt"), template).unwrap();
    (bench.run(&format!("export part.toml --out part.nc --template feeders.txt {flags}")), bench)
}

const RAMP: &str = "format = 1\nname = \"Wall) M3 (\\nM112\"\nrevision = 'C'\nbasis = 'weight'
    materials = { A.density = 5, 'B: 2*3'.density = 5 }
    [regions.wall]\nshape = 'box([0, 0, 1], [2, 2, 5])'\nfractions = { A = 'rest', 'B: 2*3' = '(z - 1) / 4' }
    tolerance.A = 0.6";

#[test]
fn each_layer_gets_its_numbers() {
    let template = "[start]\n({part} rev {revision}, {layers} in {units})\n[layer]\n\
        N{number} Z{top:2} A{feed.A * 12:1} B{ feed.B: 2*3 } {{{status}}}\n[end]\nM30 ; {top}";
    let expected = "(Wall_ M3 __M112 rev C, 2 in mm)\nN1 Z2.00 A9.0 B0.25 {ok}\nN2 Z4.00 A3.0 B0.75 {ok}\nM30 ; 4\n";
    let (run, bench) = filled(RAMP, template, "--layer-height 2");
    assert_eq!((bench.text("part.nc").as_str(), run.stderr.as_str()), (expected, ""));
    let (_, bench) = filled(RAMP, &format!("\u{feff}{}", template.replace('\n', "\r\n")), "--layer-height 2");
    assert_eq!(bench.text("part.nc"), expected.replace('\n', "\r\n"));
}

#[test]
fn a_stamp_lets_the_file_be_replaced() {
    let (run, bench) = filled(RAMP, "[start]\n; {stamp}\n[layer]\nZ{top}", "--layer-height 4");
    assert_says(&run.stderr, "no one blend keeps within tolerance");
    assert_says(&run.stderr, "does not set the feed of A and B");
    bench.export("part.nc --template feeders.txt --layer-height 2");
    assert!(bench.text("part.nc").ends_with("\nZ2\nZ4\n"));
}

#[test]
fn mistakes_are_pointed_at() {
    let mistakes = [
        ("G1\nZ{tpo}", "the template:2:3: unknown name `tpo`; did you mean `top`?"),
        ("{feed.Q}", "unknown name `feed.Q`"),
        ("Z{top", "1:2: this brace has no partner"),
        ("Z{top}}", "1:7: this brace has no partner"),
        ("{top * fast}", "`fast` is not a factor"),
        ("{top * nan}", "`nan` is not a factor"),
        ("{top:99}", "decimals from 0 to 12"),
        ("{part:2}", "is text"),
        ("[start]\n{top}\n[layer]\nG1", "nothing to fill in for a layer"),
        ("\0{\0t", "UTF-8"),
    ];
    for (template, cause) in mistakes {
        let (run, bench) = filled(RAMP, template, "--layer-height 2");
        run.assert_refused(cause);
        assert!(!bench.path("part.nc").exists());
    }
}
