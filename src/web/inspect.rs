//! Probes, verdicts and plots.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{Session, from_js, to_js};
use crate::error::Result;
use crate::field::Vec3;
use crate::inspect::overall::Overall;
use crate::inspect::plot::{self, Band, LinePlot};
use crate::inspect::{Probe, Reading};
use crate::sample::section::Frame;

#[derive(Deserialize, Tsify)]
pub struct LineRequest {
    line: [[f64; 3]; 2],
    readings: Vec<Reading>,
}

#[derive(Serialize, Tsify)]
pub struct Inspection {
    points: Vec<Probe>,
    overall: Overall,
}

#[derive(Serialize, Tsify)]
pub struct ZoneSurface {
    /// Row by row from the top; `null` outside the part.
    bands: Vec<Option<Band>>,
}

#[wasm_bindgen]
impl Session {
    pub fn probe(&self, reading: Ts<Reading>) -> Result<Ts<Probe>> {
        to_js(&Probe::new(&self.model()?.part, &from_js(reading)?)?)
    }

    pub fn inspect(&self, readings: Vec<Ts<Reading>>) -> Result<Ts<Inspection>> {
        let part = &self.model()?.part;
        let points =
            readings.into_iter().map(|reading| Probe::new(part, &from_js(reading)?)).collect::<Result<Vec<_>>>()?;
        to_js(&Inspection { overall: Overall::of(part, &points), points })
    }

    #[wasm_bindgen(js_name = linePlot)]
    pub fn line_plot(&self, request: Ts<LineRequest>) -> Result<Ts<LinePlot>> {
        let LineRequest { line, readings } = from_js(request)?;
        to_js(&plot::along(&self.model()?.part, line.map(Vec3::from), &readings)?)
    }

    #[wasm_bindgen(js_name = zoneSurface)]
    pub fn zone_surface(&self, frame: Ts<Frame>, component: usize) -> Result<Ts<ZoneSurface>> {
        to_js(&ZoneSurface { bands: plot::over(&self.model()?.part, &from_js(frame)?, component)? })
    }
}
