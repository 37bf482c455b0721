//! Maps power densities to colours, linearly or in decibels.

use std::ops::Range;

use plotters::prelude::DrawingBackend;

use super::canvas::{Canvas, DrawResult, colour};
use crate::density::DensityMap;
use crate::units::Db;

/// A scale in decibels reaches this far below the largest density.
pub(crate) const DECIBEL_RANGE: f64 = 30.0;

#[derive(Clone, Copy)]
pub(super) struct ColourScale {
    largest_w_m2: f64,
    in_decibels: bool,
}

impl ColourScale {
    /// Creates one scale for all these maps.
    pub fn new<'a>(maps: impl Iterator<Item = &'a DensityMap>, in_decibels: bool) -> Self {
        // Maps that are zero everywhere still need a scale whose range is not empty.
        const NEGLIGIBLE_W_M2: f64 = 1e-190;
        let largest = maps.map(DensityMap::largest).fold(0.0, f64::max);
        Self { largest_w_m2: if largest > NEGLIGIBLE_W_M2 { largest } else { 1.0 }, in_decibels }
    }

    pub fn colour(self, value_w_m2: f64) -> [u8; 3] {
        let ratio = value_w_m2 / self.largest_w_m2;
        if self.in_decibels { colour(1.0 + Db::from_ratio(ratio).0 / DECIBEL_RANGE) } else { colour(ratio) }
    }

    pub fn draw_bar<B: DrawingBackend>(self, canvas: &mut Canvas<B>, rows: Range<u32>) -> DrawResult<B> {
        if self.in_decibels {
            let top_db = Db::from_ratio(self.largest_w_m2).0;
            canvas.colour_bar(rows, top_db - DECIBEL_RANGE..top_db, "PD (dB re 1 W/m²)")
        } else {
            canvas.colour_bar(rows, 0.0..self.largest_w_m2, "PD (W/m²)")
        }
    }
}
