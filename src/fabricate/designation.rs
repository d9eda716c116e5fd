//! How a file names the part that it holds.

use crate::part::Part;

const MAX_LETTERS: usize = 100;

/// As in "TC-100 rev A, Test coupon", with whichever of the three the model gives. The name comes last because it is
/// what a short header can best do without.
pub(super) fn designation(part: &Part) -> String {
    let cut = |text: &String| text.chars().take(MAX_LETTERS).collect::<String>().replace(char::is_control, " ");
    let revision = part.revision.as_ref().map(|revision| format!("rev {}", cut(revision)));
    let number: Vec<String> = part.part_number.iter().map(cut).chain(revision).collect();
    let pieces = [number.join(" ")].into_iter().chain(part.name.iter().map(cut));
    pieces.filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join(", ")
}
