//! The limits on the size of a table. Each reader measures a file before it keeps any cell of it.

use crate::problem::{Problem, Result};

/// The limit for a file, for an unpacked workbook, and for the text of all cells together. The value is our choice.
const MAX_BYTES: u64 = 256 << 20;

/// The limit for the cells of all worksheets together. The value is our choice.
pub(super) const MAX_CELLS: usize = 20_000_000;

/// Refuses a size over the limit. `what` is the subject of the message, such as "the file".
pub(super) fn check_bytes(what: &str, bytes: u64) -> Result<()> {
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    let cause = format!("{what} is over the limit for a table, which is {} MiB", MAX_BYTES >> 20);
    Err(Problem::new(cause, "check that this is the right file, and save the table in a file of its own"))
}

/// A running count of a file's cells and their text, which fails as soon as it exceeds a limit.
#[derive(Default)]
pub(super) struct SizeCounter {
    cells: usize,
    text_bytes: u64,
}

impl SizeCounter {
    pub fn add_cells(&mut self, count: usize) -> Result<()> {
        self.cells = self.cells.saturating_add(count);
        if self.cells <= MAX_CELLS {
            return Ok(());
        }
        let cause = format!("the file is over the limit for a table, which is {MAX_CELLS} cells");
        Err(Problem::new(cause, "check that this is the right file, and delete any cells far to the right"))
    }

    /// Counts the text of a cell. A text that the file stores once for many cells counts once for each of them.
    pub fn add_text(&mut self, bytes: usize) -> Result<()> {
        self.text_bytes = self.text_bytes.saturating_add(bytes as u64);
        check_bytes("the text of all cells together", self.text_bytes)
    }
}
