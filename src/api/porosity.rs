//! A section image or a CT volume on disk, on its way to becoming readings of void.

use std::fmt;
use std::path::Path;

use crate::ReadingsFile;
use crate::base::error::{Error, Result};
use crate::measure::volume::{DiskFolder, Scan, Segmenting, Survey, Threshold};

/// A section image or a CT volume: TIFF, PNG, NRRD or MetaImage. It is read a slice at a time, however large it is.
pub struct PorosityScan {
    scan: Scan,
    is_void_bright: bool,
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

impl PorosityScan {
    /// Takes one file, the numbered slices of a volume, or their folder. Only the header is read yet.
    pub fn open(paths: &[impl AsRef<Path>]) -> Result<Self> {
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        for path in &paths {
            path.metadata().map_err(|cause| Error::io("read the file", path, cause))?;
        }
        let (folder, names) = match paths[..] {
            [] => return Err(Error::new("a scan needs a file")),
            [folder] if folder.is_dir() => {
                let entries = folder.read_dir().map_err(|cause| Error::io("read the folder", folder, cause))?;
                let mut names: Vec<String> = entries.flatten().map(|entry| name_of(&entry.path())).collect();
                names.sort();
                (folder, names)
            }
            [first, ..] if paths.iter().all(|path| path.parent() == first.parent() && !path.is_dir()) => {
                (first.parent().unwrap_or(Path::new("")), paths.iter().map(|path| name_of(path)).collect())
            }
            _ => return Err(Error::new("give one scan at a time: one folder, or files that are in one folder")),
        };
        let scan = Scan::open(Box::new(DiskFolder(folder.to_owned())), &names);
        Ok(Self { scan: scan.map_err(|error| error.in_file(paths[0].display()))?, is_void_bright: false })
    }

    /// Whether it has more than one slice.
    pub fn is_volume(&self) -> bool {
        !self.scan.layout.is_flat()
    }

    /// Whether the file gives the size of a voxel. A size of 1 with no unit is what writers put when they have none.
    pub fn has_voxel_size(&self) -> bool {
        let layout = &self.scan.layout;
        layout.has_voxel_size() && (layout.unit.is_some() || layout.pixel != Some([1.0; 2]))
    }

    /// Makes void the values at or above the threshold instead, as in a mask of the pores.
    pub fn bright_voids(self, is_void_bright: bool) -> Self {
        Self { is_void_bright, ..self }
    }

    /// Takes the values below the threshold as void. With none, the scan must hold just two values.
    ///
    /// The result holds the segmented voxels, and the original's name, SHA-256 and histogram. Its `options` place it,
    /// and it is inspected as any file of readings is. `progress` is told the share that is done.
    pub fn segmented(mut self, threshold: Option<f64>, mut progress: impl FnMut(f64)) -> Result<ReadingsFile> {
        let scan = &mut self.scan;
        let mut run = |[from, to]: [f64; 2], advance: &mut dyn FnMut() -> Result<f64>| loop {
            let share = advance()?;
            progress(from + share * (to - from));
            if share >= 1.0 {
                return Result::Ok(());
            }
        };
        let mut survey = None;
        let level = match threshold {
            Some(level) => level,
            None => {
                let survey = survey.insert(Survey::default());
                run([0.0, 0.5], &mut || survey.advance(scan))?;
                survey.threshold().map_err(|error| error.in_file(&scan.name))?
            }
        };
        let mut segmenting =
            Segmenting::new(Threshold { level, is_void_bright: self.is_void_bright }, survey.as_ref())?;
        run([if survey.is_some() { 0.5 } else { 0.0 }, 1.0], &mut || segmenting.advance(scan))?;
        Ok(ReadingsFile::new(&scan.name, segmenting.finish(scan, true)?))
    }
}

impl fmt::Debug for PorosityScan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PorosityScan").field("name", &self.scan.name).finish_non_exhaustive()
    }
}
