//! The last inspection's cells on a section, under the pointer and along a line.

use super::Session;
use crate::base::error::Result;
use crate::inspect::Probe;
use crate::inspect::imaging::picture::{self, MapPicture, MapRequest};
use crate::inspect::imaging::profile::{self, ProfileRequest, ProfileTrace};
use crate::inspect::imaging::scale::MapShading;
use crate::sample::section::{self, Frame};

impl Session {
    /// While the readings cannot be judged, it is the plain section.
    pub fn map_picture(&self, request: MapRequest) -> Result<MapPicture> {
        match self.inspection() {
            Ok(inspection) => picture::draw(&inspection.findings, &self.cell_maps, &request),
            Err(_) => Ok(MapPicture { section: section::draw(&self.model()?.part, &request.section)?, key: None }),
        }
    }

    /// The cell that a picture has at the centre of its frame.
    pub fn cell_at(&self, frame: Frame, shading: MapShading) -> Result<Option<Probe>> {
        let findings = &self.inspection()?.findings;
        let index = picture::reading_at(findings, &self.cell_maps, shading, frame);
        Ok(index.and_then(|index| findings.probes(&[index]).pop()))
    }

    pub fn map_profile(&self, request: ProfileRequest) -> Result<Vec<ProfileTrace>> {
        profile::along(&self.inspection()?.findings, &self.cell_maps, &request)
    }
}
