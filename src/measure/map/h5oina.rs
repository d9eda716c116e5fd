//! Oxford Instruments' `.h5oina`, by its specification (version 8.0). Only the maps of composition are read, since the
//! spectra beside them may be gigabytes.
//!
//! The page's reader of HDF5 is built from this file too, so it uses nothing of the crate but `raster`.

use std::io::{Read, Seek};

use hdf5_pure::{AttrValue, Dataset, File, Group, ReadSeekSource};
use sha2::{Digest, Sha256};

use super::raster::{Layer, Raster, check_shape};

const EXPORT: &str = "quantify the map in AZtec (QuantMap, in wt%) and export it again, as .h5oina or as CSV";
/// By atomic number, from 1.
const SYMBOLS: &str = "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br \
    Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W \
    Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu";
/// Millimetres in the file's unit of length.
const MICROMETRE: f64 = 1e-3;

pub(crate) trait Bytes: Read + Seek + Send {}

impl<T: Read + Seek + Send> Bytes for T {}

pub(crate) enum Refusal {
    Damaged(String),
    TooLarge(String),
    Unsupported(String),
}

type Result<T> = std::result::Result<T, Refusal>;

fn damaged(cause: impl std::fmt::Display) -> Refusal {
    Refusal::Damaged(format!("this HDF5 file is damaged, cut short or of a newer kind: {cause}"))
}

pub(crate) fn read(mut bytes: Box<dyn Bytes>) -> Result<Raster> {
    let sha256 = sha256(&mut bytes).map_err(damaged)?;
    let length = bytes.stream_position().map_err(damaged)?;
    let file = File::from_source(ReadSeekSource::new(bytes).map_err(damaged)?).map_err(damaged)?;
    if file.superblock().eof_address > length {
        return Err(damaged("it ends early"));
    }
    let (path, map) = only_map(&file)?;
    let number = |name: &str| {
        let dataset = map.dataset(&format!("Header/{name}")).map_err(|_| damaged(format!("{path} has no `{name}`")))?;
        check_length(&dataset, 1)?;
        dataset.read_f64().map_err(damaged)?.first().copied().ok_or_else(|| damaged(format!("`{name}` is empty")))
    };
    let [columns, rows] = [number("X Cells")? as usize, number("Y Cells")? as usize];
    // The steps are `f32`, whose shortest decimal is what was meant.
    let step = |name: &str| number(name).map(|step| (step as f32).to_string().parse().unwrap_or(step));
    let [width, height] = [step("X Step")?, step("Y Step")?];
    let composition = map.group("Data/Composition").map_err(damaged)?;
    let names = composition.datasets().map_err(damaged)?;
    check_shape(columns, rows, names.len()).map_err(Refusal::TooLarge)?;
    if columns * rows == 0 {
        return Err(damaged("its map has no pixels"));
    }
    // A line scan has one row, and no step between rows.
    let pixel = [width, if rows == 1 { width } else { height }];
    let order = order_of(&map, [columns, rows], pixel)?;
    let mut layers = Vec::new();
    for name in names {
        let dataset = composition.dataset(&name).map_err(damaged)?;
        check_length(&dataset, columns * rows)?;
        let mut values = dataset.read_f32().map_err(damaged)?;
        if let Some(order) = &order {
            let stored = std::mem::replace(&mut values, vec![f32::NAN; columns * rows]);
            order.iter().zip(stored).for_each(|(&index, value)| values[index] = value);
        }
        layers.push(Layer { label: label(&dataset, name)?, values });
    }
    let pixel = Some(pixel).filter(|pixel| pixel.iter().all(|&side| side > 0.0 && side.is_finite()));
    Ok(Raster { columns, rows, pixel, unit: Some(MICROMETRE), layers, sha256, ..Raster::default() })
}

fn sha256(bytes: &mut dyn Bytes) -> std::io::Result<String> {
    let mut digest = Sha256::new();
    let mut buffer = vec![0; 1 << 22];
    bytes.rewind()?;
    while let count @ 1.. = bytes.read(&mut buffer)? {
        digest.update(&buffer[..count]);
    }
    Ok(digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
}

/// The group, such as `1/EDS`, that has a composition. Several detectors have one each beside that of their sum.
fn only_map(file: &File) -> Result<(String, Group)> {
    let root = file.root();
    if root.dataset("Format Version").is_err() {
        return Err(Refusal::Unsupported(
            "this HDF5 file is not an Oxford .h5oina, the only kind that is read: export each element's quantified map, \
             in wt%, as CSV or floating-point TIFF"
                .to_owned(),
        ));
    }
    let mut maps = Vec::new();
    for slice in root.groups().map_err(damaged)? {
        let mut names = root.group(&slice).and_then(|group| group.groups()).map_err(damaged)?;
        let has_composition = |name: &String| {
            let datasets = root.group(&format!("{slice}/{name}/Data/Composition")).and_then(|it| it.datasets());
            name.starts_with("EDS") && datasets.is_ok_and(|names| !names.is_empty())
        };
        names.retain(has_composition);
        if names.iter().any(|name| name == "EDS") {
            names = vec!["EDS".to_owned()];
        }
        maps.extend(names.into_iter().map(|name| format!("{slice}/{name}")));
    }
    match &maps[..] {
        [path] => Ok((path.clone(), root.group(path).map_err(damaged)?)),
        [] => Err(Refusal::Unsupported(format!(
            "this .h5oina holds no composition, and X-ray counts or apparent concentrations are none: {EXPORT}"
        ))),
        _ => Err(Refusal::Unsupported(format!(
            "this .h5oina holds {} maps, of several sites or detectors: export one to a file",
            maps.len()
        ))),
    }
}

/// Before it is read, since a few compressed bytes can stand for any number of values.
fn check_length(dataset: &Dataset, count: usize) -> Result<()> {
    let length = dataset.shape().map_err(damaged)?.into_iter().fold(1, u64::saturating_mul);
    let is_plain = length == count as u64 && dataset.element_size().map_err(damaged)? <= 8;
    if is_plain { Ok(()) } else { Err(damaged(format!("it has {length} values where it should have {count} numbers"))) }
}

/// The place of each stored value in rows from the top, if the file gives positions. Those run from the top left.
fn order_of(map: &Group, [columns, rows]: [usize; 2], pixel: [f64; 2]) -> Result<Option<Vec<usize>>> {
    let (Ok(x), Ok(y)) = (map.dataset("Data/X"), map.dataset("Data/Y")) else { return Ok(None) };
    if rows == 1 {
        return Ok(None);
    }
    let indices = |dataset: Dataset, step: f64| {
        check_length(&dataset, columns * rows)?;
        let positions = dataset.read_f64().map_err(damaged)?;
        let least = positions.iter().copied().fold(f64::INFINITY, f64::min);
        Ok(Vec::from_iter(positions.into_iter().map(|position| ((position - least) / step).round() as usize)))
    };
    let mut is_taken = vec![false; columns * rows];
    let mut index = |(column, row): (usize, usize)| {
        let index = (column < columns && row < rows).then(|| row * columns + column)?;
        (!std::mem::replace(&mut is_taken[index], true)).then_some(index)
    };
    let order: Option<Vec<usize>> =
        indices(x, pixel[0])?.into_iter().zip(indices(y, pixel[1])?).map(&mut index).collect();
    order.map(Some).ok_or_else(|| damaged("its X and Y do not lie on its grid"))
}

/// Names vary, so the atomic number says what it is. The specification has these maps in wt%.
fn label(dataset: &Dataset, name: String) -> Result<String> {
    let attributes = dataset.attrs().map_err(damaged)?;
    let first = |value: &AttrValue| {
        let whole = value.to_i64s().and_then(|numbers| numbers.first().copied());
        whole.or_else(|| Some(*value.to_f64s()?.first()? as i64))
    };
    let number =
        attributes.get("Atomic Number").and_then(first).and_then(|it| usize::try_from(it).ok()?.checked_sub(1));
    let symbol = number.and_then(|index| SYMBOLS.split_whitespace().nth(index));
    let unit = attributes.get("Unit").and_then(|unit| unit.as_strings()?.first()).map_or("", String::as_str);
    let says = |word: &str| [&name, unit].iter().any(|text| text.to_lowercase().replace(' ', "").contains(word));
    let unit = if says("at%") || says("atomic%") {
        "at%"
    } else if says("ox") {
        "oxide wt%"
    } else {
        "wt%"
    };
    Ok(format!("{} {unit}", symbol.unwrap_or(&name)))
}
