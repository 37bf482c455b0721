//! `[pd.housing]`: the box that the device fills.

use std::ops::RangeInclusive;

use super::toml_reader::TomlValue;
use crate::device::Housing;
use crate::field::AXES;

/// The range is wide, but a housing that is given in metres or micrometres falls outside it. It is our choice.
const SIDES_MM: RangeInclusive<f64> = 0.5..=2000.0;

pub(super) fn read(value: TomlValue) -> Option<Housing> {
    let section = value.section(&["min_mm", "max_mm"])?;
    let min_mm = section.need("min_mm", "its lowest x, y and z, as in [-18, -24, -4]").and_then(TomlValue::vector);
    let max_mm = section.need("max_mm", "its highest x, y and z, as in [18, 24, 4]").and_then(TomlValue::vector);
    let housing = Housing { min_mm: min_mm?, max_mm: max_mm? };
    for (name, side_mm) in AXES.into_iter().zip(housing.size_mm().to_array()) {
        if side_mm <= 0.0 {
            let remedy = "give min_mm the lower coordinate on every axis";
            return value.refuse(format!("has max_mm at or below min_mm in {name}"), remedy);
        }
        if !SIDES_MM.contains(&side_mm) {
            return value.refuse(format!("measures {side_mm:.3} mm along {name}"), "give its corners in millimetres");
        }
    }
    Some(housing)
}
