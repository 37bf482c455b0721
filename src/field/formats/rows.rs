//! Lines and rows of numbers in a solver's text. Most of a run on text exports is spent here.

use std::borrow::Cow;

use super::seven_digits;
use crate::problem::{Problem, Result, quoted};
use crate::table::LONGEST_LINE;

#[derive(Clone)]
pub(super) struct Lines<'a> {
    rest: &'a [u8],
    /// The number of the line last returned.
    pub number: usize,
    previous: &'a [u8],
}

impl<'a> Lines<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, number: 0, previous: &[] }
    }

    pub fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    pub fn problem(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Problem {
        Problem::new(cause, remedy).at_line(self.number)
    }

    /// The next line that is not blank, without its ending.
    pub fn next_line(&mut self) -> Result<Option<&'a [u8]>> {
        while !self.rest.is_empty() {
            self.number += 1;
            let end = memchr::memchr(b'\n', &self.rest[..self.rest.len().min(LONGEST_LINE + 1)]);
            if end.is_none() && self.rest.len() > LONGEST_LINE {
                return Err(self.problem(
                    format!("the line is longer than the limit of {LONGEST_LINE} bytes"),
                    "check that this is a field export",
                ));
            }
            let line = &self.rest[..end.unwrap_or(self.rest.len())];
            self.rest = &self.rest[end.map_or(line.len(), |end| end + 1)..];
            if line.iter().all(|&byte| is_separator(byte)) {
                continue;
            }
            if end.is_none() && is_cut_short(line, self.previous) {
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
        let heading = ahead.next_line()?.filter(|line| !is_row(line));
        Ok(heading.map(|line| {
            *self = ahead;
            String::from_utf8_lossy(line.trim_ascii())
        }))
    }

    /// The next line, unless it is a heading.
    pub fn next_row(&mut self) -> Result<Option<&'a [u8]>> {
        let before = self.clone();
        let row = self.next_line()?.filter(|line| is_row(line));
        if row.is_none() {
            *self = before;
        }
        Ok(row)
    }

    /// Refuses whatever follows the last row.
    pub fn finish(mut self) -> Result<()> {
        match self.next_line()? {
            Some(line) => Err(self.problem(
                format!("{} is not a row of numbers", quoted(&String::from_utf8_lossy(line))),
                "remove the line, or export the file again",
            )),
            None => Ok(()),
        }
    }
}

fn is_row(line: &[u8]) -> bool {
    let start = line.iter().position(|&byte| !is_separator(byte)).unwrap_or(0);
    matches!(
        line[start..],
        [b'0'..=b'9' | b'.', ..]
            | [b'-' | b'+', b'0'..=b'9' | b'.', ..]
            | [0xE2, 0x88, 0x92, ..]
            | [b'N' | b'n', b'a', b'N' | b'n', b' ' | b',', ..]
    )
}

/// A last line without an ending is whole unless it breaks the pattern of the line above.
fn is_cut_short(line: &[u8], previous: &[u8]) -> bool {
    if !is_row(line) || previous.is_empty() || !is_row(previous) || line.last().is_some_and(|&byte| is_separator(byte))
    {
        return false;
    }
    let exponents = |line: &[u8]| -> Vec<Option<usize>> {
        let tokens = line.split(|&byte| is_separator(byte)).filter(|token| !token.is_empty());
        tokens.rev().take(6).map(|token| token.iter().rev().position(|byte| matches!(byte, b'e' | b'E'))).collect()
    };
    let (own, above) = (exponents(line), exponents(previous));
    let always_exponents = above.iter().all(|exponent| exponent.is_some() && *exponent == above[0]);
    let right_aligned = line.starts_with(b"  ") && previous.starts_with(b"  ");
    always_exponents && own[0] < above[0] || right_aligned && line.len() < previous.trim_ascii_end().len()
}

#[inline(always)]
fn is_separator(byte: u8) -> bool {
    const MASK: u64 = 1 << b' ' | 1 << b',' | 1 << b'\t' | 1 << b'\r' | 1 << b';' | 1 << b'"' | 1 << 0x1A;
    byte < 64 && MASK >> byte & 1 == 1
}

/// Fills `values` from a row that must hold exactly that many numbers. NaN passes.
pub(crate) fn parse_row(line: &[u8], values: &mut [f64]) -> Result<()> {
    if seven_digits::parse_row(line, values) {
        return Ok(());
    }
    // Beside semicolons or tabs, a comma may be a decimal mark.
    if memchr::memchr(b',', line).is_some() && memchr::memchr2(b';', b'\t', line).is_some() {
        return parse_row_plainly(line, values);
    }
    let mut rest = line;
    for slot in values.iter_mut() {
        rest = &rest[rest.iter().take_while(|&&byte| is_separator(byte)).count()..];
        match fast_float2::parse_partial(rest) {
            Ok((value, used)) if rest.get(used).is_none_or(|&byte| is_separator(byte)) => {
                (*slot, rest) = (value, &rest[used..])
            }
            _ => return parse_row_plainly(line, values),
        }
    }
    if rest.iter().all(|&byte| is_separator(byte)) { Ok(()) } else { parse_row_plainly(line, values) }
}

/// The plain twin of `parse_row`. It also takes the rarer spellings, and explains failures.
pub(crate) fn parse_row_plainly(line: &[u8], values: &mut [f64]) -> Result<()> {
    let mut text = String::from_utf8_lossy(line).replace('\u{2212}', "-");
    if text.trim_end().trim_end_matches(';').contains([';', '\t']) && !text.contains('.') {
        text = text.replace(',', ".");
    }
    let tokens: Vec<&str> =
        text.split(|c| u8::try_from(c).is_ok_and(is_separator)).filter(|token| !token.is_empty()).collect();
    if tokens.len() != values.len() {
        let cause = format!("the row has {} values, where {} are expected", tokens.len(), values.len());
        return Err(Problem::new(
            cause,
            "check that the file is not cut off and has decimal points, and export it again",
        ));
    }
    for (slot, token) in values.iter_mut().zip(tokens) {
        // The C library of Windows prints NaN as -1.#IND or -nan(ind).
        let parsed =
            token.parse().ok().or_else(|| (token.contains(".#") || token.contains("nan(")).then_some(f64::NAN));
        *slot = parsed
            .ok_or_else(|| Problem::new(format!("{} is not a number", quoted(token)), "export the file again"))?;
    }
    Ok(())
}
