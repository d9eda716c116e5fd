//! The arrays of a VTK file, and the fields that they become.

use std::sync::Arc;

use super::MAX_MEMBERS;
use crate::base::error::{Error, Result};
use crate::field::{Graph, Node};
use crate::geometry::volume::DataArray;
use crate::part::files::{Contents, GraphBuilder, unused_name};

/// Components of arrays past this many are left out.
const MOST_FIELDS: usize = 1000;
const MOST_NAMED: usize = 8;

pub(super) struct NamedArray {
    pub name: String,
    pub is_of_cells: bool,
    /// At least 1.
    pub components: usize,
    pub values: Vec<f64>,
}

impl NamedArray {
    /// Whether it has values for just so many points or cells. If not, that is warned of.
    pub fn fits(&self, points: usize, cells: usize, contents: &mut Contents) -> bool {
        let (count, places) = if self.is_of_cells { (cells, "cells") } else { (points, "points") };
        let fits = count.checked_mul(self.components) == Some(self.values.len());
        if !fits {
            contents
                .warn(format!("the array {:.80} is left out, because it does not fit the {count} {places}", self.name));
        }
        fits
    }
}

/// Refuses an array before it is read, if no mesh within the limits could need one so long.
pub(super) fn check_length(count: usize) -> Result<()> {
    if count <= 2 * MAX_MEMBERS {
        Ok(())
    } else {
        Err(Error::too_large(format!("an array can have at most {} numbers", 2 * MAX_MEMBERS)))
    }
}

pub(super) fn whole(value: f64) -> Result<usize> {
    let is_index = value >= 0.0 && value.fract() == 0.0 && value <= u32::MAX.into();
    if is_index {
        Ok(value as usize)
    } else {
        Err(Error::new(format!("{value} stands where a count or an index should")))
    }
}

/// Makes a field of each array, with `sample` to place its values in space. An array of several components gives
/// `NAME_X` and so on, or `NAME_0` and so on if there are more than three, and `NAME_Magnitude`, as in ParaView.
pub(super) fn add_fields(
    contents: &mut Contents,
    mut arrays: Vec<NamedArray>,
    sample: impl Fn(&mut Graph, DataArray) -> Node + Send + Sync + 'static,
) {
    let sample = Arc::new(sample);
    // If points and cells have arrays of one name, the points' keeps it.
    arrays.sort_by_key(|array| array.is_of_cells);
    for NamedArray { name, is_of_cells, components, values } in arrays {
        if contents.fields.len().saturating_add(components) > MOST_FIELDS {
            contents.warn(format!("arrays past the first {MOST_FIELDS} components are left out"));
            continue;
        }
        let column = |first: usize| DataArray::new(values.iter().copied().skip(first).step_by(components), is_of_cells);
        let columns: Vec<DataArray> = (0..components).map(column).collect();
        let mut add = |name: String, build: GraphBuilder<Node>| {
            let name = if is_of_cells && contents.fields.contains_key(&name) { name + " of cells" } else { name };
            contents.fields.insert(unused_name(&contents.fields, &name, "array"), build);
        };
        for (component, column) in columns.iter().cloned().enumerate() {
            let name = match components {
                1 => name.clone(),
                2 | 3 => format!("{name}_{}", ["X", "Y", "Z"][component]),
                _ => format!("{name}_{component}"),
            };
            let sample = sample.clone();
            add(name, Box::new(move |graph| Ok(sample(graph, column.clone()))));
        }
        if components > 1 {
            let sample = sample.clone();
            let magnitude = move |graph: &mut Graph| {
                let parts: Vec<Node> = columns.iter().map(|column| sample(graph, column.clone())).collect();
                Ok(graph.length(&parts))
            };
            add(format!("{name}_Magnitude"), Box::new(magnitude));
        }
    }
    // An array that gives the materials is in use already.
    let gives_materials = |field: &&String| {
        contents.materials.keys().any(|it| it.rsplit_once(' ').is_some_and(|(array, _)| array == *field))
    };
    let unused: Vec<&str> =
        contents.fields.keys().filter(|field| !gives_materials(field)).map(String::as_str).collect();
    if let [first, ..] = unused[..] {
        let names =
            unused[..unused.len().min(MOST_NAMED)].join(", ") + if unused.len() > MOST_NAMED { ", …" } else { "" };
        let note =
            format!("its arrays ({names}) grade nothing until a model uses them, as in `field(FILE, '{first}')`");
        contents.notes.push(note);
    }
}
