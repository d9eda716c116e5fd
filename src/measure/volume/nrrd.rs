//! NRRD, with its data attached or in files that a `.nhdr` names (teem.sourceforge.net/nrrd/format.html).

use super::files::OpenFile;
use super::header::{Fields, data_names, is_key, listed_names, next_line, padded, unsupported};
use super::layout::Layout;
use super::raw::{Encoding, RawData};
use crate::base::error::{Error, Result};
use crate::field::Vec3;
use crate::measure::sample_type::SampleType;
use crate::measure::table::length_named;

const TYPES: [(&str, SampleType); 10] = [
    ("uchar,unsigned char,uint8,uint8_t", SampleType::U8),
    ("signed char,int8,int8_t", SampleType::I8),
    ("ushort,unsigned short,unsigned short int,uint16,uint16_t", SampleType::U16),
    ("short,short int,signed short,signed short int,int16,int16_t", SampleType::I16),
    ("uint,unsigned int,uint32,uint32_t", SampleType::U32),
    ("int,signed int,int32,int32_t", SampleType::I32),
    ("ulonglong,unsigned long long,unsigned long long int,uint64,uint64_t", SampleType::U64),
    ("longlong,long long,long long int,signed long long,signed long long int,int64,int64_t", SampleType::I64),
    ("float", SampleType::F32),
    ("double", SampleType::F64),
];
/// The kinds of axis that run through space.
const SPATIAL: [&str; 4] = ["domain", "space", "???", "none"];

pub(super) fn is_nrrd(start: &[u8]) -> bool {
    start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).starts_with(b"NRRD000")
}

pub(super) fn read(name: &str, mut file: OpenFile) -> Result<(Layout, RawData)> {
    let mut fields = Fields::default();
    let mut files = None;
    next_line(&mut file)?;
    while let Some(line) = next_line(&mut file)?.filter(|line| !line.is_empty()) {
        match line.split_once(':') {
            _ if line.starts_with('#') => {}
            // `key:=value` is free metadata.
            Some((_, value)) if value.starts_with('=') => {}
            Some((key, value)) if is_key(key, "data file") => {
                let is_list = value.split_whitespace().next() == Some("LIST");
                files = Some(if is_list { listed_names(&mut file)? } else { data_names(value.trim())? });
            }
            Some((key, value)) => fields.add(key, value),
            None if line.contains(":=") => {}
            None => return Err(Error::new(format!("`{line:.40}` is no field, and no blank line ends the header"))),
        }
    }
    let kind = fields.required("type")?.to_lowercase();
    let sample_type = TYPES.iter().find(|(names, _)| names.split(',').any(|name| name == kind));
    let &(_, sample_type) =
        sample_type.ok_or_else(|| unsupported(format!("voxels of the type `{kind}` are not read")))?;
    let encoding = match fields.required("encoding")?.to_lowercase().as_str() {
        "raw" => Encoding::Raw,
        "gzip" | "gz" => Encoding::Deflate,
        "ascii" | "text" | "txt" => Encoding::Text,
        "hex" => Encoding::Hex,
        other => return Err(unsupported(format!("the encoding `{other}` is not read: save it as raw or gzip"))),
    };
    let has_byte_order = sample_type.bytes() > 1 && encoding != Encoding::Text;
    let is_big_endian = has_byte_order
        && match fields.required("endian")?.to_lowercase().as_str() {
            "big" => true,
            "little" => false,
            other => return Err(Error::new(format!("`endian` is big or little, and not `{other}`"))),
        };
    let data = RawData {
        start: if files.is_some() { 0 } else { file.position },
        files: files.unwrap_or_else(|| vec![name.to_owned()]),
        skipped_lines: fields.whole_number("line skip")?.unwrap_or(0),
        skipped_bytes: fields.whole_number("byte skip")?.unwrap_or(0),
        encoding,
        sample_type,
        is_big_endian,
    };
    Ok((layout(&fields)?, data))
}

fn layout(fields: &Fields) -> Result<Layout> {
    let (dimensions, size) = fields.size("dimension", "sizes")?;
    let mut kinds = fields.text(&["kinds"])?.unwrap_or_default().split_whitespace();
    if let Some(kind) = kinds.find(|kind| !SPATIAL.iter().any(|spatial| kind.eq_ignore_ascii_case(spatial))) {
        return Err(unsupported(format!("one of its axes is `{kind}`: save one grey level for each voxel")));
    }
    let mut layout = Layout::of_size(size);
    let mut lengths = None;
    if let Some(directions) = fields.text(&["space directions"])? {
        if directions.contains("none") {
            return Err(unsupported("one of its axes is not in space: save one grey level for each voxel"));
        }
        let space = directions.split(')').next().unwrap_or_default().split(',').count().clamp(2, 3);
        let numbers = fields.numbers(&["space directions"], dimensions * space)?.unwrap_or_default();
        let steps: Vec<Vec3> = numbers.chunks(space).map(|step| padded(step, 0.0).into()).collect();
        layout.axes.iter_mut().zip(&steps).for_each(|(axis, step)| *axis = step.normalize().into());
        if dimensions == 2 {
            layout.axes[2] = steps[0].cross(&steps[1]).normalize().into();
        }
        lengths = Some(steps.iter().map(Vec3::norm).collect());
        let origin = fields.numbers(&["space origin"], space)?.map(|origin| padded(&origin, 0.0));
        layout.origin = origin.filter(|origin| *origin != [0.0; 3]);
    } else if let Some(spacings) = fields.numbers::<f64>(&["spacings"], dimensions)? {
        for (axis, spacing) in spacings.iter().enumerate() {
            layout.axes[axis][axis] = if *spacing < 0.0 { -1.0 } else { 1.0 };
        }
        lengths = Some(spacings.into_iter().map(f64::abs).collect::<Vec<_>>());
    }

    let units = fields.text(&["space units", "units"])?.unwrap_or_default().replace('"', " ");
    let mut units = units.split_whitespace();
    if let Some(unit) = units.next() {
        if units.any(|other| other != unit) {
            return Err(unsupported("its axes are in different units: save it with one"));
        }
        layout.unit = length_named(&unit.replace(['µ', 'μ', char::REPLACEMENT_CHARACTER], "u"));
        // Fiji writes "pixel" for a stack that has no scale.
        if layout.unit.is_none() {
            lengths = None;
            layout.origin = None;
        }
    }
    // NaN stands for a spacing that is not known.
    let length = |axis: usize| lengths.as_ref()?.get(axis).copied().filter(|length: &f64| !length.is_nan());
    layout.pixel = length(0).zip(length(1)).map(Into::into);
    layout.depth = length(2);
    Ok(layout)
}
