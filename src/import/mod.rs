//! Files of geometry: which format one is, what it holds, and the model that stands for it.

mod amf;
mod arithmetic;
mod assembly;
pub(crate) mod file_set;
pub(crate) mod inclusions;
mod lines;
mod model;
mod obj;
mod ply;
mod scalars;
mod slicing;
mod solvers;
mod stl;
pub(crate) mod three_mf;
pub(crate) mod unread;

use std::sync::{Arc, Mutex, PoisonError, Weak};

pub(crate) use model::Import;

use crate::base::archive::{Archive, is_zip};
use crate::base::digest::{FileDigest, digest_of};
use crate::base::error::{Error, ErrorKind, Result};
use crate::part::files::Contents;

/// The limit for one file, with every copy of a repeated body counted.
const MAX_TRIANGLES: usize = 10_000_000;
const MAX_BODIES: usize = 10_000;

struct GeometryFormat {
    recognises: fn(&[u8]) -> bool,
    read: fn(&[u8]) -> Result<Contents>,
}

/// The first that recognises a file reads it, so the surest signs come first.
const FORMATS: &[GeometryFormat] = &[
    GeometryFormat { recognises: stl::is_binary, read: stl::read_binary },
    GeometryFormat { recognises: is_zip, read: read_zip },
    GeometryFormat { recognises: is_step, read: |_| Err(Error::of_kind(ErrorKind::Unsupported, STEP_ADVICE)) },
    GeometryFormat { recognises: ply::is_ply, read: ply::read },
    GeometryFormat { recognises: amf::is_amf, read: amf::read },
    GeometryFormat { recognises: solvers::legacy_vtk::is_vtk, read: solvers::legacy_vtk::read },
    GeometryFormat { recognises: solvers::xml_vtk::is_vtk, read: solvers::xml_vtk::read },
    GeometryFormat { recognises: solvers::cards::is_abaqus, read: solvers::abaqus::read },
    GeometryFormat { recognises: stl::is_text, read: stl::read_text },
    GeometryFormat { recognises: obj::is_obj, read: obj::read },
    GeometryFormat { recognises: stl::is_damaged_binary, read: stl::read_binary },
];

const STEP_ADVICE: &str = "STEP files are read by the page only: open this one there, choose Share and then Save package, and use that `.transect` file here";

pub(crate) fn is_step(bytes: &[u8]) -> bool {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]);
    let start = head.trim_start_matches('\u{feff}').trim_start();
    start.starts_with("ISO-10303-21") || (start.starts_with("/*") && head.contains("ISO-10303-21;"))
}

fn read_zip(bytes: &[u8]) -> Result<Contents> {
    let archive = &mut Archive::new(bytes)?;
    let unknown = || Error::of_kind(ErrorKind::Unsupported, "this zip file is not a Transect package, 3MF or AMF");
    three_mf::read(archive)?.map_or_else(|| amf::read_zipped(archive)?.ok_or_else(unknown), Ok)
}

fn format_of(bytes: &[u8]) -> Option<&'static GeometryFormat> {
    FORMATS.iter().find(|format| (format.recognises)(bytes))
}

/// Whether the file is geometry, judged by its content alone.
pub(crate) fn is_geometry(bytes: &[u8]) -> bool {
    format_of(bytes).is_some()
}

/// Whether the file is of a format that gives a line to each node and element.
pub(crate) fn is_listed_mesh(bytes: &[u8]) -> bool {
    solvers::legacy_vtk::is_vtk(bytes) || solvers::cards::is_abaqus(bytes)
}

/// A file that is still in use is not read again, so editing a model with a large mesh stays quick.
pub(crate) fn read(bytes: &[u8]) -> Result<(Arc<Contents>, FileDigest)> {
    static IN_USE: Mutex<Vec<(usize, FileDigest, Weak<Contents>)>> = Mutex::new(Vec::new());
    let in_use = || IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
    let alike: Vec<(FileDigest, Arc<Contents>)> =
        in_use().iter().filter(|it| it.0 == bytes.len()).filter_map(|it| Some((it.1, it.2.upgrade()?))).collect();
    let early = (!alike.is_empty()).then(|| digest_of(bytes));
    if let Some((digest, known)) = alike.into_iter().find(|(digest, _)| Some(*digest) == early) {
        return Ok((known, digest));
    }
    let format = format_of(bytes).ok_or_else(|| {
        let unknown =
            || Error::of_kind(ErrorKind::Unsupported, "this is not a kind of geometry file that Transect reads");
        unread::known_format(bytes).unwrap_or_else(unknown)
    })?;
    let mut digest = FileDigest::default();
    let contents = rayon::in_place_scope(|scope| {
        scope.spawn(|_| digest = early.unwrap_or_else(|| digest_of(bytes)));
        // A lone mesh is sure to be wanted, and repairing it now hides the time that the digest takes.
        (format.read)(bytes).inspect(|contents| drop(contents.is_lone_mesh().then(|| contents.solid(None))))
    });
    let contents = Arc::new(contents?);
    let mut in_use = in_use();
    in_use.retain(|entry| entry.2.strong_count() > 0);
    in_use.push((bytes.len(), digest, Arc::downgrade(&contents)));
    Ok((contents, digest))
}

fn check_size(triangles: usize, bodies: usize) -> Result<()> {
    match (triangles > MAX_TRIANGLES, bodies > MAX_BODIES) {
        (true, _) => {
            Err(Error::too_large(format!("a file can have at most {} million triangles", MAX_TRIANGLES / 1_000_000)))
        }
        (_, true) => Err(Error::too_large(format!("a file can have at most {MAX_BODIES} bodies"))),
        _ => Ok(()),
    }
}
