//! What each scan shows: its porosity, its threshold on its histogram, and its largest pores.

use super::markup::{facts, note, number, table, text};
use crate::base::numbers::significant;
use crate::inspect::report::Report;
use crate::measure::volume::report::PorosityReport;

/// The histogram's width and height, in CSS pixels.
const PLOT: [f64; 2] = [600.0, 70.0];

impl Report<'_> {
    pub(super) fn porosity(&self) -> String {
        let scans = self.files.iter().filter_map(|file| Some((&file.name, file.porosity.as_deref()?)));
        scans.map(|(name, scan)| self.scan(name, scan)).collect()
    }

    fn scan(&self, name: &str, scan: &PorosityReport) -> String {
        let opening =
            [("File", name)].into_iter().chain(scan.serial.as_deref().map(|serial| ("Serial number", serial)));
        let rows = opening.chain(scan.facts.iter().map(|(name, words)| (name.as_str(), words.as_str())));
        let mut html = facts(rows.map(|row| vec![row]));
        html.extend(histogram(scan));
        if let [headings, pores @ ..] = &scan.pore_table(self.part.unit)[..]
            && !pores.is_empty()
        {
            let is_number = |column: usize| matches!(column, 2 | 3);
            let heading =
                |(column, it): (usize, &String)| if is_number(column) { format!("#{it}") } else { it.clone() };
            let headings: Vec<String> = headings.iter().enumerate().map(heading).collect();
            let cell = |(column, it): (usize, &String)| if is_number(column) { number(Some(it)) } else { text(it) };
            let row =
                |cells: &Vec<String>| format!("<tr>{}</tr>\n", cells.iter().enumerate().map(cell).collect::<String>());
            let headings: Vec<&str> = headings.iter().map(String::as_str).collect();
            html += &table("pores", &headings, &pores.iter().map(row).collect::<String>());
            html += &note("The largest pores. An open one reaches the air or the edge of the scan.");
        }
        html
    }
}

/// `None` for a scan that came segmented, which has only two bars.
fn histogram(scan: &PorosityReport) -> Option<String> {
    let histogram = &scan.histogram;
    let [least, most] = histogram.range.filter(|_| histogram.has_greys)?;
    let [width, height] = PLOT;
    let bins = histogram.counts.len() as f64;
    let x = |value: f64| ((value - histogram.start) / histogram.width / bins).clamp(0.0, 1.0) * width;
    let tallest = histogram.counts.iter().copied().fold(1.0, f64::max).ln_1p();
    let bar = |(bin, count): (usize, &f64)| {
        format!("V{:.1}H{:.1}", height * (1.0 - count.ln_1p() / tallest), (bin + 1) as f64 / bins * width)
    };
    let outline: String = histogram.counts.iter().enumerate().map(bar).collect();
    let threshold = x(scan.threshold.level);
    let [least, most] = [least, most].map(|value| significant(value, 6));
    let figure = format!(
        "<svg role=\"img\" aria-label=\"Histogram\" viewBox=\"-1 0 {} {}\" width=\"{width}\" font-size=\"10\" \
         style=\"max-width:100%;margin-top:8px\"><path d=\"M0 {height}{outline}V{height}Z\" fill=\"#9aa3ad\"/>\
         <path d=\"M{threshold:.1} 0V{height}\" stroke=\"#000\" stroke-width=\"1.5\"/>\
         <text y=\"{baseline}\">{least}</text><text x=\"{width}\" y=\"{baseline}\" text-anchor=\"end\">{most}</text></svg>\n",
        width + 2.0,
        height + 20.0,
        baseline = height + 14.0,
    );
    Some(
        figure + &note("The grey levels of the whole scan, counted on a logarithmic scale. The line is the threshold."),
    )
}
