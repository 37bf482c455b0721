//! Joins numbers that the lexer has split at a decimal comma or at a thousands separator.

use super::lexer::{Lexeme, LexemeKind};
use super::unit::Unit;

/// Joins the parts of `0,5 mW` and `27 925 MHz`. Without a unit, a comma separates the items of a list.
pub(super) fn join_digit_groups(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let mut joined: Vec<Lexeme> = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate() {
        let unit = lexemes.get(index + 1).and_then(Lexeme::unit);
        // In `n261,3 dBm`, the 261 ends a name and is not the first part of a number.
        let ends_a_name = matches!(&joined[..], [.., word, number] if number.gap.is_empty() && word.text.is_ascii());
        let first_part = joined.last_mut().filter(|_| !ends_a_name);
        match first_part.and_then(|first_part| Some((joined_digits(first_part, lexeme, unit)?, first_part))) {
            Some((text, first_part)) => {
                first_part.kind = text.parse().map_or(LexemeKind::Word, LexemeKind::Number);
                first_part.text = text;
                first_part.span.end = lexeme.span.end;
            }
            None => joined.push(lexeme.clone()),
        }
    }
    joined
}

/// Returns the two parts as one number with a decimal point, if they form one. `unit` is the unit that follows them.
fn joined_digits(first: &Lexeme, second: &Lexeme, unit: Option<Unit>) -> Option<String> {
    if first.number().is_none() || second.number().is_none() || first.text.contains('.') {
        return None;
    }
    let is_of_a_ratio = first.gap == ":";
    let has_a_group = second.text.split('.').next().is_some_and(|digits| digits.len() == 3);
    // `28 100 MHz` is one frequency if that lies among the mmWave bands. After any other number, `100 MHz` is a
    // bandwidth.
    let is_mmwave_mhz =
        unit == Some(Unit::Mhz) && has_a_group && first.number().is_some_and(|ghz| (24.0..72.0).contains(&ghz));
    match second.gap.as_str() {
        "," | " " if is_mmwave_mhz => Some(format!("{}{}", first.text, second.text)),
        "," if unit.is_some() || is_of_a_ratio => Some(format!("{}.{}", first.text, second.text)),
        _ => None,
    }
}
