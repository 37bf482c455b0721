//! Lines and rows of numbers in a solver's text. Most of a run on text exports is spent here.

use std::borrow::Cow;

use crate::problem::{Problem, Result, quoted};
use crate::table::LONGEST_LINE;

/// A place in a text. A clone can look ahead without moving it.
#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: &'a [u8],
    /// The number of the line last returned.
    pub number: usize,
    /// The line last returned; empty at the start.
    previous: &'a [u8],
    /// How many numbers at the end of a row are a field's parts, and so printed alike.
    parts: usize,
}

impl<'a> Lines<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, number: 0, previous: &[], parts: 6 }
    }

    /// For rows that end in fewer parts than a near field's six.
    pub fn ending_in(self, parts: usize) -> Self {
        Self { parts, ..self }
    }

    pub fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// Passes over a line of so many bytes, its ending included, that was read from `rest`.
    #[inline]
    pub fn pass_line(&mut self, bytes: usize) {
        self.number += 1;
        self.previous = &self.rest[..bytes - 1];
        self.rest = &self.rest[bytes..];
    }

    pub fn problem(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Problem {
        Problem::new(cause, remedy).at_line(self.number)
    }

    /// The next line that is not blank, without its ending.
    pub fn next_line(&mut self) -> Result<Option<&'a [u8]>> {
        while !self.rest.is_empty() {
            self.number += 1;
            let searched = &self.rest[..self.rest.len().min(LONGEST_LINE + 1)];
            let ending = memchr::memchr(b'\n', searched);
            let line;
            match ending {
                Some(end) => {
                    line = &self.rest[..end];
                    self.rest = &self.rest[end + 1..];
                }
                None if self.rest.len() > LONGEST_LINE => {
                    let cause = format!("the line is longer than the limit of {LONGEST_LINE} bytes");
                    return Err(self.problem(cause, "check that this is a field export"));
                }
                None => line = std::mem::take(&mut self.rest),
            }
            if is_blank(line) {
                continue;
            }
            if ending.is_none() && is_cut_short(line, self.previous, self.parts) {
                return Err(self.problem("the file is cut off in the middle of a number", "export or copy it again"));
            }
            self.previous = line;
            return Ok(Some(line));
        }
        Ok(None)
    }

    /// The next line as text, unless it is a row of numbers.
    pub fn next_heading(&mut self) -> Result<Option<Cow<'a, str>>> {
        let mut ahead = self.clone();
        match ahead.next_line()? {
            Some(line) if !is_row(line) => {
                *self = ahead;
                Ok(Some(String::from_utf8_lossy(line.trim_ascii())))
            }
            _ => Ok(None),
        }
    }

    /// The next line, unless it is a heading.
    pub fn next_row(&mut self) -> Result<Option<&'a [u8]>> {
        let before = self.clone();
        match self.next_line()? {
            Some(line) if is_row(line) => Ok(Some(line)),
            _ => {
                *self = before;
                Ok(None)
            }
        }
    }

    /// Refuses whatever follows the last row.
    pub fn finish(mut self) -> Result<()> {
        let Some(line) = self.next_line()? else { return Ok(()) };
        let cause = format!("{} is not a row of numbers", quoted(&String::from_utf8_lossy(line)));
        Err(self.problem(cause, "remove the line, or export the file again"))
    }
}

/// One shift tests for all of them. 0x1A is the end-of-file mark of DOS.
#[inline(always)]
fn is_separator(byte: u8) -> bool {
    const MASK: u64 = 1 << b' ' | 1 << b',' | 1 << b'\t' | 1 << b'\r' | 1 << b';' | 1 << b'"' | 1 << 0x1A;
    byte < 64 && (MASK >> byte) & 1 == 1
}

#[inline(always)]
fn is_blank(text: &[u8]) -> bool {
    text.iter().all(|&byte| is_separator(byte))
}

#[inline(always)]
fn after_separators(text: &[u8]) -> &[u8] {
    let separators = text.iter().take_while(|&&byte| is_separator(byte)).count();
    &text[separators..]
}

/// Whether the line starts with a number.
fn is_row(line: &[u8]) -> bool {
    match after_separators(line) {
        [b'0'..=b'9' | b'.', ..] => true,
        [b'-' | b'+', b'0'..=b'9' | b'.', ..] => true,
        // The typographic minus, U+2212.
        [0xE2, 0x88, 0x92, ..] => true,
        [b'N' | b'n', b'a', b'N' | b'n', b' ' | b',', ..] => true,
        _ => false,
    }
}

/// A last line without an ending is whole unless it breaks the pattern of the line above.
fn is_cut_short(line: &[u8], previous: &[u8], parts: usize) -> bool {
    let ends_in_separator = line.last().is_some_and(|&byte| is_separator(byte));
    if !is_row(line) || !is_row(previous) || ends_in_separator {
        return false;
    }
    lacks_exponent_digits(line, previous, parts) || lacks_width(line, previous) || lacks_imaginary_unit(line, previous)
}

/// What is left of `1.5+2i` may be a number too.
fn lacks_imaginary_unit(row: &[u8], above: &[u8]) -> bool {
    let ends_complex = |text: &[u8]| matches!(text.trim_ascii_end(), [.., b'0'..=b'9', b'i' | b'j']);
    ends_complex(above) && !ends_complex(row)
}

/// Whether the row above ends in a field's parts with exponents of one length, and this row in
/// a shorter exponent or none.
fn lacks_exponent_digits(row: &[u8], above: &[u8], parts: usize) -> bool {
    let Some(Some(usual)) = exponent_lengths_from_end(above).next() else { return false };
    let is_regular = exponent_lengths_from_end(above).take(parts).all(|length| length == Some(usual));
    let last_is_whole = matches!(exponent_lengths_from_end(row).next(), Some(Some(length)) if length >= usual);
    is_regular && !last_is_whole
}

/// Per number, last first: how many characters follow its `e`, if it has one.
fn exponent_lengths_from_end(row: &[u8]) -> impl Iterator<Item = Option<usize>> {
    let numbers = row.split(|&byte| is_separator(byte)).filter(|number| !number.is_empty());
    numbers.rev().map(|number| number.iter().rev().position(|byte| matches!(byte, b'e' | b'E')))
}

/// Rows in right-aligned columns are all of one length.
fn lacks_width(row: &[u8], above: &[u8]) -> bool {
    let is_right_aligned = row.starts_with(b"  ") && above.starts_with(b"  ");
    is_right_aligned && row.len() < above.trim_ascii_end().len()
}

/// Fills `values` from a row that must hold exactly that many numbers. NaN passes.
///
/// Two readers are tried, the faster first. Only the second can refuse a row.
pub(crate) fn parse_row(line: &[u8], values: &mut [f64]) -> Result<()> {
    if parse_usual_row(line, values) {
        return Ok(());
    }
    parse_row_plainly(line, values)
}

/// Fills `values` if the row is that many numbers with decimal points, and separators.
#[inline(always)]
fn parse_usual_row(line: &[u8], values: &mut [f64]) -> bool {
    // Beside semicolons or tabs, a comma may be a decimal mark.
    if memchr::memchr(b',', line).is_some() && memchr::memchr2(b';', b'\t', line).is_some() {
        return false;
    }
    let mut rest = line;
    for slot in values {
        rest = after_separators(rest);
        let Ok((value, used)) = fast_float2::parse_partial(rest) else { return false };
        rest = &rest[used..];
        if rest.first().is_some_and(|&byte| !is_separator(byte)) {
            return false;
        }
        *slot = value;
    }
    is_blank(rest)
}

/// The plain twin of `parse_row`. It also takes the rarer spellings, and explains failures.
pub(crate) fn parse_row_plainly(line: &[u8], values: &mut [f64]) -> Result<()> {
    let mut text = String::from_utf8_lossy(line).replace('\u{2212}', "-");
    let has_other_delimiter = text.trim_end().trim_end_matches(';').contains([';', '\t']);
    let commas_are_decimal = has_other_delimiter && !text.contains('.');
    if commas_are_decimal {
        text = text.replace(',', ".");
    }
    let separates = |c: char| u8::try_from(c).is_ok_and(is_separator);
    let tokens: Vec<&str> = text.split(separates).filter(|token| !token.is_empty()).collect();
    if tokens.len() != values.len() {
        return Err(Problem::new(
            format!("the row has {} values, where {} are expected", tokens.len(), values.len()),
            "check that the file is not cut off and has decimal points, and export it again",
        ));
    }
    for (slot, token) in values.iter_mut().zip(tokens) {
        *slot = match token.parse() {
            Ok(value) => value,
            // The C library of Windows prints NaN as -1.#IND or -nan(ind).
            Err(_) if token.contains(".#") || token.contains("nan(") => f64::NAN,
            Err(_) => return Err(not_a_number(token)),
        };
    }
    Ok(())
}

pub(super) fn not_a_number(token: &str) -> Problem {
    Problem::new(format!("{} is not a number", quoted(token)), "export the file again")
}
