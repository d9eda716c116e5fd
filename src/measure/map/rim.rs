//! The outermost pixels of a part on a section, which lie partly on the resin around it.
//!
//! No placement is true to a fraction of a pixel, so their low totals say nothing of pores. Left in, they would leave
//! undecided every sliver of a cell along the edge of a good part.

use std::collections::HashMap;

/// A rim whose mean total in a cell is under this is partly resin. A total that is 5 % low makes a reading doubtful.
const LEAST_WHOLE: f64 = 0.96;
/// In pixels. A wall with no pixel so far within it is too thin to have a rim, and is not excused if it is missing.
const REACH: usize = 2;

/// Takes those pixels out of the part. `is_inside` goes row by row, and the functions take a column and a row.
pub(super) fn leave_out(
    is_inside: &mut [bool],
    columns: usize,
    total: impl Fn(usize, usize) -> f64,
    cell: impl Fn(usize, usize) -> [usize; 2],
) {
    let rows = is_inside.len() / columns;
    let around = |[column, row]: [usize; 2], reach: usize| {
        let span = move |at: usize, count: usize| at.saturating_sub(reach)..(at + reach + 1).min(count);
        span(row, rows).flat_map(move |row| span(column, columns).map(move |column| [column, row]))
    };
    let has = |[column, row]: [usize; 2]| is_inside[row * columns + column];
    let is_deep = |pixel: [usize; 2]| around(pixel, 1).all(has);
    let is_whole: Vec<bool> = is_inside.chunks(columns).map(|row| !row.contains(&false)).collect();
    let mut rims: HashMap<[usize; 2], Vec<(usize, f64)>> = HashMap::new();
    for row in (0..rows).filter(|&row| is_whole[row.saturating_sub(1)..(row + 2).min(rows)].contains(&false)) {
        let is_rim = |&column: &usize| {
            has([column, row]) && !is_deep([column, row]) && around([column, row], REACH).any(is_deep)
        };
        for column in (0..columns).filter(is_rim) {
            let read = Some((row * columns + column, total(column, row))).filter(|(_, total)| total.is_finite());
            rims.entry(cell(column, row)).or_default().extend(read);
        }
    }
    for rim in rims.into_values() {
        if rim.iter().map(|(_, total)| total).sum::<f64>() < LEAST_WHOLE * rim.len() as f64 {
            rim.iter().filter(|(_, total)| *total < LEAST_WHOLE).for_each(|&(pixel, _)| is_inside[pixel] = false);
        }
    }
}
