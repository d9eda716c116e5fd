//! How many pixels were averaged and how many were masked.

use serde::Serialize;

use crate::base::numbers::{counted, listed, per_cent, significant};
use crate::part::Unit;

/// If more of the solid than this lies outside the part, the placement is in doubt.
const MOST_SOLID_OUTSIDE: f64 = 0.05;

/// Lengths are in the model's units. "Pixels" are also voxels, and the rows of a table.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct CellReport {
    /// The side of a cell.
    pub size: f64,
    /// The width and the height of a pixel.
    pub pixel: Option<[f64; 2]>,
    /// Columns and rows.
    pub shape: Option<[usize; 2]>,
    /// All that there are.
    pub pixels: u64,
    pub outside: u64,
    /// Those outside that read as solid.
    pub solid_outside: u64,
    /// Those in the part whose total is too low.
    pub low_total: u64,
    /// Those in the part that have no value.
    pub blank: u64,
    /// In per cent, if totals were held to one.
    pub min_total: Option<f64>,
    /// A number of cells.
    pub mostly_masked: usize,
}

impl CellReport {
    pub fn averaged(&self) -> u64 {
        self.pixels.saturating_sub(self.outside + self.low_total + self.blank)
    }

    /// Why the placement is in doubt, if it is.
    pub fn doubt(&self) -> Option<String> {
        if self.outside == self.pixels {
            return Some("All of it lies outside the part. Check its placement and its scale.".to_owned());
        }
        let share = self.solid_outside as f64 / (self.solid_outside + self.averaged()).max(1) as f64;
        (share > MOST_SOLID_OUTSIDE).then(|| {
            format!("The placement is in doubt: {} of what reads as solid lies outside the part.", per_cent(share))
        })
    }

    pub fn words(&self, unit: Unit) -> String {
        let thing = if self.pixel.is_some() { "pixel" } else { "reading" };
        let low = self.min_total.map_or("with a low total".to_owned(), |it| format!("with a total under {it} %"));
        let masks = [(self.outside, "outside the part"), (self.low_total, &low), (self.blank, "with no value")];
        let masks: Vec<String> =
            masks.iter().filter(|(count, _)| *count > 0).map(|(count, cause)| format!("{count} {cause}")).collect();
        let masked = match masks.is_empty() {
            true => "None is masked".to_owned(),
            false => format!("Masked: {}", listed(&Vec::from_iter(masks.iter().map(String::as_str)))),
        };
        let mostly = match self.mostly_masked {
            0 => String::new(),
            1 => " 1 cell is mostly masked.".to_owned(),
            count => format!(" {count} cells are mostly masked."),
        };
        format!(
            "Cells of {} {} average {} of {}. {masked}.{mostly}",
            significant(self.size, 6),
            unit.name(),
            self.averaged(),
            counted(self.pixels as usize, thing)
        )
    }
}
