//! The pieces of SVG that a report's figures are made of.

use super::markup::escaped;
use crate::base::numbers::round_down;
use crate::sample::section::Section;

pub(super) const INK: &str = "#11161c";

pub(super) fn label([x, y]: [f64; 2], anchor: &str, text: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>", escaped(text))
}

pub(super) fn path(points: impl IntoIterator<Item = [f64; 2]>) -> String {
    points
        .into_iter()
        .enumerate()
        .map(|(index, [x, y])| format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' }))
        .collect()
}

/// The words are printed under it if it `is_captioned`, and are otherwise for screen readers alone.
pub(super) fn figure([width, height]: [f64; 2], drawing: &str, words: &str, is_captioned: bool) -> String {
    let words = escaped(words);
    let caption = if is_captioned { format!("<figcaption>{words}</figcaption>") } else { String::new() };
    format!(
        "<figure><svg role=\"img\" aria-label=\"{words}\" viewBox=\"0 0 {width} {height}\">{drawing}</svg>{caption}</figure>\n"
    )
}

/// The regions of a section that has `density` pixels to a unit of the drawing. `band` gives the width at which a
/// region's profile band is drawn.
pub(super) fn outlines(section: &Section, density: f64, band: impl Fn(usize) -> Option<f64>) -> String {
    let placed = |pixel: [f32; 2]| pixel.map(|it| (f64::from(it) + 0.5) / density);
    let mut svg = String::new();
    for outline in &section.outlines {
        let lines: String = outline.lines.iter().map(|line| path(line.iter().copied().map(placed))).collect();
        let band = band(outline.region)
            .map(|width| format!("stroke=\"#b9c0c8\" stroke-opacity=\".6\" stroke-width=\"{width}\""));
        for stroke in band.into_iter().chain([format!("stroke=\"{INK}\" stroke-width=\".7\"")]) {
            svg += &format!("<path d=\"{lines}\" fill=\"none\" stroke-linejoin=\"round\" {stroke}/>");
        }
    }
    svg
}

/// At the lower left of a drawing of this height, in which a unit of length takes `scale`.
pub(super) fn scale_bar(scale: f64, unit: &str, height: f64) -> String {
    let length = round_down(90.0 / scale);
    let bar = format!("<path d=\"M8 {}v4h{:.1}v-4\" fill=\"none\" stroke=\"{INK}\"/>", height - 12.0, length * scale);
    bar + &label([14.0 + length * scale, height - 10.0], "start", &format!("{length} {unit}"))
}
