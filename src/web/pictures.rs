//! Sections, surfaces, and the points that a pointer picks on them.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{Session, from_js, to_js};
use crate::error::Result;
use crate::field::Vec3;
use crate::sample::section::{self, Section, SectionRequest};
use crate::sample::{line, surface};

/// One region's triangles, as the bytes of their arrays. Only the viewer reads them.
#[derive(Serialize, Deserialize, Tsify)]
pub struct PackedSurface {
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array<ArrayBuffer>")]
    pub(super) positions: Vec<u8>,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array<ArrayBuffer>")]
    pub(super) normals: Vec<u8>,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array<ArrayBuffer>")]
    pub(super) colors: Vec<u8>,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array<ArrayBuffer>")]
    pub(super) triangles: Vec<u8>,
}

#[derive(Deserialize, Tsify)]
pub struct PickRequest {
    ray: [[f64; 3]; 2],
    hidden: Vec<usize>,
}

#[derive(Serialize, Deserialize, Tsify)]
pub struct Point([f64; 3]);

#[wasm_bindgen]
impl Session {
    pub fn section(&self, request: Ts<SectionRequest>) -> Result<Ts<Section>> {
        to_js(&section::draw(&self.model()?.part, &from_js(request)?)?)
    }

    pub fn surfaces(&self, detail: usize) -> Result<Vec<Ts<PackedSurface>>> {
        let pack = |surface: &surface::Surface| PackedSurface {
            positions: bytemuck::cast_slice(&surface.positions).to_vec(),
            normals: bytemuck::cast_slice(&surface.normals).to_vec(),
            colors: bytemuck::cast_slice(&surface.colors).to_vec(),
            triangles: bytemuck::cast_slice(&surface.triangles).to_vec(),
        };
        surface::of_regions(&self.model()?.part, detail).iter().map(|surface| to_js(&pack(surface))).collect()
    }

    /// Where a ray first meets the part.
    pub fn pick(&self, request: Ts<PickRequest>) -> Result<Option<Ts<Point>>> {
        let PickRequest { ray, hidden } = from_js(request)?;
        line::first_hit(&self.model()?.part, ray.map(Vec3::from), &hidden)
            .map(|hit| to_js(&Point(hit.into())))
            .transpose()
    }

    /// A point near by with no more digits than `step` calls for, in the same region.
    pub fn rounded(&self, point: Ts<Point>, step: f64) -> Result<Ts<Point>> {
        to_js(&Point(line::rounded(&self.model()?.part, from_js(point)?.0.into(), step).into()))
    }
}
