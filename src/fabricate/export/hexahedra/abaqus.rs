//! The hexahedra as an Abaqus or CalculiX deck, in units consistent with newtons, seconds and the model's length.

use indexmap::IndexMap;

use super::bricks::{Brick, Bricks, EquivalentMaterial, Run};
use crate::base::numbers::listed;
use crate::fabricate::export::analysis::abaqus_set;
use crate::fabricate::export::text::{Precision, ascii, put, put_line};
use crate::fabricate::export::{Element, ExportInput};
use crate::field::Aabb;

/// Elements share an orientation if their axes agree to one part in this many, which is about a degree.
const DIRECTIONS: f32 = 50.0;

pub(super) fn runs(input: &ExportInput, bricks: &Bricks, element: Element) -> Vec<Run> {
    let mut start = Vec::new();
    let out = &mut start;
    put_line!(out, "** {}", input.stamp());
    put_line!(out, "** The model's own hexahedra, with the properties of their equivalent materials.");
    put_line!(out, "** All numbers are in a consistent system of {}, N, s and K.", input.part.unit.name());
    put_line!(out, "*HEADING\nPart {}\n*NODE, NSET=NALL", ascii(input.title()));
    let precision = Precision::for_length(input.part.size() / 1e6);
    let node = move |bricks: &Bricks, index: usize, out: &mut Vec<u8>| {
        let [x, y, z] = <[f64; 3]>::from(bricks.nodes[index]).map(|at| precision.of(at));
        put_line!(out, "{}, {x}, {y}, {z}", index + 1);
    };
    let brick = |bricks: &Bricks, index: usize, out: &mut Vec<u8>| {
        put!(out, "{}", bricks.elements[index].number);
        bricks.elements[index].nodes.iter().for_each(|node| put!(out, ", {}", node + 1));
        out.push(b'\n');
    };
    let heading = format!("*ELEMENT, TYPE={element}, ELSET=EALL\n").into_bytes();
    let mut end = Vec::new();
    sets(input, bricks, &mut end);
    bricks
        .materials
        .iter()
        .enumerate()
        .for_each(|(index, it)| material(input, it, &card_name(bricks, index), &mut end));
    sections(bricks, &mut end);
    vec![
        Run { heading: start, count: bricks.nodes.len(), line: Box::new(node) },
        Run { heading, count: bricks.elements.len(), line: Box::new(brick) },
        Run::text(end),
    ]
}

pub(super) fn omissions(bricks: &Bricks) -> Vec<String> {
    let is_elastic = |it: &&EquivalentMaterial| it.youngs_modulus.and(it.poissons_ratio).is_some();
    let lacking: Vec<&str> = bricks.materials.iter().filter(|it| !is_elastic(it)).map(|it| it.name.as_str()).collect();
    let advice = "the model must give a `youngs_modulus` and a `poissons_ratio`";
    Vec::from_iter(
        (!lacking.is_empty()).then(|| format!("the deck has no stiffness for {}: {advice}", listed(&lacking))),
    )
}

/// As in `EQ1_light`. The number keeps it unique.
fn card_name(bricks: &Bricks, material: usize) -> String {
    let name = bricks.materials[material].name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    format!("EQ{}_{name:.40}", material + 1)
}

/// The nodes at each extreme of the mesh, for boundary conditions, and the elements of each region.
fn sets(input: &ExportInput, bricks: &Bricks, out: &mut Vec<u8>) {
    let bounds = Aabb::around(bricks.nodes.iter().copied());
    let rounding = 1e-7 * bounds.size().norm();
    for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
        for (end, extreme) in [("MIN", bounds.min[axis]), ("MAX", bounds.max[axis])] {
            let there = bricks.nodes.iter().zip(1..).filter(|(node, _)| (node[axis] - extreme).abs() <= rounding);
            abaqus_set(out, "NSET", &format!("{name}{end}"), &there.map(|(_, number)| number).collect::<Vec<_>>());
        }
    }
    let mut regions = vec![Vec::new(); input.part.regions.len()];
    bricks.elements.iter().for_each(|brick| regions[brick.region].push(brick.number as u32));
    for (index, elements) in regions.iter().enumerate().filter(|(_, elements)| !elements.is_empty()) {
        put_line!(out, "** Region {}", ascii(&input.part.regions[index].name));
        abaqus_set(out, "ELSET", &format!("REGION{}", index + 1), elements);
    }
}

fn material(input: &ExportInput, material: &EquivalentMaterial, name: &str, out: &mut Vec<u8>) {
    let metres = input.part.unit.millimetres() / 1000.0;
    let gigapascal = 1e9 * metres.powi(2);
    put_line!(out, "** Relative density {:.4}\n*MATERIAL, NAME={name}", material.relative_density);
    if let Some([e1, e2, e3, nu12, nu13, nu23, g12, g13, g23]) = material.orthotropic {
        let [e1, e2, e3, g12, g13, g23] = [e1, e2, e3, g12, g13, g23].map(|modulus| modulus * gigapascal);
        put_line!(out, "*ELASTIC, TYPE=ENGINEERING CONSTANTS");
        put_line!(
            out,
            "{e1:.6e}, {e2:.6e}, {e3:.6e}, {nu12:.8}, {nu13:.8}, {nu23:.8}, {g12:.6e}, {g13:.6e}\n{g23:.6e}"
        );
    } else if let Some((youngs, poissons)) = material.youngs_modulus.zip(material.poissons_ratio) {
        put_line!(out, "*ELASTIC\n{:.6e}, {poissons:.6}", youngs * gigapascal);
    }
    let cards = [
        ("CONDUCTIVITY", material.conductivity, 1.0),
        ("DENSITY", material.density, 1000.0 * metres.powi(4)),
        ("SPECIFIC HEAT", material.specific_heat, metres.powi(-2)),
        ("EXPANSION", material.expansion, 1.0),
    ];
    for (card, value, factor) in cards {
        value.iter().for_each(|value| put_line!(out, "*{card}\n{:.6e}", value * factor));
    }
}

/// A section for each material and, where it is not isotropic, for each way that its elements are turned.
fn sections(bricks: &Bricks, out: &mut Vec<u8>) {
    let is_oriented = |brick: &Brick| bricks.materials[brick.material].orthotropic.is_some();
    let mut groups = IndexMap::<Vec<i32>, (&Brick, Vec<u32>)>::new();
    for brick in &bricks.elements {
        let axes = brick.axes.as_flattened().iter().filter(|_| is_oriented(brick));
        let key = axes.map(|cosine| (cosine * DIRECTIONS).round() as i32).chain([brick.material as i32]).collect();
        groups.entry(key).or_insert((brick, Vec::new())).1.push(brick.number as u32);
    }
    for ((first, elements), number) in groups.values().zip(1..) {
        abaqus_set(out, "ELSET", &format!("SECTION{number}"), elements);
        let mut orientation = String::new();
        if is_oriented(first) {
            let axes: Vec<String> = first.axes.as_flattened().iter().map(|cosine| format!("{cosine:.6}")).collect();
            put_line!(out, "*ORIENTATION, NAME=AXES{number}\n{}", axes.join(", "));
            orientation = format!(", ORIENTATION=AXES{number}");
        }
        put_line!(
            out,
            "*SOLID SECTION, ELSET=SECTION{number}, MATERIAL={}{orientation}",
            card_name(bricks, first.material)
        );
    }
}
