//! Numbers that are written in several parts, with a decimal comma or a gap between thousands.

use super::lexer::{Kind, Lexeme};
use super::unit::Unit;

/// Joins the parts of `0,5 mW` and `27 925 MHz`. Without a unit, a comma separates the items of a list.
pub(super) fn with_whole_numbers(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let mut joined: Vec<Lexeme> = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate() {
        let unit = lexemes.get(index + 1).and_then(Lexeme::unit);
        if let [.., before_it, first_part] = &joined[..]
            && first_part.gap.is_empty()
            && before_it.text.is_ascii()
        {
            // The first part ends a name, as in `n261,3 dBm`.
            joined.push(lexeme.clone());
            continue;
        }
        match joined.last_mut().and_then(|first_part| Some((whole_number(first_part, lexeme, unit)?, first_part))) {
            Some((text, first_part)) => {
                first_part.kind = text.parse().map_or(Kind::Word, Kind::Number);
                first_part.text = text;
                first_part.span.end = lexeme.span.end;
            }
            None => joined.push(lexeme.clone()),
        }
    }
    joined
}

/// The digits of two parts as one number with a decimal point, if they are one.
fn whole_number(first: &Lexeme, second: &Lexeme, unit: Option<Unit>) -> Option<String> {
    if first.number().is_none() || second.number().is_none() || first.text.contains('.') {
        return None;
    }
    let is_of_a_ratio = first.gap == ":";
    let has_a_group = second.text.split('.').next().is_some_and(|digits| digits.len() == 3);
    // `100 MHz` after a number is a bandwidth, and `28 100 MHz` a frequency. Only a mmWave band tells them apart.
    let is_mmwave_mhz =
        unit == Some(Unit::Mhz) && has_a_group && first.number().is_some_and(|ghz| (24.0..72.0).contains(&ghz));
    match second.gap.as_str() {
        "," | " " if is_mmwave_mhz => Some(format!("{}{}", first.text, second.text)),
        "," if unit.is_some() || is_of_a_ratio => Some(format!("{}.{}", first.text, second.text)),
        _ => None,
    }
}
