//! What the 3D view draws: triangles where a mesh can show a region, and points where it cannot.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{Session, from_js, to_js};
use crate::error::Result;
use crate::sample::elements::Elements;
use crate::sample::glimpse::{self, GlimpseRequest};
use crate::sample::grain::Grain;
use crate::sample::surface::{self, Surface};

/// One region's triangles or points, as the bytes of their arrays. Only the viewer reads them.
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

fn packed(surface: &Surface) -> Result<Ts<PackedSurface>> {
    to_js(&PackedSurface {
        positions: bytemuck::cast_slice(&surface.positions).to_vec(),
        normals: bytemuck::cast_slice(&surface.normals).to_vec(),
        colors: bytemuck::cast_slice(&surface.colors).to_vec(),
        triangles: bytemuck::cast_slice(&surface.triangles).to_vec(),
    })
}

#[derive(Serialize, Tsify)]
pub struct FineRegion {
    region: usize,
    grain: Grain,
}

#[wasm_bindgen]
impl Session {
    /// The regions that are too fine for a mesh of this detail.
    #[wasm_bindgen(js_name = fineRegions)]
    pub fn fine_regions(&self, detail: usize, is_large_scale: bool) -> Result<Vec<Ts<FineRegion>>> {
        let part = &self.model()?.part;
        let grains = surface::grains(part, detail).into_iter().enumerate();
        let grains = grains.filter(|(region, _)| !is_large_scale || Elements::of(part, *region).is_none());
        grains.filter_map(|(region, grain)| Some(to_js(&FineRegion { region, grain: grain? }))).collect()
    }

    /// One for each region, which is empty for those that are left out.
    pub fn surfaces(
        &self,
        detail: usize,
        is_large_scale: bool,
        left_out: Vec<usize>,
    ) -> Result<Vec<Ts<PackedSurface>>> {
        let part = &self.model()?.part;
        let elements = |region: usize| Elements::of(part, region).filter(|_| is_large_scale);
        let meshed =
            surface::of_regions(part, detail, |region| !left_out.contains(&region) && elements(region).is_none());
        let chosen =
            |(region, meshed)| elements(region).map_or(meshed, |elements| elements.surface(part.bounds.centre()));
        meshed.into_iter().enumerate().map(|region| packed(&chosen(region))).collect()
    }

    pub fn glimpse(&self, request: Ts<GlimpseRequest>) -> Result<Ts<PackedSurface>> {
        packed(&glimpse::of_region(&self.model()?.part, &from_js(request)?)?)
    }
}
