//! Sections, and the points that a pointer picks.

use serde::{Deserialize, Serialize};

use super::Session;
use crate::base::error::Result;
use crate::field::Vec3;
use crate::sample::section::{self, Frame, Section, SectionRequest};
use crate::sample::snap::{self, Snap};
use crate::sample::{elements, line};

#[derive(Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PickRequest {
    ray: [[f64; 3]; 2],
    hidden: Vec<usize>,
    /// Whether whole elements are in the way.
    #[serde(default, rename = "isLargeScale")]
    is_large_scale: bool,
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct Point([f64; 3]);

impl Session {
    pub fn section(&self, request: SectionRequest) -> Result<Section> {
        section::draw(&self.model()?.part, &request)
    }

    /// Where a ray first meets the part.
    pub fn pick(&self, request: PickRequest) -> Result<Option<Point>> {
        let PickRequest { ray, hidden, is_large_scale } = request;
        let part = &self.model()?.part;
        let [from, to] = ray.map(Vec3::from);
        let solid = line::first_hit(part, [from, to], &hidden);
        let element = is_large_scale.then(|| elements::first_hit(part, [from, solid.unwrap_or(to)], &hidden));
        Ok(element.flatten().or(solid).map(|hit| Point(hit.into())))
    }

    /// The corner or the edge that is within one of the frame's pixels of its centre.
    pub fn snap(&self, frame: Frame) -> Result<Option<Snap>> {
        snap::near(&self.model()?.part, &frame)
    }

    /// A point near by with no more digits than `step` calls for, in the same region.
    pub fn rounded(&self, point: Point, step: f64) -> Result<Point> {
        Ok(Point(line::rounded(&self.model()?.part, point.0.into(), step).into()))
    }
}
