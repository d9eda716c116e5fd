//! A stack as a folder, which several exports of the same job may fill together.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;

use super::{Job, MANIFEST, StackSummary, image};
use crate::error::{Error, Result};
use crate::formats::output::write_bytes;

pub(super) fn write(mut job: Job, folder: &Path, mut progress: impl FnMut(usize, usize)) -> Result<StackSummary> {
    fs::create_dir_all(folder).map_err(|cause| Error::io("make the folder", folder, cause))?;
    refuse_other_stacks(&job, folder)?;
    while let Some(files) = job.step()? {
        files.iter().try_for_each(|(name, bytes)| write_bytes(&folder.join(name), bytes))?;
        let (done, total) = job.progress();
        progress(done, total);
    }
    // Last, so that an export that stops early does not look complete.
    write_bytes(&folder.join(MANIFEST), &job.manifest())?;
    Ok(job.summary())
}

/// Layers of another job would be overwritten or, worse, printed along with these.
fn refuse_other_stacks(job: &Job, folder: &Path) -> Result<()> {
    let tag = job.tag();
    for entry in fs::read_dir(folder).map_err(|cause| Error::io("read the folder", folder, cause))?.flatten() {
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        let is_foreign = if name == MANIFEST {
            fs::read(&path).ok() != Some(job.manifest())
        } else {
            let tag_there = || image::tag_of(BufReader::new(File::open(&path).ok()?));
            name.starts_with("slice_") && name.ends_with(".png") && tag_there().as_ref() != Some(&tag)
        };
        if is_foreign {
            let advice = "choose an empty folder, or remove the old files first";
            return Err(Error::new(format!("{name} is already there and is not from this export: {advice}"))
                .in_file(folder.display()));
        }
    }
    Ok(())
}
