//! Text tables, in each encoding and with each delimiter that they could have.

use encoding_rs::{Encoding, WINDOWS_1252};

use super::cells::{MOST_CELLS, RawCell, RawRow, Reading, Stored, too_large};
use super::text::{decode_as, east_asian_code_pages};
use crate::problem::{Result, damaged};

pub(super) fn read(bytes: &[u8], declared: Option<&'static Encoding>) -> Result<Vec<Reading>> {
    let decoded = decode_as(bytes, declared)?;
    if !decoded.legacy {
        return at_each_delimiter(&decoded.text, None);
    }
    let mut readings = at_each_delimiter(&decoded.text, Some(WINDOWS_1252))?;
    for encoding in east_asian_code_pages(bytes) {
        readings.extend(at_each_delimiter(&decode_as(bytes, Some(encoding))?.text, Some(encoding))?);
    }
    Ok(readings)
}

fn at_each_delimiter(text: &str, assumed_encoding: Option<&'static Encoding>) -> Result<Vec<Reading>> {
    let mut readings = Vec::new();
    for delimiter in *b",\t;|" {
        // No list is separated by tabs, and headings such as `1+2` start with a digit.
        let has_tabs = delimiter == b'\t' && text.contains('\t');
        if delimiter == b',' || has_tabs || may_split_a_header(text.as_bytes(), delimiter) {
            let rows = split(text.as_bytes(), delimiter)?;
            readings.push(Reading { delimiter: Some(delimiter), assumed_encoding, rows, ..Reading::default() });
        }
    }
    Ok(readings)
}

/// A header has the delimiter between two words; the semicolons of a codebook's lists have numbers around them.
fn may_split_a_header(text: &[u8], delimiter: u8) -> bool {
    memchr::memchr_iter(delimiter, text).any(|at| {
        let next = text[at + 1..].iter().find(|byte| !b" \"".contains(byte));
        next.is_some_and(|next| !next.is_ascii_digit() && !b"-+.".contains(next))
    })
}

fn split(text: &[u8], delimiter: u8) -> Result<Vec<RawRow>> {
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text);
    let mut rows = Vec::new();
    let mut cell_count = 0;
    for record in reader.records() {
        let record = record.map_err(|error| damaged("CSV", error))?;
        let start = record.position().ok_or_else(|| damaged("CSV", "a row has no position"))?;
        // The reader gives the position before any empty lines that it skipped.
        let empty_lines = text[start.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        cell_count += record.len();
        if cell_count > MOST_CELLS {
            return Err(too_large());
        }
        let cells = record.iter().map(|text| RawCell::new(text, Stored::Text)).collect();
        rows.push(RawRow { line: start.line() as usize + empty_lines, cells });
    }
    Ok(rows)
}
