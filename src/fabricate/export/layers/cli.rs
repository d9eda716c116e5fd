//! Common Layer Interface, in ASCII. It knows no materials, so each body is a labelled part.

use super::paths::{PathJob, Paths};
use crate::fabricate::export::text::{Precision, ascii, put, put_line};
use crate::fabricate::slice::contours::{Loop, area};

pub(super) const END: &str = "$$GEOMETRYEND\n";

/// The id of the outer boundary, which comes after those of the bodies.
fn outline_id(job: &PathJob) -> usize {
    job.bodies().list.len() + 1
}

pub(super) fn start(job: &PathJob, out: &mut Vec<u8>) {
    let part = job.part();
    let layers = &job.layers;
    let millimetres = job.part().unit.millimetres();
    put_line!(out, "$$HEADERSTART\n$$ASCII\n$$UNITS/{millimetres}\n$$VERSION/200");
    put_line!(out, "// {}. Fractions are by {}. //", job.input.stamp(), part.basis.name());
    for (index, body) in job.bodies().list.iter().enumerate() {
        put_line!(out, "$$LABEL/{},{}", index + 1, ascii(&body.name(part)));
    }
    if job.has_outline {
        put_line!(out, "$$LABEL/{},outer boundary", outline_id(job));
    }
    let (bottom, top) = (layers.heights.of(layers.chosen.start)[0], layers.heights.of(layers.chosen.end - 1)[1]);
    let precision = Precision::for_length(part.size() * millimetres / 1e4);
    let corners = [job.bounds.min.x, job.bounds.min.y, bottom, job.bounds.max.x, job.bounds.max.y, top];
    put_line!(out, "$$DIMENSION/{}", corners.map(|side| precision.of(side * millimetres).to_string()).join(","));
    put_line!(out, "$$LAYERS/{}\n$$HEADEREND\n$$GEOMETRYSTART", layers.chosen.len());
}

pub(super) fn layer(job: &PathJob, paths: &Paths, out: &mut Vec<u8>) {
    let points = |out: &mut Vec<u8>, points: &[[f64; 2]]| {
        points.as_flattened().iter().for_each(|&coordinate| put!(out, ",{}", job.precision.of(coordinate)));
        out.push(b'\n');
    };
    let polylines = |out: &mut Vec<u8>, id: usize, loops: &[Loop]| {
        for line in loops {
            put!(out, "$$POLYLINE/{id},{},{}", u8::from(area(line) > 0.0), line.len());
            points(out, line);
        }
    };
    put_line!(out, "$$LAYER/{}", job.precision.of(job.layers.heights.of(paths.layer)[1]));
    polylines(out, outline_id(job), &paths.outline);
    for fill in &paths.fills {
        polylines(out, fill.label.into(), &fill.contours);
        if !fill.hatching.is_empty() {
            put!(out, "$$HATCHES/{},{}", fill.label, fill.hatching.len());
            points(out, fill.hatching.as_flattened());
        }
    }
}
