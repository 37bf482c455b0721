//! Parses a value that is one number and its unit, as field solvers write a length or a frequency.

use super::lexer::normalized;
use super::unit::Unit;

impl Unit {
    /// Parses a unit's symbol without brackets.
    pub fn with_symbol(symbol: &str) -> Option<Self> {
        Self::named(&normalized(symbol.trim()))
    }
}

pub(crate) fn millimetres_per(unit: &str) -> Option<f64> {
    Unit::with_symbol(unit)?.convert(1.0, Unit::Millimetres)
}

/// Splits `2.5mm` into 2.5 and `mm`; the unit may be empty.
pub(crate) fn split_quantity(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let (value, used) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    value.is_finite().then(|| (value, text[used..].trim()))
}

pub(crate) fn parse_length_mm(text: &str) -> Option<f64> {
    let (value, unit) = split_quantity(text)?;
    Some(value * millimetres_per(unit)?)
}

/// Parses a frequency. A number without a unit is in Hz.
pub(crate) fn parse_frequency_ghz(text: &str) -> Option<f64> {
    let (value, symbol) = split_quantity(text)?;
    let unit = if symbol.is_empty() { Unit::Hz } else { Unit::with_symbol(symbol)? };
    unit.convert(value, Unit::Ghz).filter(|&ghz| ghz > 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_need_a_known_unit() {
        assert_eq!(parse_length_mm("-0.5 in"), Some(-12.7));
        assert_eq!(parse_length_mm("5 ㎜"), Some(5.0));
        assert_eq!(parse_length_mm("5µm"), Some(0.005));
        assert_eq!(parse_length_mm("5"), None);
        assert_eq!(parse_frequency_ghz("5.800000e+09"), Some(5.8));
        assert_eq!(parse_frequency_ghz("6㎓"), Some(6.0));
        assert_eq!(parse_frequency_ghz("nan"), None);
    }
}
