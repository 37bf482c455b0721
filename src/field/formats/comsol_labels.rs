//! The last line of a COMSOL header. Blanks stand between its labels and also within them.

use super::component::{FieldColumn, Measure, Piece};
use crate::field::export::Quantity;
use crate::field::plane::AXES;

/// A column's heading, as in `emw.Ex (V/m) @ 1: freq=28 GHz, PortName=1`.
#[derive(Default)]
pub(super) struct Label {
    pub expression: String,
    /// Empty if there is none.
    pub unit: String,
    pub solution: Solution,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Solution {
    /// As in `1:`. It differs between frequencies, so it is no part of a block's name.
    number: Option<u32>,
    /// Such as `freq=28 GHz`.
    pub settings: Vec<String>,
}

impl Solution {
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

const FUNCTIONS: [(&str, Piece); 4] =
    [("real(", Piece::Real), ("imag(", Piece::Imaginary), ("abs(", Piece::Magnitude), ("arg(", Piece::Phase)];

impl Label {
    /// For `emw.Ex` or `real(emw.Ex)`: the physics interface, `emw`, and what the column holds.
    pub fn field_column(&self, position: usize) -> Option<(&str, FieldColumn)> {
        let mut variable = self.expression.as_str();
        let mut piece = Piece::Whole;
        for (function, its_piece) in FUNCTIONS {
            if let Some(argument) = self.expression.strip_prefix(function) {
                variable = argument.strip_suffix(')')?.trim();
                piece = its_piece;
            }
        }
        // Any arithmetic, as in 2*emw.Ex, makes it something else.
        if !variable.chars().all(|c| c.is_ascii_alphanumeric() || "._".contains(c)) {
            return None;
        }
        let (interface, name) = variable.rsplit_once('.').unwrap_or(("", variable));
        let (letter, axis) = name.split_at_checked(1)?;
        let quantity = Quantity::BOTH.into_iter().find(|quantity| quantity.letter() == letter)?;
        let axis = AXES.iter().position(|name| *name == axis)?;
        let heading = self.expression.clone();
        let measure = Measure::Near(quantity);
        Some((interface, FieldColumn { measure, axis, piece, position, heading, unit: self.unit.clone() }))
    }
}

pub(super) fn labels(line: &str) -> Vec<Label> {
    let words = words(&without_descriptions(line.trim_start_matches(['%', '"'])));
    // After each @ comes the solution of the label before it, and then the next label.
    let stretches: Vec<&[String]> = words.split(|word| word == "@").collect();
    let mut labels = plain_labels(stretches[0]);
    for (index, stretch) in stretches.iter().enumerate().skip(1) {
        let is_last = index + 1 == stretches.len();
        let length = if is_last { stretch.len() } else { solution_length(stretch) };
        let (solution, next) = stretch.split_at(length);
        if let Some(label) = labels.last_mut() {
            label.solution = Solution::of(solution);
        }
        if !is_last {
            labels.push(one_label(next));
        }
    }
    labels
}

/// A label may be the description of a component, in place of its variable.
fn without_descriptions(line: &str) -> String {
    let mut line = line.to_owned();
    for (field, letter) in [("Electric", "E"), ("Magnetic", "H")] {
        for axis in AXES {
            for joint in [' ', '-'] {
                line = line.replace(&format!("{field} field, {axis}{joint}component"), &format!("{letter}{axis}"));
            }
        }
    }
    line
}

/// Splits outside brackets. A comma and an @ are words of their own, and `a = 1` is one word.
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

/// The inside of `(V/m)` or `[V/m]`.
fn bracketed(word: &str) -> Option<&str> {
    word.strip_prefix(['(', '['])?.strip_suffix([')', ']'])
}

/// Labels of one word each, with or without a unit.
fn plain_labels(words: &[String]) -> Vec<Label> {
    let mut labels: Vec<Label> = Vec::new();
    for word in words.iter().filter(|word| *word != ",") {
        match (labels.last_mut(), bracketed(word)) {
            (Some(label), Some(unit)) if label.unit.is_empty() => label.unit = unit.to_owned(),
            _ => labels.push(Label { expression: word.clone(), ..Label::default() }),
        }
    }
    labels
}

fn one_label(words: &[String]) -> Label {
    let mut words: Vec<&str> = words.iter().map(String::as_str).filter(|word| *word != ",").collect();
    let mut unit = String::new();
    if let Some(inside) = words.last().and_then(|word| bracketed(word)) {
        unit = inside.to_owned();
        words.pop();
    }
    Label { expression: words.join(" "), unit, solution: Solution::default() }
}

/// How many of the words between two @ belong to the solution: up to its last value, and that value's unit.
fn solution_length(words: &[String]) -> usize {
    // As in `mm`, `GHz` or `degC`. Our choice.
    const LONGEST_UNIT: usize = 4;
    let ends_in_unit = words.last().is_some_and(|word| bracketed(word).is_some());
    let shortest_label = if ends_in_unit { 2 } else { 1 };
    let candidates = &words[..words.len().saturating_sub(shortest_label)];
    let Some(last_value) = candidates.iter().rposition(|word| word.contains('=')) else { return candidates.len() };
    // With one word left over, the label is the usual single word, so that one is a unit however long it is.
    let is_only_word_left = candidates.len() == last_value + 2;
    let is_unit = |word: &String| {
        let is_short_word = word.starts_with(char::is_alphabetic) && word.chars().count() <= LONGEST_UNIT;
        is_only_word_left || is_short_word || bracketed(word).is_some() || word.contains('/')
    };
    let has_unit = candidates.get(last_value + 1).is_some_and(is_unit);
    last_value + 1 + usize::from(has_unit)
}
