//! Parses a number as a report prints it in a cell: `10mm`, `±4.7%`, `<0.01`, `0.52*`, `41.5 (39.4~43.6)`.

use std::cmp::Reverse;

use super::number::{RoundedNumber, is_number, with_ascii_digits};
use crate::units::{Dimension, Unit};

/// The side of a printed number on which the true value lies: `<0.01` is `Below`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Inequality {
    Below,
    Above,
}

const SIGNS: [(&str, Option<Inequality>); 12] = [
    ("<=", Some(Inequality::Below)),
    ("<", Some(Inequality::Below)),
    ("＜", Some(Inequality::Below)),
    ("≤", Some(Inequality::Below)),
    ("≦", Some(Inequality::Below)),
    (">=", Some(Inequality::Above)),
    (">", Some(Inequality::Above)),
    ("＞", Some(Inequality::Above)),
    ("≥", Some(Inequality::Above)),
    ("≧", Some(Inequality::Above)),
    ("±", None),
    ("+/-", None),
];

const FOOTNOTE_MARKS: [char; 8] = ['*', '†', '‡', '¹', '²', '³', '⁴', '⁵'];

/// The marks that may begin a tolerance or a range after the number.
const SUFFIX_MARKS: [&str; 6] = ["±", "+/-", "(", "~", "～", "-"];

/// A cell of a printed table, split into its inequality sign, number, unit and suffix.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PrintedNumber {
    pub bound: Option<Inequality>,
    number: String,
    pub unit: Option<Unit>,
    /// A tolerance or the rest of a range, starting with its mark. Its meaning depends on the column.
    pub tail: String,
}

impl PrintedNumber {
    pub fn parse(text: &str) -> Option<Self> {
        let text = without_thousands_space(with_ascii_digits(text.trim_matches(FOOTNOTE_MARKS)));
        let sign = SIGNS.iter().find_map(|&(sign, bound)| Some((text.strip_prefix(sign)?.trim_start(), bound)));
        let (unsigned, bound) = sign.unwrap_or((&text, None));
        let (number, rest) = leading_number(unsigned)?;
        let suffix_start = SUFFIX_MARKS.iter().filter_map(|mark| rest.find(mark)).min().unwrap_or(rest.len());
        let (unit, tail) = rest.split_at(suffix_start);
        let mut printed = Self { bound, number: number.to_owned(), unit: None, tail: tail.to_owned() };
        if !unit.trim().is_empty() {
            printed.unit = Some(Unit::of(unit).filter(|&unit| !is_only_in_titles(unit))?);
        }
        // A suffix has a digit and at most one hyphen, which excludes `1-g` and dates.
        let is_a_suffix = tail.contains(|character: char| character.is_ascii_digit()) && tail.matches('-').count() < 2;
        (tail.is_empty() || is_a_suffix).then_some(printed)
    }

    /// Returns the number's text, with the decimal mark that the table uses.
    pub fn number(&self) -> &str {
        &self.number
    }

    /// Parses the number with either decimal mark, to judge what a column holds. Calculations use `Row` instead, which
    /// refuses an ambiguous mark.
    pub fn figure(&self) -> Option<RoundedNumber> {
        RoundedNumber::parse(&self.number.replace(',', "."))
    }

    /// Whether the number has neither a unit nor a suffix.
    pub(super) fn is_plain(&self) -> bool {
        self.unit.is_none() && self.tail.is_empty()
    }
}

/// No calculation reads `22 °C` or `45°`, so a cell with such a unit counts as text and may be part of a title.
fn is_only_in_titles(unit: Unit) -> bool {
    matches!(unit.dimension(), Dimension::Temperature | Dimension::Angle | Dimension::Time | Dimension::Wavelengths)
}

/// Removes a space between the thousands, as in the frequency `2 593.0`.
fn without_thousands_space(text: String) -> String {
    let Some((thousands, rest)) = text.split_once([' ', '\u{A0}', '\u{2009}', '\u{202F}']) else { return text };
    let is_leading_group = (1..=2).contains(&thousands.len()) && thousands.bytes().all(|byte| byte.is_ascii_digit());
    let has_full_group = rest.bytes().take_while(u8::is_ascii_digit).count() == 3;
    if is_leading_group && has_full_group { format!("{thousands}{rest}") } else { text }
}

/// Splits a text into its leading number and the rest.
fn leading_number(text: &str) -> Option<(&str, &str)> {
    let longest = text.find(|character: char| !"0123456789.,+-eE".contains(character)).unwrap_or(text.len());
    let length = (1..=longest).rev().find(|&length| is_number(&text[..length]))?;
    Some(text.split_at(length))
}

/// The precision to which a column is printed. One cell does not show it, since spreadsheets drop trailing zeros.
#[derive(Clone, Copy, Debug)]
pub(super) struct ColumnPrecision {
    half_digit: f64,
    significant: i32,
}

fn significant_digits(rounded: RoundedNumber) -> i32 {
    let in_last_digits = (rounded.value / (2.0 * rounded.half_digit)).abs().round();
    if in_last_digits < 1.0 { 0 } else { (in_last_digits.log10().floor() as i32).saturating_add(1) }
}

impl ColumnPrecision {
    /// Returns the precision that a quarter of the numbers reach, so that a lone 6.55 does not make 1.9 a 1.90. The
    /// quarter is our choice.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let numbers: Vec<PrintedNumber> =
            cells.filter_map(PrintedNumber::parse).filter(|cell| cell.bound.is_none()).collect();
        // A trailing zero shows that no spreadsheet has shortened these numbers.
        if numbers.iter().any(|printed| printed.number.contains(['.', ',']) && printed.number.ends_with('0')) {
            return Self { half_digit: f64::INFINITY, significant: 0 };
        }
        let mut values: Vec<RoundedNumber> = numbers.iter().filter_map(PrintedNumber::figure).collect();
        let quarter = values.len().saturating_sub(1) / 4;
        values.sort_by(|a, b| a.half_digit.total_cmp(&b.half_digit));
        let half_digit = values.get(quarter).map_or(f64::INFINITY, |rounded| rounded.half_digit);
        values.sort_by_key(|&rounded| Reverse(significant_digits(rounded)));
        Self { half_digit, significant: values.get(quarter).copied().map_or(0, significant_digits) }
    }

    /// Gives a number the column's precision, if it seems to have lost trailing zeros.
    pub fn applied_to(self, rounded: RoundedNumber) -> RoundedNumber {
        // A column of 6.52 and 14.8 is printed to three significant digits, and has lost no zeros.
        const MIN_SIGNIFICANT: i32 = 3;
        if significant_digits(rounded) >= self.significant.max(MIN_SIGNIFICANT) {
            return rounded;
        }
        RoundedNumber { value: rounded.value, half_digit: rounded.half_digit.min(self.half_digit) }
    }
}
