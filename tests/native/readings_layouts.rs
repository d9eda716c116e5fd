//! One dataset, written in random combinations of the layouts that instruments use, always comes back or is asked about.

use fastrand::Rng;
use transect::{ErrorKind, InspectOptions, Model, Placement, ReadingsFile, Verdict};

const MODEL: &str = "format = 1\nbasis = 'weight'\n[materials]\n\
    steel.elements = { Fe = 72, Cr = 18, Ni = 10 }\n\
    alloy.elements = { Ni = 66, Cr = 22, Mo = 9, Y = 3 }\n\
    [regions.wall]\nshape = 'box([0, 0, 0], [9, 9, 40])'\n\
    fractions = { steel = 'rest', alloy = 'ramp(z, 0, 40)' }\ntolerance = { alloy = 0.1 }";

/// Symbol, name, atomic weight, oxide, the metal's share of that, and the weight per cent in each material.
type Element = (&'static str, &'static str, f64, &'static str, f64, [f64; 2]);
const ELEMENTS: [Element; 5] = [
    ("Fe", "Iron", 55.845, "FeO", 0.7773, [72.0, 0.0]),
    ("Cr", "Chromium", 51.996, "Cr2O3", 0.6842, [18.0, 22.0]),
    ("Ni", "Nickel", 58.693, "NiO", 0.7858, [10.0, 66.0]),
    ("Mo", "Molybdenum", 95.95, "MoO3", 0.6666, [0.0, 9.0]),
    ("Y", "Yttrium", 88.906, "Y2O3", 0.7874, [0.0, 3.0]),
];
const FRACTIONS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Weight,
    Normalised,
    Atomic,
    Error,
    Counts,
    Limit,
}

struct Writer {
    random: Rng,
    elements: Vec<Element>,
    /// How an element is named.
    naming: usize,
    kinds: Vec<(Kind, &'static str)>,
    rows: Vec<Vec<String>>,
}

fn weight(element: &Element, spot: usize) -> f64 {
    element.5[0] + (element.5[1] - element.5[0]) * FRACTIONS[spot]
}

impl Writer {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let mut elements = ELEMENTS.to_vec();
        random.shuffle(&mut elements);
        let all: [(Kind, &[&str]); 6] = [
            (Kind::Weight, &["wt%", "Weight %", "Mass%", "[wt.%]"]),
            (Kind::Normalised, &["[norm. wt.%]", "Normalised weight %"]),
            (Kind::Atomic, &["at%", "Atomic %", "Atom%"]),
            (Kind::Error, &["Wt% Sigma", "Weight % Error (+/- 1 Sigma)"]),
            (Kind::Counts, &["Net counts", "Intensity (cps)"]),
            (Kind::Limit, &["Det.Lim ppm", "Detection limit"]),
        ];
        let mut kinds = Vec::new();
        for (kind, texts) in all {
            if kind == Kind::Weight || random.u8(..3) == 0 {
                kinds.push((kind, *random.choice(texts).unwrap()));
            }
        }
        random.shuffle(&mut kinds);
        Self { naming: random.usize(..5), random, elements, kinds, rows: Vec::new() }
    }

    fn name(&self, element: &Element) -> String {
        match self.naming {
            0 => element.1.to_owned(),
            1 => element.3.to_owned(),
            2 => format!("{} K", element.0),
            3 => format!("{}K", element.0),
            _ => element.0.to_owned(),
        }
    }

    fn cell(&self, element: &Element, spot: usize, kind: Kind) -> String {
        let moles = |element: &Element| weight(element, spot) / element.2;
        let value = match kind {
            Kind::Weight | Kind::Normalised => weight(element, spot) / if self.naming == 1 { element.4 } else { 1.0 },
            Kind::Atomic => 100.0 * moles(element) / ELEMENTS.iter().map(moles).sum::<f64>(),
            Kind::Error => 0.2,
            Kind::Counts => return format!("{:.0}", 37.0 * moles(element) * element.2 + 11.0),
            Kind::Limit => return "310".to_owned(),
        };
        format!("{:.2}", value * if kind == Kind::Normalised { 1.02 } else { 1.0 })
    }

    fn row(&mut self, first: &str, rest: impl IntoIterator<Item = String>) {
        self.rows.push([first.to_owned()].into_iter().chain(rest).collect());
    }

    fn gap(&mut self) {
        self.rows.extend(self.random.bool().then(Vec::new));
    }

    /// A reading in each row, with these columns and this header.
    fn plain(&mut self, columns: &[(Element, Kind)], header: &[Vec<String>]) {
        let repeated_at = self.random.usize(1..20);
        for spot in 0..FRACTIONS.len() {
            for (index, texts) in header.iter().enumerate().filter(|_| spot == 0 || spot == repeated_at) {
                self.row(if index + 1 == header.len() { "Spectrum" } else { "" }, texts.clone());
            }
            let cells: Vec<String> = columns.iter().map(|(element, kind)| self.cell(element, spot, *kind)).collect();
            self.row(&format!("Spot {}", spot + 1), cells);
        }
        for label in ["Line Sum Spectrum", "Mean", "Std. deviation"] {
            if self.random.u8(..3) == 0 {
                self.row(label, columns.iter().map(|_| "7.77".to_owned()));
            }
        }
    }

    fn wide(&mut self, is_grouped: bool) {
        let pairs = self.kinds.iter().flat_map(|&kind| self.elements.iter().map(move |&element| (element, kind)));
        let pairs: Vec<_> = pairs.collect();
        let names = pairs.iter().map(|(element, _)| self.name(element));
        let group = |(index, (_, (_, text))): (usize, &(Element, (Kind, &str)))| {
            if index % ELEMENTS.len() == 0 { text.to_string() } else { String::new() }
        };
        let header = match is_grouped {
            true => vec![pairs.iter().enumerate().map(group).collect(), names.collect()],
            false => vec![names.zip(&pairs).map(|(name, (_, (_, text)))| format!("{name} {text}")).collect()],
        };
        self.plain(&Vec::from_iter(pairs.iter().map(|&(element, (kind, _))| (element, kind))), &header);
    }

    /// A table for each kind of number, under its caption.
    fn captioned(&mut self, is_turned: bool) {
        for (kind, caption) in self.kinds.clone() {
            self.row(caption, []);
            let elements = self.elements.clone();
            if is_turned {
                self.row("Spectrum Label", (1..=5).map(|spot| format!("Spot {spot}")));
                for element in &elements {
                    self.row(&self.name(element), Vec::from_iter((0..5).map(|spot| self.cell(element, spot, kind))));
                }
            } else {
                let header = [elements.iter().map(|element| self.name(element)).collect()];
                self.plain(&Vec::from_iter(elements.into_iter().map(|element| (element, kind))), &header);
            }
            self.gap();
        }
    }

    /// A row for each element that was found.
    fn long(&mut self, is_keyed: bool) {
        let repeats_header = !is_keyed && self.random.bool();
        let has_totals = !is_keyed && self.random.bool();
        let omits = !is_keyed && self.naming != 1 && self.random.bool();
        for spot in 0..FRACTIONS.len() {
            let label = format!("Spot {}", spot + 1);
            if repeats_header {
                self.row(&label, []);
            }
            if spot == 0 || repeats_header {
                let texts = self.kinds.iter().map(|(_, text)| text.to_string());
                self.row("Element", Vec::from_iter(texts.chain(is_keyed.then(|| "Spectrum".to_owned()))));
            }
            for element in self.elements.clone().iter().filter(|element| !omits || weight(element, spot) > 0.0) {
                let cells = self.kinds.iter().map(|&(kind, _)| self.cell(element, spot, kind));
                self.row(&self.name(element), Vec::from_iter(cells.chain(is_keyed.then(|| label.clone()))));
            }
            if has_totals {
                self.row("Total", vec!["100.00".to_owned(); self.kinds.len()]);
            }
            if !is_keyed {
                self.gap();
            }
        }
    }

    fn text(mut self) -> String {
        for title in ["Project: wall 7", "Sample: Ni-30 at% Cr", "Acquired at 20 kV"] {
            if self.random.u8(..3) == 0 {
                self.row(title, []);
            }
        }
        self.gap();
        match self.random.usize(..6) {
            layout @ 0..2 => self.wide(layout == 1),
            layout @ 2..4 => self.captioned(layout == 3),
            layout => self.long(layout == 5),
        }
        let separator = self.random.choice([",", ";", "\t"]).unwrap();
        let has_commas = separator != "," && self.random.bool();
        let cell = |text: &String| {
            if has_commas && text.parse::<f64>().is_ok() { text.replace('.', ",") } else { text.clone() }
        };
        let lines = self.rows.iter().map(|row| Vec::from_iter(row.iter().map(cell)).join(separator));
        let declaration = (self.random.u8(..5) == 0).then(|| format!("sep = \"{separator}\""));
        Vec::from_iter(declaration.into_iter().chain(lines)).join(if self.random.bool() { "\n" } else { "\r\n" })
    }
}

#[test]
fn a_dataset_comes_back_from_any_layout_or_is_asked_about() {
    let model = Model::from_text(MODEL).unwrap();
    let count = 600;
    let mut read = 0;
    for seed in 0..count {
        let text = Writer::new(seed).text();
        let mut file = ReadingsFile::new("readings", text.clone());
        file.options.placement = Placement::Even { from: [1.0, 1.0, 0.0], to: [1.0, 1.0, 40.0] };
        let inspection = match model.inspect(&[file], &InspectOptions::default()) {
            Ok(inspection) => inspection,
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::NeedsSetting, "seed {seed}: {error}\n{text}");
                continue;
            }
        };
        let points = inspection.points();
        let is_in_doubt = |reason: &str| reason.contains("question") || reason.contains("does not show");
        if points.iter().all(|point| point.reason().is_some_and(is_in_doubt)) {
            continue;
        }
        let json = serde_json::to_value(&inspection).unwrap();
        let context = format!("seed {seed}: {:#?}\n{text}\n{inspection}", inspection.notes());
        assert_eq!((points.len(), inspection.verdict()), (FRACTIONS.len(), Verdict::Pass), "{context}");
        for (spot, element) in (0..FRACTIONS.len()).flat_map(|spot| ELEMENTS.iter().map(move |it| (spot, it))) {
            let value = json["points"][spot]["elements"][element.0].as_f64();
            assert!(value.is_some_and(|it| (it - weight(element, spot)).abs() < 0.02), "{}: {context}", element.0);
        }
        read += 1;
    }
    assert!(10 * read >= 9 * count, "only {read} of {count} were read with no question");
}
