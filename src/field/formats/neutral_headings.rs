//! What a heading of the neutral layout means: a name, and after it a unit.

use unicode_normalization::UnicodeNormalization;

use super::component::{FieldColumn, Measure, Piece, radians_per};
use super::frequency;
use crate::field::export::Quantity;
use crate::field::plane::AXES;
use crate::names::key;
use crate::units::{Unit, millimetres_per};

pub(super) enum Heading {
    Coordinate {
        axis: usize,
        unit: String,
    },
    /// `None` if its unit is missing or unknown.
    Frequency(Option<Unit>),
    Field(FieldColumn),
    /// Such as an index or a label.
    Other,
}

/// Each may stand before or after the component.
const PIECES: [(Piece, &[&str]); 4] = [
    (Piece::Real, &["real", "re"]),
    (Piece::Imaginary, &["imaginary", "imag", "im"]),
    (Piece::Magnitude, &["magnitude", "mag", "abs", "amplitude", "amp"]),
    (Piece::Phase, &["phase", "pha", "ph", "angle", "ang", "arg"]),
];

impl Heading {
    pub fn parse(as_written: &str, position: usize) -> Self {
        let text = plain(as_written);
        if let Some(heading) = coordinate(&text).or_else(|| frequency(&text)) {
            return heading;
        }
        let letters = key(&text);
        for quantity in Quantity::BOTH {
            for (axis, letter) in AXES.iter().enumerate() {
                let component = format!("{}{letter}", quantity.letter());
                if letters.contains(&key(&component))
                    && let Some((piece, unit)) = piece_and_unit(&text, &component)
                {
                    let measure = Measure::Near(quantity);
                    return Self::Field(FieldColumn { measure, axis, piece, position, heading: text, unit });
                }
            }
        }
        Self::Other
    }
}

/// NFKC makes full-width letters and brackets the usual ones.
pub(super) fn plain(as_written: &str) -> String {
    as_written.trim().trim_matches('"').nfkc().collect()
}

/// What follows `name` at the start of `text`. Letter case, blanks and punctuation within it do not matter.
pub(super) fn after<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let mut rest = text;
    for letter in name.chars() {
        rest = rest.trim_start_matches(|c: char| !c.is_alphanumeric());
        rest = rest.strip_prefix(|c: char| c.eq_ignore_ascii_case(&letter))?;
    }
    Some(rest)
}

/// The unit in what follows a name, so `V/m` from ` (V/m)`, `) [V/m]` or `_V_per_m`.
pub(super) fn unit(rest: &str) -> String {
    let is_padding = |c: char| " _-.,:/|()[]{}".contains(c);
    let mut unit = rest.trim_matches(is_padding);
    // It may be stated twice, as in `x_mm (mm)`.
    if let Some((first, second)) = unit.split_once(['(', '['])
        && key(first) == key(second)
    {
        unit = second;
    }
    // The base's letter case is free. The prefix's is not, since mV is not MV.
    unit.replace("_per_", "/").replace('_', "/").replace("v/", "V/").replace("a/", "A/")
}

fn coordinate(text: &str) -> Option<Heading> {
    // As in `mm`. Anything longer, as in `x_index`, is a unit only if it is known or in brackets.
    const LONGEST_UNIT: usize = 2;
    for (axis, name) in AXES.iter().enumerate() {
        let Some(rest) = after(text, name) else { continue };
        let unit = unit(rest);
        let is_bracketed = rest.trim_start().starts_with(['(', '[']);
        if is_bracketed || unit.len() <= LONGEST_UNIT || millimetres_per(&unit).is_some() {
            return Some(Heading::Coordinate { axis, unit });
        }
    }
    None
}

fn frequency(text: &str) -> Option<Heading> {
    if let Some(rest) = after(text, "frequency").or_else(|| after(text, "freq")) {
        return Some(Heading::Frequency(frequency::unit(&unit(rest))));
    }
    // A lone f could be anything, so it counts only with its unit.
    let unit = frequency::unit(&unit(after(text, "f")?))?;
    Some(Heading::Frequency(Some(unit)))
}

fn is_decibels(unit: &str) -> bool {
    key(unit).starts_with("db")
}

/// The unit after `name`, unless that is only the start of a longer word, as `ex` is of `export`.
fn unit_after(text: &str, name: &str) -> Option<String> {
    let rest = after(text, name)?;
    let unit = unit(rest);
    let is_word_end = !rest.starts_with(char::is_alphanumeric);
    (is_word_end || radians_per(&unit).is_some() || is_decibels(&unit)).then_some(unit)
}

pub(super) fn piece_and_unit(text: &str, component: &str) -> Option<(Piece, String)> {
    for (piece, words) in PIECES {
        for word in words {
            for name in [format!("{component}{word}"), format!("{word}{component}")] {
                if let Some(unit) = unit_after(text, &name) {
                    return Some((piece, unit));
                }
            }
        }
    }
    let unit = unit_after(text, component)?;
    let piece = if radians_per(&unit).is_some() {
        Piece::Phase
    } else if is_decibels(&unit) || text.starts_with('|') {
        Piece::Magnitude
    } else {
        Piece::Whole
    };
    Some((piece, unit))
}
