//! What the 3D view draws: triangles where a mesh can show a region, and points where it cannot.

use serde::{Deserialize, Serialize};

use super::Session;
use crate::base::error::Result;
use crate::sample::elements::RegionHexahedra;
use crate::sample::feature_size::FeatureSize;
use crate::sample::point_cloud;
use crate::sample::point_cloud::PointCloudRequest;
use crate::sample::surface::{self, Surface};

/// One region's triangles or points, as the bytes of their arrays. Only the viewer reads them.
#[derive(Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct PackedSurface {
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array<ArrayBuffer>"))]
    pub positions: Vec<u8>,
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array<ArrayBuffer>"))]
    pub normals: Vec<u8>,
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array<ArrayBuffer>"))]
    pub colors: Vec<u8>,
    #[serde(with = "serde_bytes")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Uint8Array<ArrayBuffer>"))]
    pub triangles: Vec<u8>,
}

fn packed(surface: &Surface) -> PackedSurface {
    PackedSurface {
        positions: bytemuck::cast_slice(&surface.positions).to_vec(),
        normals: bytemuck::cast_slice(&surface.normals).to_vec(),
        colors: bytemuck::cast_slice(&surface.colors).to_vec(),
        triangles: bytemuck::cast_slice(&surface.triangles).to_vec(),
    }
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct FineRegion {
    region: usize,
    feature_size: FeatureSize,
}

impl Session {
    /// The regions that are too fine for a mesh of this detail.
    pub fn fine_regions(&self, detail: usize, is_large_scale: bool) -> Result<Vec<FineRegion>> {
        let part = &self.model()?.part;
        let feature_sizes = surface::feature_sizes(part, detail).into_iter().enumerate();
        let feature_sizes =
            feature_sizes.filter(|(region, _)| !is_large_scale || RegionHexahedra::of(part, *region).is_none());
        Ok(feature_sizes.filter_map(|(region, size)| Some(FineRegion { region, feature_size: size? })).collect())
    }

    /// One for each region, which is empty for those that are left out.
    pub fn surfaces(&self, detail: usize, is_large_scale: bool, left_out: Vec<usize>) -> Result<Vec<PackedSurface>> {
        let part = &self.model()?.part;
        let elements = |region: usize| RegionHexahedra::of(part, region).filter(|_| is_large_scale);
        let meshed =
            surface::of_regions(part, detail, |region| !left_out.contains(&region) && elements(region).is_none());
        let chosen =
            |(region, meshed)| elements(region).map_or(meshed, |elements| elements.surface(part.bounds.centre()));
        Ok(meshed.into_iter().enumerate().map(|region| packed(&chosen(region))).collect())
    }

    pub fn point_cloud(&self, request: PointCloudRequest) -> Result<PackedSurface> {
        Ok(packed(&point_cloud::of_region(&self.model()?.part, &request)?))
    }
}
