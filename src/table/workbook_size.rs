//! Measures a workbook as it will be in memory, before any cell of it is kept.
//!
//! A small file can stand for very much: its parts are compressed, cells share their texts, and a row is as long as
//! its last cell lies far out.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;

use calamine::{DataRef, Dimensions, Xlsx, XlsxError};

use super::hidden::Package;
use super::size::{Size, check_bytes};
use crate::problem::{Problem, Result, damaged};

pub(super) type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn unreadable(error: XlsxError) -> Problem {
    damaged("XLSX", error)
}

/// What calamine takes as soon as it opens a workbook: the shared texts, and the formats of cells.
pub(super) fn check_package(package: &mut Package) -> Result<()> {
    check_bytes("the workbook as unpacked", package.unpacked_bytes()?)?;
    for part in package.parts_ending_in("styles.xml") {
        check_bytes("the list of cell formats", style_bytes(package, &part)?)?;
    }
    Ok(())
}

/// An upper bound. Each format of a cell (`xf`) takes a copy of its font's name and of its number format.
fn style_bytes(package: &mut Package, part: &str) -> Result<u64> {
    let mut entries: u64 = 0;
    let mut longest_text_bytes = 0;
    package.visit(part, &["xf", "font", "fill", "border", "name", "numFmt"], |_, attributes| {
        entries += 1;
        longest_text_bytes = attributes.values().map(String::len).fold(longest_text_bytes, usize::max);
    })?;
    let bytes_per_entry = size_of::<calamine::Style>() + longest_text_bytes;
    Ok(entries.saturating_mul(bytes_per_entry as u64))
}

/// Adds one sheet to the size of its workbook. `merged` are its merged cells.
pub(super) fn measure_sheet(book: &mut Book, name: &str, merged: &[Dimensions], size: &mut Size) -> Result<()> {
    let mut widths = BTreeMap::<u32, usize>::new();
    let mut bytes_of_merged: HashMap<(u32, u32), usize> = merged.iter().map(|range| (range.start, 0)).collect();
    let mut reader = book.worksheet_cells_reader(name).map_err(unreadable)?;
    while let Some(cell) = reader.next_cell().map_err(unreadable)? {
        let (row, column) = cell.get_position();
        let Some(bytes) = text_bytes(cell.get_value()) else { continue };
        size.add_cells(widen(widths.entry(row).or_default(), column))?;
        size.add_text(bytes)?;
        bytes_of_merged.entry((row, column)).and_modify(|own| *own = bytes);
    }
    // A merged cell's text is repeated down its first column.
    for range in merged {
        let (top_row, column) = range.start;
        let (last_row, _) = range.end;
        let below = widths.range_mut(top_row.saturating_add(1)..);
        for (_, width) in below.take_while(|(row, _)| **row <= last_row) {
            size.add_cells(widen(width, column))?;
            size.add_text(bytes_of_merged[&range.start])?;
        }
    }
    Ok(())
}

/// `None` for a cell that is not kept. A number counts as a cell, but not as text.
fn text_bytes(value: &DataRef) -> Option<usize> {
    let text: &str = match value {
        DataRef::Empty => return None,
        DataRef::SharedString(text) => text,
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text,
        _ => return Some(0),
    };
    (!text.trim().is_empty()).then_some(text.len())
}

/// Makes a row reach this column, and returns how many cells that adds.
fn widen(width: &mut usize, column: u32) -> usize {
    let added = (column as usize + 1).saturating_sub(*width);
    *width += added;
    added
}
