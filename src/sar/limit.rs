//! The SAR limit of a row, and what it means to be over a threshold.

use std::fmt;

use super::exposure::Exposure;
use super::line::Line;
use super::mass::{Basis, Mass};
use crate::finding::Severity::{Note, Warning};
use crate::problem::Result;

/// A value that sits on a threshold does not cross it by the rounding of floats.
pub(super) fn is_over(value: f64, threshold: f64) -> bool {
    const FLOAT_NOISE: f64 = 1e-9;
    value > threshold + FLOAT_NOISE
}

/// For a row over 1 g that is held to nothing.
pub(super) fn note_other_mass(line: &mut Line) {
    line.flag(Note, "other-mass", "These rows are of an extremity, so only their SAR over 10 g counts.");
}

#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub w_kg: f64,
    pub basis: Basis,
}

impl Limit {
    /// A row may state its own, but cannot give the head or the trunk that of an extremity.
    pub fn of(line: &mut Line, basis: Basis) -> Result<Self> {
        let general = Self { w_kg: basis.limit_w_kg(), basis };
        let Some(stated) = line.positive("limit_w_kg")? else { return Ok(general) };
        let is_named = line.row.text("exposure").is_some_and(|exposure| !Exposure::all_in(exposure).is_empty());
        let is_of_an_extremity = stated.value == Mass::TenGrams.limit_w_kg();
        if is_of_an_extremity && (basis == Basis::OneGram || is_named) {
            return Ok(general);
        }
        Ok(Self { w_kg: stated.value, basis })
    }

    /// Warns where only the row's own limit lets a value pass.
    pub fn is_exceeded(self, line: &mut Line, value_w_kg: f64) -> bool {
        if line.is_for_information && self.basis == Basis::OneGram {
            if is_over(value_w_kg, self.w_kg) {
                note_other_mass(line);
            }
            return false;
        }
        let general = Self { w_kg: self.basis.limit_w_kg(), ..self };
        if is_over(value_w_kg, general.w_kg) && !is_over(value_w_kg, self.w_kg) {
            let message = format!("This meets the row's own limit, but is over {general}. Check the limit.");
            line.flag(Warning, "limit-raised", message);
        }
        is_over(value_w_kg, self.w_kg)
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the limit of {} W/kg", self.w_kg)?;
        if self.basis == Basis::TenGramsElsewhere {
            f.write_str(" (4 W/kg needs an exposure that names an extremity)")?;
        }
        Ok(())
    }
}
