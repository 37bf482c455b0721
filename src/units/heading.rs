//! The words, numbers and units of a heading, and the unit that it gives the figures under it.

use super::lexer::{Kind, Lexeme, lexemes, normalized};
use super::quantity::quantities;
use super::unit::{Dimension, Unit};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    /// In lower case.
    Word(String),
    Number(f64),
    /// Of the figures under a heading.
    Unit(Unit),
    /// A number with its own unit, such as `250mW` or `1-g`.
    Quantity(f64, Unit),
}

pub(crate) fn tokens(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    for lexeme in lexemes(&normalized(text)) {
        let token = match (lexeme.kind, tokens.last()) {
            (Kind::Number(number), _) => Token::Number(number),
            (Kind::Word, _) => Token::Word(lexeme.text),
            (Kind::Unit(unit), Some(&Token::Number(number))) if is_unit_of(number, unit, &lexeme) => {
                tokens.pop();
                Token::Quantity(number, unit)
            }
            (Kind::Unit(_), _) if lexeme.could_be_a_word() && !lexeme.is_set_off() => Token::Word(lexeme.text),
            (Kind::Unit(unit), _) => Token::Unit(unit),
        };
        tokens.push(token);
    }
    tokens
}

/// In `Ant 1 dBm` and `S2 W/m2`, the number names the column, and the unit is that of its figures.
fn is_unit_of(number: f64, unit: Unit, spelling: &Lexeme) -> bool {
    let is_of_results = matches!(unit, Unit::Dbm | Unit::WattsPerKg | Unit::PowerDensity { .. });
    let is_a_label = is_of_results && number.fract() == 0.0 && number < 10.0;
    matches!(spelling.gap.as_str(), "" | " " | "-") && !is_a_label && spelling.text != "in"
}

impl Unit {
    /// Of a text that is a unit and nothing else.
    pub fn of(text: &str) -> Option<Self> {
        match &lexemes(&normalized(text))[..] {
            [only] => only.unit(),
            _ => None,
        }
    }

    /// The last unit in a heading, or in the name of a column such as `power_dbm`. That of a number does not count.
    pub fn last_in(text: &str) -> Option<Self> {
        tokens(text).into_iter().rev().find_map(|token| match token {
            Token::Unit(unit) => Some(unit),
            _ => None,
        })
    }

    /// The unit that a heading such as `Power (mW)` ends with, and the normalized text before it.
    pub fn ending(heading: &str) -> Option<(Self, String)> {
        let text = normalized(heading);
        let mut all = lexemes(&text);
        let last = all.pop()?;
        let is_of_a_number = all.last().is_some_and(|before| before.number().is_some()) && !last.is_set_off();
        let is_a_word = last.could_be_a_word() && !last.is_set_off() && last.text != "w";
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
    /// Decibels, a percentage, a field strength, or two units at once.
    NotUnderstood,
    Known {
        w_m2: f64,
        /// The normalized text without the unit.
        rest: String,
        /// The unit belongs to a number, as in `limit 10 W/m2`, and may not be that of the table.
        is_of_a_value: bool,
    },
}

pub(crate) fn density_unit(text: &str) -> DensityUnit {
    let mut rest = normalized(text);
    let mut sizes_w_m2 = Vec::new();
    // From the end, so that the spans before stay valid.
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
    fn a_heading_falls_into_words_numbers_and_units() {
        let sar = Token::Word("sar".into());
        let one_gram = Token::Quantity(1.0, Unit::Grams);
        for text in ["SAR1g (W/kg)", "SAR (1-g) [mW/g]", "sar_1g_w_kg", "ＳＡＲ 1 gram, W / ㎏"] {
            assert_eq!(tokens(text), [sar.clone(), one_gram.clone(), Token::Unit(Unit::WattsPerKg)], "{text}");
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
        for text in ["PD (㎽/㎠)", "mW·cm⁻²", "pd_mw_cm2", "[MW / CM^2]", "mW per sq. cm", "ｍＷ／ｃｍ２", "mW cm-2"]
        {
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
    fn other_units_are_not_taken_for_none() {
        for text in ["dBW/m2", "dB(mW/cm2)", "dBm/cm2", "kW/m2", "W/m2 or mW/cm2", "PD (%)", "E (V/m)", "PD [dB]"] {
            assert_eq!(density_unit(text), DensityUnit::NotUnderstood, "{text}");
        }
        for text in ["Measured", "Back (S2)", "6dBm input", "Back 10 mm", "Measured at 6 dBm"] {
            assert_eq!(density_unit(text), DensityUnit::NotStated, "{text}");
        }
    }
}
