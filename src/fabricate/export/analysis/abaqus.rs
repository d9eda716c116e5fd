//! An Abaqus or CalculiX deck: a brick for each cell in the part, and a material for each group of like bricks.
//!
//! A deck has no units, so its numbers are made consistent with newtons, seconds and the model's length.

use std::ops::Range;

use indexmap::IndexMap;

use super::table::{Column, Quantity};
use super::{FieldTable, TableFormat};
use crate::fabricate::export::Element;
use crate::fabricate::export::text::{ascii, put, put_line};
use crate::geometry::hex::CORNERS;
use crate::grading::mixing::PropertyKind;

const MAX_MATERIALS: usize = 1000;
/// Bricks share a material if no property differs by more than this share, unless there would be too many.
const GROUPING_TOLERANCE: f32 = 0.005;
/// A little more than diamond's Young's modulus. A higher one was probably not given in GPa.
const STIFFEST_GPA: f32 = 1500.0;

pub(super) struct Deck {
    element: Element,
    /// The number of the node at each corner of the grid; zero where there is none.
    nodes: Vec<u32>,
    /// The cell of each element.
    cells: Vec<u32>,
    /// The elements of each material.
    groups: Vec<Vec<u32>>,
    warnings: Vec<String>,
}

fn column_of(table: &FieldTable, kind: PropertyKind) -> Option<&Column> {
    table.columns.iter().find(|column| matches!(column.quantity, Quantity::Property(_, own, _) if own == kind))
}

/// The columns of the properties for which a deck has a card.
fn properties(table: &FieldTable) -> Vec<&Column> {
    let is_elastic = column_of(table, PropertyKind::Youngs).and(column_of(table, PropertyKind::Poissons)).is_some();
    let elastic = [PropertyKind::Youngs, PropertyKind::Poissons].into_iter().filter(|_| is_elastic);
    let kinds =
        [PropertyKind::Conductivity, PropertyKind::Density, PropertyKind::SpecificHeat, PropertyKind::Expansion]
            .into_iter()
            .chain(elastic);
    kinds.filter_map(|kind| column_of(table, kind)).collect()
}

pub(super) fn omissions(table: &FieldTable) -> Vec<String> {
    let written = properties(table);
    let is_left_out = |column: &&Column| {
        matches!(column.quantity, Quantity::Property(..)) && written.iter().all(|other| other.name != column.name)
    };
    let known = "conductivity, youngs_modulus with poissons_ratio, expansion, specific_heat and density";
    let left_out = table.columns.iter().filter(is_left_out);
    let mut omissions: Vec<String> =
        left_out.map(|column| format!("{} is left out: a deck takes {known}", column.name)).collect();
    if written.is_empty() {
        omissions.push("the model gives no `properties` for a solver, so the deck's materials are empty".to_owned());
    }
    omissions
}

fn node_place(table: &FieldTable, [x, y, z]: [usize; 3]) -> usize {
    (z * (table.size[1] + 1) + y) * (table.size[0] + 1) + x
}

fn corners_of(table: &FieldTable, cell: u32) -> [usize; 8] {
    let index = table.index_of(cell as usize);
    CORNERS.map(|corner| node_place(table, [0, 1, 2].map(|axis| index[axis] + usize::from(corner[axis]))))
}

pub(in crate::fabricate::export) fn set(out: &mut Vec<u8>, card: &str, name: &str, members: &[u32]) {
    put_line!(out, "*{card}, {card}={name}");
    for line in members.chunks(10) {
        put_line!(out, "{}", line.iter().map(u32::to_string).collect::<Vec<_>>().join(", "));
    }
}

impl Deck {
    pub fn new(table: &FieldTable, element: Element) -> Self {
        let cells: Vec<u32> = table.regions.iter().zip(0..).filter(|it| *it.0 != 0).map(|it| it.1).collect();
        let mut nodes = vec![0; node_place(table, table.size) + 1];
        cells.iter().flat_map(|&cell| corners_of(table, cell)).for_each(|place| nodes[place] = 1);
        nodes.iter_mut().filter(|node| **node != 0).zip(1..).for_each(|(node, number)| *node = number);

        let properties = properties(table);
        let mut warnings = Vec::new();
        let columns = if properties.is_empty() { table.columns.iter().collect() } else { properties };
        let mut tolerance = GROUPING_TOLERANCE;
        let groups = loop {
            let mut groups = IndexMap::<Vec<i32>, Vec<u32>>::new();
            for (&cell, element) in cells.iter().zip(1..) {
                let class = |column: &&Column| match (column.values[cell as usize], &column.quantity) {
                    (value, Quantity::Fraction(_)) => (value / tolerance).round() as i32,
                    (0.0, _) => i32::MIN,
                    (value, _) => 2 * (libm::logf(value.abs()) / tolerance).round() as i32 + i32::from(value < 0.0),
                };
                groups.entry(columns.iter().map(class).collect()).or_default().push(element);
            }
            if groups.len() <= MAX_MATERIALS {
                break groups.into_values().collect();
            }
            tolerance *= 1.5;
        };
        if tolerance > 0.02 {
            let spread = (100.0 * tolerance).round();
            warnings.push(format!("to keep to {MAX_MATERIALS} materials, bricks up to {spread} % apart share one"));
        }
        let any = |kind, test: fn(f32) -> bool| {
            column_of(table, kind).is_some_and(|column| cells.iter().any(|&cell| test(column.values[cell as usize])))
        };
        if any(PropertyKind::Youngs, |modulus| modulus > STIFFEST_GPA) {
            warnings.push("Young's modulus is taken to be in GPa, and is higher than any material's".to_owned());
        }
        if any(PropertyKind::Youngs, |it| it == 0.0) || any(PropertyKind::Conductivity, |it| it == 0.0) {
            warnings
                .push("some bricks have no stiffness or conductivity, as lower bounds give for any void".to_owned());
        }
        Self { element, nodes, cells, groups, warnings }
    }

    fn write_nodes(&self, table: &FieldTable, layers: Range<usize>, out: &mut Vec<u8>) {
        if layers.start == 0 {
            table.preamble().iter().for_each(|line| put_line!(out, "** {line}"));
            put_line!(
                out,
                "** All numbers are in a consistent system of {}, N, s and K.",
                table.input.part.unit.name()
            );
            put_line!(out, "*HEADING\nPart {}\n*NODE, NSET=NALL", ascii(table.input.title()));
        }
        let [width, depth, height] = table.size;
        for z in layers.start..layers.end + usize::from(layers.end == height) {
            for index in (0..=depth).flat_map(|y| (0..=width).map(move |x| [x, y, z])) {
                if let node @ 1.. = self.nodes[node_place(table, index)] {
                    let [x, y, z] = <[f64; 3]>::from(table.corner(index)).map(|at| table.precision.of(at));
                    put_line!(out, "{node}, {x}, {y}, {z}");
                }
            }
        }
    }

    fn write_elements(&self, table: &FieldTable, layers: Range<usize>, out: &mut Vec<u8>) {
        if layers.start == 0 {
            put_line!(out, "*ELEMENT, TYPE={}, ELSET=EALL", self.element);
        }
        let numbers = table.numbers_in(&layers);
        let [first, end] =
            [numbers.start, numbers.end].map(|it| self.cells.partition_point(|&cell| (cell as usize) < it));
        for element in first..end {
            put!(out, "{}", element + 1);
            corners_of(table, self.cells[element]).iter().for_each(|&place| put!(out, ", {}", self.nodes[place]));
            out.push(b'\n');
        }
    }

    /// The nodes at each extreme of the mesh, for boundary conditions, and the elements of each region.
    fn write_sets(&self, table: &FieldTable, out: &mut Vec<u8>) {
        let [width, depth, _] = table.size.map(|cells| cells + 1);
        for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
            let along = |place: usize| [place % width, place / width % depth, place / (width * depth)][axis];
            let nodes =
                || self.nodes.iter().enumerate().filter(|it| *it.1 != 0).map(|(place, &node)| (along(place), node));
            for (end, extreme) in [("MIN", nodes().min()), ("MAX", nodes().max())] {
                let there = nodes().filter(|node| extreme.is_some_and(|extreme| extreme.0 == node.0));
                set(out, "NSET", &format!("{name}{end}"), &there.map(|(_, node)| node).collect::<Vec<_>>());
            }
        }
        let mut regions = vec![Vec::new(); table.input.part.regions.len()];
        self.cells.iter().zip(1..).for_each(|(&cell, it)| regions[table.regions[cell as usize] as usize - 1].push(it));
        for (index, elements) in regions.iter().enumerate().filter(|(_, elements)| !elements.is_empty()) {
            put_line!(out, "** Region {}", ascii(&table.input.part.regions[index].name));
            set(out, "ELSET", &format!("REGION{}", index + 1), elements);
        }
    }

    fn write_materials(&self, table: &FieldTable, out: &mut Vec<u8>) {
        let metres = table.input.part.unit.millimetres() / 1000.0;
        for (elements, number) in self.groups.iter().zip(1..) {
            let mean = |column: &Column| {
                let values = elements.iter().map(|&it| f64::from(column.values[self.cells[it as usize - 1] as usize]));
                values.sum::<f64>() / elements.len() as f64
            };
            set(out, "ELSET", &format!("GRADE{number}"), elements);
            let fractions =
                table.columns.iter().filter(|it| matches!(it.quantity, Quantity::Fraction(_)) && mean(it) > 0.0);
            fractions.for_each(|column| put_line!(out, "** {} {:.4}", ascii(&column.name), mean(column)));
            put_line!(out, "*MATERIAL, NAME=GRADE{number}");
            let value = |kind| column_of(table, kind).map(mean);
            if let Some((youngs, poissons)) = value(PropertyKind::Youngs).zip(value(PropertyKind::Poissons)) {
                put_line!(out, "*ELASTIC\n{:.6e}, {poissons:.6}", youngs * 1e9 * metres.powi(2));
            }
            let cards = [
                ("CONDUCTIVITY", PropertyKind::Conductivity, 1.0),
                ("DENSITY", PropertyKind::Density, 1000.0 * metres.powi(4)),
                ("SPECIFIC HEAT", PropertyKind::SpecificHeat, metres.powi(-2)),
                ("EXPANSION", PropertyKind::Expansion, 1.0),
            ];
            for (card, value) in
                cards.into_iter().filter_map(|(card, kind, factor)| Some((card, value(kind)? * factor)))
            {
                put_line!(out, "*{card}\n{value:.6e}");
            }
            put_line!(out, "*SOLID SECTION, ELSET=GRADE{number}, MATERIAL=GRADE{number}");
        }
    }
}

impl TableFormat for Deck {
    fn passes(&self, _: &FieldTable) -> usize {
        2
    }

    fn write(&mut self, table: &FieldTable, pass: usize, layers: Range<usize>, out: &mut Vec<u8>) {
        if pass == 0 {
            return self.write_nodes(table, layers, out);
        }
        self.write_elements(table, layers.clone(), out);
        if layers.end == table.size[2] {
            self.write_sets(table, out);
            self.write_materials(table, out);
        }
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }
}
