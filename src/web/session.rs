//! The methods of `api`'s session, with their arguments and results converted. They are documented there.

use tsify::Ts;
use wasm_bindgen::prelude::*;

use super::{from_js, to_js};
use crate::api::Result;
use crate::api::session::bodies::{FineRegion, PackedSurface};
use crate::api::session::design::{Drawing, FaceList, FacePick};
use crate::api::session::export::{ExportPiece, ExportRequest, PlannedExport};
use crate::api::session::inspect::{Judged, LineRequest, ListedReading, SerialChoice};
use crate::api::session::pictures::{PickRequest, Point};
use crate::api::session::properties::{PropertyRequest, PropertyValues};
use crate::api::session::readings::{LibraryEntry, PreparedFile, Preview};
use crate::api::session::sharing::{LinkRequest, Shared};
use crate::api::session::summary::ModelSummary;
use crate::api::session::tolerances::ZoneSurface;
use crate::api::session::{ModelSource, NamedFile, Received};
use crate::api::values::{
    Amount, CadSolid, Document, DocumentChange, Frame, HexMeshInfo, Hosted, LaboratoryProfile, LayerPreview, LinePlot,
    MapPicture, MapPreview, MapRequest, MapShading, NotedDocument, PointCloudRequest, ProfileRequest, ProfileTrace,
    Reading, Section, SectionRequest, Shifted, Snap, StoredFile, Unit, WhatIf,
};
use crate::{Certificate, Check, Info, InspectOptions, Probe, ReportOptions};

fn checked_profile(profile: Ts<LaboratoryProfile>) -> Result<LaboratoryProfile> {
    LaboratoryProfile::from_value(&json_of(profile.into())?)
}

fn json_of(value: JsValue) -> Result<serde_json::Value> {
    serde_wasm_bindgen::from_value(value).map_err(|cause| crate::Error::new(cause.to_string()))
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Session(pub(super) crate::api::session::Session);

impl Session {
    /// What the browser stored may be of any version, so it is read as strictly as a link is.
    fn checked(&self, document: Ts<Document>) -> Result<Document> {
        Ok(self.0.attached(Document::from_value(&json_of(document.into())?)?))
    }
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// How many threads have just done work.
    #[wasm_bindgen(js_name = countThreads)]
    pub fn count_threads(&self) -> usize {
        rayon::broadcast(|_| std::thread::current().id()).into_iter().collect::<std::collections::HashSet<_>>().len()
    }

    #[wasm_bindgen(js_name = fineRegions)]
    pub fn fine_regions(&self, detail: usize, is_large_scale: bool) -> Result<Vec<Ts<FineRegion>>> {
        self.0.fine_regions(detail, is_large_scale)?.iter().map(to_js).collect()
    }

    pub fn surfaces(
        &self,
        detail: usize,
        is_large_scale: bool,
        left_out: Vec<usize>,
    ) -> Result<Vec<Ts<PackedSurface>>> {
        self.0.surfaces(detail, is_large_scale, left_out)?.iter().map(to_js).collect()
    }

    #[wasm_bindgen(js_name = pointCloud)]
    pub fn point_cloud(&self, request: Ts<PointCloudRequest>) -> Result<Ts<PackedSurface>> {
        to_js(&self.0.point_cloud(from_js(request)?)?)
    }

    #[wasm_bindgen(js_name = toggleFace)]
    pub fn toggle_face(&self, pick: Ts<FacePick>) -> Result<Ts<FaceList>> {
        to_js(&self.0.toggle_face(from_js(pick)?)?)
    }

    #[wasm_bindgen(js_name = faceNames)]
    pub fn face_names(&self, path: Vec<String>) -> Result<Vec<String>> {
        self.0.face_names(path)
    }

    #[wasm_bindgen(js_name = drawFaces)]
    pub fn draw_faces(&self, path: Vec<String>) -> Result<Ts<Drawing>> {
        to_js(&self.0.draw_faces(path)?)
    }

    #[wasm_bindgen(js_name = drawFeature)]
    pub fn draw_feature(&self, name: &str, is_region: bool) -> Result<Ts<Drawing>> {
        to_js(&self.0.draw_feature(name, is_region)?)
    }

    #[wasm_bindgen(js_name = planExport)]
    pub fn plan_export(&mut self, request: Ts<ExportRequest>) -> Result<Ts<PlannedExport>> {
        to_js(&self.0.plan_export(from_js(request)?)?)
    }

    #[wasm_bindgen(js_name = previewLayer)]
    pub fn preview_layer(&self, layer: usize, material: usize) -> Result<Option<Ts<LayerPreview>>> {
        self.0.preview_layer(layer, material)?.as_ref().map(to_js).transpose()
    }

    pub fn amounts(&self) -> Result<Vec<Ts<Amount>>> {
        self.0.amounts()?.iter().map(to_js).collect()
    }

    #[wasm_bindgen(js_name = startExport)]
    pub fn start_export(&mut self, request: Ts<ExportRequest>) -> Result<()> {
        self.0.start_export(from_js(request)?)
    }

    #[wasm_bindgen(js_name = continueExport)]
    pub fn continue_export(&mut self) -> Result<Ts<ExportPiece>> {
        to_js(&self.0.continue_export()?)
    }

    #[wasm_bindgen(js_name = endExport)]
    pub fn end_export(&mut self) {
        self.0.end_export()
    }

    pub fn probe(&self, reading: Ts<Reading>, options: Ts<InspectOptions>) -> Result<Ts<Probe>> {
        to_js(&self.0.probe(from_js(reading)?, from_js(options)?)?)
    }

    pub fn inspect(&mut self, document: Ts<Document>, only: Option<Ts<SerialChoice>>) -> Result<Ts<Judged>> {
        to_js(&self.0.inspect(self.checked(document)?, only.map(from_js).transpose()?)?)
    }

    #[wasm_bindgen(js_name = newInspection)]
    pub fn new_inspection(&self, profile: Option<Ts<LaboratoryProfile>>) -> Result<Ts<Document>> {
        to_js(&self.0.new_inspection(profile.map(checked_profile).transpose()?)?)
    }

    #[wasm_bindgen(js_name = changeInspection)]
    pub fn change_inspection(&self, document: Ts<Document>, change: Ts<DocumentChange>) -> Result<Ts<Document>> {
        to_js(&self.0.change_inspection(&self.checked(document)?, from_js(change)?)?)
    }

    #[wasm_bindgen(js_name = mergeInspections)]
    pub fn merge_inspections(&self, document: Ts<Document>, other: Ts<Document>) -> Result<Ts<Document>> {
        to_js(&self.0.change_inspection(
            &self.checked(document)?,
            DocumentChange::Merge { other: self.checked(other)?.into() },
        )?)
    }

    #[wasm_bindgen(js_name = carryInspection)]
    pub fn carry_inspection(&self, document: Ts<Document>, with_readings: bool) -> Result<Ts<NotedDocument>> {
        to_js(&self.0.carry_inspection(&self.checked(document)?, with_readings)?)
    }

    #[wasm_bindgen(js_name = profileOf)]
    pub fn profile_of(
        &self,
        document: Ts<Document>,
        earlier: Option<Ts<LaboratoryProfile>>,
    ) -> Result<Ts<LaboratoryProfile>> {
        to_js(&self.0.profile_of(&self.checked(document)?, earlier.map(checked_profile).transpose()?)?)
    }

    #[wasm_bindgen(js_name = migrateInspection)]
    pub fn migrate_inspection(&self, readings: &str, view: Option<String>) -> Result<Option<Ts<NotedDocument>>> {
        self.0.migrate_inspection(readings, view)?.as_ref().map(to_js).transpose()
    }

    #[wasm_bindgen(js_name = listReadings)]
    pub fn list_readings(&self, is_worst_first: bool, start: usize, count: usize) -> Result<Vec<Ts<ListedReading>>> {
        self.0.list_readings(is_worst_first, start, count)?.iter().map(to_js).collect()
    }

    #[wasm_bindgen(js_name = linePlot)]
    pub fn line_plot(&self, request: Ts<LineRequest>) -> Result<Ts<LinePlot>> {
        to_js(&self.0.line_plot(from_js(request)?)?)
    }

    #[wasm_bindgen(js_name = isMapFile)]
    pub fn is_map_file(&self, name: &str, start: &[u8]) -> bool {
        self.0.is_map_file(name, start)
    }

    #[wasm_bindgen(js_name = prepareMapFile)]
    pub fn prepare_map_file(&self, name: &str, bytes: Vec<u8>) -> Result<Ts<StoredFile>> {
        to_js(&self.0.prepare_map_file(name, bytes)?)
    }

    #[wasm_bindgen(js_name = joinMapFiles)]
    pub fn join_map_files(&self, files: Vec<Ts<StoredFile>>) -> Result<Ts<StoredFile>> {
        to_js(&self.0.join_map_files(files.into_iter().map(from_js).collect::<Result<_>>()?)?)
    }

    #[wasm_bindgen(js_name = previewChannels)]
    pub fn preview_channels(&self, file: Ts<StoredFile>) -> Result<Option<Ts<MapPreview>>> {
        self.0.preview_channels(from_js(file)?).as_ref().map(to_js).transpose()
    }

    #[wasm_bindgen(js_name = mapPicture)]
    pub fn map_picture(&self, request: Ts<MapRequest>) -> Result<Ts<MapPicture>> {
        to_js(&self.0.map_picture(from_js(request)?)?)
    }

    #[wasm_bindgen(js_name = cellAt)]
    pub fn cell_at(&self, frame: Ts<Frame>, shading: Ts<MapShading>) -> Result<Option<Ts<Probe>>> {
        self.0.cell_at(from_js(frame)?, from_js(shading)?)?.as_ref().map(to_js).transpose()
    }

    #[wasm_bindgen(js_name = mapProfile)]
    pub fn map_profile(&self, request: Ts<ProfileRequest>) -> Result<Vec<Ts<ProfileTrace>>> {
        self.0.map_profile(from_js(request)?)?.iter().map(to_js).collect()
    }

    #[wasm_bindgen(js_name = hasContent)]
    pub fn has_content(&self, digest: &str) -> bool {
        self.0.has_content(digest)
    }

    #[wasm_bindgen(js_name = giveContent)]
    pub fn give_content(&self, bytes: Vec<u8>) {
        self.0.give_content(bytes)
    }

    #[wasm_bindgen(js_name = heldContent, unchecked_return_type = "Uint8Array<ArrayBuffer> | undefined")]
    pub fn held_content(&self, digest: &str) -> Option<Vec<u8>> {
        self.0.held_content(digest)
    }

    #[wasm_bindgen(js_name = dropContents)]
    pub fn drop_contents(&self, digests: Vec<String>) {
        self.0.drop_contents(&digests)
    }

    #[wasm_bindgen(js_name = readLink)]
    pub fn read_link(&self, address: &str) -> Result<Ts<Received>> {
        to_js(&self.0.read_link(address)?)
    }

    #[wasm_bindgen(js_name = hostedIn)]
    pub fn hosted_in(&self, link: &str) -> Result<Option<Ts<Hosted>>> {
        self.0.hosted_in(link)?.as_ref().map(to_js).transpose()
    }

    pub fn open(&mut self, source: Ts<ModelSource>) -> Result<Ts<ModelSummary>> {
        to_js(&self.0.open(from_js(source)?)?)
    }

    #[wasm_bindgen(js_name = missingFile)]
    pub fn missing_file(&self) -> Option<String> {
        self.0.missing_file()
    }

    pub fn hexmeshes(&self) -> Result<Vec<Ts<HexMeshInfo>>> {
        self.0.hexmeshes()?.iter().map(to_js).collect()
    }

    pub fn info(&self) -> Result<Ts<Info>> {
        to_js(&self.0.info()?)
    }

    #[wasm_bindgen(js_name = infoWithPieces)]
    pub fn info_with_pieces(&self) -> Result<Ts<Info>> {
        to_js(&self.0.info_with_pieces()?)
    }

    pub fn section(&self, request: Ts<SectionRequest>) -> Result<Ts<Section>> {
        to_js(&self.0.section(from_js(request)?)?)
    }

    pub fn pick(&self, request: Ts<PickRequest>) -> Result<Option<Ts<Point>>> {
        self.0.pick(from_js(request)?)?.as_ref().map(to_js).transpose()
    }

    pub fn snap(&self, frame: Ts<Frame>) -> Result<Option<Ts<Snap>>> {
        self.0.snap(from_js(frame)?)?.as_ref().map(to_js).transpose()
    }

    pub fn rounded(&self, point: Ts<Point>, step: f64) -> Result<Ts<Point>> {
        to_js(&self.0.rounded(from_js(point)?, step)?)
    }

    #[wasm_bindgen(js_name = propertyAt)]
    pub fn property_at(&self, request: Ts<PropertyRequest>) -> Result<Option<Ts<PropertyValues>>> {
        self.0.property_at(from_js(request)?)?.as_ref().map(to_js).transpose()
    }

    #[wasm_bindgen(js_name = prepareReadings)]
    pub fn prepare_readings(&self, document: Ts<Document>, name: &str, bytes: Vec<u8>) -> Result<Ts<PreparedFile>> {
        to_js(&self.0.prepare_readings(&self.checked(document)?, name, bytes)?)
    }

    #[wasm_bindgen(js_name = previewReadings)]
    pub fn preview_readings(
        &self,
        document: Ts<Document>,
        file: Ts<StoredFile>,
        replaces: Option<usize>,
    ) -> Result<Ts<Preview>> {
        to_js(&self.0.preview_readings(&self.checked(document)?, from_js(file)?, replaces)?)
    }

    #[wasm_bindgen(js_name = readCertificate)]
    pub fn read_certificate(&self, text: &str) -> Result<Ts<Certificate>> {
        to_js(&self.0.read_certificate(text)?)
    }

    pub fn feedstocks(&self) -> Result<Vec<Ts<LibraryEntry>>> {
        self.0.feedstocks()?.iter().map(to_js).collect()
    }

    #[wasm_bindgen(js_name = reportHtml)]
    pub fn report_html(&self, options: Ts<ReportOptions>, edited_from: Option<String>) -> Result<Vec<u8>> {
        self.0.report_html(from_js(options)?, edited_from)
    }

    #[wasm_bindgen(js_name = reportCsv)]
    pub fn report_csv(&self, options: Ts<ReportOptions>, edited_from: Option<String>) -> Result<Vec<u8>> {
        self.0.report_csv(from_js(options)?, edited_from)
    }

    #[wasm_bindgen(js_name = reportReadings)]
    pub fn report_readings(&self, options: Ts<ReportOptions>, edited_from: Option<String>) -> Result<Vec<u8>> {
        self.0.report_readings(from_js(options)?, edited_from)
    }

    #[wasm_bindgen(js_name = readFiles)]
    pub fn read_files(&mut self, files: Vec<Ts<NamedFile>>) -> Result<Ts<Received>> {
        to_js(&self.0.read_files(files.into_iter().map(from_js).collect::<Result<_>>()?)?)
    }

    pub fn link(&self, request: Ts<LinkRequest>, document: Option<Ts<Document>>) -> Result<String> {
        self.0.link(from_js(request)?, document.map(|it| self.checked(it)).transpose()?)
    }

    pub fn share(&self, request: Ts<LinkRequest>, document: Option<Ts<Document>>) -> Result<Ts<Shared>> {
        to_js(&self.0.share(from_js(request)?, document.map(|it| self.checked(it)).transpose()?)?)
    }

    #[wasm_bindgen(unchecked_return_type = "Uint8Array<ArrayBuffer>")]
    pub fn package(&self, request: Ts<LinkRequest>, document: Option<Ts<Document>>) -> Result<Vec<u8>> {
        self.0.package(from_js(request)?, document.map(|it| self.checked(it)).transpose()?)
    }

    #[wasm_bindgen(js_name = linkToPackage)]
    pub fn link_to_package(&self, base: &str, address: &str) -> Result<String> {
        self.0.link_to_package(base, address)
    }

    #[wasm_bindgen(js_name = readHosted)]
    pub fn read_hosted(&self, bytes: &[u8], fingerprint: &str) -> Result<Ts<Received>> {
        to_js(&self.0.read_hosted(bytes, fingerprint)?)
    }

    #[wasm_bindgen(js_name = inUnit)]
    pub fn in_unit(&self, unit: Ts<Unit>) -> Result<Ts<Received>> {
        to_js(&self.0.in_unit(from_js(unit)?)?)
    }

    #[wasm_bindgen(js_name = isStep)]
    pub fn is_step(&self, start: &[u8]) -> bool {
        self.0.is_step(start)
    }

    #[wasm_bindgen(js_name = keepSolids, unchecked_return_type = "Uint8Array<ArrayBuffer>")]
    pub fn keep_solids(&self, solids: Vec<Ts<CadSolid>>) -> Result<Vec<u8>> {
        self.0.keep_solids(solids.into_iter().map(from_js).collect::<Result<_>>()?)
    }

    #[wasm_bindgen(js_name = zoneSurface)]
    pub fn zone_surface(&self, frame: Ts<Frame>, component: usize) -> Result<Ts<ZoneSurface>> {
        to_js(&self.0.zone_surface(from_js(frame)?, component)?)
    }

    pub fn check(&self) -> Result<Ts<Check>> {
        to_js(&self.0.check()?)
    }

    #[wasm_bindgen(js_name = whatIf)]
    pub fn what_if(&self, request: Ts<WhatIf>) -> Result<Ts<Shifted>> {
        to_js(&self.0.what_if(from_js(request)?)?)
    }
}
