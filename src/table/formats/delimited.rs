//! Splits a text table into cells, once for each encoding and delimiter that it could have.

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::problem::{Result, damaged};
use crate::table::cells::{CellStorage, RawCell, RawRow, RawSheet};
use crate::table::encoding::{decode_as, east_asian_code_pages};
use crate::table::size::{MAX_CELLS, SizeCounter};

pub(super) fn read(bytes: &[u8], declared: Option<&'static Encoding>) -> Result<Vec<RawSheet>> {
    let decoded = decode_as(bytes, declared)?;
    if !decoded.legacy {
        return at_each_delimiter(&decoded.text, None);
    }
    let mut sheets = at_each_delimiter(&decoded.text, Some(WINDOWS_1252))?;
    for encoding in east_asian_code_pages(bytes) {
        sheets.extend(at_each_delimiter(&decode_as(bytes, Some(encoding))?.text, Some(encoding))?);
    }
    Ok(sheets)
}

fn at_each_delimiter(text: &str, assumed_encoding: Option<&'static Encoding>) -> Result<Vec<RawSheet>> {
    let text = text.as_bytes();
    let delimiters: Vec<u8> = b",\t;|".iter().copied().filter(|&delimiter| may_delimit(text, delimiter)).collect();
    for &delimiter in &delimiters {
        check_size(text, delimiter)?;
    }
    let mut sheets = Vec::new();
    for delimiter in delimiters {
        let rows = split(text, delimiter)?;
        sheets.push(RawSheet { delimiter: Some(delimiter), assumed_encoding, rows, ..RawSheet::default() });
    }
    Ok(sheets)
}

fn may_delimit(text: &[u8], delimiter: u8) -> bool {
    match delimiter {
        b',' => true,
        // Any tab counts: lists in cells never use tabs, and a heading such as `1+2` fails the test below.
        b'\t' => text.contains(&b'\t'),
        _ => may_split_a_header(text, delimiter),
    }
}

/// Whether the delimiter ever precedes a word, as in a header. The semicolons in a codebook's lists precede numbers.
fn may_split_a_header(text: &[u8], delimiter: u8) -> bool {
    memchr::memchr_iter(delimiter, text).any(|at| {
        let next = text[at + 1..].iter().find(|byte| !b" \"".contains(byte));
        next.is_some_and(|next| !next.is_ascii_digit() && !b"-+.".contains(next))
    })
}

fn reader(text: &[u8], delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text)
}

/// Refuses a text with too many cells, without keeping any in memory.
fn check_size(text: &[u8], delimiter: u8) -> Result<()> {
    // Every cell but the last ends in a delimiter or a line break, so a short text cannot have too many.
    if text.len() < MAX_CELLS {
        return Ok(());
    }
    let mut size = SizeCounter::default();
    let mut reader = reader(text, delimiter);
    let mut record = csv::ByteRecord::new();
    while reader.read_byte_record(&mut record).map_err(|error| damaged("CSV", error))? {
        size.add_cells(record.len())?;
    }
    Ok(())
}

fn split(text: &[u8], delimiter: u8) -> Result<Vec<RawRow>> {
    let mut rows = Vec::new();
    for record in reader(text, delimiter).records() {
        let record = record.map_err(|error| damaged("CSV", error))?;
        let start = record.position().ok_or_else(|| damaged("CSV", "a row has no position"))?;
        // The reader gives the position before any empty lines that it skipped.
        let empty_lines = text[start.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        let cells = record.iter().map(|text| RawCell::new(text, CellStorage::Text)).collect();
        rows.push(RawRow { line: start.line() as usize + empty_lines, cells });
    }
    Ok(rows)
}
