//! A section image or a CT volume coming in. It is read in steps, between which the page shows progress or gives up.

use serde::{Deserialize, Serialize};

use super::Session;
use crate::ReadingsFile;
use crate::base::error::{Error, Result};
use crate::inspect::document::StoredFile;
use crate::measure::tiff_file::TiffFile;
use crate::measure::volume::{
    Histogram, Scan, ScanFolder, Segmenting, Survey, Threshold, is_header_name, is_image_name, stated_corner,
};

/// Void is tinted with it. It is an orange that no grey is taken for, whatever a person's colour vision.
const VOID_COLOUR: [f32; 3] = [230.0, 97.0, 0.0];
/// More pages or files than this are the slices of a volume.
const MOST_ELEMENTS: usize = 24;

pub(crate) struct ScanImport {
    scan: Scan,
    survey: Survey,
    segmenting: Option<Segmenting>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct OpenedScan {
    name: String,
    /// Columns, rows and slices.
    size: [usize; 3],
    notes: Vec<String>,
    /// The names of the files that it is read from.
    files: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SurveyedScan {
    histogram: Histogram,
    /// Only if it is segmented already.
    threshold: Option<f64>,
    /// The slices that can be shown, counted from 0.
    previews: Vec<usize>,
}

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SliceRequest {
    /// A place among the previews.
    preview: usize,
    threshold: Option<Threshold>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct SlicePicture {
    width: usize,
    height: usize,
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array<ArrayBuffer>"))]
    rgba: Vec<u8>,
}

fn no_scan() -> Error {
    Error::new("no scan is being read")
}

/// A composition is stored as floating-point numbers, which few sections and no segmented volumes are.
fn may_be_element_map(folder: &dyn ScanFolder, name: &str) -> Result<bool> {
    let mut tiff = TiffFile::open(folder.open(name)?)?;
    let mut pages = 1;
    while tiff.page().sample_type.is_float() && pages <= MOST_ELEMENTS {
        if !tiff.next_page()? {
            return Ok(true);
        }
        pages += 1;
    }
    Ok(false)
}

impl Session {
    /// Those of the files that are of porosity, and not tables or element maps.
    pub fn scan_files(&self, folder: &dyn ScanFolder, mut names: Vec<String>) -> Vec<String> {
        if names.iter().any(|name| is_header_name(name)) {
            // Only the header knows what its data files are called, so all are offered to it.
            return names;
        }
        names.retain(|name| is_image_name(name));
        if names.len() <= MOST_ELEMENTS {
            names.retain(|name| !may_be_element_map(folder, name).unwrap_or(false));
        }
        names
    }

    pub fn open_scan(&mut self, folder: Box<dyn ScanFolder>, names: &[String]) -> Result<OpenedScan> {
        self.scan = None;
        let scan = Scan::open(folder, names)?;
        let opened = OpenedScan {
            name: scan.name.clone(),
            size: scan.layout.size,
            notes: scan.notes.clone(),
            files: scan.files.clone(),
        };
        self.scan = Some(ScanImport { scan, survey: Survey::default(), segmenting: None });
        Ok(opened)
    }

    /// A step of the survey, or of the segmenting once that has started. Gives the share that is done.
    pub fn continue_scan(&mut self) -> Result<f64> {
        match self.scan.as_mut().ok_or_else(no_scan)? {
            ScanImport { scan, segmenting: Some(segmenting), .. } => segmenting.advance(scan),
            ScanImport { scan, survey, .. } => survey.advance(scan),
        }
    }

    pub fn surveyed_scan(&self) -> Result<SurveyedScan> {
        let Survey { histogram, previews, .. } = &self.scan.as_ref().ok_or_else(no_scan)?.survey;
        Ok(SurveyedScan {
            histogram: histogram.clone(),
            threshold: histogram.threshold_of_segmented(),
            previews: previews.iter().map(|preview| preview.slice).collect(),
        })
    }

    pub fn scan_slice(&self, request: SliceRequest) -> Result<SlicePicture> {
        let Survey { histogram, previews, .. } = &self.scan.as_ref().ok_or_else(no_scan)?.survey;
        let preview = previews.get(request.preview).ok_or_else(no_scan)?;
        let [least, most] = histogram.range.unwrap_or_default().map(|value| value as f32);
        let is_void = request.threshold.map(Threshold::test);
        let pixel = |&value: &f32| {
            let grey = if least < most { 255.0 * (value - least) / (most - least) } else { 128.0 };
            // Some of the grey shows through, so that a pore can be told from dark solid that the threshold takes.
            let tinted = VOID_COLOUR.map(|channel| 0.75 * channel + 0.25 * grey.max(0.0));
            let [red, green, blue] = if is_void.is_some_and(|is_void| is_void(value)) { tinted } else { [grey; 3] };
            [red as u8, green as u8, blue as u8, 255]
        };
        let rgba = preview.values.iter().flat_map(pixel).collect();
        Ok(SlicePicture { width: preview.columns, height: preview.values.len() / preview.columns, rgba })
    }

    pub fn start_segmenting(&mut self, threshold: Threshold) -> Result<()> {
        let import = self.scan.as_mut().ok_or_else(no_scan)?;
        import.segmenting = Some(Segmenting::new(threshold, Some(&import.survey))?);
        Ok(())
    }

    /// The page places a scan by its low corner, so an origin that the file states becomes its offset.
    pub fn segmented_scan(&mut self) -> Result<StoredFile> {
        let ScanImport { scan, segmenting, .. } = self.scan.take().ok_or_else(no_scan)?;
        let mut file = ReadingsFile::new(&scan.name, segmenting.ok_or_else(no_scan)?.finish(&scan, false)?);
        file.options.offset = stated_corner(&scan.layout.rising().0, &file.options, &self.model()?.part);
        Ok(self.hold(StoredFile::of(&file)?))
    }

    pub fn close_scan(&mut self) {
        self.scan = None;
    }
}
