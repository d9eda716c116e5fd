//! What `check` calls proved, put to dense probing on random models.

use fastrand::Rng;
use serde_json::Value;
use transect::Model;

use crate::support::abc;

/// Each lies within the cube from −8 to 8, whose halving planes are at whole numbers.
const SHAPES: [&str; 4] = [
    "box([-8, -8, -8], [8, 8, 8])",
    "cylinder([0, 0, -8], [0, 0, 8], 8) and not cylinder([0, 0, -9], [0, 0, 9], 6)",
    "box([-8, -8, -8], [8, 8, 8]) and lattice('octet', 8, 1)",
    "box([-8, -8, -8], [8, 8, 8]) and abs(gyroid(16)) < 0.4",
];
/// Each is given a function of position for `V`, and a place for `P`.
const WEIGHTS: [&str; 16] = [
    "steps(V, [-99, P], [0.2, 0.4])",
    "if(V < P, 0.1, 0.3)",
    "if(V <= P, 0.1, 0.3)",
    "if(max(V - P, 0) > 0, 0.1, 0.3)",
    "floor(ramp(V, P - 3, P)) / 4",
    "ceil(ramp(V, P, P + 3)) / 4",
    "mod(V - P, 8) / 20",
    "gain(1, ramp(V, P - 4, P + 4)) / 3",
    "atan2(0, V - P) / 8",
    "0 ^ ramp(V, P, P + 1) / 4",
    "ramp(V, P, P + 4)",
    "ramp(V, P, P - 4)",
    "table(V, [-9, P, 20], [0.1, 0.4, 0.2])",
    "gain(0.7, ramp(V, -8, 8)) / 2",
    "(V - P) / 30",
    "0.25",
];

fn weight(random: &mut Rng) -> String {
    let along = random.choice(["x", "z", "z", "hypot(x, y)", "(x + z)"]).unwrap();
    let place = random.choice(["0", "4", "(-2)", "8", "(-8)", "1.37"]).unwrap();
    random.choice(WEIGHTS).unwrap().replace('V', along).replace('P', place)
}

/// The model, and one whose B is `0.5 + weight / 10` for each weight, to read the weight from.
fn models(random: &mut Rng) -> (String, Vec<Model>) {
    let shape = random.choice(SHAPES).unwrap();
    let region = |keys: String| abc(&format!("[regions.r]\nshape = \"{shape}\"\n{keys}"));
    let [first, second] = [(); 2].map(|()| weight(random));
    let keys = match random.usize(..3) {
        0 => format!("fractions = {{ A = 'rest', B = '{first}' }}"),
        1 => format!("fractions = {{ A = '{second}', B = '{first}' }}"),
        _ => {
            format!("gradient = {{ from = {{ A = 'rest', B = '{first}' }}, to = 'C', line = [[0, 0, 0], [0, 0, 16]] }}")
        }
    };
    let used = [first, second].into_iter().filter(|weight| keys.contains(&format!("'{weight}'")));
    let reader = |weight| region(format!("fractions = {{ A = 'rest', B = '0.5 + ({weight}) / 10' }}"));
    let readers = used.map(|weight| Model::from_text(&reader(weight)).unwrap()).collect();
    (region(format!("{keys}\ntolerance.B = {{ relative = 0.2 }}")), readers)
}

fn fraction(model: &Model, at: [f64; 3]) -> Option<f64> {
    model.probe(at, &[]).unwrap().nominal("B")
}

/// Whether B still changes between two points after they have closed in on its steepest change.
fn jumps_between(model: &Model, mut ends: [([f64; 3], f64); 2]) -> bool {
    for _ in 0..30 {
        // Off centre, so as not to land on a plane where B is undefined.
        let middle = std::array::from_fn(|axis| 0.47 * ends[0].0[axis] + 0.53 * ends[1].0[axis]);
        let Some(value) = fraction(model, middle).filter(|_| (ends[0].1 - ends[1].1).abs() > 0.02) else {
            return false;
        };
        let calmer = usize::from((ends[0].1 - value).abs() > (ends[1].1 - value).abs());
        ends[calmer] = (middle, value);
    }
    true
}

/// The kinds of fault that show along random lines, at every half millimetre from face to face.
fn probed(model: &Model, readers: &[Model], random: &mut Rng) -> Vec<&'static str> {
    let mut seen = Vec::new();
    for line in 0..24 {
        let mut at = [(); 3].map(|()| 16.0 * random.f64() - 8.0);
        let mut last = None;
        for step in -16..=16 {
            at[line % 3] = f64::from(step) / 2.0;
            let probe = model.probe(at, &[]).unwrap();
            let here = probe.nominal("B").map(|value| (at, value));
            let is_negative = |reader| fraction(reader, at).is_some_and(|it| it < 0.5 - 1e-9);
            let faults = [
                ("undefined", !probe.regions().is_empty() && here.is_none()),
                ("narrow", probe.zone("B").is_some_and(|[low, high]| low == high)),
                ("negative", readers.iter().any(is_negative)),
                ("jump", !seen.contains(&"jump") && last.zip(here).is_some_and(|it| jumps_between(model, it.into()))),
            ];
            seen.extend(faults.into_iter().filter(|(_, shows)| *shows).map(|(kind, _)| kind));
            last = here.or(last.filter(|_| !probe.regions().is_empty()));
        }
        seen.sort_unstable();
        seen.dedup();
    }
    seen
}

#[test]
fn no_proof_is_contradicted_by_dense_probing() {
    let mut proofs_of_no_jump = 0;
    let mut jumps = 0;
    for seed in 0..80 {
        let random = &mut Rng::with_seed(seed);
        let (text, readers) = models(random);
        let model = Model::from_text(&text).unwrap();
        let json = serde_json::to_value(model.check()).unwrap();
        let proved = json["checks"].as_array().unwrap().iter().filter(|check| check["result"] == "proved");
        let proved: Vec<&Value> = proved.map(|check| &check["kind"]).collect();
        let seen = probed(&model, &readers, random);
        for kind in &seen {
            assert!(!proved.iter().any(|it| it == kind), "`{kind}` is proved, yet shows in\n{text}");
        }
        proofs_of_no_jump += usize::from(proved.iter().any(|kind| *kind == "jump"));
        jumps += usize::from(seen.contains(&"jump"));
    }
    assert!(proofs_of_no_jump >= 10 && jumps >= 10, "{proofs_of_no_jump} proofs and {jumps} jumps test too little");
}
