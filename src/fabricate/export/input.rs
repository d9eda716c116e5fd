//! What every writer starts from: the part and its fingerprint.

use std::sync::{Arc, OnceLock};

use super::text::{comment, plain};
use crate::base::choices::unknown;
use crate::base::error::{Error, Result};
use crate::base::numbers::significant;
use crate::base::spreadsheet::cell;
use crate::fabricate::designation::designation;
use crate::fabricate::slice::survey::{porosity, share_of_part};
use crate::part::Part;
use crate::sample::volume::{self, RegionVolume};

/// Written near the start of every export, or in a zip's comment. Only a file that has it may be overwritten.
pub(super) const SIGNATURE: &str = "Made by Transect";
/// An export whose volume is further from the part's than this share of it has lost something.
const VOLUME_SLACK: f64 = 0.02;

pub(crate) struct ExportInput {
    pub part: Arc<Part>,
    pub fingerprint: String,
    volumes: OnceLock<Vec<RegionVolume>>,
}

impl ExportInput {
    /// A CSV file has no comments, so these last columns say what it was made from.
    pub(super) const CSV_COLUMNS: &str = "part,part_number,revision,fingerprint";

    pub fn new(part: Arc<Part>, fingerprint: &str) -> Self {
        Self { part, fingerprint: fingerprint.to_owned(), volumes: OnceLock::new() }
    }

    pub(super) fn title(&self) -> &str {
        self.part.name.as_deref().unwrap_or("Untitled")
    }

    /// A line for a comment that says what the file was made from. It is safe in any format's comment.
    pub(super) fn stamp(&self) -> String {
        let part = match designation(&self.part) {
            named if named.is_empty() => named,
            named => format!(", part {}", comment(&named)),
        };
        format!("{SIGNATURE} from {}{part}", self.fingerprint)
    }

    /// Those of [`Self::CSV_COLUMNS`].
    pub(super) fn csv_cells(&self) -> String {
        let texts = [&self.part.name, &self.part.part_number, &self.part.revision];
        let cells = texts.map(|text| cell(&plain(text.as_deref().unwrap_or_default())));
        format!("{},{}", cells.join(","), self.fingerprint)
    }

    /// For a format that has only solid and empty space. `outcome` says what becomes of the rest.
    pub(super) fn void_warning(&self, format: &str, outcome: &str) -> Option<String> {
        let share = Some(porosity(&self.part)).filter(|&share| share > 0.0)?;
        Some(format!("{format} cannot hold void, and {} is void within the material: {outcome}", share_of_part(share)))
    }

    pub(super) fn material_named(&self, name: &str) -> Result<usize> {
        let names = || self.part.materials.iter().map(|material| material.name.as_str());
        names().position(|known| known == name).ok_or_else(|| Error::new(unknown("material", name, names())))
    }

    fn volumes(&self) -> &[RegionVolume] {
        self.volumes.get_or_init(|| volume::of_regions(&self.part))
    }

    pub(super) fn volume(&self) -> f64 {
        self.volumes().iter().map(|region| region.whole).sum()
    }

    /// Compares the volume that was written with an independent measure of the part's. `settings` names what the user
    /// should refine if they differ.
    pub(super) fn volume_warnings(&self, written: f64, settings: &str) -> Vec<String> {
        let mut warnings = Vec::new();
        let whole = self.volume();
        let mut least = whole;
        for (region, volume) in self.part.regions.iter().zip(self.volumes()) {
            let void = volume.components.as_ref().map_or(0.0, |volumes| region.share_of(self.part.void(), volumes));
            least -= void + volume.undefined;
            if volume.undefined > 0.0 {
                warnings.push(format!(
                    "the composition is undefined in some of region {}, which has no material there",
                    region.name
                ));
            }
        }
        if written < least * (1.0 - VOLUME_SLACK) || written > whole * (1.0 + VOLUME_SLACK) {
            let share = significant(100.0 * written / whole, 3);
            warnings.push(format!("the export has {share} % of the part's volume: choose a finer {settings}"));
        }
        warnings
    }
}
