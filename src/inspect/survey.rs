//! Finds what is required at any point: with profile bands, and over a sampling volume.

use super::bands::Bands;
use super::nearest::Effort;
use super::requirement::Requirement;
use super::sampling::Ball;
use crate::field::Vec3;
use crate::part::Part;

pub(super) struct Survey<'a> {
    bands: Bands<'a>,
    ball: Option<Ball<'a>>,
}

impl<'a> Survey<'a> {
    /// `sampling` is the diameter of the sampling volume.
    pub fn new(part: &'a Part, sampling: Option<f64>) -> Self {
        let ball = sampling.filter(|&diameter| diameter > part.closeness()).map(|diameter| Ball::new(part, diameter));
        Self { bands: Bands::new(part), ball }
    }

    pub fn at(&self, point: Vec3) -> Requirement {
        let (centre, here) = self.bands.requirement(point, Effort::Thorough);
        match &self.ball {
            Some(ball) if !here.regions.is_empty() && here.flaw.is_none() => ball.averaged(&self.bands, centre, here),
            _ => here,
        }
    }
}
