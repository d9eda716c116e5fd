//! Small files that come beside a map: JEOL's `.cnd`, and the `GRDInfo.ini` of Probe Software.

use super::raster::Raster;
use crate::base::text;
use crate::measure::table::length_named;

/// Millimetres in a micrometre.
const MICROMETRE: f64 = 1e-3;

pub(super) fn is_conditions(name: &str) -> bool {
    let name = name.to_lowercase();
    name.ends_with(".cnd") || name == "grdinfo.ini"
}

pub(super) struct Conditions<'a> {
    name: &'a str,
    text: String,
}

impl<'a> Conditions<'a> {
    pub fn new(name: &'a str, bytes: &[u8]) -> Self {
        Self { name, text: text::head(bytes) }
    }

    /// The words after a key such as `$XM_ELEM_NAME%0`.
    fn values(&self, keys: &[&str]) -> Option<Vec<&str>> {
        self.text.lines().find_map(|line| {
            let mut words = line.split_whitespace();
            keys.contains(&words.next()?.split('%').next()?).then(|| words.collect())
        })
    }

    /// In micrometres. Older files put the value before its label.
    fn pixel(&self) -> Option<[f64; 2]> {
        let labelled = |label: &str| self.text.lines().find(|line| line.contains(label))?.split_whitespace().next();
        let keyed =
            self.values(&["$XM_AP_SA_PIXEL_SIZE", "$XM_STEP_SIZE"]).and_then(|it| Some([*it.first()?, *it.get(1)?]));
        let [width, height] = keyed.or_else(|| Some([labelled("X Step Size")?, labelled("Y Step Size")?]))?;
        Some([width.parse().ok()?, height.parse().ok()?])
    }

    fn unit(&self) -> Option<f64> {
        let (_, value) =
            self.text.lines().filter_map(|it| it.split_once('=')).find(|it| it.0.trim() == "Stage_Units")?;
        length_named(value.trim().trim_matches('"'))
    }

    /// `1.cnd` goes with `1_map.txt`, and `data001.cnd` with `data001.csv`.
    fn is_of(&self, stem: &str) -> bool {
        self.name.rsplit_once('.').is_some_and(|(own, _)| own == stem.strip_suffix("_map").unwrap_or(stem))
    }
}

/// Fills in what the file of this stem does not say itself.
pub(super) fn apply(all: &[Conditions], stem: &str, raster: &mut Raster) {
    let own = all.iter().find(|it| it.is_of(stem));
    if let [layer] = &mut raster.layers[..]
        && let Some(names) = own.and_then(|it| it.values(&["$XM_ELEM_NAME", "$XM_ELEMENT"]))
    {
        layer.label = names.join(" ");
    }
    if raster.pixel.is_some() {
        raster.unit = raster.unit.or(all.iter().find_map(Conditions::unit));
    } else if let Some(pixel) = own.into_iter().chain(all).find_map(Conditions::pixel) {
        raster.pixel = Some(pixel);
        raster.unit = Some(MICROMETRE);
    }
}
