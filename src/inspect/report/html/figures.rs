//! A report's sections and zone plots, as SVG.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::drawing::{figure, label, outlines, path, scale_bar};
use super::markup::{self, escaped};
use crate::base::error::Result;
use crate::base::numbers::{round_down, significant};
use crate::base::{numbers, picture};
use crate::field::{Aabb, Vec3};
use crate::inspect::plot::{self, Band, LinePlot};
use crate::inspect::report::Report;
use crate::inspect::{Probe, Verdict};
use crate::sample::section::{self, Frame, SectionRequest, Shading};

const MOST_MARKS: usize = 400;
/// Materials with a plot of their own.
const MOST_PLOTTED: usize = 8;
const SECTION: [usize; 2] = [340, 270];
/// Pixels of a section's picture to a unit of its drawing.
const DENSITY: usize = 2;
const PLOT: [f64; 2] = [690.0, 170.0];
/// Left, right, top and bottom.
const MARGINS: [f64; 4] = [46.0, 24.0, 18.0, 32.0];
const SERIAL_COLORS: [&str; 6] = ["#fff", "#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442"];
const UNCOUNTED: &str = "#9aa3ad";

/// Maps a plot's values to its drawing.
struct Axes {
    x: [f64; 2],
    y: [f64; 2],
}

impl Axes {
    fn at(&self, x: f64, y: f64) -> [f64; 2] {
        let [left, right, top, bottom] = MARGINS;
        let share = |value: f64, [low, high]: [f64; 2]| (value - low) / (high - low);
        [
            left + share(x, self.x) * (PLOT[0] - left - right),
            PLOT[1] - bottom - share(y, self.y) * (PLOT[1] - top - bottom),
        ]
    }

    /// The vertical axis is of fractions, and is labelled in per cent.
    fn drawn(&self, across: &str, up: &str, least_step: f64) -> String {
        let ticks = |[low, high]: [f64; 2], step: f64| {
            ((low / step).ceil() as i64..=(high / step + 1e-9).floor() as i64).map(move |tick| tick as f64 * step)
        };
        let ([left, bottom], [right, top]) = (self.at(self.x[0], self.y[0]), self.at(self.x[1], self.y[1]));
        let mut svg = String::new();
        for tick in ticks(self.y, round_down((self.y[1] - self.y[0]) / 3.0)) {
            let y = self.at(0.0, tick)[1];
            svg += &format!("<path d=\"M{left} {y:.1}H{right}\" stroke=\"#d9dee4\"/>");
            svg += &label([left - 5.0, y], "end", &significant(100.0 * tick, 6));
        }
        for tick in ticks(self.x, round_down((self.x[1] - self.x[0]) / 6.0).max(least_step)) {
            svg += &label([self.at(tick, 0.0)[0], bottom + 9.0], "middle", &significant(tick, 6));
        }
        svg += &label([(left + right) / 2.0, bottom + 23.0], "middle", across);
        svg + &format!(
            "<g transform=\"translate(8 {}) rotate(-90)\">{}</g>",
            (top + bottom) / 2.0,
            label([0.0; 2], "middle", up)
        )
    }
}

fn marker([x, y]: [f64; 2], verdict: Option<Verdict>, fill: &str) -> String {
    let shape = match verdict {
        Some(Verdict::Pass) => "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
        Some(Verdict::Fail) => "m-5-3l2-2 3 3 3-3 2 2-3 3 3 3-2 2-3-3-3 3-2-2 3-3z",
        _ => "m0-4.5l4.5 8h-9z",
    };
    format!("<path d=\"M{x:.1} {y:.1}{shape}\" fill=\"{fill}\" class=\"mark\"/>")
}

impl Report<'_> {
    pub(super) fn figures(&self) -> Result<String> {
        let findings = self.findings;
        // Cells have pictures of their own.
        if findings.points().next().is_none() && !findings.shown.is_empty() {
            return Ok(String::new());
        }
        let marked = findings.thinned(MOST_MARKS);
        let probes = findings.probes(&marked);
        let marks: Vec<(usize, &Probe)> = marked.into_iter().zip(&probes).collect();
        let inside = findings.points().filter(|&index| findings.outcome(index).is_inside);
        let inside: Vec<Vec3> = inside.map(|index| findings.at(index).into()).collect();
        let spread = if inside.is_empty() { self.part.bounds } else { Aabb::around(inside.iter().copied()) };
        // The planes that come nearest to holding the readings, through the worst of them.
        let worst = marks.iter().rfind(|(_, point)| !point.regions.is_empty());
        let through = worst.map_or(spread.centre(), |(_, point)| point.at.into());
        let mut normals = [1, 0, 2];
        normals.sort_by(|&a, &b| spread.size()[a].total_cmp(&spread.size()[b]));
        let sections = [self.section(normals[0], through, &marks)?, self.section(normals[1], through, &marks)?];
        let sections = format!("<div class=\"pair\">{}</div>{}", sections.concat(), self.key(marks.len()));

        let is_shown = |&component: &usize| {
            marks.iter().any(|(_, point)| point.materials.get_index(component).is_some_and(|(_, it)| it.zone.is_some()))
        };
        let line = self.line_through(&inside);
        let plot = line.map(|line| plot::along(self.part, line, None, self.findings)).transpose()?;
        let along = line.zip(plot).filter(|(_, plot)| 2 * plot.on_line > inside.len());
        let mut zones = String::new();
        for component in (0..=self.part.void()).filter(is_shown).take(MOST_PLOTTED) {
            zones.extend(along.as_ref().map(|(line, plot)| self.zone_plot(component, *line, plot)));
            zones += &self.deviation_plot(component, &marks);
        }
        Ok(markup::section("Sections", &sections) + &markup::section("Zones", &zones))
    }

    fn color(&self, component: usize) -> String {
        self.part.materials.get(component).map_or("#8a939e".to_owned(), |material| material.color.to_string())
    }

    fn is_counted(&self, index: usize) -> bool {
        self.findings.outcome(index).is_in_scope && !self.findings.set_aside.contains_key(&index)
    }

    /// Of a reading's marker.
    fn fill(&self, index: usize) -> &'static str {
        match self.findings.outcome(index).verdict {
            _ if !self.is_counted(index) => UNCOUNTED,
            _ if self.has_several_parts() => SERIAL_COLORS[self.findings.serial_of(index) % SERIAL_COLORS.len()],
            Some(Verdict::Pass) => "#fff",
            Some(Verdict::Fail) => "#ff5a4d",
            _ => "#ffd66b",
        }
    }

    fn key(&self, shown: usize) -> String {
        let item = |color: &str, name: &str| {
            format!("<span style=\"color:{color};text-shadow:0 0 1px #000\">■</span> {} &nbsp; ", escaped(name))
        };
        let mut key: String =
            self.part.materials.iter().enumerate().map(|(index, it)| item(&self.color(index), &it.name)).collect();
        let serials = &self.findings.summary.serials;
        for (color, it) in SERIAL_COLORS.iter().zip(serials).filter(|_| serials.len() > 1) {
            key += &item(color, &it.serial.as_ref().map_or("no serial number".to_owned(), |it| format!("serial {it}")));
        }
        key.extend((serials.len() > SERIAL_COLORS.len()).then_some("(further parts repeat these colours) &nbsp; "));
        let has_uncounted = self.findings.indices().any(|index| !self.is_counted(index));
        key.extend(has_uncounted.then(|| item(UNCOUNTED, "not counted")));
        key += "○ pass &nbsp; ✕ fail &nbsp; △ any other verdict. Faint readings lie off the plane.";
        key.extend(
            self.part.regions.iter().any(|it| it.profile.is_some()).then_some(" Pale strips are profile bands."),
        );
        key.extend(
            (shown < self.findings.points().count()).then_some(" Where readings crowd, only the worst are drawn."),
        );
        format!("<p class=\"note\">{key}</p>")
    }

    fn section(&self, normal: usize, through: Vec3, marks: &[(usize, &Probe)]) -> Result<String> {
        let (part, [width, height]) = (self.part, SECTION.map(|side| side as f64));
        let [right, up] = [[1, 2], [0, 2], [0, 1]][normal];
        let mut centre = part.bounds.centre();
        centre[normal] = through[normal];
        let size = part.bounds.size();
        let scale = ((width - 16.0) / size[right]).min((height - 44.0) / size[up]);
        let [columns, rows] = SECTION.map(|side| side * DENSITY);
        let [right_axis, up_axis] = [right, up].map(|axis| Vec3::ith(axis, 1.0).into());
        let frame = Frame {
            centre: centre.into(),
            right: right_axis,
            up: up_axis,
            pixel: 1.0 / (scale * DENSITY as f64),
            width: columns,
            height: rows,
        };
        let picture = section::draw(
            part,
            &SectionRequest { frame, shading: Shading::Mixed, hidden: Vec::new(), annotated: true },
        )?;
        let png = STANDARD.encode(picture::encoded(&picture.rgba, columns, rows)?);
        let mut svg = format!("<image width=\"{width}\" height=\"{height}\" href=\"data:image/png;base64,{png}\"/>");
        let placed = |pixel: [f32; 2]| pixel.map(|it| (f64::from(it) + 0.5) / DENSITY as f64);
        svg += &outlines(&picture, DENSITY as f64, |region| part.regions[region].profile.map(|width| width * scale));
        svg += "<g class=\"on-part\">";
        svg.extend(
            picture
                .labels
                .iter()
                .filter(|it| it.room > 10.0)
                .map(|it| label(placed(it.at), "middle", &part.regions[it.region].name)),
        );
        svg += "</g>";
        for (index, point) in marks {
            let offset = Vec3::from(point.at) - centre;
            let at = [width / 2.0 + offset[right] * scale, height / 2.0 - offset[up] * scale];
            let opacity = if offset[normal].abs() <= part.size() / 200.0 { 1.0 } else { 0.4 };
            let is_named = marks.len() <= 12 || (point.verdict == Some(Verdict::Fail) && marks.len() <= 60);
            let name = is_named.then(|| label([at[0] + 7.0, at[1]], "start", &(index + 1).to_string()));
            let name = name.map(|name| format!("<g class=\"on-part\">{name}</g>")).unwrap_or_default();
            let marker = marker(at, point.verdict, self.fill(*index));
            svg += &format!("<g opacity=\"{opacity}\">{marker}{name}</g>");
        }
        let unit = part.unit.name();
        svg += &scale_bar(scale, unit, height);
        let [normal_name, right, up] = [normal, right, up].map(|axis| ["x", "y", "z"][axis]);
        let caption = format!(
            "Nominal composition at {normal_name} = {} {unit}; {right} to the right, {up} up.",
            significant(centre[normal], 6)
        );
        Ok(figure([width, height], &svg, &caption, true))
    }

    /// The line through the two readings that are farthest apart, from bound to bound of the part.
    fn line_through(&self, points: &[Vec3]) -> Option<[Vec3; 2]> {
        let farthest =
            |from: Vec3| points.iter().copied().max_by(|a, b| (a - from).norm().total_cmp(&(b - from).norm()));
        let end = farthest(*points.first()?)?;
        let start = farthest(end)?;
        let (along, bounds) = ((end - start).try_normalize(self.part.closeness())?, self.part.bounds);
        let (mut before, mut after) = (f64::NEG_INFINITY, f64::INFINITY);
        for axis in (0..3).filter(|&axis| along[axis].abs() > 1e-9) {
            let [a, b] = [bounds.min, bounds.max].map(|side| (side[axis] - start[axis]) / along[axis]);
            (before, after) = (before.max(a.min(b)), after.min(a.max(b)));
        }
        Some([start + along * before.min(0.0), start + along * after.max((end - start).norm())])
    }

    fn zone_plot(&self, component: usize, line: [Vec3; 2], plot: &LinePlot) -> String {
        let (axes, color, name) =
            (Axes { x: plot.window, y: [0.0, 1.0] }, self.color(component), self.part.component_name(component));
        let mut svg = axes.drawn(
            &format!("Distance, {}", self.part.unit.name()),
            &format!("% by {}", self.part.basis.name()),
            0.0,
        );
        let strip = |stations: &[plot::Station]| {
            [&stations[0], &stations[stations.len() - 1]].map(|it| axes.at(it.distance, 1.0))
        };
        for run in plot.stations.chunk_by(|a, b| a.in_band == b.in_band).filter(|run| run[0].in_band) {
            let [[left, top], [right, _]] = strip(run);
            svg += &format!(
                "<path d=\"M{left:.1} {top}H{right:.1}V{}H{left:.1}z\" fill=\"#b9c0c8\" opacity=\".4\"/>",
                axes.at(0.0, 0.0)[1]
            );
        }
        for run in plot.stations.chunk_by(|a, b| a.region == b.region) {
            let ([[left, top], [right, _]], region) =
                (strip(run), run[0].region.map_or("", |it| &self.part.regions[it].name));
            svg += &format!("<path d=\"M{right:.1} {}V{}\" stroke=\"#d9dee4\"/>", top - 14.0, axes.at(0.0, 0.0)[1]);
            svg.extend(
                (right - left > 6.0 * region.len() as f64)
                    .then(|| label([(left + right) / 2.0, top - 9.0], "middle", region)),
            );
        }
        let bands: Vec<(f64, Option<&Band>)> =
            plot.stations.iter().map(|it| (it.distance, it.components.get(component))).collect();
        let zone = |band: Option<&Band>| band.and_then(|band| band.zone);
        for run in bands.chunk_by(|a, b| (a.1.is_some(), zone(a.1).is_some()) == (b.1.is_some(), zone(b.1).is_some())) {
            let limit = |end: usize| {
                run.iter().filter_map(|&(distance, band)| Some(axes.at(distance, zone(band)?[end]))).collect::<Vec<_>>()
            };
            let area = path(limit(0).into_iter().chain(limit(1).into_iter().rev()));
            let nominal = path(run.iter().filter_map(|&(distance, band)| Some(axes.at(distance, band?.nominal))));
            svg += &format!(
                "<path d=\"{area}\" fill=\"{color}\" fill-opacity=\".2\" stroke=\"{color}\" stroke-dasharray=\"4 3\"/>"
            );
            svg += &format!("<path d=\"{nominal}\" fill=\"none\" stroke=\"{color}\" stroke-width=\"1.6\"/>");
        }
        for reading in &plot.readings {
            let at = reading.values.get(component).copied().flatten().map(|value| axes.at(reading.distance, value));
            svg.extend(at.map(|at| marker(at, reading.verdict, self.fill(reading.index))));
        }
        let [from, to] = line
            .map(|end| numbers::point(end.map(|it| if it.abs() < self.part.closeness() { 0.0 } else { it }).into()));
        figure(PLOT, &svg, &format!("{name} along the line from {from} to {to}: nominal, zone and readings."), true)
    }

    /// Each reading against its own zone, wherever it lies.
    fn deviation_plot(&self, component: usize, marks: &[(usize, &Probe)]) -> String {
        let deviation = |&(index, point): &(usize, &'_ Probe)| {
            let (_, it) = point.materials.get_index(component)?;
            let (nominal, zone) = (it.nominal?, it.zone?);
            Some((index, zone.map(|limit| limit - nominal), it.measured.map(|value| value - nominal)))
        };
        let rows: Vec<_> = marks.iter().filter_map(deviation).collect();
        let reach = rows
            .iter()
            .flat_map(|(_, zone, value)| zone.iter().chain(value))
            .fold(0.005, |most: f64, it| most.max(it.abs()));
        let [first, last] =
            [self.findings.points().next(), self.findings.points().last()].map(|it| it.unwrap_or(0) as f64);
        let axes = Axes { x: [first + 0.5, last + 1.5], y: [-1.1 * reach, 1.1 * reach] };
        let (mut svg, width) =
            (axes.drawn("Reading", "From nominal, %", 1.0), (400.0 / rows.len() as f64).clamp(1.0, 14.0));
        let bars: String =
            rows.iter().map(|(index, zone, _)| path(zone.map(|limit| axes.at(*index as f64 + 1.0, limit)))).collect();
        svg += &format!(
            "<path d=\"{bars}\" stroke=\"{}\" stroke-opacity=\".35\" stroke-width=\"{width:.1}\"/>",
            self.color(component)
        );
        for (index, _, value) in rows {
            let point = self.findings.outcome(index);
            let fill = self.fill(index);
            svg.extend(value.map(|value| marker(axes.at(index as f64 + 1.0, value), point.verdict, fill)));
        }
        let name = self.part.component_name(component);
        let mut caption = format!("{name}: each reading's deviation from nominal, on a bar that is its zone.");
        let is_thinned = marks.len() < self.findings.points().count();
        caption.extend(is_thinned.then_some(" Only the worst are drawn, so this is not their spread."));
        figure(PLOT, &svg, &caption, true)
    }
}
