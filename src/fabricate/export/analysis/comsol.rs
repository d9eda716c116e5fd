//! The two kinds of file from which COMSOL makes interpolation functions (Kou and Tan, section 3).

use std::collections::VecDeque;
use std::ops::Range;

use super::{FieldTable, TableFormat};
use crate::fabricate::export::text::{ascii, put, put_line};

/// A block of values for each column, at every point of the grid.
pub(super) struct GridFile {
    /// For each point, the nearest one in the part. A zero outside would leak in by interpolation.
    nearest: Vec<u32>,
}

/// A line for each point in the part.
pub(super) struct Spreadsheet;

fn start(table: &FieldTable, axes: &str, out: &mut Vec<u8>) {
    table.preamble().iter().for_each(|line| put_line!(out, "% {line}"));
    let names: Vec<String> = table.columns.iter().map(|column| ascii(&column.name).replace(' ', "_")).collect();
    put_line!(out, "% {axes} {}", names.join(" "));
}

impl GridFile {
    pub fn new(table: &FieldTable) -> Self {
        let own = |(&region, number): (&u32, u32)| if region == 0 { u32::MAX } else { number };
        let mut nearest: Vec<u32> = table.regions.iter().zip(0..).map(own).collect();
        let mut front: VecDeque<u32> = nearest.iter().copied().filter(|&number| number != u32::MAX).collect();
        while let Some(number) = front.pop_front().map(|number| number as usize) {
            let index = table.index_of(number);
            let [width, depth, _] = table.size;
            for (axis, stride) in [1, width, width * depth].into_iter().enumerate() {
                let before = (index[axis] > 0).then(|| number - stride);
                for other in before.into_iter().chain((index[axis] + 1 < table.size[axis]).then_some(number + stride)) {
                    if nearest[other] == u32::MAX {
                        nearest[other] = nearest[number];
                        front.push_back(other as u32);
                    }
                }
            }
        }
        Self { nearest }
    }
}

impl TableFormat for GridFile {
    fn passes(&self, table: &FieldTable) -> usize {
        table.columns.len()
    }

    fn write(&mut self, table: &FieldTable, pass: usize, layers: Range<usize>, out: &mut Vec<u8>) {
        if layers.start == 0 {
            if pass == 0 {
                start(table, "Functions:", out);
                put_line!(out, "%Grid");
                for axis in 0..3 {
                    let along = (0..table.size[axis]).map(|steps| table.precision.of(table.corner([steps; 3])[axis]));
                    put_line!(out, "{}", along.map(|it| it.to_string()).collect::<Vec<_>>().join(" "));
                }
            }
            put_line!(out, "%Data");
        }
        for number in table.numbers_in(&layers) {
            let end = if (number + 1).is_multiple_of(table.size[0]) { '\n' } else { ' ' };
            put!(out, "{}{end}", table.columns[pass].values[self.nearest[number] as usize]);
        }
    }
}

impl TableFormat for Spreadsheet {
    fn passes(&self, _: &FieldTable) -> usize {
        1
    }

    fn write(&mut self, table: &FieldTable, _: usize, layers: Range<usize>, out: &mut Vec<u8>) {
        if layers.start == 0 {
            start(table, "x y z", out);
        }
        for number in table.numbers_in(&layers).filter(|&number| table.regions[number] != 0) {
            let [x, y, z] = <[f64; 3]>::from(table.corner(table.index_of(number))).map(|it| table.precision.of(it));
            put!(out, "{x} {y} {z}");
            table.columns.iter().for_each(|column| put!(out, " {}", column.values[number]));
            out.push(b'\n');
        }
    }
}
