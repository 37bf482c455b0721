//! The SAR limit that applies to a row.

use std::fmt;

use super::row_check::RowCheck;
use crate::finding::about_sar::{LIMIT_RAISED, OTHER_MASS};
use crate::problem::Result;
use crate::sar::formulas::{LimitBasis, Mass, is_over};
use crate::sar::names::ExposureKind;

/// Notes that a row over 1 g of an extremity is compared with no limit.
pub(crate) fn note_other_mass(check: &mut RowCheck) {
    check.flag(OTHER_MASS, "These rows are of an extremity, so only their SAR over 10 g counts.");
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SarLimit {
    pub w_kg: f64,
    pub basis: LimitBasis,
}

impl SarLimit {
    /// Returns the limit that the row states, or else the general one.
    /// A stated 4.0 W/kg is ignored for 1 g and where the row names an exposure, so the head and trunk never get it.
    pub fn of(check: &mut RowCheck, basis: LimitBasis) -> Result<Self> {
        let general = Self { w_kg: basis.limit_w_kg(), basis };
        let Some(stated) = check.positive("limit_w_kg")? else { return Ok(general) };
        let names_exposure =
            check.row.text("exposure").is_some_and(|exposure| !ExposureKind::all_in(exposure).is_empty());
        let is_of_an_extremity = stated.value == Mass::TenGrams.limit_w_kg();
        if is_of_an_extremity && (basis == LimitBasis::OneGram || names_exposure) {
            return Ok(general);
        }
        Ok(Self { w_kg: stated.value, basis })
    }

    /// Returns whether a SAR is over the limit, and warns if it passes only because the row states a higher limit.
    pub fn is_exceeded(self, check: &mut RowCheck, value_w_kg: f64) -> bool {
        if check.is_for_information && self.basis == LimitBasis::OneGram {
            if is_over(value_w_kg, self.w_kg) {
                note_other_mass(check);
            }
            return false;
        }
        let general = Self { w_kg: self.basis.limit_w_kg(), ..self };
        if is_over(value_w_kg, general.w_kg) && !is_over(value_w_kg, self.w_kg) {
            check.flag(LIMIT_RAISED, format!("This meets the row's own limit, but is over {general}."));
        }
        is_over(value_w_kg, self.w_kg)
    }
}

impl fmt::Display for SarLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the limit of {} W/kg", self.w_kg)?;
        if self.basis == LimitBasis::TenGramsElsewhere {
            f.write_str(" (4 W/kg needs an exposure that names an extremity)")?;
        }
        Ok(())
    }
}
