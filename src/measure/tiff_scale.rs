//! The pixel size that an instrument or ImageJ leaves in a TIFF's tags.
//!
//! The resolution tags alone are never taken: their dots per inch are those of a screen or a printer.

use super::table::length_named;

/// In millimetres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelSize {
    pub width: f64,
    pub height: f64,
    /// From one page to the next.
    pub depth: Option<f64>,
    /// Millimetres in the unit that lengths on the image are given in.
    pub unit: f64,
    /// Whose tags gave it, as in "ImageJ".
    pub source: &'static str,
}

const MICROMETRE: f64 = 1e-3;

/// The tags that may hold a size, as text. A missing one is empty.
pub(super) struct ScaleTags {
    pub description: String,
    pub zeiss: String,
    pub fei: String,
    /// Pixels in a unit, across and down.
    pub resolution: [Option<f64>; 2],
}

/// The value of the first line that reads `key=value`.
pub(super) fn setting<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.lines().filter_map(|line| line.split_once('=')).find(|(own, _)| own.trim() == key).map(|(_, it)| it.trim())
}

impl ScaleTags {
    pub fn pixel_size(&self) -> Option<PixelSize> {
        let is_length = |length: f64| length.is_finite() && length > 0.0;
        // ImageJ comes first: an image that it has resized may still carry the instrument's tags.
        [self.imagej(), self.zeiss(), self.fei(), self.aztec()]
            .into_iter()
            .flatten()
            .find(|size| is_length(size.width) && is_length(size.height) && size.depth.is_none_or(is_length))
    }

    fn imagej(&self) -> Option<PixelSize> {
        let text = &self.description;
        setting(text, "ImageJ")?;
        let unit_of = |key| setting(text, key).map(|name| length_named(&name.replace("\\u00B5", "u")));
        let unit = unit_of("unit")??;
        // ImageJ takes over the dots per inch of any picture that it opens, and saves them as a scale in inches.
        if unit == 25.4 {
            return None;
        }
        let across = self.resolution[0]?;
        let spacing = setting(text, "spacing").and_then(|spacing| spacing.parse::<f64>().ok());
        let depth_unit = unit_of("zunit").unwrap_or(Some(unit));
        Some(PixelSize {
            width: unit / across,
            height: unit_of("yunit").unwrap_or(Some(unit))? / self.resolution[1].unwrap_or(across),
            depth: spacing.zip(depth_unit).map(|(spacing, unit)| spacing.abs() * unit).filter(|&depth| depth > 0.0),
            unit,
            source: "ImageJ",
        })
    }

    /// The line `Pixel Size` beside it is right only for an image of 1,024 columns.
    fn zeiss(&self) -> Option<PixelSize> {
        let (number, unit) = setting(&self.zeiss, "Image Pixel Size")?.split_once(' ')?;
        let unit = if unit == "pm" { 1e-9 } else { length_named(&unit.replace('µ', "u"))? };
        let width = number.parse::<f64>().ok()? * unit;
        Some(PixelSize { width, height: width, depth: None, unit: MICROMETRE, source: "Zeiss" })
    }

    fn fei(&self) -> Option<PixelSize> {
        let scan = self.fei.split_once("[Scan]")?.1.split('[').next()?;
        let length = |key| setting(scan, key)?.parse::<f64>().ok().map(|metres| metres * 1000.0);
        let width = length("PixelWidth")?;
        Some(PixelSize {
            width,
            height: length("PixelHeight").unwrap_or(width),
            depth: None,
            unit: MICROMETRE,
            source: "FEI",
        })
    }

    fn aztec(&self) -> Option<PixelSize> {
        let length = |tag: &str| {
            let text = self.description.split_once(tag)?.1.split('<').next()?;
            text.trim().parse::<f64>().ok().map(|micrometres| micrometres / 1000.0)
        };
        let width = length("<PixelWidth_um>")?;
        Some(PixelSize {
            width,
            height: length("<PixelHeight_um>").unwrap_or(width),
            depth: None,
            unit: MICROMETRE,
            source: "AZtec",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_writer_gives_its_size_and_dots_per_inch_give_none() {
        let cases = [
            (["ImageJ=1.54\nunit=micron\n", "", ""], Some(0.25e-3)),
            (["ImageJ=1.54\nunit=\\u00B5m\n", "", ""], Some(0.25e-3)),
            (["ImageJ=1.54\nunit=pixel\n", "", ""], None),
            (["ImageJ=1.54\nunit=inch\n", "", ""], None),
            (["", "", ""], None),
            (["", "Pixel Size = 3 µm\r\nImage Pixel Size = 1.5 µm\r\n", ""], Some(1.5e-3)),
            (["", "", "[EScan]\r\nPixelWidth=1\r\n[Scan]\r\nPixelWidth=2e-006\r\n"], Some(2e-3)),
            (["<Image><PixelWidth_um>0.5</PixelWidth_um></Image>", "", ""], Some(0.5e-3)),
        ];
        for (texts, expected) in cases {
            let [description, zeiss, fei] = texts.map(str::to_owned);
            let size = ScaleTags { description, zeiss, fei, resolution: [Some(4.0); 2] }.pixel_size();
            assert_eq!(size.map(|size| size.width as f32), expected, "{texts:?}");
        }
    }
}
