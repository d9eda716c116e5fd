//! Studies of the specification itself, which need no readings.

use serde::Serialize;

use super::Session;
use crate::Check;
use crate::base::error::Result;
use crate::inspect::plot::{self, Band};
use crate::sample::section::Frame;
use crate::specify::what_if;
use crate::specify::what_if::{Shifted, WhatIf};

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct ZoneSurface {
    /// Row by row from the top; `null` outside the part.
    bands: Vec<Option<Band>>,
}

impl Session {
    pub fn zone_surface(&self, frame: Frame, component: usize) -> Result<ZoneSurface> {
        Ok(ZoneSurface { bands: plot::over(&self.model()?.part, &frame, component)? })
    }

    pub fn check(&self) -> Result<Check> {
        Ok(self.model()?.check())
    }

    pub fn what_if(&self, request: WhatIf) -> Result<Shifted> {
        what_if::draw(&self.model()?.part, &request)
    }
}
