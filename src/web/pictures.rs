//! Sections, and the points that a pointer picks.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{Session, from_js, to_js};
use crate::error::Result;
use crate::field::Vec3;
use crate::sample::section::{self, Section, SectionRequest};
use crate::sample::{elements, line};

#[derive(Deserialize, Tsify)]
pub struct PickRequest {
    ray: [[f64; 3]; 2],
    hidden: Vec<usize>,
    /// Whether whole elements are in the way.
    #[serde(default, rename = "isLargeScale")]
    is_large_scale: bool,
}

#[derive(Serialize, Deserialize, Tsify)]
pub struct Point([f64; 3]);

#[wasm_bindgen]
impl Session {
    pub fn section(&self, request: Ts<SectionRequest>) -> Result<Ts<Section>> {
        to_js(&section::draw(&self.model()?.part, &from_js(request)?)?)
    }

    /// Where a ray first meets the part.
    pub fn pick(&self, request: Ts<PickRequest>) -> Result<Option<Ts<Point>>> {
        let (PickRequest { ray, hidden, is_large_scale }, part) = (from_js(request)?, &self.model()?.part);
        let [from, to] = ray.map(Vec3::from);
        let solid = line::first_hit(part, [from, to], &hidden);
        let element = is_large_scale.then(|| elements::first_hit(part, [from, solid.unwrap_or(to)], &hidden));
        element.flatten().or(solid).map(|hit| to_js(&Point(hit.into()))).transpose()
    }

    /// A point near by with no more digits than `step` calls for, in the same region.
    pub fn rounded(&self, point: Ts<Point>, step: f64) -> Result<Ts<Point>> {
        to_js(&Point(line::rounded(&self.model()?.part, from_js(point)?.0.into(), step).into()))
    }
}
