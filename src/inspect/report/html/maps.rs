//! What a report says of readings that are cells: the defects, and each map's pictures and what was masked.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::drawing::{INK, figure, label, outlines, scale_bar};
use super::markup::{escaped, note, number, section, table, text};
use crate::base::error::Result;
use crate::base::numbers::{self, counted, significant};
use crate::base::picture::encoded;
use crate::field::{Aabb, Vec3};
use crate::inspect::imaging::picture::{self, MapKey, MapRequest};
use crate::inspect::imaging::scale::{MapShading, Quantity};
use crate::inspect::imaging::{CellMap, MapView};
use crate::inspect::report::characteristic::{Conformity, Subject, characteristics};
use crate::inspect::report::{DECIMALS, Report};
use crate::sample::section::{Frame, SectionRequest, Shading};

const MOST_DEFECTS: usize = 30;
/// With more maps than this, the worst have pictures.
const MOST_PICTURED: usize = 6;
/// Of all their PNGs together. In base64 they take a third more, and the report stays under 2 MB.
const MOST_PICTURE_BYTES: usize = 1_000_000;
/// The room for a map that shares a row with another, and for one that has a row to itself.
const HALF_ROOM: [f64; 2] = [340.0, 360.0];
const WHOLE_ROOM: [f64; 2] = [690.0, 190.0];
/// For the colour bar above, and for the markings and the scale bar below.
const HEAD: f64 = 46.0;
const FOOT: f64 = 36.0;
/// Around the cells, so that a defect's number has room at the edge.
const MARGIN: f64 = 14.0;
const BAR_WIDTH: f64 = 200.0;

impl Report<'_> {
    /// Empty if there are none.
    pub(super) fn defects(&self) -> String {
        let defects = &self.findings.summary.defects;
        if defects.is_empty() {
            return String::new();
        }
        let unit = self.part.unit.name();
        let shown = &defects[..defects.len().min(MOST_DEFECTS)];
        let worst = self.findings.probes(&Vec::from_iter(shown.iter().map(|defect| defect.worst - 1)));
        let mut rows = String::new();
        for ((defect, cell), place) in shown.iter().zip(&worst).zip(1..) {
            let size = match defect.volume {
                Some(volume) => format!("{} {unit}³", significant(volume, 3)),
                None => format!("{} {unit}²", significant(defect.area, 3)),
            };
            let serial = defect.serial.as_ref().filter(|_| self.has_several_parts());
            let region = cell.regions.join(", ") + &serial.map(|it| format!("; serial {it}")).unwrap_or_default();
            let all = characteristics(cell);
            let failing = all.iter().filter(|it| it.conformity == Conformity::Nonconforming);
            let value = failing.map(|it| (&it.subject, it.printed(DECIMALS))).map(|(subject, printed)| {
                let name = match subject {
                    Subject::Component(name) => name,
                    Subject::MaxVoid => "void",
                    Subject::Sum => "sum",
                };
                let limits = printed.limits.map(|limits| format!(" ({})", limits.join(" – ")));
                escaped(&format!("{name} {}{}", printed.value.unwrap_or_default(), limits.unwrap_or_default()))
            });
            rows += &format!(
                "<tr>{}{}{}{}{}{}<td class=\"worst\">{}</td></tr>\n",
                text(&place.to_string()),
                text(&defect.at.map(|it| significant(it, 4)).join(", ")),
                text(&region),
                number(Some(size)),
                number(Some(defect.count)),
                number(Some(defect.worst)),
                value.collect::<Vec<_>>().join("<br>")
            );
        }
        let place = format!("Centre, {unit}");
        let values = format!("Its values (limits), % by {}", self.part.basis.name());
        let headings = ["No.", &place, "Region", "#Size", "#Cells", "#Worst cell", &values];
        let mut words = "A defect is a group of failing cells that touch. The largest is first.".to_owned();
        words.extend((defects.len() > shown.len()).then(|| {
            format!(" These are {MOST_DEFECTS} of {}. The list of readings, a CSV file, has every cell.", defects.len())
        }));
        table("defects", &headings, &rows) + &note(&words)
    }

    /// A section for each map.
    pub(super) fn maps(&self) -> Result<String> {
        let findings = self.findings;
        let maps = CellMap::all(findings);
        let rank = |map: &CellMap| findings.worst_first.iter().position(|&index| index == map.readings[0]);
        let mut pictured: Vec<&CellMap> = maps.iter().collect();
        pictured.sort_by_cached_key(|map| rank(map));
        pictured.truncate(MOST_PICTURED);
        let mut html = String::new();
        for map in &maps {
            let file = &findings.results.readings.reports[map.file];
            let serial =
                findings.results.dataset().serial(map.readings[0] as usize).filter(|_| self.has_several_parts());
            let mut words = file.name.clone();
            words.extend(
                (!file.others.is_empty()).then(|| format!(" and {}", counted(file.others.len(), "other file"))),
            );
            words.extend(serial.map(|serial| format!(", serial {serial}")));
            words += &format!(": {}. ", counted(map.readings.len(), "cell"));
            words.extend(file.cells.as_ref().map(|cells| cells.words(self.part.unit)));
            let is_pictured = pictured.iter().any(|other| std::ptr::eq(*other, map));
            let pictures = is_pictured.then(|| self.pictures(map, MOST_PICTURE_BYTES / pictured.len())).transpose()?;
            html += &format!("<div class=\"map\"><p>{}</p>\n{}</div>\n", escaped(&words), pictures.unwrap_or_default());
        }
        html.extend((maps.len() > MOST_PICTURED).then(|| note(&format!("The worst {MOST_PICTURED} have pictures."))));
        Ok(section(if maps.len() == 1 { "Map" } else { "Maps" }, &html))
    }

    /// The deviation, and beside it what was measured.
    fn pictures(&self, map: &CellMap, most_bytes: usize) -> Result<String> {
        let view = map.view(self.findings);
        let plane = Plane::of(&view, self.part.bounds);
        let is_wide = plane.size[0] > 2.0 * plane.size[1];
        let room = if is_wide { WHOLE_ROOM } else { HALF_ROOM };
        let mut figures = String::new();
        for quantity in [Quantity::Deviation, Quantity::Measured] {
            figures += &self.picture(map, &plane, MapShading { quantity, ..view.shading }, room, most_bytes / 2)?;
        }
        let mut words = plane.words(self.part.unit.name());
        words.extend((!view.is_flat).then_some(" It is one cut, through the worst cell."));
        Ok(format!("<div class=\"{}\">{figures}</div>{}", if is_wide { "rows" } else { "pair" }, note(&words)))
    }

    fn picture(
        &self,
        map: &CellMap,
        plane: &Plane,
        shading: MapShading,
        room: [f64; 2],
        most_bytes: usize,
    ) -> Result<String> {
        let scale = ((room[0] - 2.0 * MARGIN) / plane.size[0]).min((room[1] - 2.0 * MARGIN) / plane.size[1]);
        let [width, height] = [room[0], (plane.size[1] * scale + 2.0 * MARGIN).round()];
        // Noise in cells as small as the pixels does not compress, and gets fewer of them.
        let mut density = 2.0;
        let (drawn, png) = loop {
            let [columns, rows] = [width, height].map(|side| (side * density).round().max(1.0) as usize);
            let [centre, right, up] = [plane.centre, plane.right, plane.up].map(Into::into);
            let frame = Frame { centre, right, up, pixel: 1.0 / (scale * density), width: columns, height: rows };
            let section = SectionRequest { frame, shading: Shading::Mixed, hidden: Vec::new(), annotated: true };
            let request = MapRequest { section, shading, density };
            let drawn = picture::draw(self.findings, std::slice::from_ref(map), &request)?;
            let png = encoded(&drawn.section.rgba, columns, rows)?;
            if png.len() <= most_bytes {
                break (drawn, STANDARD.encode(png));
            }
            density *= 0.7;
        };
        let Some(key) = &drawn.key else { return Ok(String::new()) };
        let mut svg = color_bar(key, &format!("bar-{}-{:?}", map.file, shading.quantity));
        svg += &format!(
            "<g transform=\"translate(0 {HEAD})\"><image width=\"{width}\" height=\"{height}\" href=\"data:image/png;base64,{png}\"/>"
        );
        svg += &outlines(&drawn.section, density, |_| None);
        for it in &key.labels {
            let x = ((it.at[0] + 1) as f64 / density + 10.0).min(width - 8.0);
            let y = (it.at[1] as f64 / density - 9.0).max(7.0);
            svg += &format!(
                "<g class=\"defect\"><rect x=\"{:.1}\" y=\"{:.1}\" width=\"15\" height=\"13\" rx=\"3\"/>{}</g>",
                x - 7.5,
                y - 6.5,
                label([x, y], "middle", &it.number.to_string())
            );
        }
        svg += "</g>";
        svg += &markings(key, HEAD + height + 9.0);
        svg += &scale_bar(scale, self.part.unit.name(), HEAD + height + FOOT);
        Ok(figure([width, HEAD + height + FOOT], &svg, &key.bar.title, false))
    }
}

/// How a map lies on the page: as the part's sections do, with z up, or y if the map is level.
struct Plane {
    centre: Vec3,
    right: Vec3,
    up: Vec3,
    /// Of a rectangle around its cells, as far as that is within the part's bounds.
    size: [f64; 2],
}

impl Plane {
    fn of(view: &MapView, part: Aabb) -> Self {
        let normal = Vec3::from(view.normal);
        let normal = normal * normal.dot(&Vec3::new(0.9, -1.0, 1.1)).signum();
        let upward = if normal.z.abs() > 0.99 { Vec3::y() } else { Vec3::z() };
        let right = upward.cross(&normal).normalize();
        let up = normal.cross(&right);
        let corners = view.corners.map(Vec3::from);
        let range = |along: Vec3| {
            let lengths = corners.map(|corner| corner.dot(&along));
            let middle = part.centre().dot(&along);
            let half = part.size().dot(&along.abs()) / 2.0;
            let low = lengths.into_iter().fold(f64::INFINITY, f64::min).max(middle - half);
            let high = lengths.into_iter().fold(f64::NEG_INFINITY, f64::max).min(middle + half);
            [(low + high) / 2.0, (high - low).max(view.cell)]
        };
        let [[across, width], [above, height]] = [right, up].map(range);
        let centre = right * across + up * above + normal * corners[0].dot(&normal);
        Self { centre, right, up, size: [width, height] }
    }

    fn words(&self, unit: &str) -> String {
        let named = |direction: Vec3| match (0..3).find(|&axis| direction[axis].abs() > 1.0 - 1e-7) {
            Some(axis) => format!("{}{}", if direction[axis] < 0.0 { "−" } else { "" }, ["x", "y", "z"][axis]),
            None => numbers::point(direction.map(|it| (it * 1e3).round() / 1e3).into()),
        };
        let step = numbers::round_down(self.size[0].max(self.size[1]) / 1e3);
        let centre = numbers::point(self.centre.map(|it| (it / step).round() * step).into());
        format!("The middle is at {centre} {unit}; {} to the right, {} up.", named(self.right), named(self.up))
    }
}

fn rgb([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn color_bar(MapKey { bar, .. }: &MapKey, id: &str) -> String {
    let stop = |(place, &color): (usize, &[u8; 3])| {
        format!("<stop offset=\"{}\" stop-color=\"{}\"/>", place as f64 / (bar.stops.len() - 1) as f64, rgb(color))
    };
    let mut svg = format!("<g class=\"heading\">{}</g>", label([0.0, 7.0], "start", &bar.title));
    svg += &format!(
        "<linearGradient id=\"{id}\">{}</linearGradient>\
         <rect x=\"{MARGIN}\" y=\"17\" width=\"{BAR_WIDTH}\" height=\"9\" fill=\"url(#{id})\" stroke=\"{INK}\" stroke-width=\".4\"/>",
        bar.stops.iter().enumerate().map(stop).collect::<String>()
    );
    for (share, words) in &bar.ticks {
        let x = MARGIN + share * BAR_WIDTH;
        svg += &format!("<path d=\"M{x:.1} 26v3\" stroke=\"{INK}\" stroke-width=\".5\"/>");
        svg += &label([x, 36.0], "middle", words);
    }
    svg
}

fn markings(key: &MapKey, y: f64) -> String {
    let mut svg = String::new();
    let mut x = 8.0;
    for entry in &key.markings {
        svg += &format!(
            "<g transform=\"translate({x} {})\"><rect width=\"10\" height=\"10\" fill=\"{}\" stroke=\"{INK}\" stroke-width=\".3\"/>\
             <path d=\"{}\" fill=\"none\" stroke=\"{}\"/>{}</g>",
            y - 5.0,
            rgb(entry.fill),
            entry.pattern,
            rgb(entry.ink),
            label([14.0, 5.0], "start", entry.name)
        );
        x += 24.0 + 5.0 * entry.name.len() as f64;
    }
    svg
}
