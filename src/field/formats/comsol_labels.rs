//! Parses the column labels on the last line of a COMSOL header.
//!
//! Blanks separate the labels, but also occur within them. So the line is split into words, and each `@` is used as an
//! anchor: the words before it end a label, and the words after it start that label's solution.

use super::component::{ColumnPart, FieldColumn, FieldDomain};
use crate::field::e_and_h::FieldKind;
use crate::field::frame::AXES;

/// A column's heading, as in `emw.Ex (V/m) @ 1: freq=28 GHz, PortName=1`.
#[derive(Default)]
pub(super) struct ComsolLabel {
    pub expression: String,
    /// The unit in brackets, which is empty if there is none.
    pub unit: String,
    pub solution: ComsolSolution,
}

/// The part of a label after the `@`, which identifies one solution of a sweep.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct ComsolSolution {
    /// The solution's number, as in `1:`. It differs between frequencies, so it is not part of a block's name.
    number: Option<u32>,
    /// The parameters with their values, such as `freq=28 GHz`.
    pub settings: Vec<String>,
}

impl ComsolSolution {
    fn of(mut words: &[String]) -> Self {
        let number = words.first().and_then(|word| word.strip_suffix(':')?.parse().ok());
        if number.is_some() {
            words = &words[1..];
        }
        let mut settings: Vec<String> = Vec::new();
        for between_commas in words.split(|word| word == ",") {
            for (index, word) in between_commas.iter().enumerate() {
                match settings.last_mut() {
                    Some(setting) if index > 0 && !(setting.contains('=') && word.contains('=')) => {
                        *setting += &format!(" {word}");
                    }
                    _ => settings.push(word.clone()),
                }
            }
        }
        Self { number, settings }
    }
}

const FUNCTIONS: [(&str, ColumnPart); 4] = [
    ("real(", ColumnPart::Real),
    ("imag(", ColumnPart::Imaginary),
    ("abs(", ColumnPart::Magnitude),
    ("arg(", ColumnPart::Phase),
];

impl ComsolLabel {
    /// Interprets an expression such as `emw.Ex` or `real(emw.Ex)`. Returns the physics interface, here `emw`, and what
    /// the column holds, or `None` if it is not a component of E or H.
    pub fn field_column(&self, position: usize) -> Option<(&str, FieldColumn)> {
        let mut variable = self.expression.as_str();
        let mut part = ColumnPart::Whole;
        for (function, function_part) in FUNCTIONS {
            if let Some(argument) = self.expression.strip_prefix(function) {
                variable = argument.strip_suffix(')')?.trim();
                part = function_part;
            }
        }
        // An expression with arithmetic, such as 2*emw.Ex, is not the field itself.
        if !variable.chars().all(|c| c.is_ascii_alphanumeric() || "._".contains(c)) {
            return None;
        }
        let (interface, name) = variable.rsplit_once('.').unwrap_or(("", variable));
        let (letter, axis) = name.split_at_checked(1)?;
        let quantity = FieldKind::BOTH.into_iter().find(|quantity| quantity.letter() == letter)?;
        let axis = AXES.iter().position(|name| *name == axis)?;
        let heading = self.expression.clone();
        let domain = FieldDomain::Near(quantity);
        Some((interface, FieldColumn { domain, axis, part, position, heading, unit: self.unit.clone() }))
    }
}

pub(super) fn labels(line: &str) -> Vec<ComsolLabel> {
    let words = words(&descriptions_to_variables(line.trim_start_matches(['%', '"'])));
    // After each @ comes the solution of the label before it, and then the next label.
    let segments: Vec<&[String]> = words.split(|word| word == "@").collect();
    let mut labels = single_word_labels(segments[0]);
    for (index, segment) in segments.iter().enumerate().skip(1) {
        let is_last = index + 1 == segments.len();
        let length = if is_last { segment.len() } else { solution_length(segment) };
        let (solution, next) = segment.split_at(length);
        if let Some(label) = labels.last_mut() {
            label.solution = ComsolSolution::of(solution);
        }
        if !is_last {
            labels.push(one_label(next));
        }
    }
    labels
}

/// Replaces descriptions such as `Electric field, x component`, which COMSOL may write as labels, by `Ex`.
fn descriptions_to_variables(line: &str) -> String {
    let mut line = line.to_owned();
    for (field, letter) in [("Electric", "E"), ("Magnetic", "H")] {
        for axis in AXES {
            for separator in [' ', '-'] {
                line = line.replace(&format!("{field} field, {axis}{separator}component"), &format!("{letter}{axis}"));
            }
        }
    }
    line
}

/// Splits the line into words, but never within brackets. A comma and an @ are separate words, and `a = 1` is one word.
fn words(line: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut depth = 0usize;
    for character in line.replace(" =", "=").replace("= ", "=").chars() {
        match character {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        match character {
            ',' | ';' if depth == 0 => words.extend([",".to_owned(), String::new()]),
            '@' if depth == 0 => words.extend(["@".to_owned(), String::new()]),
            ' ' | '\t' | '"' if depth == 0 => words.push(String::new()),
            _ => {
                let last = words.len() - 1;
                words[last].push(character);
            }
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Returns the inside of `(V/m)` or `[V/m]`.
fn bracketed(word: &str) -> Option<&str> {
    word.strip_prefix(['(', '['])?.strip_suffix([')', ']'])
}

/// Parses labels whose expressions are one word each, with or without a unit.
fn single_word_labels(words: &[String]) -> Vec<ComsolLabel> {
    let mut labels: Vec<ComsolLabel> = Vec::new();
    for word in words.iter().filter(|word| *word != ",") {
        match (labels.last_mut(), bracketed(word)) {
            (Some(label), Some(unit)) if label.unit.is_empty() => label.unit = unit.to_owned(),
            _ => labels.push(ComsolLabel { expression: word.clone(), ..ComsolLabel::default() }),
        }
    }
    labels
}

/// Parses the words as a single label, whose expression may contain blanks.
fn one_label(words: &[String]) -> ComsolLabel {
    let mut words: Vec<&str> = words.iter().map(String::as_str).filter(|word| *word != ",").collect();
    let mut unit = String::new();
    if let Some(inside) = words.last().and_then(|word| bracketed(word)) {
        unit = inside.to_owned();
        words.pop();
    }
    ComsolLabel { expression: words.join(" "), unit, solution: ComsolSolution::default() }
}

/// Returns how many of the words between two @ belong to the solution: those up to its last value and that value's
/// unit.
fn solution_length(words: &[String]) -> usize {
    // A word as short as `mm`, `GHz` or `degC` is taken for a unit. Our choice.
    const MAX_UNIT_LEN: usize = 4;
    let ends_in_unit = words.last().is_some_and(|word| bracketed(word).is_some());
    let shortest_label = if ends_in_unit { 2 } else { 1 };
    let candidates = &words[..words.len().saturating_sub(shortest_label)];
    let Some(last_value) = candidates.iter().rposition(|word| word.contains('=')) else { return candidates.len() };
    // If one word lies between the value and a one-word label, it is a unit however long it is.
    let is_only_word_left = candidates.len() == last_value + 2;
    let is_unit = |word: &String| {
        let is_short_word = word.starts_with(char::is_alphabetic) && word.chars().count() <= MAX_UNIT_LEN;
        is_only_word_left || is_short_word || bracketed(word).is_some() || word.contains('/')
    };
    let has_unit = candidates.get(last_value + 1).is_some_and(is_unit);
    last_value + 1 + usize::from(has_unit)
}
