//! Splits a heading into words, numbers and units, and finds the unit of the values under it.

use super::lexer::{Lexeme, LexemeKind, lexemes, normalized};
use super::quantity::quantities;
use super::unit::{Dimension, Unit};

/// A word, a number or a unit in a heading.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum HeadingToken {
    /// A word in lower case.
    Word(String),
    Number(f64),
    /// The unit of the values under the heading.
    Unit(Unit),
    /// A number with its own unit, such as `250mW` or `1-g`.
    Quantity(f64, Unit),
}

pub(crate) fn tokens(text: &str) -> Vec<HeadingToken> {
    let mut tokens = Vec::new();
    for lexeme in lexemes(&normalized(text)) {
        let token = match (lexeme.kind, tokens.last()) {
            (LexemeKind::Number(number), _) => HeadingToken::Number(number),
            (LexemeKind::Word, _) => HeadingToken::Word(lexeme.text),
            (LexemeKind::Unit(unit), Some(&HeadingToken::Number(number))) if is_unit_of(number, unit, &lexeme) => {
                tokens.pop();
                HeadingToken::Quantity(number, unit)
            }
            (LexemeKind::Unit(_), _) if lexeme.could_be_a_word() && !lexeme.is_delimited() => {
                HeadingToken::Word(lexeme.text)
            }
            (LexemeKind::Unit(unit), _) => HeadingToken::Unit(unit),
        };
        tokens.push(token);
    }
    tokens
}

/// Whether a unit belongs to the number before it. In `Ant 1 dBm` and `S2 W/m2` it does not: the number labels the
/// column, and the unit is that of its values.
fn is_unit_of(number: f64, unit: Unit, spelling: &Lexeme) -> bool {
    let is_of_results = matches!(unit, Unit::Dbm | Unit::WattsPerKg | Unit::PowerDensity { .. });
    let is_a_label = is_of_results && number.fract() == 0.0 && number < 10.0;
    matches!(spelling.gap.as_str(), "" | " " | "-") && !is_a_label && spelling.text != "in"
}

impl Unit {
    /// Parses a text that is a unit and nothing else. Brackets around it are allowed.
    pub fn of(text: &str) -> Option<Self> {
        match &lexemes(&normalized(text))[..] {
            [only] => only.unit(),
            _ => None,
        }
    }

    /// Returns the last unit in a heading or in a name such as `power_dbm`. A unit that belongs to a number is skipped.
    pub fn last_in(text: &str) -> Option<Self> {
        tokens(text).into_iter().rev().find_map(|token| match token {
            HeadingToken::Unit(unit) => Some(unit),
            _ => None,
        })
    }

    /// Splits a heading such as `Power (mW)` into its trailing unit and the normalized text before that.
    pub fn ending(heading: &str) -> Option<(Self, String)> {
        let text = normalized(heading);
        let mut all = lexemes(&text);
        let last = all.pop()?;
        let is_of_a_number = all.last().is_some_and(|before| before.number().is_some()) && !last.is_delimited();
        let is_a_word = last.could_be_a_word() && !last.is_delimited() && last.text != "w";
        if is_of_a_number || is_a_word {
            return None;
        }
        Some((last.unit()?, text[..last.span.start].to_owned()))
    }
}

/// What a heading or a title says about the unit of a power density.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum DensityUnit {
    NotStated,
    /// The text states decibels, a percentage, a field strength, or two different units.
    NotUnderstood,
    Known {
        /// The value of this unit in W/m².
        w_m2: f64,
        /// The normalized text without the unit.
        rest: String,
        /// Whether the unit belongs to a number, as in `limit 10 W/m2`, and so may not be that of the table.
        is_of_a_value: bool,
    },
}

pub(crate) fn density_unit(text: &str) -> DensityUnit {
    let mut rest = normalized(text);
    let mut sizes_w_m2 = Vec::new();
    // The units are removed from the end, so that the earlier spans stay valid.
    for lexeme in lexemes(&rest).into_iter().rev() {
        match lexeme.unit() {
            Some(Unit::OtherIntensity) => return DensityUnit::NotUnderstood,
            Some(Unit::PowerDensity { w_m2 }) => {
                sizes_w_m2.push(w_m2);
                rest.replace_range(lexeme.span, " ");
            }
            _ => {}
        }
    }
    let Some(&w_m2) = sizes_w_m2.first() else { return without_density_unit(&rest) };
    if sizes_w_m2.iter().any(|&other| other != w_m2) {
        return DensityUnit::NotUnderstood;
    }
    let values = quantities(text).iter().filter(|value| value.unit.dimension() == Dimension::PowerDensity).count();
    DensityUnit::Known { w_m2, rest, is_of_a_value: values >= sizes_w_m2.len() }
}

fn without_density_unit(text: &str) -> DensityUnit {
    let is_a_power_over_something = text.contains("w/") || text.contains("dbm/");
    if is_a_power_over_something || Unit::ending(text).is_some_and(|(unit, _)| unit.dimension() != Dimension::Area) {
        DensityUnit::NotUnderstood
    } else {
        DensityUnit::NotStated
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_splits_into_words_numbers_and_units() {
        let sar = HeadingToken::Word("sar".into());
        let one_gram = HeadingToken::Quantity(1.0, Unit::Grams);
        for text in ["SAR1g (W/kg)", "SAR (1-g) [mW/g]", "sar_1g_w_kg", "ＳＡＲ 1 gram, W / ㎏"] {
            assert_eq!(tokens(text), [sar.clone(), one_gram.clone(), HeadingToken::Unit(Unit::WattsPerKg)], "{text}");
        }
        assert_eq!(Unit::last_in("Ant 1 dBm"), Some(Unit::Dbm));
        assert_eq!(Unit::last_in("SAR at 250 mW"), None);
        assert_eq!(Unit::last_in("Power w/o headset"), None);
    }

    fn scale(text: &str) -> Option<(f64, bool)> {
        match density_unit(text) {
            DensityUnit::Known { w_m2, is_of_a_value, .. } => Some((w_m2, is_of_a_value)),
            _ => None,
        }
    }

    #[test]
    fn a_density_unit_is_the_same_in_every_spelling() {
        let mw_per_cm2 = ["PD (㎽/㎠)", "mW·cm⁻²", "pd_mw_cm2", "[MW / CM^2]", "mW per sq. cm", "ｍＷ／ｃｍ２"];
        for text in mw_per_cm2.into_iter().chain(["mW cm-2"]) {
            assert_eq!(scale(text), Some((10.0, false)), "{text}");
        }
        for text in ["W/㎡", "4cm ² avg. PD(W/m ²)", "Measured W M2", "back_2.5mm_w_m2", "Watts/m^{2}", "S2 (W/m2)"]
        {
            assert_eq!(scale(text), Some((1.0, false)), "{text}");
        }
        assert_eq!(scale("µW/cm²"), Some((0.01, false)));
        assert_eq!(scale("FCC limit 10 W/m2"), Some((1.0, true)));
    }

    #[test]
    fn other_units_are_not_mistaken_for_a_missing_unit() {
        for text in ["dBW/m2", "dB(mW/cm2)", "dBm/cm2", "kW/m2", "W/m2 or mW/cm2", "PD (%)", "E (V/m)", "PD [dB]"] {
            assert_eq!(density_unit(text), DensityUnit::NotUnderstood, "{text}");
        }
        for text in ["Measured", "Back (S2)", "6dBm input", "Back 10 mm", "Measured at 6 dBm"] {
            assert_eq!(density_unit(text), DensityUnit::NotStated, "{text}");
        }
    }
}
