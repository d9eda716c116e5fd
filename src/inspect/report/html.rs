//! The report as one HTML file that needs nothing else and runs nothing.

use super::{NO_VOIDS, Report, columns_read, hundredths, remarks, verdict_word};
use crate::base::error::Result;
use crate::base::numbers::significant;
use crate::inspect::{Probe, Verdict};

const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

pub(super) fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(text.replace(char::is_control, " "), |text, (sign, entity)| text.replace(*sign, entity))
}

/// A class and a sign, so that a verdict reads in black and white.
fn look(verdict: Option<Verdict>) -> (&'static str, &'static str) {
    match verdict {
        Some(Verdict::Pass) => ("pass", "✓"),
        Some(Verdict::Fail) => ("fail", "✕"),
        _ => ("other", "?"),
    }
}

fn text(content: &str) -> String {
    format!("<td>{}</td>", escaped(content))
}

fn number(content: Option<String>) -> String {
    format!("<td class=\"number\">{}</td>", content.unwrap_or_default())
}

fn share(used: Option<f64>) -> Option<String> {
    used.map(|used| format!("{:.0}", 100.0 * used))
}

/// Headings that start with `#` are of numbers.
fn table(class: &str, headings: &[&str], body: &str) -> String {
    let heading = |heading: &&str| match heading.strip_prefix('#') {
        Some(heading) => format!("<th class=\"number\">{heading}</th>"),
        None => format!("<th>{heading}</th>"),
    };
    format!(
        "<table class=\"{class}\"><thead><tr>{}</tr></thead>\n{body}</table>\n",
        headings.iter().map(heading).collect::<String>()
    )
}

fn facts<'a>(rows: impl Iterator<Item = Vec<(&'a str, &'a str)>>) -> String {
    let row = |pairs: Vec<(&str, &str)>| {
        let cells: String =
            pairs.iter().map(|(name, value)| format!("<th>{}</th>{}", escaped(name), text(value))).collect();
        format!("<tr>{cells}</tr>\n")
    };
    format!("<table class=\"facts\">{}</table>\n", rows.map(row).collect::<String>())
}

impl Report<'_> {
    pub fn html(&self) -> Result<String> {
        let (part, options, summary) = (self.part, self.options, &self.findings.summary);
        let [name, number, revision] =
            [&part.name, &part.part_number, &part.revision].map(|it| it.as_deref().unwrap_or_default());
        let serials = self.serials().join(", ");
        let identity = [
            vec![("Part", name), ("Report", options.id.as_str())],
            vec![("Part number", number), ("Inspector", &options.inspector)],
            vec![("Revision", revision), ("Instrument", &options.instrument)],
            vec![("Serial number", &serials), ("Date", &options.date)],
        ];
        let settings = self.settings();
        let (class, sign) = look(Some(summary.verdict));
        let voids = if summary.solid_only { format!("<p>{NO_VOIDS}</p>") } else { String::new() };
        Ok([
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">".to_owned(),
            format!("<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">"),
            "<meta name=\"viewport\" content=\"width=device-width\">".to_owned(),
            format!("<title>Inspection report {}</title>", escaped(&[name, &serials].join(" "))),
            format!("<style>{}@page {{ @bottom-left {{ content: \"Specification {}\"; font: 8pt sans-serif }} }}</style></head><body>\n<h1>Inspection report</h1>", include_str!("report.css"), &self.fingerprint[..8]),
            facts(identity.into_iter()),
            facts([vec![("Fingerprint", self.identity().as_str())]].into_iter()),
            format!("<p class=\"verdict {class}\"><b>{sign} {}</b> {}</p>{voids}", summary.verdict, escaped(&summary.reason)),
            self.warnings.iter().map(|warning| format!("<p>{}</p>", escaped(warning))).collect(),
            self.serial_table(),
            self.region_table(),
            "<h2>Settings</h2>".to_owned(),
            facts(settings.iter().map(|(name, value)| vec![(name.as_str(), value.as_str())])),
            self.sources(),
            "<div class=\"signatures\"><p>Inspected by: signature and date</p><p>Approved by: signature and date</p></div>".to_owned(),
            self.figures()?,
            self.reading_table(),
            format!(
                "<p class=\"note\">Made by Transect {} from the specification {}. A verdict holds for the points that were measured.</p></body></html>\n",
                env!("CARGO_PKG_VERSION"),
                &self.fingerprint[..8]
            ),
        ]
        .join("\n"))
    }

    fn serial_table(&self) -> String {
        let serials = &self.findings.summary.serials;
        let rows = serials.iter().map(|it| {
            let (class, sign) = look(Some(it.verdict));
            let (serial, count) = (text(it.serial.as_deref().unwrap_or("none")), number(Some(it.readings.to_string())));
            format!("<tr>{serial}{count}<td class=\"{class}\">{sign} {}</td>{}</tr>\n", it.verdict, text(&it.reason))
        });
        let headings = ["Serial number", "#Readings", "Verdict", "Reason"];
        if serials.len() > 1 {
            format!("<h2>Parts</h2>{}", table("", &headings, &rows.collect::<String>()))
        } else {
            String::new()
        }
    }

    fn region_table(&self) -> String {
        let rows = self.findings.summary.regions.iter().zip(&self.part.regions).map(|(tally, region)| {
            let frames =
                region.tolerances.iter().map(|it| format!("{} {}", self.part.component_name(it.component), it.written));
            let void = region.max_void.map(|most| format!("void ≤ {most}"));
            let profile = region.profile.map(|width| format!("profile {width} {}", self.part.unit.name()));
            let frames: Vec<String> = frames.chain(void).chain(profile).collect();
            let name = format!("{}{}", tally.name, if tally.counted { "" } else { " (not in the scope)" });
            let counts: String =
                [tally.pass, tally.fail, tally.other].map(|count| number(Some(count.to_string()))).concat();
            let frames = if frames.is_empty() { "none".to_owned() } else { frames.join("; ") };
            format!("<tr>{}{}{counts}{}</tr>\n", text(&name), text(&frames), number(share(tally.used)))
        });
        let headings =
            ["Region", "Tolerances (total width, as a fraction)", "#Pass", "#Fail", "#Other", "#Most used, %"];
        format!("<h2>Regions</h2>{}", table("", &headings, &rows.collect::<String>()))
    }

    fn sources(&self) -> String {
        let mut html = String::from("<h2>Sources</h2>");
        for file in &self.files {
            html += &format!(
                "<p><b>{}</b>: {} readings. Positions: {}.<br><span class=\"note\">Columns: {}. {}<br>SHA-256 <code>{}</code></span></p>\n",
                escaped(&file.name),
                file.readings,
                escaped(&file.positions.replace('`', "\"")),
                escaped(&columns_read(file)),
                escaped(&file.notes.join(" ").replace('`', "\"")),
                file.sha256
            );
        }
        let of_files = self.findings.results.readings.ranges().last().map_or(0, |range| range.end);
        let typed = self.findings.indices().filter(|&index| index >= of_files).count();
        html.extend((typed > 0).then(|| format!("<p>Typed by hand: {typed}.</p>")));
        html
    }

    fn reading_table(&self) -> String {
        let (indices, points): (Vec<usize>, Vec<Probe>) = self.findings.each_probe().unzip();
        let has_probability = points.iter().any(|point| point.probability.is_some());
        let has_fit = points.iter().any(|point| point.fit.is_some());
        let place = format!("At, {}", self.part.unit.name());
        let mut headings = vec!["No.", &place, "Region", "Material", "#Nominal", "#Zone", "#Measured", "#Used"];
        headings.extend(has_probability.then_some("#Conforms"));
        headings.push("Verdict");
        let reading = |(index, point): (usize, &Probe)| {
            let shown = point.materials.iter().filter(|(_, it)| it.zone.is_some() || it.measured.is_some());
            let mut lines: Vec<String> = shown
                .map(|(name, it)| {
                    let zone = it.zone.map(|zone| zone.map(hundredths).join(" – "));
                    let mut cells = vec![it.nominal.map(hundredths), zone, it.measured.map(hundredths), share(it.used)];
                    cells.extend(
                        has_probability
                            .then(|| it.probability.map(|it| format!("{:.1}", (1000.0 * it).floor() / 10.0))),
                    );
                    text(name) + &cells.into_iter().map(number).collect::<String>()
                })
                .collect();
            if lines.is_empty() {
                lines.push(format!("<td colspan=\"{}\"></td>", headings.len() - 4));
            }
            let serial = point.serial.as_deref().filter(|_| self.findings.summary.serials.len() > 1);
            let names = serial.map(|serial| format!("Serial {serial}. ")).into_iter();
            let names: String = names.chain(point.label.as_ref().map(|label| format!("{label}. "))).collect();
            let at = point.at.map(|coordinate| significant(coordinate, 6)).join(", ");
            let spanning = |content: &str| format!("<td rowspan=\"{}\">{}</td>", lines.len(), escaped(content));
            let front = [(index + 1).to_string(), at, point.regions.join(", ")].map(|it| spanning(&it)).concat();
            let (class, sign) = look(point.verdict);
            let verdict =
                format!("<td rowspan=\"{}\" class=\"{class}\">{sign} {}</td>", lines.len(), verdict_word(point));
            let mut html = format!("<tbody><tr>{front}{}{verdict}</tr>", lines[0]);
            html.extend(lines[1..].iter().map(|line| format!("<tr>{line}</tr>")));
            let fit = point.fit.map(|fit| {
                format!(
                    "Residual {:.2} wt%, total {:.1} %, fit ±{} %.",
                    fit.residual,
                    100.0 * fit.total,
                    hundredths(fit.uncertainty)
                )
            });
            let remarks = format!("{names}{} {}", remarks(point), fit.unwrap_or_default());
            if !remarks.trim().is_empty() {
                html += &format!(
                    "<tr><td></td><td class=\"note\" colspan=\"{}\">{}</td></tr>",
                    headings.len() - 1,
                    escaped(&remarks)
                );
            }
            html + "</tbody>\n"
        };
        let mut key = format!(
            "Fractions are per cent by {}. Used is the way from nominal to the limit, in per cent.",
            self.part.basis.name()
        );
        key.extend(has_probability.then_some(" Conforms is the probability of conformity, in per cent."));
        key.extend(has_fit.then_some(" The fit's ± is one standard uncertainty."));
        let body: String = indices.into_iter().zip(&points).map(reading).collect();
        format!("<h2>Every reading</h2><p class=\"note\">{key}</p>{}", table("readings", &headings, &body))
    }
}
