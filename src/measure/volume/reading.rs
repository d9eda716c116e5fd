//! Turns segmented voxels into a reading of void for each cell: pore / (pore + solid), of the voxels in the part.

use std::sync::Arc;

use super::counting::{Totals, count};
use super::position::Position;
use super::report::{LEAST_VOXELS_ACROSS, Pore, PorosityReport};
use super::segmented::{Record, Segmented};
use super::tally::{CellCounter, CountedCell};
use crate::base::error::{Error, ErrorSetting, Result};
use crate::base::numbers::{counted, per_cent, significant};
use crate::field::Vec3;
use crate::measure::table::limits::MAX_ROWS as MAX_CELLS;
use crate::measure::{Averaging, Cell, CellGrid, CellReport, Dataset, Filling, ImportReport, Measurement, ReadOptions};
use crate::part::{Basis, Part};

/// If more of the void than this is open, the part's size or its placement is the likelier cause.
const MOST_OPEN: f64 = 0.5;
const THIN: &str = "The scan shows nothing of the part here, which is too thin for voxels of this size.";

pub(crate) fn read(
    bytes: &[u8],
    options: &ReadOptions,
    part: &Part,
    averaging: &Averaging,
    report: &mut ImportReport,
    dataset: &mut Dataset,
) -> Result<()> {
    let scan = Segmented::read(bytes)?;
    let record = &scan.record;
    report.sha256.clone_from(&record.sha256);
    report.notes.clone_from(&record.notes);
    report.slices = Some(record.layout.size[2]);
    if part.basis == Basis::Weight {
        return Err(Error::new("porosity needs a model by volume, since void weighs nothing"));
    }
    let position = Position::of(&scan, options, part, report)?;
    let grid = Arc::new(cell_grid(&position, record.layout.size, averaging.cell_size(part)?, part)?);
    let blank = Measurement {
        serial: options.given_serial().map(str::to_owned),
        fractions: vec![None; part.void() + 1],
        doubt: position.doubt.clone(),
        ..Measurement::default()
    };
    let first = dataset.len();
    let counter = CellCounter::new(&grid.walls, position.voxel, record.layout.size);
    let totals = count(&scan, &position, part, counter, &mut |cell| {
        if dataset.len() - first == MAX_CELLS {
            return Err(too_many_cells());
        }
        measured(&cell, &grid, &position, part, &blank).into_iter().for_each(|it| dataset.push(it));
        Ok(())
    })?;

    let [columns, rows, slices] = record.layout.size;
    let voxels = (columns * rows) as u64 * slices as u64;
    let cells = CellReport {
        size: grid.size,
        pixel: Some([position.voxel[0], position.voxel[1]]),
        shape: Some([columns, rows]),
        pixels: voxels,
        outside: voxels - totals.inside,
        solid_outside: totals.solid_outside,
        blank: totals.surface,
        ..CellReport::default()
    };
    // Pores are averaged, but do not read as solid.
    let of_solid = CellReport { blank: totals.surface + totals.pore, ..cells.clone() };
    report.readings = dataset.len() - first;
    report.doubt = position.doubt.clone().or(of_solid.doubt());
    report.cells = Some(cells);
    report.warnings.extend(warnings(record, &totals));
    report.porosity = Some(summed_up(scan.record, &position, &totals, options, part).into());
    Ok(())
}

fn too_many_cells() -> Error {
    Error::too_large(format!("a scan can have at most {MAX_CELLS} cells: make them larger"))
        .settled_by(&[ErrorSetting::Cell], "--cell D")
}

fn cell_grid(position: &Position, size: [usize; 3], cell: f64, part: &Part) -> Result<CellGrid> {
    let longest = Vec3::from(position.voxel).max();
    if cell < longest * (1.0 - 1e-6) {
        let [cell, longest] = [cell, longest].map(|length| format!("{} {}", significant(length, 6), part.unit.name()));
        return Err(Error::new(format!("a cell of {cell} is smaller than a voxel, which is {longest}"))
            .settled_by(&[ErrorSetting::Cell, ErrorSetting::Pixel], "--cell D or --pixel D"));
    }
    let walls = [0, 1, 2].map(|axis| match position.voxel[axis] {
        0.0 => vec![0.0; 2],
        length => CellGrid::walls_over(length * size[axis] as f64, cell),
    });
    let [across, up, layers] = walls.each_ref().map(|walls| walls.len() as u64 - 1);
    if across * up > MAX_CELLS as u64 || across * up * layers > 16 * MAX_CELLS as u64 {
        return Err(too_many_cells());
    }
    Ok(CellGrid {
        origin: position.frame.origin,
        axes: position.frame.axes,
        walls,
        size: cell,
        filling: Filling::Whole,
    })
}

/// `None` for a cell that holds nothing but a sliver of the surface.
fn measured(
    cell: &CountedCell,
    grid: &Arc<CellGrid>,
    position: &Position,
    part: &Part,
    blank: &Measurement,
) -> Option<Measurement> {
    let CountedCell { index, voxels, tally } = *cell;
    let seen = Some(tally.inside - tally.surface).filter(|&seen| seen > 0)?;
    // The centroid of a cell that the part fills only in part may lie in a gap.
    let centroid = position.place(tally.centroid());
    let at = if part.locate(centroid).is_empty() { position.place(tally.nearest_voxel()) } else { centroid };
    let narrowed = |count: u64| u32::try_from(count).unwrap_or(u32::MAX);
    let mut measurement = Measurement {
        at: at.into(),
        line: 1 + grid.number(index) as u32,
        cell: Some(Cell {
            grid: grid.clone(),
            index,
            pixels: narrowed(seen),
            masked: 0,
            outside: narrowed(voxels - seen),
        }),
        ..blank.clone()
    };
    measurement.fractions[part.void()] = Some(tally.pore as f64 / seen as f64);
    if tally.thin == seen {
        measurement.doubt.get_or_insert_with(|| THIN.to_owned());
    }
    Some(measurement)
}

fn warnings(Record { histogram, threshold, .. }: &Record, totals: &Totals) -> Vec<String> {
    let is_void = threshold.test();
    let of_threshold = histogram.range.and_then(|[least, most]| {
        let kind = match [least, most].map(|value| is_void(value as f32)) {
            [true, true] => "void",
            [false, false] if least < most => "solid",
            _ => return None,
        };
        let [least, most] = [least, most].map(|value| significant(value, 6));
        Some(format!(
            "Its values run from {least} to {most}, so the threshold of {} makes all of it {kind}.",
            threshold.level
        ))
    });
    let of_blanks = (histogram.blank > 0.0)
        .then(|| format!("It has {} with no number, taken as void.", counted(histogram.blank as usize, "voxel")));
    let open = (totals.pore - totals.pores.closed_voxels) as f64 / totals.pore as f64;
    let of_open = (open > MOST_OPEN && totals.surface > 0).then(|| {
        format!(
            "{} of the void is open to the air. Where the part is smaller than its model, or the scan is misplaced, \
             the gap counts as void.",
            per_cent(open)
        )
    });
    [of_threshold, of_blanks, of_open].into_iter().flatten().collect()
}

fn summed_up(
    record: Record,
    position: &Position,
    totals: &Totals,
    options: &ReadOptions,
    part: &Part,
) -> PorosityReport {
    let seen = totals.inside - totals.surface;
    let pores = &totals.pores;
    let largest = pores.largest.iter();
    let mut report = PorosityReport {
        serial: options.given_serial().map(str::to_owned),
        size: record.layout.size,
        voxel: position.voxel,
        threshold: record.threshold,
        histogram: record.histogram,
        void_only: options.void_only,
        void: (seen > 0).then(|| totals.pore as f64 / seen as f64),
        pore_voxels: totals.pore,
        solid_voxels: seen - totals.pore,
        surface_voxels: totals.surface,
        pores: pores.count,
        closed_pores: pores.closed,
        closed_voxels: pores.closed_voxels,
        largest_closed_voxels: pores.largest_closed,
        connectivity: if record.layout.is_flat() { 4 } else { 6 },
        least_diameter: LEAST_VOXELS_ACROSS * Vec3::from(position.voxel).max(),
        largest: largest
            .map(|pore| Pore::new(position.place(pore.centroid()).into(), pore.voxels, position.voxel, pore.is_open))
            .collect(),
        facts: Vec::new(),
    };
    report.facts = report.in_words(part.unit);
    report
}
