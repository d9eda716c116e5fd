//! The table of each body's mixture, and the lines that set it on a mixing hot end.
//!
//! Body n is printed by extruder n, which G-code calls tool n − 1. The hot end's drives hold the materials that the
//! bodies use, in the model's order.

use std::fmt::{self, Write};

use indexmap::IndexMap;
use serde::Serialize;

use super::ExportInput;
use super::text::{Precision, comment};
use crate::base::numbers::{columns, per_cent, significant};
use crate::base::spreadsheet::cell;
use crate::fabricate::slice::bodies::Body;
use crate::part::{Color, Unit};

/// The first columns, by which a later export knows the file.
pub(super) const HEADING: &str = "extruder,body,color,volume,units,void,";
/// Shares are written in so many parts.
const STEPS: f64 = 10_000.0;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct MixtureRow {
    /// From 1.
    extruder: usize,
    name: String,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string"))]
    color: Color,
    volume: f64,
    /// The share of the body that should be void, which no line here sets.
    void: f64,
    /// Each drive's material, and its share of the solid by volume.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    shares: IndexMap<String, f64>,
    marlin: Vec<String>,
    reprapfirmware: String,
}

/// The table in one of its forms.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct TableFile {
    pub title: &'static str,
    pub extension: &'static str,
    pub text: String,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct MixtureTable {
    pub rows: Vec<MixtureRow>,
    pub files: Vec<TableFile>,
    units: Unit,
}

impl MixtureTable {
    /// Those of [`MixtureTable::files`], in order.
    pub const EXTENSIONS: [&str; 3] = ["csv", "gcode", "g"];

    /// Each body comes with its volume.
    pub(super) fn new(input: &ExportInput, bodies: &[(&Body, f64)]) -> Self {
        let part = &input.part;
        let is_used = |material: &usize| bodies.iter().any(|(body, _)| body.fraction(*material) > 0.0);
        let drives: Vec<usize> = (0..part.void()).filter(is_used).collect();
        let row = |(tool, &(body, volume)): (usize, &(&Body, f64))| {
            let all = body.volume_shares(part);
            let shares = summing_to_one(drives.iter().map(|&material| all[material]));
            let texts: Vec<String> = shares.iter().map(|&it| Precision::for_length(0.1).of(it).to_string()).collect();
            let weights = texts.iter().enumerate().map(|(drive, share)| format!("M163 S{drive} P{share}"));
            MixtureRow {
                extruder: tool + 1,
                name: body.name(part),
                color: body.color(part),
                volume,
                void: body.fraction(part.void()),
                shares: drives.iter().map(|&material| part.materials[material].name.clone()).zip(shares).collect(),
                marlin: weights.chain([format!("M164 S{tool}")]).collect(),
                reprapfirmware: format!("M567 P{tool} E{}", texts.join(":")),
            }
        };
        let rows: Vec<MixtureRow> = bodies.iter().enumerate().map(row).collect();
        let [csv, gcode, g] = Self::EXTENSIONS;
        let files = vec![
            TableFile { title: "CSV", extension: csv, text: as_csv(input, &rows) },
            TableFile { title: "Marlin", extension: gcode, text: as_gcode(input, &rows, &|row| row.marlin.join("\n")) },
            TableFile {
                title: "RepRapFirmware",
                extension: g,
                text: as_gcode(input, &rows, &|row| row.reprapfirmware.clone()),
            },
        ];
        Self { rows, files, units: part.unit }
    }
}

/// RepRapFirmware does not divide shares by their sum. Rounding the running total keeps that at exactly 1.
fn summing_to_one(shares: impl Iterator<Item = f64>) -> Vec<f64> {
    let step = |total: &mut f64, share: f64| {
        let before = (*total * STEPS).round();
        *total += share;
        Some(((*total * STEPS).round() - before) / STEPS)
    };
    shares.scan(0.0, step).collect()
}

fn materials(rows: &[MixtureRow]) -> impl Iterator<Item = &String> {
    rows.iter().take(1).flat_map(|row| row.shares.keys())
}

fn as_csv(input: &ExportInput, rows: &[MixtureRow]) -> String {
    let names: String = materials(rows).map(|name| cell(&format!("share {name}")) + ",").collect();
    let mut text = format!("{HEADING}{names}marlin,reprapfirmware,{}\n", ExportInput::CSV_COLUMNS);
    for row in rows {
        let MixtureRow { extruder, color, void, reprapfirmware, .. } = row;
        let name = cell(&row.name);
        let volume = significant(row.volume, 5);
        let unit = input.part.unit.name();
        let shares: String = row.shares.values().map(|share| format!("{share},")).collect();
        let marlin = row.marlin.join("\n");
        let origin = input.csv_cells();
        let _ = writeln!(
            text,
            "{extruder},{name},{color},{volume},{unit},{void},{shares}\"{marlin}\",{reprapfirmware},{origin}"
        );
    }
    text
}

fn as_gcode(input: &ExportInput, rows: &[MixtureRow], lines: &dyn Fn(&MixtureRow) -> String) -> String {
    let mut text = format!("; {}\n", input.stamp());
    for (drive, name) in materials(rows).enumerate() {
        let _ = writeln!(text, "; Drive {drive} holds {}", comment(name));
    }
    for row in rows {
        let _ =
            writeln!(text, "; Extruder {}: {}\n{}", row.extruder, comment(&row.name.replace(" %", " pc")), lines(row));
    }
    text
}

impl fmt::Display for MixtureTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = ["Extruder".to_owned(), format!("Volume, {}³", self.units.name())];
        let mut lines = vec![heading.into_iter().chain(materials(&self.rows).cloned()).collect()];
        for row in &self.rows {
            let first = [row.extruder.to_string(), significant(row.volume, 4)];
            lines.push(first.into_iter().chain(row.shares.values().map(|&share| per_cent(share))).collect());
        }
        f.write_str(&columns(&lines))
    }
}
