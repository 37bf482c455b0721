//! The unit of a frequency in a heading.

use crate::names::key;
use crate::units::{Dimension, Unit};

/// Brackets and letter case do not matter.
pub(super) fn unit(text: &str) -> Option<Unit> {
    Unit::named(&key(text)).filter(|unit| unit.dimension() == Dimension::Frequency)
}

/// To the nearest hertz, so that 0.02755 THz is the same number as 27.55 GHz. `None` unless it is positive.
pub(super) fn to_ghz(number: f64, unit: Unit) -> Option<f64> {
    let hertz = unit.convert(number, Unit::Hz)?.round();
    Unit::Hz.convert(hertz, Unit::Ghz).filter(|ghz| ghz.is_finite() && *ghz > 0.0)
}
