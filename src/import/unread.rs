//! Formats that Transect does not read, known just well enough to say so by name.

use crate::base::error::{Error, ErrorKind};
use crate::base::text;

const READ: &str = "STL, OBJ, PLY, AMF, 3MF, Abaqus, VTK and, on the page, STEP";

/// How a file starts, and what it then is.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"$MeshFormat", "a Gmsh mesh"),
    (b"MeshVersionFormatted", "a Medit mesh"),
    (b"MFEM ", "an MFEM mesh"),
    (b"OFF", "an OFF mesh"),
    (b"COFF", "an OFF mesh"),
    (b"#VRML", "a VRML file"),
    (b"glTF", "a glTF file"),
    (b"Kaydara FBX", "an FBX file"),
    (b"$$HEADERSTART", "a file of layers (CLI)"),
    (b"*KEYWORD", "an LS-DYNA deck"),
    (b"**ABCDEFGHIJKLMNOPQRSTUVWXYZ", "a Parasolid file"),
    (b"\x89HDF", "an HDF5 file"),
    (b"CDF\x01", "an Exodus or NetCDF file"),
    (b"CDF\x02", "an Exodus or NetCDF file"),
    (b"%PDF", "a PDF document"),
];

/// The refusal of a file whose format can be told.
pub(crate) fn known_format(bytes: &[u8]) -> Option<Error> {
    let start = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    let head = text::head(bytes);
    let is_iges = head.lines().next().and_then(|line| line.get(72..)).is_some_and(|end| {
        end.strip_prefix('S').is_some_and(|number| number.len() == 7 && number.trim().parse() == Ok(1))
    });
    let signed = SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)).map(|(_, kind)| *kind);
    let kind =
        signed.or(is_iges.then_some("an IGES file")).or(head.contains("BEGIN BULK").then_some("a Nastran deck"))?;
    Some(Error::of_kind(
        ErrorKind::Unsupported,
        format!("this is {kind}, which Transect does not read; it reads {READ}"),
    ))
}

/// The refusal of a text that is neither a model nor geometry.
pub(crate) fn refusal(bytes: &[u8]) -> Error {
    known_format(bytes).unwrap_or_else(|| {
        let cause =
            "this is neither a model, which starts with the line `format = 1`, nor geometry that Transect reads";
        Error::of_kind(ErrorKind::Unsupported, format!("{cause} ({READ})"))
    })
}
