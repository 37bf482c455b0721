//! A number as a report prints it in a cell: `10mm`, `±4.7%`, `<0.01`, `0.52*`, `41.5 (39.4~43.6)`.

use std::cmp::Reverse;

use super::number::{Figure, in_ascii, is_number};
use crate::units::{Dimension, Unit};

/// The side on which the true value lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bound {
    Below,
    Above,
}

const SIGNS: [(&str, Option<Bound>); 12] = [
    ("<=", Some(Bound::Below)),
    ("<", Some(Bound::Below)),
    ("＜", Some(Bound::Below)),
    ("≤", Some(Bound::Below)),
    ("≦", Some(Bound::Below)),
    (">=", Some(Bound::Above)),
    (">", Some(Bound::Above)),
    ("＞", Some(Bound::Above)),
    ("≥", Some(Bound::Above)),
    ("≧", Some(Bound::Above)),
    ("±", None),
    ("+/-", None),
];

const FOOTNOTE_MARKS: [char; 8] = ['*', '†', '‡', '¹', '²', '³', '⁴', '⁵'];

/// What may begin a tolerance or a range after the number.
const TAIL_MARKS: [&str; 6] = ["±", "+/-", "(", "~", "～", "-"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Written {
    pub bound: Option<Bound>,
    number: String,
    pub unit: Option<Unit>,
    /// A tolerance or the rest of a range, from its mark on. Only the column can tell what it means.
    pub tail: String,
}

impl Written {
    pub fn parse(text: &str) -> Option<Self> {
        let text = without_thousands_blank(in_ascii(text.trim_matches(FOOTNOTE_MARKS)));
        let sign = SIGNS.iter().find_map(|&(sign, bound)| Some((text.strip_prefix(sign)?.trim_start(), bound)));
        let (unsigned, bound) = sign.unwrap_or((&text, None));
        let (number, rest) = leading_number(unsigned)?;
        let tail_start = TAIL_MARKS.iter().filter_map(|mark| rest.find(mark)).min().unwrap_or(rest.len());
        let (unit, tail) = rest.split_at(tail_start);
        let mut written = Self { bound, number: number.to_owned(), unit: None, tail: tail.to_owned() };
        if !unit.trim().is_empty() {
            written.unit = Some(Unit::of(unit).filter(|&unit| !is_only_in_titles(unit))?);
        }
        // Neither a date nor `1-g`.
        let is_a_tail = tail.contains(|character: char| character.is_ascii_digit()) && tail.matches('-').count() < 2;
        (tail.is_empty() || is_a_tail).then_some(written)
    }

    /// With the table's decimal mark.
    pub fn number(&self) -> &str {
        &self.number
    }

    /// With either decimal mark, for judging what a column holds. A calculation reads it through its row.
    pub fn figure(&self) -> Option<Figure> {
        Figure::parse(&self.number.replace(',', "."))
    }

    /// A number and nothing else.
    pub(super) fn is_plain(&self) -> bool {
        self.unit.is_none() && self.tail.is_empty()
    }
}

/// No calculation reads `22 °C` or `45°`, so a cell that holds one is text, and may be a part of a title.
fn is_only_in_titles(unit: Unit) -> bool {
    matches!(unit.dimension(), Dimension::Temperature | Dimension::Angle | Dimension::Time | Dimension::Wavelengths)
}

/// Frequencies are printed as `2 593.0`.
fn without_thousands_blank(text: String) -> String {
    let Some((thousands, rest)) = text.split_once([' ', '\u{A0}', '\u{2009}', '\u{202F}']) else { return text };
    let is_leading_group = (1..=2).contains(&thousands.len()) && thousands.bytes().all(|byte| byte.is_ascii_digit());
    let has_full_group = rest.bytes().take_while(u8::is_ascii_digit).count() == 3;
    if is_leading_group && has_full_group { format!("{thousands}{rest}") } else { text }
}

/// The number that starts a text, and what follows it.
fn leading_number(text: &str) -> Option<(&str, &str)> {
    let longest = text.find(|character: char| !"0123456789.,+-eE".contains(character)).unwrap_or(text.len());
    let length = (1..=longest).rev().find(|&length| is_number(&text[..length]))?;
    Some(text.split_at(length))
}

/// How finely a column is printed. Spreadsheets drop trailing zeros, so a cell's own digits do not tell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Digits {
    half_digit: f64,
    significant: i32,
}

fn significant_digits(figure: Figure) -> i32 {
    let in_last_digits = (figure.value / (2.0 * figure.half_digit)).abs().round();
    if in_last_digits < 1.0 { 0 } else { (in_last_digits.log10().floor() as i32).saturating_add(1) }
}

impl Digits {
    /// Those that a quarter of its numbers reach, so that a lone 6.55 does not make 1.9 a 1.90. Our choice.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let numbers: Vec<Written> = cells.filter_map(Written::parse).filter(|it| it.bound.is_none()).collect();
        // A trailing zero shows that no spreadsheet has shortened these numbers.
        if numbers.iter().any(|written| written.number.contains(['.', ',']) && written.number.ends_with('0')) {
            return Self { half_digit: f64::INFINITY, significant: 0 };
        }
        let mut figures: Vec<Figure> = numbers.iter().filter_map(Written::figure).collect();
        let quarter = figures.len().saturating_sub(1) / 4;
        figures.sort_by(|a, b| a.half_digit.total_cmp(&b.half_digit));
        let half_digit = figures.get(quarter).map_or(f64::INFINITY, |figure| figure.half_digit);
        figures.sort_by_key(|&figure| Reverse(significant_digits(figure)));
        Self { half_digit, significant: figures.get(quarter).copied().map_or(0, significant_digits) }
    }

    pub fn applied_to(self, figure: Figure) -> Figure {
        // A column of 6.52 and 14.8 is printed to three digits, and has lost none.
        const LEAST_SIGNIFICANT: i32 = 3;
        if significant_digits(figure) >= self.significant.max(LEAST_SIGNIFICANT) {
            return figure;
        }
        Figure { value: figure.value, half_digit: figure.half_digit.min(self.half_digit) }
    }
}
