//! Measures the memory that a workbook will take, before any of its cells is kept.
//!
//! A small file can expand enormously: its parts are compressed, cells share their texts, and a row is stored up to its
//! last filled cell, however far to the right that is.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;

use calamine::{DataRef, Dimensions, Xlsx};

use super::xlsx_package::{XlsxPackage, unreadable};
use crate::problem::Result;
use crate::table::size::{SizeCounter, check_bytes};

pub(super) type XlsxReader<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Checks the size of what calamine loads when it opens a workbook: the shared texts and the cell formats.
pub(super) fn check_package(package: &mut XlsxPackage) -> Result<()> {
    check_bytes("the workbook as unpacked", package.unpacked_bytes()?)?;
    for part in package.parts_ending_in("styles.xml") {
        check_bytes("the list of cell formats", style_bytes(package, &part)?)?;
    }
    Ok(())
}

/// Returns an upper bound on the memory for cell formats. Each (`xf`) copies its font's name and its number format.
fn style_bytes(package: &mut XlsxPackage, part: &str) -> Result<u64> {
    let mut entries: u64 = 0;
    let mut longest_text_bytes = 0;
    package.visit(part, &["xf", "font", "fill", "border", "name", "numFmt"], |_, attributes| {
        entries += 1;
        longest_text_bytes = attributes.values().map(String::len).fold(longest_text_bytes, usize::max);
    })?;
    let bytes_per_entry = size_of::<calamine::Style>() + longest_text_bytes;
    Ok(entries.saturating_mul(bytes_per_entry as u64))
}

/// Adds one worksheet to the size of its workbook. `merged` are its ranges of merged cells.
pub(super) fn measure_sheet(
    book: &mut XlsxReader,
    name: &str,
    merged: &[Dimensions],
    size: &mut SizeCounter,
) -> Result<()> {
    let mut widths = BTreeMap::<u32, usize>::new();
    let mut bytes_of_merged: HashMap<(u32, u32), usize> = merged.iter().map(|range| (range.start, 0)).collect();
    let mut reader = book.worksheet_cells_reader(name).map_err(unreadable)?;
    while let Some(cell) = reader.next_cell().map_err(unreadable)? {
        let (row, column) = cell.get_position();
        let Some(bytes) = text_bytes(cell.get_value()) else { continue };
        size.add_cells(widen(widths.entry(row).or_default(), column))?;
        size.add_text(bytes)?;
        bytes_of_merged.entry((row, column)).and_modify(|merged_bytes| *merged_bytes = bytes);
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

/// Returns the length of a cell's text, which is 0 for a number, or `None` for an empty cell.
fn text_bytes(value: &DataRef) -> Option<usize> {
    let text: &str = match value {
        DataRef::Empty => return None,
        DataRef::SharedString(text) => text,
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text,
        _ => return Some(0),
    };
    (!text.trim().is_empty()).then_some(text.len())
}

/// Extends a row's width to include this column, and returns how many cells that adds.
fn widen(width: &mut usize, column: u32) -> usize {
    let added = (column as usize + 1).saturating_sub(*width);
    *width += added;
    added
}
