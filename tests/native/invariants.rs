//! What must hold of verdicts on any model, tried on seeded random ones.

use transect::Verdict::Pass;
use transect::{InspectOptions, Model};

use crate::support::abc;

const NAMES: [&str; 3] = ["A", "B", "C"];

struct Random(fastrand::Rng);

impl Random {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.f64()
    }

    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }
}

/// The keys of the lower and the upper half of a cube, which meet at z = 5. Every zone reaches 0.03 or more each way.
fn halves(random: &mut Random, may_be_free: bool) -> [String; 2] {
    ["box([0, 0, 0], [10, 10, 5])", "box([0, 0, 5], [10, 10, 10])"].map(|shape| {
        let composition = random.one_of(&[
            "material = 'A'",
            "material = 'B'",
            "fractions = { A = 'rest', B = 'z / 10' }",
            "fractions = { A = 'rest', B = 'ramp(z, 4.5, 5.5)' }",
            "fractions = { A = 0.5, B = 0.3, C = 0.2 }",
        ]);
        let tolerances = ["A = 0.06", "B = 0.1", "A = 0.2, B = 0.06", "A = 0.1, B = 0.1, C = 0.1", ""];
        let tolerance = random.one_of(&tolerances[..if may_be_free { 5 } else { 4 }]);
        let void = random.one_of(&["", "", "max_void = 0.02"]);
        format!("shape = '{shape}'\n{composition}\ntolerance = {{ {tolerance} }}\n{void}\n")
    })
}

fn model([lower, upper]: &[String; 2], profile: &str) -> Model {
    Model::from_text(&abc(&format!("[regions.lower]\n{lower}[regions.upper]\n{upper}{profile}"))).unwrap()
}

#[test]
fn a_profile_keeps_every_pass() {
    let mut random = Random(fastrand::Rng::with_seed(1));
    let mut passes = 0;
    for _ in 0..60 {
        let halves = halves(&mut random, true);
        let plain = model(&halves, "");
        let banded = model(&halves, "profile = 2");
        for _ in 0..20 {
            let at = [5.0, 5.0, random.one_of(&[4.1, 4.8, 5.0, 5.0, 5.3, 5.9])];
            let nominal = plain.probe([5.0, 5.0, at[2] + random.one_of(&[0.0, -1e-3])], &[]).unwrap();
            let mut measured = Vec::new();
            for name in NAMES {
                let value = (nominal.nominal(name).unwrap() + random.between(-0.04, 0.02)).clamp(0.0, 1.0);
                measured.extend(random.one_of(&[true, true, true, false]).then_some((name, value)));
            }
            if plain.probe(at, &measured).unwrap().verdict() == Some(Pass) {
                let probe = banded.probe(at, &measured).unwrap();
                assert_eq!(probe.verdict(), Some(Pass), "{halves:?}\n{probe}");
                passes += 1;
            }
        }
    }
    assert!(passes > 150, "{passes}");
}

/// The part is made with some of its first material turned into the second, by an amount that every zone allows. What
/// the instrument reads is integrated here by slices, each of which is a disc of the ball.
#[test]
fn a_part_that_conforms_at_every_point_passes_at_any_sampling_size() {
    let mut random = Random(fastrand::Rng::with_seed(2));
    let mut tried = 0;
    while tried < 16 {
        let halves = halves(&mut random, false);
        let model = model(&halves, "");
        let error = random.between(0.0, 0.025);
        let made = |z: f64| {
            let probe = model.probe([5.0, 5.0, z], &[]).unwrap();
            let [a, b, c] = NAMES.map(|name| probe.nominal(name).unwrap());
            let moved = error.min(a);
            [("A", a - moved), ("B", b + moved), ("C", c)]
        };
        let radius = random.one_of(&[0.05, 0.4, 1.0, 2.5]);
        let centre = 5.0 + radius * random.between(-0.98, 0.98);
        let mut read = NAMES.map(|name| (name, 0.0));
        let mut conforms = true;
        for [from, to] in [[centre - radius, 5.0], [5.0, centre + radius]] {
            for slice in 0..50 {
                let z = from + (to - from) * (f64::from(slice) + 0.5) / 50.0;
                let share = 0.75 * (1.0 - ((z - centre) / radius).powi(2)) * (to - from) / 50.0 / radius;
                let fractions = made(z);
                conforms &= model.probe([5.0, 5.0, z], &fractions).unwrap().verdict() == Some(Pass);
                read.iter_mut().zip(fractions).for_each(|(sum, (_, fraction))| sum.1 += share * fraction);
            }
        }
        if conforms {
            let mut options = InspectOptions::default();
            options.sampling = Some(2.0 * radius);
            let probe = model.probe_with([5.0, 5.0, centre], &read, &options).unwrap();
            assert_eq!(probe.verdict(), Some(Pass), "{halves:?} over a radius of {radius}\n{probe}");
            tried += 1;
        }
    }
}
