//! Studies of the specification itself, which need no readings.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{Session, from_js, to_js};
use crate::Check;
use crate::error::Result;
use crate::inspect::plot::{self, Band};
use crate::inspect::what_if::{self, Shifted, WhatIf};
use crate::sample::section::Frame;

#[derive(Serialize, Tsify)]
pub struct ZoneSurface {
    /// Row by row from the top; `null` outside the part.
    bands: Vec<Option<Band>>,
}

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(js_name = zoneSurface)]
    pub fn zone_surface(&self, frame: Ts<Frame>, component: usize) -> Result<Ts<ZoneSurface>> {
        to_js(&ZoneSurface { bands: plot::over(&self.model()?.part, &from_js(frame)?, component)? })
    }

    pub fn check(&self) -> Result<Ts<Check>> {
        to_js(&self.model()?.check())
    }

    #[wasm_bindgen(js_name = whatIf)]
    pub fn what_if(&self, request: Ts<WhatIf>) -> Result<Ts<Shifted>> {
        to_js(&what_if::draw(&self.model()?.part, &from_js(request)?)?)
    }
}
