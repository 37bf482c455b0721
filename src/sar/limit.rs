//! The SAR limit of a row, and what it means to be over a threshold.

use super::mass::Mass;
use crate::names::key;
use crate::problem::Result;
use crate::table::{Column, Row};

pub(super) const LIMIT: Column = Column::optional("limit_w_kg", &["sarlimitwkg"]);

/// Over 10 g, the FCC's 4 W/kg is for extremities; head and trunk have this limit of the ICNIRP guidelines.
const TRUNK_10G_LIMIT_W_KG: f64 = 2.0;
const TRUNK_EXPOSURES: [&str; 5] = ["head", "body", "bodyworn", "hotspot", "trunk"];

/// A value that sits on a threshold does not cross it by the rounding of floats.
pub(super) fn is_over(value: f64, threshold: f64) -> bool {
    const FLOAT_NOISE: f64 = 1e-9;
    value > threshold + FLOAT_NOISE
}

pub(super) fn limit_w_kg(row: Row, mass: Mass) -> Result<f64> {
    if let Some(stated) = row.positive(LIMIT.name)? {
        return Ok(stated);
    }
    let is_trunk = row.text("exposure").is_some_and(|exposure| TRUNK_EXPOSURES.contains(&key(exposure).as_str()));
    if mass == Mass::TenGrams && is_trunk {
        return Ok(TRUNK_10G_LIMIT_W_KG);
    }
    Ok(mass.limit_w_kg())
}
