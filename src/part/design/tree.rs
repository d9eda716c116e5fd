//! The feature trees, as the page shows them.

use serde::Serialize;

use super::features::FeatureGeometry;
use super::{Design, FaceChoice};
use crate::field::Vec3;

pub(super) const REGION: &str = "region";

#[derive(Clone, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct FeatureNode {
    pub name: String,
    /// The key that makes it, or `region` for the root of a tree.
    pub kind: String,
    /// Features, by name. One that is shared is the child of several.
    pub children: Vec<String>,
    /// The feature or the region that it takes its material from.
    pub proxy: Option<String>,
    /// The components that it holds.
    pub components: Vec<usize>,
    /// Polylines to draw it with. One of a single point is that point.
    #[serde(skip)]
    pub wires: Vec<Vec<Vec3>>,
    #[serde(skip)]
    pub faces: Option<FaceChoice>,
}

impl Design<'_> {
    /// The regions that use a feature or a proxy, and then every feature.
    pub(super) fn tree(&self) -> Vec<FeatureNode> {
        let regions = self.region_entries.iter().filter_map(|(&name, entry)| {
            let table = entry.table().ok()?;
            let [feature, proxy] = ["feature", "proxy"].map(|key| table.get(key).map(|it| it.written()));
            feature.as_ref().or(proxy.as_ref())?;
            Some(FeatureNode {
                name: name.to_owned(),
                kind: REGION.to_owned(),
                children: feature.into_iter().collect(),
                proxy,
                components: self.mixtures.get(name)?.0.keys().copied().collect(),
                wires: Vec::new(),
                faces: None,
            })
        });
        let features =
            self.feature_entries.keys().filter_map(|name| self.features.get(name)).map(|feature| FeatureNode {
                name: feature.name.clone(),
                kind: feature.kind.to_owned(),
                children: feature.children.clone(),
                proxy: feature.proxy.clone(),
                components: feature.blend.iter().flat_map(|mixture| mixture.0.keys().copied()).collect(),
                wires: feature.geometry.wires(),
                faces: if let FeatureGeometry::Faces(choice) = &feature.geometry { Some(choice.clone()) } else { None },
            });
        regions.chain(features).collect()
    }
}
