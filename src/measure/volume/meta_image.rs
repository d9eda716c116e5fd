//! MetaImage: a `.mha`, or a `.mhd` that names its data (ITK's MetaIO).

use super::files::OpenFile;
use super::header::{Fields, data_names, is_key, listed_names, next_line, padded, unsupported};
use super::layout::Layout;
use super::raw::{Encoding, RawData};
use crate::base::error::{Error, Result};
use crate::measure::sample_type::SampleType;

const TYPES: [(&str, SampleType); 12] = [
    ("MET_UCHAR", SampleType::U8),
    ("MET_CHAR", SampleType::I8),
    ("MET_USHORT", SampleType::U16),
    ("MET_SHORT", SampleType::I16),
    ("MET_UINT", SampleType::U32),
    ("MET_INT", SampleType::I32),
    ("MET_ULONG", SampleType::U32),
    ("MET_LONG", SampleType::I32),
    ("MET_ULONG_LONG", SampleType::U64),
    ("MET_LONG_LONG", SampleType::I64),
    ("MET_FLOAT", SampleType::F32),
    ("MET_DOUBLE", SampleType::F64),
];

pub(super) fn is_meta_image(start: &[u8]) -> bool {
    let text = String::from_utf8_lossy(start);
    let mut keys = text.trim_start_matches('\u{feff}').lines().filter_map(|line| line.split_once('='));
    keys.any(|(key, _)| is_key(key.trim(), "NDims") || is_key(key.trim(), "DimSize"))
}

pub(super) fn read(name: &str, mut file: OpenFile) -> Result<(Layout, RawData)> {
    let mut fields = Fields::default();
    // The key that names the data is the header's last.
    let named = loop {
        let line = next_line(&mut file)?.ok_or_else(|| Error::new("the header has no `ElementDataFile`"))?;
        match line.split_once('=') {
            Some((key, value)) if is_key(key.trim(), "ElementDataFile") => break value.trim().to_owned(),
            Some((key, value)) => fields.add(key, value),
            None => {}
        }
    };
    let is_local = named.eq_ignore_ascii_case("LOCAL");
    let files = match named.split_whitespace().next() {
        _ if is_local => vec![name.to_owned()],
        Some("LIST") => listed_names(&mut file)?,
        _ => data_names(&named)?,
    };
    let flag = |keys: &[&str]| match fields.text(keys)?.map(str::to_lowercase).as_deref() {
        None => Ok(None),
        Some("true" | "t" | "1") => Ok(Some(true)),
        Some("false" | "f" | "0") => Ok(Some(false)),
        Some(other) => Err(Error::new(format!("`{}` is True or False, and not `{other}`", keys[0]))),
    };
    if fields.whole_number("ElementNumberOfChannels")?.is_some_and(|channels| channels != 1) {
        return Err(unsupported("its voxels have several channels: save one grey level for each"));
    }
    let kind = fields.required("ElementType")?;
    let sample_type = TYPES.iter().find(|(name, _)| kind.eq_ignore_ascii_case(name));
    let &(_, sample_type) =
        sample_type.ok_or_else(|| unsupported(format!("voxels of the type `{kind}` are not read")))?;
    let encoding = match (flag(&["BinaryData"])?, flag(&["CompressedData"])?) {
        (_, Some(true)) => Encoding::Deflate,
        (Some(false), _) => Encoding::Text,
        _ => Encoding::Raw,
    };
    // It counts from the start of the file, and −1 says that the data are its last bytes.
    let header_size = fields.whole_number("HeaderSize")?.unwrap_or(0);
    let data = RawData {
        start: if header_size <= 0 && is_local { file.position } else { header_size.max(0) as u64 },
        files,
        skipped_lines: 0,
        skipped_bytes: header_size.min(0),
        encoding,
        sample_type,
        is_big_endian: flag(&["BinaryDataByteOrderMSB", "ElementByteOrderMSB"])?.unwrap_or(false),
    };
    Ok((layout(&fields)?, data))
}

fn layout(fields: &Fields) -> Result<Layout> {
    let (dimensions, size) = fields.size("NDims", "DimSize")?;
    let mut layout = Layout::of_size(size);
    let spacing = fields.numbers::<f64>(&["ElementSpacing"], dimensions)?;
    if let Some(spacing) = spacing.or(fields.numbers(&["ElementSize"], dimensions)?) {
        layout.pixel = Some([spacing[0], spacing[1]]);
        layout.depth = spacing.get(2).copied();
    }
    let origin = fields.numbers(&["Offset", "Position", "Origin"], dimensions)?.map(|origin| padded(&origin, 0.0));
    layout.origin = origin.filter(|origin| *origin != [0.0; 3]);
    let matrix = fields.numbers(&["TransformMatrix", "Rotation", "Orientation"], dimensions * dimensions)?;
    for (axis, direction) in layout.axes.iter_mut().zip(matrix.unwrap_or_default().chunks(dimensions)) {
        *axis = padded(direction, 0.0);
    }
    Ok(layout)
}
