//! The `[materials]` of a model.

use std::fmt;

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::document::{Entry, Table};
use super::{Basis, VOID};
use crate::base::choices::unknown;
use crate::base::element::ELEMENTS;
use crate::base::error::{ErrorKind, Result};
use crate::base::numbers::significant;
use crate::base::oxide::Analyte;

pub(crate) const KEYS: &[&str] = &["color", "density", "elements", "properties"];

/// Limited because a voxel stores its component in one byte.
const MAX_MATERIALS: usize = 250;

/// In g/cm³. Osmium, the densest element, has 22.6.
const MAX_DENSITY: f64 = 25.0;

/// Okabe and Ito's colours, then Tol's: both sets were made for colour-blind readers.
const PALETTE: [u32; 16] = [
    0xe69f00, 0x0072b2, 0x009e73, 0xcc79a7, 0x56b4e9, 0xd55e00, 0xf0e442, 0x332288, 0x882255, 0x999933, 0x44aa99,
    0xaa4499, 0x117733, 0xddcc77, 0xcc6677, 0x777777,
];

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Material {
    pub name: String,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string"))]
    pub color: Color,
    /// In g/cm³.
    pub density: Option<f64>,
    /// Weight per cent by symbol.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub elements: IndexMap<String, f64>,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub properties: IndexMap<String, f64>,
}

/// Red, green and blue. It is written as `#rrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Color(pub [u8; 3]);

impl Color {
    fn from_number(number: u32) -> Self {
        let [_, red, green, blue] = number.to_be_bytes();
        Self([red, green, blue])
    }

    pub(super) fn read(entry: Entry) -> Result<Self> {
        let digits = entry.text()?.strip_prefix('#').filter(|hex| hex.len() == 6 && !hex.starts_with('+'));
        let number = digits.and_then(|hex| u32::from_str_radix(hex, 16).ok());
        number
            .map(Self::from_number)
            .ok_or_else(|| entry.error("`color` must be written \"#rrggbb\", as in \"#e69f00\""))
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

impl Serialize for Color {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// An endless run of distinct colours, for materials that state none.
pub(super) fn spare_colors() -> impl Iterator<Item = Color> {
    // An odd multiplier visits every colour once, so the spare ones never repeat.
    let scattered = (1..).map(|index: u32| index.wrapping_mul(0x9e3779) & 0xffffff);
    PALETTE.into_iter().chain(scattered).map(Color::from_number)
}

/// What is odd about a density, if anything, as the end of a sentence about it.
pub(crate) fn doubt_of_density(density: f64) -> Option<String> {
    (density > MAX_DENSITY).then(|| {
        let meant = significant(density / 1000.0, 6);
        format!("is {density} g/cm³, more than any material has: if that is kg/m³, write {meant}")
    })
}

pub(super) fn read_all(entries: &[Entry]) -> Result<Vec<Material>> {
    if let Some(extra) = entries.get(MAX_MATERIALS) {
        return Err(extra
            .key_error(format!("a model can have at most {MAX_MATERIALS} materials"))
            .with_kind(ErrorKind::TooLarge));
    }
    let tables = entries.iter().map(|entry| entry.table()?.allowing(KEYS)).collect::<Result<Vec<_>>>()?;
    let chosen = tables.iter().map(|table| table.optional("color", Color::read)).collect::<Result<Vec<_>>>()?;
    let mut spare = spare_colors().filter(|color| !chosen.contains(&Some(*color)));
    let colors = chosen.iter().filter_map(|color| color.or_else(|| spare.next()));
    entries.iter().zip(&tables).zip(colors).map(|((&entry, table), color)| read(entry, table, color)).collect()
}

fn read(entry: Entry, table: &Table, color: Color) -> Result<Material> {
    // Names become keys of objects in JSON, where JavaScript treats `__proto__` specially.
    if [VOID, "__proto__"].contains(&entry.key) || entry.key.trim().is_empty() {
        return Err(entry.key_error(format!("`{}` is reserved and cannot be the name of a material", entry.key)));
    }
    let density = |entry: Entry| match entry.number()? {
        density if density > 0.0 => Ok(density),
        _ => Err(entry.error("`density` must be above zero")),
    };
    let property = |entry: Entry| Ok((entry.key.to_owned(), entry.number()?));
    Ok(Material {
        name: entry.key.to_owned(),
        color,
        density: table.optional("density", density)?,
        elements: elements(table)?,
        properties: table.entries_of("properties")?.into_iter().map(property).collect::<Result<_>>()?,
    })
}

/// An oxide counts as its metal and its oxygen.
fn elements(table: &Table) -> Result<IndexMap<String, f64>> {
    let mut contents = IndexMap::new();
    for entry in table.entries_of("elements")? {
        let analyte = Analyte::written(entry.key)
            .ok_or_else(|| entry.key_error(unknown("element", entry.key, ELEMENTS.split_whitespace())))?;
        let percent = entry.number()?;
        if !(0.0..=100.0).contains(&percent) {
            return Err(entry.error(format!("`{}` is a weight per cent, from 0 to 100", entry.key)));
        }
        analyte.add_to(&mut contents, percent);
    }
    Ok(contents)
}

pub(super) fn component_named(materials: &[Material], basis: Basis, name: &str) -> std::result::Result<usize, String> {
    let names = || materials.iter().map(|material| material.name.as_str()).chain([VOID]);
    if name == VOID && basis == Basis::Weight {
        return Err("`void` needs `basis = \"volume\"`: a void has no weight".to_owned());
    }
    names().position(|known| known == name).ok_or_else(|| unknown("material", name, names()))
}
