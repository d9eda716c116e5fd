//! Abaqus and CalculiX input files: nodes, elements, their sets, and the parts and instances of an assembly.

use std::collections::HashMap;

use indexmap::IndexMap;
use nalgebra::{Isometry3, Translation3, Unit, UnitQuaternion};

use super::{HexMeshBuilder, MAX_MEMBERS, not_hexahedra};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::text;
use crate::field::Vec3;
use crate::import::lines::error_at;
use crate::part::files::Contents;

/// Cards that make or move nodes and elements in ways that are not followed.
const REFUSED: &[&str] =
    &["INCLUDE", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "SYMMETRICMODELGENERATION"];
const MAX_INSTANCES: usize = 10_000;
/// Abaqus itself allows 80 characters.
const MAX_NAME_BYTES: usize = 400;
/// An empty set takes about as much memory as this many members, and counts as that many against the limit.
const MEMBERS_PER_SET: usize = 20;

pub(in crate::import) fn is_abaqus(bytes: &[u8]) -> bool {
    let head = text::head(bytes);
    let mut lines = head.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("**"));
    let is_card = |line: &str| line.strip_prefix('*').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
    lines.next().is_some_and(is_card)
        && ["*NODE", "*HEADING", "*PART"].iter().any(|card| head.to_uppercase().contains(card))
}

/// A keyword line, and the data that follows it.
struct Card<'a> {
    text: &'a str,
    line: &'a str,
    /// In capitals, without spaces.
    keyword: String,
    data: &'a str,
}

impl<'a> Card<'a> {
    fn all(text: &'a str) -> impl Iterator<Item = Self> {
        let offset = move |slice: &str| slice.as_ptr().addr() - text.as_ptr().addr();
        let mut starts =
            text.lines().map(str::trim).filter(|line| line.starts_with('*') && !line.starts_with("**")).peekable();
        std::iter::from_fn(move || {
            let first = starts.next()?;
            let card = &text[offset(first)..starts.peek().map_or(text.len(), |next| offset(next))];
            // Parameters may go on after a comma that ends the line.
            let mut end = first.len();
            for next in card.lines().skip(1).map(str::trim) {
                if !card[..end].ends_with(',') || !next.contains('=') {
                    break;
                }
                end = offset(next) + next.len() - offset(card);
            }
            let keyword =
                first[1..].split(',').next().unwrap_or_default().replace(char::is_whitespace, "").to_uppercase();
            Some(Self { text, line: &card[..end], keyword, data: &card[end..] })
        })
    }

    fn parameter(&self, name: &str) -> Option<&'a str> {
        let pairs = self.line.split(',').skip(1).map(|pair| pair.split_once('=').unwrap_or((pair, "")));
        pairs
            .into_iter()
            .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))
            .map(|(_, value)| value.trim().trim_matches('"'))
    }

    fn error(&self, message: impl Into<String>) -> Error {
        error_at(self.text, self.line, message)
    }

    fn rows(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.data.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("**"))
    }

    fn fields(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.rows().flat_map(fields).filter(|field| !field.is_empty())
    }

    fn label(&self, field: &str) -> Result<u64> {
        field.parse().map_err(|_| error_at(self.text, field, "a whole number is expected here"))
    }

    /// A blank field is zero.
    fn number(&self, field: &str) -> Result<f64> {
        let number = field
            .parse()
            .ok()
            .or_else(|| field.replace(['d', 'D'], "e").parse().ok())
            .or(field.is_empty().then_some(0.0));
        number
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| error_at(self.text, field, "a number is expected here"))
    }
}

fn fields(row: &str) -> impl Iterator<Item = &str> {
    row.split(',').map(str::trim)
}

/// A part, an instance, or all that is in neither. Each numbers its nodes and elements on its own.
#[derive(Clone, Default)]
struct NumberingScope {
    nodes: IndexMap<u64, Vec3>,
    elements: IndexMap<u64, [u64; 8]>,
    /// By name in capitals: the name as written, and the members.
    sets: IndexMap<String, (String, Vec<u64>)>,
    /// The sets that a *SOLID SECTION names, which stand for materials.
    with_sections: Vec<String>,
    /// The sets that an *ELEMENT card names, which stand for materials if there are no sections.
    on_cards: Vec<String>,
}

impl NumberingScope {
    fn set(&mut self, name: &str) -> &mut Vec<u64> {
        &mut self.sets.entry(name.to_uppercase()).or_insert_with(|| (name.to_owned(), Vec::new())).1
    }

    fn read_nodes(&mut self, card: &Card) -> Result<()> {
        if card.parameter("system").is_some_and(|system| !system.eq_ignore_ascii_case("r")) {
            return Err(card
                .error("nodes in cylindrical or spherical coordinates are not read")
                .with_kind(ErrorKind::Unsupported));
        }
        for mut row in card.rows().map(fields) {
            let label = card.label(row.next().unwrap_or(card.line))?;
            let mut next = || row.next().map_or(Ok(0.0), |field| card.number(field));
            self.nodes.insert(label, Vec3::new(next()?, next()?, next()?));
        }
        Ok(())
    }

    fn read_elements(&mut self, card: &Card, builder: &mut HexMeshBuilder) -> Result<()> {
        let kind = card.parameter("type").ok_or_else(|| card.error("*ELEMENT needs a TYPE"))?.to_uppercase();
        let solid = kind
            .split_once("3D")
            .filter(|(family, _)| ["C", "DC", "DCC", "AC", "EC", "FC", "EMC", "Q", "F", "COH", "GK"].contains(family));
        let digits = solid.map(|(_, rest)| rest.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default());
        let count = match digits.or(["SC8R", "SC8RT", "CSS8"].contains(&kind.as_str()).then_some("8")) {
            Some(count @ ("8" | "20" | "27")) => count.parse().unwrap_or(8),
            None if !kind.starts_with("SC6") => {
                builder.without_volume += card.rows().count();
                return Ok(());
            }
            _ => return Err(card.error(not_hexahedra(&kind).message()).with_kind(ErrorKind::Unsupported)),
        };
        builder.is_curved |= count > 8;
        let mut fields = card.fields();
        let mut labels = Vec::new();
        while let Some(first) = fields.next() {
            let nodes = fields.by_ref().take(count).map(|field| card.label(field)).collect::<Result<Vec<_>>>()?;
            let corners = nodes.first_chunk().filter(|_| nodes.len() == count);
            let corners =
                corners.ok_or_else(|| error_at(card.text, first, format!("this element needs {count} nodes")))?;
            labels.push(card.label(first)?);
            if self.elements.insert(card.label(first)?, *corners).is_some() {
                return Err(error_at(card.text, first, format!("there are two elements numbered {first}")));
            }
        }
        if let Some(name) = card.parameter("elset") {
            self.set(name).extend(labels);
            self.on_cards.push(name.to_uppercase());
        }
        Ok(())
    }

    fn read_set(&mut self, card: &Card, work: &mut usize) -> Result<()> {
        let mut members = Vec::new();
        if card.parameter("generate").is_some() {
            for row in card.rows() {
                let numbers =
                    fields(row).filter(|it| !it.is_empty()).map(|it| card.label(it)).collect::<Result<Vec<_>>>()?;
                let (first, last, step) = match numbers[..] {
                    [first, last] => (first, last, 1),
                    [first, last, step] if step > 0 => (first, last, step),
                    _ => return Err(error_at(card.text, row, "a range is its first number, its last, and a step")),
                };
                let count = last.saturating_sub(first) / step;
                count_members(work, count.min(self.elements.len() as u64) as usize)?;
                if count < self.elements.len() as u64 {
                    members.extend((0..=count).map(|index| first + index * step));
                } else {
                    members.extend(
                        self.elements.keys().filter(|it| (first..=last).contains(it) && (*it - first) % step == 0),
                    );
                }
            }
        } else {
            for field in card.fields() {
                let named = self.sets.get(&field.trim_matches('"').to_uppercase()).map(|(_, members)| &members[..]);
                count_members(work, named.map_or(1, <[u64]>::len))?;
                members.extend(field.parse::<u64>().ok().iter().chain(named.unwrap_or_default()));
            }
        }
        self.set(card.parameter("elset").unwrap_or_default()).extend(members);
        Ok(())
    }

    fn add_to(&self, builder: &mut HexMeshBuilder, prefix: &str, placement: &Isometry3<f64>) -> Result<()> {
        let first_node = builder.nodes.len();
        let first_element = builder.elements.len();
        builder
            .nodes
            .extend(self.nodes.values().map(|&node| <[f64; 3]>::from(placement.transform_point(&node.into()))));
        for (&label, corners) in &self.elements {
            let mut element = [0; 8];
            for (node, corner) in element.iter_mut().zip(corners) {
                let missing =
                    || Error::new(format!("element {label} uses node {corner}, which the file does not define"));
                *node = (first_node + self.nodes.get_index_of(corner).ok_or_else(missing)?) as u32;
            }
            builder.elements.push(element);
            builder.labels.push(label);
        }
        for (name, members) in self.sets.values() {
            let places =
                members.iter().filter_map(|label| Some((first_element + self.elements.get_index_of(label)?) as u32));
            builder.sets.entry(format!("{prefix}{name}")).or_default().extend(places);
        }
        let materials = if self.with_sections.is_empty() { &self.on_cards } else { &self.with_sections };
        let names: indexmap::IndexSet<&String> =
            materials.iter().filter_map(|key| Some(&self.sets.get(key)?.0)).collect();
        builder.material_sets.extend(names.into_iter().map(|name| format!("{prefix}{name}")));
        builder.check_size()
    }
}

fn count_members(work: &mut usize, amount: usize) -> Result<()> {
    *work += amount;
    if *work <= MAX_MEMBERS {
        Ok(())
    } else {
        Err(Error::too_large(format!("a file's sets and instances can have at most {MAX_MEMBERS} members")))
    }
}

/// A shift, and then a turn in degrees about the line through two points.
fn placement(card: &Card) -> Result<Isometry3<f64>> {
    let mut placement = Isometry3::identity();
    for row in card.rows() {
        let numbers = fields(row.trim_end_matches(',')).map(|field| card.number(field)).collect::<Result<Vec<_>>>()?;
        let wrong = || error_at(card.text, row, "an instance is placed by a shift of 3 numbers, and a turn of 7");
        placement = match numbers[..] {
            [x, y, z] => Translation3::new(x, y, z) * placement,
            [x, y, z, u, v, w, angle] => {
                let axis = Unit::try_new(Vec3::new(u - x, v - y, w - z), 0.0).ok_or_else(wrong)?;
                Isometry3::rotation_wrt_point(
                    UnitQuaternion::from_axis_angle(&axis, angle.to_radians()),
                    [x, y, z].into(),
                ) * placement
            }
            _ => return Err(wrong()),
        };
    }
    Ok(placement)
}

pub(in crate::import) fn read(bytes: &[u8]) -> Result<Contents> {
    let text = text::decode(bytes)?;
    let mut builder = HexMeshBuilder::default();
    let mut work = 0;
    let mut outermost = NumberingScope::default();
    let mut parts: IndexMap<String, NumberingScope> = IndexMap::new();
    let mut instances: Vec<(&str, NumberingScope, Isometry3<f64>)> = Vec::new();
    let mut instance_named = HashMap::new();
    let mut part = None;
    let mut instance = None::<usize>;
    for card in Card::all(&text) {
        let named = card.parameter("instance").and_then(|name| instance_named.get(&name.to_uppercase()).copied());
        let scope = match (named.or(instance), part) {
            (Some(index), _) => &mut instances[index].1,
            (None, Some(index)) => &mut parts[index],
            (None, None) => &mut outermost,
        };
        let name = card.parameter("name").unwrap_or_default();
        match card.keyword.as_str() {
            _ if name.len().max(card.parameter("elset").map_or(0, str::len)) > MAX_NAME_BYTES => {
                return Err(card
                    .error(format!("a name can have at most {MAX_NAME_BYTES} bytes"))
                    .with_kind(ErrorKind::TooLarge));
            }
            "NODE" | "ELEMENT" if card.parameter("input").is_some() => {
                return Err(card.error("data in another file is not read").with_kind(ErrorKind::Unsupported));
            }
            keyword if REFUSED.contains(&keyword) || (keyword == "SYSTEM" && card.rows().next().is_some()) => {
                return Err(card
                    .error(format!("*{keyword} is not followed: write the mesh out in full, in one file"))
                    .with_kind(ErrorKind::Unsupported));
            }
            "NODE" => scope.read_nodes(&card)?,
            "ELEMENT" => scope.read_elements(&card, &mut builder)?,
            "ELSET" => scope.read_set(&card, &mut work)?,
            "SOLIDSECTION" => scope.with_sections.extend(card.parameter("elset").map(str::to_uppercase)),
            "PART" => part = Some(parts.insert_full(name.to_uppercase(), NumberingScope::default()).0),
            "INSTANCE" if instances.len() == MAX_INSTANCES => {
                return Err(card
                    .error(format!("a file can have at most {MAX_INSTANCES} instances"))
                    .with_kind(ErrorKind::TooLarge));
            }
            "INSTANCE" => {
                let of = card.parameter("part").and_then(|part| parts.get(&part.to_uppercase()));
                let of = of.ok_or_else(|| card.error("this instance is of no part that the file has defined"))?;
                let members: usize = of.sets.values().map(|(_, members)| members.len()).sum();
                let sets = of.sets.keys().chain(&of.with_sections).chain(&of.on_cards);
                let names: usize = sets.map(|set| MEMBERS_PER_SET + (name.len() + set.len()) / 2).sum();
                count_members(&mut work, 4 * (of.nodes.len() + of.elements.len()) + members + names)?;
                instance = Some(instances.len());
                instance_named.insert(name.to_uppercase(), instances.len());
                instances.push((name, of.clone(), placement(&card)?));
            }
            "ENDPART" | "ENDINSTANCE" => (part, instance) = (None, None),
            _ => {}
        }
    }
    outermost.add_to(&mut builder, "", &Isometry3::identity())?;
    if instances.is_empty() {
        instances.extend(parts.iter().map(|(name, part)| (name.as_str(), part.clone(), Isometry3::identity())));
    }
    for (name, scope, placement) in &instances {
        scope.add_to(&mut builder, &if instances.len() > 1 { format!("{name}.") } else { String::new() }, placement)?;
    }
    builder.finish()
}
