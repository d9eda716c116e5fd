//! One coupon, from one lot of each powder, scanned along its length.

use std::fmt::Write;

use fastrand::Rng;
use transect::{InspectOptions, Inspection, Model, ReadingsFile};

const POINTS: usize = 50;
/// How far a fraction may be from nominal in the transition.
pub const LIMIT: f64 = 0.05;

/// Each with its atomic weight.
const ELEMENTS: [(&str, f64); 9] = [
    ("Fe", 55.845),
    ("Cr", 51.996),
    ("Ni", 58.693),
    ("Mn", 54.938),
    ("Si", 28.085),
    ("Mo", 95.95),
    ("Nb", 92.906),
    ("Cu", 63.546),
    ("C", 12.011),
];
const MOLYBDENUM: usize = 5;
const CARBON: usize = 8;
/// The certificates: a name, a density, and weight per cent in the order of [`ELEMENTS`].
const ALLOYS: [(&str, f64, [f64; 9]); 3] = [
    ("SS304L", 8.00, [70.0, 18.6, 9.4, 1.5, 0.5, 0.0, 0.0, 0.0, 0.0]),
    ("IN625", 8.44, [1.1, 21.6, 64.4, 0.0, 0.3, 9.0, 3.6, 0.0, 0.0]),
    ("CuCrNb", 8.79, [0.0, 3.3, 0.0, 0.0, 0.0, 0.0, 2.8, 93.9, 0.0]),
];

#[derive(Clone, Copy)]
pub struct Setup {
    pub alloys: usize,
    pub is_atomic: bool,
    pub states_errors: bool,
}

pub struct Scan {
    pub inspection: Inspection,
    /// The true fraction of each alloy by volume, at each point.
    truths: Vec<Vec<f64>>,
}

/// A standard normal deviate (Box and Muller, 1958).
fn normal(random: &mut Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos()
}

/// What a lot really holds. Elements under 10 wt% are off by 5 % of their value, and the others by 1 %. The steel has
/// up to 0.35 wt% of molybdenum, and the base metal is the balance.
fn lot(certificate: [f64; 9], random: &mut Rng) -> [f64; 9] {
    let mut lot = certificate.map(|it| it * (1.0 + normal(random) * if it < 10.0 { 0.05 } else { 0.01 }));
    if certificate == ALLOYS[0].2 {
        lot[MOLYBDENUM] = 0.35 * random.f64();
    }
    let base = certificate.iter().position(|&content| content > 50.0).unwrap();
    lot[base] += 100.0 - lot.iter().sum::<f64>();
    lot
}

impl Setup {
    /// Steel up to z = 8, and IN625 from z = 32. A third alloy rises to 30 % half-way between them.
    pub fn model(self) -> Model {
        let mut text = "format = 1\n".to_owned();
        for (name, density, contents) in &ALLOYS[..self.alloys] {
            let listed = ELEMENTS.iter().zip(contents).filter(|(_, content)| **content > 0.0);
            let listed: Vec<String> = listed.map(|((symbol, _), content)| format!("{symbol} = {content}")).collect();
            writeln!(text, "materials.{name} = {{ density = {density}, elements = {{ {} }} }}", listed.join(", "))
                .unwrap();
        }
        let third = "0.3 * (1 - abs(z - 20) / 12)";
        let graded = match self.alloys {
            2 => "IN625 = 'ramp(z, 8, 32)'".to_owned(),
            _ => format!("IN625 = 'ramp(z, 8, 32) * (1 - {third})', CuCrNb = '{third}'"),
        };
        for (name, [from, to], composition, width) in [
            ("base", [0, 8], "material = 'SS304L'".to_owned(), 0.06),
            ("transition", [8, 32], format!("fractions = {{ SS304L = 'rest', {graded} }}"), 2.0 * LIMIT),
            ("top", [32, 40], "material = 'IN625'".to_owned(), 0.06),
        ] {
            let zones: Vec<String> = ALLOYS[..self.alloys].iter().map(|it| format!("{} = {width}", it.0)).collect();
            let shape = format!("shape = 'box([0, 0, {from}], [20, 10, {to}])'");
            writeln!(text, "[regions.{name}]\n{shape}\n{composition}\ntolerance = {{ {} }}", zones.join(", ")).unwrap();
        }
        Model::from_text(&text).unwrap()
    }

    /// Over the middle half of the transition, 15 points of the 50, IN625 takes the place of steel by `offset`.
    fn truth(self, z: f64, offset: f64) -> Vec<f64> {
        let ramp = ((z - 8.0) / 24.0).clamp(0.0, 1.0);
        let third = if self.alloys == 3 { 0.3 * (1.0 - (2.0 * ramp - 1.0).abs()) } else { 0.0 };
        let second = ramp * (1.0 - third) + if (14.0..26.0).contains(&z) { offset } else { 0.0 };
        [1.0 - second - third, second, third][..self.alloys].to_vec()
    }

    /// The total is off by up to 3 % and there is up to 1.5 wt% of carbon, both the same along the scan. Atomic per
    /// cent is normalised.
    pub fn scan(self, model: &Model, offset: f64, seed: u64) -> Scan {
        let random = &mut Rng::with_seed(seed);
        let lots = ALLOYS.map(|(.., certificate)| lot(certificate, random));
        let total = 0.97 + 0.06 * random.f64();
        let carbon = 1.5 * random.f64();
        let mut text = "x,y,z".to_owned();
        for (symbol, _) in ELEMENTS {
            write!(text, ",{symbol} {}", if self.is_atomic { "at%" } else { "wt%" }).unwrap();
            text.extend(self.states_errors.then(|| format!(",{symbol} Error1s")));
        }
        let mut truths = Vec::new();
        for z in (0..POINTS).map(|point| (point as f64 + 0.5) * 40.0 / POINTS as f64) {
            let truth = self.truth(z, offset);
            let masses: Vec<f64> = truth.iter().zip(ALLOYS).map(|(volume, (_, density, _))| volume * density).collect();
            let readings: [[f64; 2]; 9] = std::array::from_fn(|element| {
                let held = masses.iter().zip(lots).map(|(mass, lot)| mass * lot[element]).sum::<f64>();
                let clean = held / masses.iter().sum::<f64>();
                let content = total * if element == CARBON { carbon } else { clean * (1.0 - carbon / 100.0) };
                // About what XRF states: 0.3 wt% for iron in steel, and 0.01 for what is absent.
                let error = (0.01_f64.powi(2) + 0.036_f64.powi(2) * content).sqrt();
                let unit = if self.is_atomic { ELEMENTS[element].1 } else { 1.0 };
                [(content + error * normal(random)).max(0.0) / unit, error / unit]
            });
            let scale = if self.is_atomic { 100.0 / readings.iter().map(|it| it[0]).sum::<f64>() } else { 1.0 };
            write!(text, "\n10,5,{z}").unwrap();
            for value in readings.iter().flat_map(|it| &it[..1 + usize::from(self.states_errors)]) {
                write!(text, ",{:.4}", value * scale).unwrap();
            }
            truths.push(truth);
        }
        let inspection = model.inspect(&[ReadingsFile::new("scan.csv", text)], &InspectOptions::default()).unwrap();
        Scan { inspection, truths }
    }
}

impl Scan {
    /// For each alloy at each point: what was measured less the truth, and the standard uncertainty that is claimed.
    pub fn errors_and_uncertainties(&self) -> Vec<(f64, f64)> {
        let mut all = Vec::new();
        for (point, truths) in self.inspection.points().iter().zip(&self.truths) {
            let json = serde_json::to_value(point).unwrap();
            for ((name, ..), truth) in ALLOYS.iter().zip(truths) {
                all.push((point.measured(name).unwrap() - truth, json["fit"]["uncertainty"].as_f64().unwrap()));
            }
        }
        all
    }
}
