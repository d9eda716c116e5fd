//! The flags that give a section image or a CT volume.

use std::error::Error;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use transect::{ErrorSetting, InspectOptions, Model, Placement, PorosityScan, ReadOptions, ReadingsFile};

use crate::output::note;
use crate::values;

const BAR_STEPS: f64 = 1000.0;
/// Of the files that a header names, which may be given beside it.
const DATA_ENDINGS: [&str; 3] = ["raw", "zraw", "gz"];

#[derive(clap::Args)]
#[command(next_help_heading = "Porosity")]
pub struct Porosity {
    /// A section image or a CT volume: TIFF, PNG, NRRD or MetaImage; or numbered slices, or their folder
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub porosity: Vec<PathBuf>,
    /// Values below it are void; a file of just two values needs none
    #[arg(long, value_name = "T", requires = "porosity", allow_hyphen_values = true)]
    threshold: Option<f64>,
    /// Void is the values at or above the threshold instead, as in a mask of the pores
    #[arg(long, requires = "porosity")]
    bright_voids: bool,
    /// The size of its voxels, where they are not cubes or --pixel is for a map
    #[arg(long, value_name = "D[,D,D]", requires = "porosity", value_parser = values::voxel)]
    voxel: Option<[f64; 3]>,
    /// Judge its cells for void alone, so that those with no reading of the materials can pass
    #[arg(long, requires = "porosity")]
    void_only: bool,
}

impl Porosity {
    /// The flag takes every path after it, for the sake of `slices/*.tif`. Those of another kind are files of readings.
    pub fn take_readings(&mut self) -> Vec<PathBuf> {
        let Some(first) = self.porosity.first().cloned() else { return Vec::new() };
        let ending = |path: &Path| path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_of_scan = |path: &Path| ending(path) == ending(&first) || DATA_ENDINGS.contains(&ending(path).as_str());
        self.porosity.extract_if(.., |path| !is_of_scan(path)).collect()
    }

    /// `options` are those of the flags. What is for the scan alone is taken out of them if other files come with it.
    pub fn segmented(
        &self,
        options: &mut ReadOptions,
        has_others: bool,
        serial: Option<&String>,
    ) -> Result<Option<ReadingsFile>, Box<dyn Error>> {
        if self.porosity.is_empty() {
            return Ok(None);
        }
        let scan = PorosityScan::open(&self.porosity)?.bright_voids(self.bright_voids);
        let mut own = ReadOptions::default();
        own.serial = serial.cloned();
        own.voxel = self.voxel;
        own.void_only = self.void_only;
        own.pixel = options.pixel.filter(|_| !(has_others && scan.has_voxel_size()));
        if options.pixel.is_some() && own.pixel.is_none() && own.voxel.is_none() {
            note(&["The scan keeps the size that it states (--voxel), and --pixel is for the other files.".to_owned()]);
        }
        let is_rigid =
            matches!(options.placement, Placement::Coordinates | Placement::Section { .. } | Placement::Marks { .. });
        if has_others && (scan.is_volume() || !is_rigid) {
            own.offset = options.offset.take();
            if own.offset.is_some() || options.placement != Placement::Coordinates {
                note(&["Only --offset places the scan here, and the other flags place the other files.".to_owned()]);
            }
        } else {
            own.placement = options.placement.clone();
            own.distance_unit = options.distance_unit.clone();
            own.flip = options.flip;
            own.offset = options.offset;
        }
        let bar = ProgressBar::new(BAR_STEPS as u64)
            .with_style(ProgressStyle::with_template("Reading the scan {wide_bar} {percent} %")?);
        let file = scan.segmented(self.threshold, |share| bar.set_position((share * BAR_STEPS) as u64));
        bar.finish_and_clear();
        let mut file = file?;
        file.options = own;
        Ok(Some(file))
    }
}

/// An image is placed by its own corner, which means nothing to a table that has x, y and z on the part.
pub fn leave_in_place(files: &mut [ReadingsFile], scan: &ReadingsFile, model: &Model) {
    let placing = |options: &ReadOptions| (options.placement.clone(), options.offset, options.flip);
    let is_shared = |file: &&mut ReadingsFile| {
        placing(&file.options) == placing(&scan.options) && placing(&file.options) != placing(&ReadOptions::default())
    };
    let mut is_any_left = false;
    for file in files.iter_mut().filter(is_shared) {
        let mut unplaced = file.clone();
        unplaced.options.placement = Placement::Coordinates;
        unplaced.options.offset = None;
        unplaced.options.flip = [false; 3];
        let trial = model.inspect(std::slice::from_ref(&unplaced), &InspectOptions::default());
        if trial.err().is_none_or(|error| error.settings() == [ErrorSetting::Certificates]) {
            *file = unplaced;
            is_any_left = true;
        }
    }
    if is_any_left {
        note(&["Readings that have their own x, y and z stay there, and are not placed with the image.".to_owned()]);
    }
}
