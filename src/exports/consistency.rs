//! What near and far fields must both satisfy: each channel has its own field, and all ports share one grid.

use std::path::Path;

use crate::field::Grid;
use crate::problem::{Problem, Result};

/// The blocks of one file that have been assigned to a channel, each with the channel's frequency in GHz.
pub(super) struct AssignedBlocks<'a, B>(Vec<(&'a B, f64)>);

impl<'a, B> AssignedBlocks<'a, B> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Refuses a block that already serves another frequency. A block that records no frequency would match any.
    pub fn assign(&mut self, block: &'a B, ghz: f64) -> Result<()> {
        let clash = self.0.iter().find(|&&(earlier, earlier_ghz)| std::ptr::eq(earlier, block) && earlier_ghz != ghz);
        if let Some((_, earlier_ghz)) = clash {
            return Err(Problem::new(
                format!("a channel is missing: one field would serve for both {earlier_ghz} and {ghz} GHz"),
                "export every channel, and put {channel} or {freq_ghz} in the path if each has its own file",
            ));
        }
        self.0.push((block, ghz));
        Ok(())
    }
}

/// Returns an export whose grid the majority shares, so that an error names the odd file even if it comes first.
/// Of the exports, which must not be empty, only the first three and the last are candidates.
pub(super) fn with_usual_grid<T>(exports: &[T], have_same_grid: impl Fn(&T, &T) -> bool) -> &T {
    let votes = |candidate: &T| exports.iter().filter(|other| have_same_grid(other, candidate)).count();
    let mut usual = &exports[0];
    for candidate in exports.iter().take(3).chain(exports.last()) {
        if !have_same_grid(candidate, usual) && votes(candidate) > votes(usual) {
            usual = candidate;
        }
    }
    usual
}

/// `what` names the fields that should share a grid, as in "E and H".
pub(crate) fn different_grids(what: &str, grid: &Grid, other_file: &Path, other: &Grid) -> Problem {
    let cause = format!("{what} lie on different grids or planes: here {grid}; in {} {other}", other_file.display());
    let remedy = "export them on one grid (in openEMS, with node interpolation), and check that no file is cut off";
    Problem::new(cause, remedy)
}
