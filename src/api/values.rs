//! Types from the lower folders that the methods of a [`Session`](super::session::Session) take and give.

pub(crate) use super::export::Amount;
pub(crate) use crate::fabricate::export::LayerPreview;
pub(crate) use crate::fabricate::export::meshes::cad_solids::CadSolid;
pub(crate) use crate::inspect::document::change::DocumentChange;
pub(crate) use crate::inspect::document::profile::LaboratoryProfile;
pub(crate) use crate::inspect::document::{Document, NotedDocument, StoredFile};
pub(crate) use crate::inspect::imaging::picture::{MapPicture, MapRequest};
pub(crate) use crate::inspect::imaging::profile::{ProfileRequest, ProfileTrace};
pub(crate) use crate::inspect::imaging::scale::MapShading;
pub(crate) use crate::inspect::plot::LinePlot;
pub(crate) use crate::measure::Reading;
pub(crate) use crate::measure::map::MapPreview;
pub(crate) use crate::measure::tiff_file::ReadSeek;
pub(crate) use crate::measure::volume::{ScanFolder, Threshold, base_name, missing};
pub(crate) use crate::part::Unit;
pub(crate) use crate::part::dual::HexMeshInfo;
pub(crate) use crate::sample::point_cloud::PointCloudRequest;
pub(crate) use crate::sample::section::{Frame, Section, SectionRequest};
pub(crate) use crate::sample::snap::Snap;
pub(crate) use crate::share::hosted::Hosted;
pub(crate) use crate::specify::what_if::{Shifted, WhatIf};
