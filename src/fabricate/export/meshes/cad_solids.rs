//! Keeps the solids of a CAD file as 3MF, with a triangle set for each face.

use std::fmt::Write;

use quick_xml::escape::escape;
use serde::Deserialize;

use super::container::entries;
use crate::base::archive::zipped;
use crate::base::error::Result;
use crate::part::Color;

const MODEL_START: &str = concat!(
    r#"<?xml version="1.0" encoding="UTF-8"?><model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" "#,
    r#"xmlns:t="http://schemas.microsoft.com/3dmanufacturing/trianglesets/2021/07"><resources>"#,
);

/// One solid, cut into triangles, in millimetres.
#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct CadSolid {
    name: String,
    /// Red, green and blue, from 0 to 1.
    color: Option<[f64; 3]>,
    /// Three for each vertex.
    coordinates: Vec<f64>,
    /// Three for each triangle.
    corners: Vec<u32>,
    /// The first and the last triangle of each face, which are the wrong way round if it has none.
    faces: Vec<[i32; 2]>,
}

pub(crate) fn write(solids: &[CadSolid]) -> Result<Vec<u8>> {
    let mut model = MODEL_START.to_owned();
    // Writing to a string cannot fail.
    let _ = write_model(&mut model, solids);
    zipped(&entries(&model).map(|(name, text)| (name.to_owned(), text.as_bytes())))
}

fn write_model(out: &mut String, solids: &[CadSolid]) -> std::fmt::Result {
    for (solid, id) in solids.iter().zip(1..) {
        let mut property = String::new();
        if let Some(color) = solid.color.map(|color| Color(color.map(|channel| (255.0 * channel).round() as u8))) {
            let group = solids.len() + id;
            write!(
                out,
                r#"<basematerials id="{group}"><base name="colour {color}" displaycolor="{color}"/></basematerials>"#
            )?;
            property = format!(r#" pid="{group}" pindex="0""#);
        }
        let name = solid.name.replace(char::is_control, " ");
        writeln!(out, r#"<object id="{id}" name="{}"{property}><mesh><vertices>"#, escape(name))?;
        for [x, y, z] in solid.coordinates.as_chunks().0 {
            writeln!(out, r#"<vertex x="{x}" y="{y}" z="{z}"/>"#)?;
        }
        out.push_str("</vertices><triangles>");
        for [a, b, c] in solid.corners.as_chunks().0 {
            writeln!(out, r#"<triangle v1="{a}" v2="{b}" v3="{c}"/>"#)?;
        }
        out.push_str("</triangles><t:trianglesets>");
        for ([first, last], face) in solid.faces.iter().zip(1..) {
            write!(out, r#"<t:triangleset name="face {face}" identifier="face{face}">"#)?;
            if first <= last {
                write!(out, r#"<t:refrange startindex="{first}" endindex="{last}"/>"#)?;
            }
            out.push_str("</t:triangleset>\n");
        }
        out.push_str("</t:trianglesets></mesh></object>");
    }
    out.push_str("</resources><build>");
    (1..=solids.len()).try_for_each(|id| write!(out, r#"<item objectid="{id}"/>"#))?;
    out.write_str("</build></model>")
}
