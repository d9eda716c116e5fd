//! A stack as a folder, which several exports of the same job may fill together.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;

use super::job::IDENTITY_KEYS;
use super::{MANIFEST, StackJob, StackSummary, image};
use crate::base::NamedBytes;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::output::write_bytes;

/// Starts the name of a note that lies in the folder while an export runs, and stays if it is stopped.
const UNFINISHED: &str = "UNFINISHED_layers_";
const NOTE: &[u8] = b"Transect has not finished writing these layers. Do not print this stack.\n";

pub(super) fn write(mut job: StackJob, folder: &Path, mut progress: impl FnMut(usize, usize)) -> Result<StackSummary> {
    fs::create_dir_all(folder).map_err(|cause| Error::io("make the folder", folder, cause))?;
    refuse_other_stacks(&job, folder)?;
    let [first, end] = job.summary().layers;
    let note = folder.join(format!("{UNFINISHED}{first}-{end}.txt"));
    if !note.exists() {
        write_bytes(&note, NOTE)?;
    }
    let save =
        |files: Vec<NamedBytes>| files.iter().try_for_each(|(name, bytes)| write_bytes(&folder.join(name), bytes));
    while job.step(save)?.is_some() {
        let (done, total) = job.progress();
        progress(done, total);
    }
    // Last, so that an export that stops early does not look complete.
    write_bytes(&folder.join(MANIFEST), &job.manifest())?;

    let is_there = |&layer: &usize| job.file_names(layer).iter().all(|name| folder.join(name).exists());
    let missing = (0..job.grid.size[2]).filter(|layer| !is_there(layer)).count();
    let notes = names_in(folder)?.into_iter().filter(|name| name.starts_with(UNFINISHED)).map(|name| folder.join(name));
    for done in notes.filter(|path| (missing == 0 || *path == note) && fs::read(path).is_ok_and(|text| text == NOTE)) {
        // Another shard may have removed it first.
        let _ = fs::remove_file(done);
    }
    Ok(StackSummary { missing, ..job.summary() })
}

fn names_in(folder: &Path) -> Result<Vec<String>> {
    let entries = fs::read_dir(folder).map_err(|cause| Error::io("read the folder", folder, cause))?;
    Ok(entries.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned()).collect())
}

/// A manifest without the part's names, which a stack from an earlier release lacks.
fn settings_in(manifest: &[u8]) -> Option<serde_json::Value> {
    let mut manifest: serde_json::Value = serde_json::from_slice(manifest).ok()?;
    manifest.as_object_mut()?.retain(|key, _| !IDENTITY_KEYS.contains(&key.as_str()));
    Some(manifest)
}

/// Layers of another job would be overwritten or, worse, printed along with these.
fn refuse_other_stacks(job: &StackJob, folder: &Path) -> Result<()> {
    let tag = job.tag();
    let prefixes = job.prefixes();
    for name in names_in(folder)? {
        let path = folder.join(&name);
        let is_foreign = if name == MANIFEST {
            fs::read(&path).ok().and_then(|bytes| settings_in(&bytes)) != settings_in(&job.manifest())
        } else {
            let tag_there = || image::tag_of(BufReader::new(File::open(&path).ok()?));
            let is_numbered = |rest: &str| rest.starts_with(|first: char| first.is_ascii_digit());
            let mut starts = prefixes.iter().map(String::as_str).chain(["material"]);
            let is_layer =
                name.starts_with("slice_") || starts.any(|it| name.strip_prefix(it).is_some_and(is_numbered));
            // A layer under another prefix is known by its tag.
            name.ends_with(".png") && tag_there().map_or(is_layer, |there| there != tag)
        };
        if is_foreign {
            let advice = "choose an empty folder, or remove the old files first";
            return Err(Error::of_kind(
                ErrorKind::WouldOverwrite,
                format!("{name} is already there and is not from this export: {advice}"),
            )
            .in_file(folder.display()));
        }
    }
    Ok(())
}
