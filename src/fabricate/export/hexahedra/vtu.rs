//! The hexahedra as a VTK unstructured grid, with an array of cell values for each property.

use super::bricks::{Bricks, Line, Run};
use crate::fabricate::export::ExportInput;
use crate::fabricate::export::text::{comment, put_line};

const HEXAHEDRON: u8 = 12;

pub(super) fn runs(input: &ExportInput, bricks: &Bricks) -> Vec<Run> {
    let cells = bricks.elements.len();
    let mut start = Vec::new();
    let out = &mut start;
    put_line!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- {} -->", input.stamp());
    put_line!(out, "<!-- Lengths are in {}, moduli in GPa and densities in g/cm3. -->", input.part.unit.name());
    put_line!(out, r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian"><UnstructuredGrid>"#);
    for (material, number) in bricks.materials.iter().zip(1..) {
        put_line!(out, "<!-- Material {number} is {} -->", comment(&material.name));
    }
    put_line!(out, r#"<Piece NumberOfPoints="{}" NumberOfCells="{cells}"><Points>"#, bricks.nodes.len());
    put_line!(out, r#"<DataArray type="Float64" NumberOfComponents="3" format="ascii">"#);
    let node = |bricks: &Bricks, index: usize, out: &mut Vec<u8>| {
        let [x, y, z]: [f64; 3] = bricks.nodes[index].into();
        put_line!(out, "{x} {y} {z}");
    };
    // Each array closes the one before it. `between` are the tags that come between the two.
    let array = |between: &str, kind: &str, name: &str, line: Line| {
        let heading = format!("</DataArray>{between}\n<DataArray type=\"{kind}\" Name=\"{name}\" format=\"ascii\">\n");
        Run { heading: heading.into_bytes(), count: cells, line }
    };
    let corners: Line = Box::new(|bricks, index, out| {
        put_line!(out, "{}", bricks.elements[index].nodes.map(|node| node.to_string()).join(" "));
    });
    let material: Line = Box::new(|bricks, index, out| put_line!(out, "{}", bricks.elements[index].material + 1));
    let mut runs = vec![
        Run { heading: start, count: bricks.nodes.len(), line: Box::new(node) },
        array("</Points><Cells>", "Int32", "connectivity", corners),
        array("", "Int32", "offsets", Box::new(|_, index, out| put_line!(out, "{}", 8 * (index + 1)))),
        array("", "UInt8", "types", Box::new(|_, _, out| put_line!(out, "{HEXAHEDRON}"))),
        array("</Cells><CellData>", "Int32", "material", material),
        array(
            "",
            "Int32",
            "element",
            Box::new(|bricks, index, out| put_line!(out, "{}", bricks.elements[index].number)),
        ),
    ];
    for (property, name) in bricks.known_properties() {
        let value: Line = Box::new(move |bricks, index, out| {
            put_line!(
                out,
                "{}",
                property(&bricks.materials[bricks.elements[index].material]).unwrap_or_default() as f32
            );
        });
        runs.push(array("", "Float32", name, value));
    }
    runs.push(Run::text(b"</DataArray></CellData></Piece></UnstructuredGrid></VTKFile>\n".to_vec()));
    runs
}
