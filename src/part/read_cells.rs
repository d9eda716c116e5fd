//! Reads the `[cells]` of a model.

use super::cells::{KEYS, SOLID};
use super::document::Entry;
use super::scope::Scope;
use crate::base::error::{ErrorKind, Result};
use crate::field::Vec3;
use crate::geometry::hex::Hexahedron;
use crate::geometry::lattice::{Cell, CellStrut, Conic};

const MAX_STRUTS: usize = 256;

impl Scope {
    /// Cells come before `[define]`, which may use them, so their numbers cannot use its names.
    pub fn read_cells(&mut self, entries: &[Entry]) -> Result<()> {
        for &entry in entries {
            if entry.key == SOLID || Cell::built_in(entry.key).is_some() {
                return Err(
                    entry.key_error(format!("the cell `{}` is built in and cannot be defined again", entry.key))
                );
            }
            let cell = self.read_cell(entry)?;
            self.cells.0.insert(entry.key.to_owned(), cell);
        }
        Ok(())
    }

    fn read_cell(&mut self, entry: Entry) -> Result<Cell> {
        let table = entry.table()?.allowing(KEYS)?;
        let base = table.optional("base", |base| self.cells.named(base.text()?).map_err(|cause| base.error(cause)))?;
        let mut struts = base.map_or_else(Vec::new, |base| base.struts);
        let mut nodes = Hexahedron::unit().0.to_vec();
        if let Some(entry) = table.get("nodes") {
            for row in self.rows(entry)? {
                if row.len() != 3 || row.iter().any(|coordinate| !(0.0..=1.0).contains(coordinate)) {
                    let number = nodes.len() + 1;
                    return Err(entry.error(format!("node {number} must be three numbers, each from 0 to 1")));
                }
                nodes.push(Vec3::from_column_slice(&row));
            }
        }
        if let Some(entry) = table.get("struts") {
            for (row, number) in self.rows(entry)?.iter().zip(1..) {
                struts.push(strut(row, &nodes).map_err(|cause| entry.error(format!("strut {number} {cause}")))?);
            }
        }
        match struts.len() {
            0 => Err(entry.key_error(format!("cell `{}` needs `struts` or a `base`", entry.key))),
            1..=MAX_STRUTS => Ok(Cell::new(struts)),
            _ => Err(entry
                .key_error(format!("a cell can have at most {MAX_STRUTS} struts"))
                .with_kind(ErrorKind::TooLarge)),
        }
    }
}

fn strut(row: &[f64], nodes: &[Vec3]) -> std::result::Result<CellStrut, String> {
    let conic = match *row {
        [_, _] => Conic::cylinder(1.0),
        [_, _, radius] => Conic::cylinder(radius),
        [_, _, r1, r2, t] => Conic { r1, r2, t },
        _ => return Err("must be [from, to], [from, to, r] or [from, to, r1, r2, t]".to_owned()),
    };
    let node = |number: f64| {
        let known = nodes.get((number as usize).wrapping_sub(1)).filter(|_| number.fract() == 0.0);
        known.copied().ok_or_else(|| format!("names node {number}, but the nodes are 1 to {}", nodes.len()))
    };
    let ends = [node(row[0])?, node(row[1])?];
    if (ends[1] - ends[0]).norm() < 1e-4 {
        return Err("has both ends in one place".to_owned());
    }
    if conic.r1.min(conic.r2) < 0.0 || conic.r1 + conic.r2 <= 0.0 {
        return Err("needs a radius above zero, and none below".to_owned());
    }
    // The upper limit depends on the length, and is checked where the cell is used.
    if conic.t < -conic.r1.min(conic.r2) {
        return Err(format!("has t = {}, but t must be at least {}", conic.t, -conic.r1.min(conic.r2)));
    }
    Ok(CellStrut { ends, conic })
}
