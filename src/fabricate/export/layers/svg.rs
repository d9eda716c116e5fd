//! Layers side by side on one sheet, at true size. Within its group, each has the machine's own x and y.

use super::paths::{PathJob, Paths};
use crate::fabricate::export::text::{put, put_line, xml};
use crate::fabricate::slice::contours::Loop;

pub(super) const END: &str = "</svg>\n";

/// Around each layer, and for its caption.
fn margin(job: &PathJob) -> f64 {
    job.bounds.size().xy().norm() / 16.0
}

/// The size of a layer's place, and how many there are in a row.
fn places(job: &PathJob) -> ([f64; 2], usize) {
    let size = job.bounds.size();
    let [width, depth] = [size.x.max(9.0 * margin(job)), size.y].map(|side| side + 2.0 * margin(job));
    let count = job.layers.chosen.len();
    ([width, depth], ((count as f64 * depth / width).sqrt().ceil() as usize).clamp(1, count))
}

fn open(job: &PathJob, size: [f64; 2], out: &mut Vec<u8>) {
    let part = job.part();
    let [width, height] = size.map(|side| job.precision.of(side));
    let [across, down] = size.map(|side| (side * part.unit.millimetres()) as f32);
    put_line!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    put_line!(out, "<!-- {} -->", job.input.stamp());
    put!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{across}mm" height="{down}mm" "#);
    put!(out, r#"viewBox="0 0 {width} {height}" stroke-linejoin="round" "#);
    put_line!(out, r#"data-units="{}" data-basis="{}">"#, part.unit.name(), part.basis.name());
    put_line!(out, "<title>{}</title>", xml(job.input.title()));
}

pub(super) fn start(job: &PathJob, out: &mut Vec<u8>) {
    let ([width, depth], columns) = places(job);
    open(job, [width * columns as f64, depth * job.layers.chosen.len().div_ceil(columns) as f64], out);
}

pub(super) fn layer(job: &PathJob, paths: &Paths, out: &mut Vec<u8>) {
    let ([width, depth], columns) = places(job);
    let place = paths.layer - job.layers.chosen.start;
    let corner = [(place % columns) as f64 * width, (place / columns) as f64 * depth].map(|at| at + margin(job));
    let [x, y, size, top] =
        [corner[0], corner[1] - margin(job) / 4.0, margin(job) / 2.0, job.layers.heights.of(paths.layer)[1]];
    let [x, y, size, top] = [x, y, size, top].map(|length| job.precision.of(length));
    put!(out, r#"<text x="{x}" y="{y}" font-family="sans-serif" font-size="{size}">"#);
    put_line!(out, "Layer {}, up to {top} {}</text>", paths.layer, job.part().unit.name());
    group(job, paths, corner, out);
}

/// A whole file of one layer, with no caption.
pub(super) fn alone(job: &PathJob, paths: &Paths) -> Vec<u8> {
    let mut out = Vec::new();
    let margin = margin(job) / 16.0;
    open(job, job.bounds.size().xy().add_scalar(2.0 * margin).into(), &mut out);
    group(job, paths, [margin; 2], &mut out);
    out.extend(END.as_bytes());
    out
}

fn group(job: &PathJob, paths: &Paths, corner: [f64; 2], out: &mut Vec<u8>) {
    let number = |value: f64| job.precision.of(value);
    let data = |out: &mut Vec<u8>, loops: &[Loop]| {
        for line in loops {
            for (index, &[x, y]) in line[..line.len() - 1].iter().enumerate() {
                put!(out, "{}{} {}", if index == 0 { 'M' } else { 'L' }, number(x), number(y));
            }
            out.push(b'Z');
        }
    };
    let [bottom, top] = job.layers.heights.of(paths.layer).map(number);
    let pen = margin(job) / 32.0;
    let [x, y] = [corner[0] - job.bounds.min.x, corner[1] + job.bounds.max.y].map(number);
    put!(out, r#"<g id="layer-{}" data-bottom="{bottom}" data-top="{top}" "#, paths.layer);
    put_line!(out, r#"transform="matrix(1 0 0 -1 {x} {y})">"#);
    for fill in &paths.fills {
        let body = job.bodies().body(fill.label);
        let name = xml(&body.name(job.part()));
        let color = body.color(job.part());
        let width = number(pen.min(fill.spacing / 3.0));
        let opacity = if fill.hatching.is_empty() { 0.8 } else { 0.2 };
        put_line!(out, r#"<g data-body="{name}" stroke="{color}" stroke-width="{width}"><title>{name}</title>"#);
        put!(out, r#"<path class="contour" fill="{color}" fill-opacity="{opacity}" d=""#);
        data(out, &fill.contours);
        if !fill.hatching.is_empty() {
            put!(out, "\"/>\n<path class=\"hatch\" fill=\"none\" d=\"");
            for [[x0, y0], [x1, y1]] in fill.hatching.iter().map(|line| line.map(|point| point.map(number))) {
                put!(out, "M{x0} {y0}L{x1} {y1}");
            }
        }
        put_line!(out, "\"/></g>");
    }
    if !job.has_outline {
        return put_line!(out, "</g>");
    }
    put!(out, r##"<path class="outline" fill="none" stroke="#1a2129" stroke-width="{}" d=""##, number(pen));
    data(out, &paths.outline);
    put_line!(out, "\"/></g>");
}
