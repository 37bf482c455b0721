//! The limits on the size of a table. Each reader measures a file before it keeps any cell of it.

use crate::problem::{Problem, Result};

/// It holds for a file, for a workbook as unpacked, and for the text of all cells together. Our choice.
const LARGEST_BYTES: u64 = 256 << 20;

/// Of all sheets together. Our choice.
pub(super) const MOST_CELLS: usize = 20_000_000;

/// `what` is the subject of the message, as in "the file".
pub(super) fn check_bytes(what: &str, bytes: u64) -> Result<()> {
    if bytes <= LARGEST_BYTES {
        return Ok(());
    }
    let cause = format!("{what} is over the limit for a table, which is {} MiB", LARGEST_BYTES >> 20);
    Err(Problem::new(cause, "check that this is the right file, and save the table in a file of its own"))
}

/// What the cells of a file will take, as far as they have been counted.
#[derive(Default)]
pub(super) struct Size {
    cells: usize,
    text_bytes: u64,
}

impl Size {
    pub fn add_cells(&mut self, count: usize) -> Result<()> {
        self.cells = self.cells.saturating_add(count);
        if self.cells <= MOST_CELLS {
            return Ok(());
        }
        let cause = format!("the file is over the limit for a table, which is {MOST_CELLS} cells");
        Err(Problem::new(cause, "check that this is the right file, and delete any cells far to the right"))
    }

    /// A file may store a text once and use it in many cells. It counts once for each.
    pub fn add_text(&mut self, bytes: usize) -> Result<()> {
        self.text_bytes = self.text_bytes.saturating_add(bytes as u64);
        check_bytes("the text of all cells together", self.text_bytes)
    }
}
