//! Maps that are no compositions, and the export to make instead.

use crate::base::error::{Error, ErrorKind};

const EXPORT: &str = "export a quantified map, in wt% for each element, as CSV or floating-point TIFF (in AZtec from \
    QuantMap, in ESPRIT from QMap, and from a microprobe through CalcImage or XMapTools)";

pub(super) fn of_counts(sign: &str) -> Error {
    let cause = format!("{sign}, so it is taken for X-ray counts, which are no composition: {EXPORT}");
    Error::of_kind(ErrorKind::Unsupported, cause)
}

pub(super) fn of_picture() -> Error {
    let cause = format!(
        "this is a picture, and its colours or grey levels are no composition: {EXPORT}. An image of pores is read as \
         porosity"
    );
    Error::of_kind(ErrorKind::Unsupported, cause)
}
