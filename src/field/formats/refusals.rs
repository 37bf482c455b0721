//! The problems that several readers report.

use crate::problem::Problem;

/// A message lists at most this many of a file's columns.
const MAX_NAMES_SHOWN: usize = 12;

/// Returns the problem for a file that no solver would have written, so that only a new export can help.
pub(super) fn malformed(cause: impl Into<String>) -> Problem {
    Problem::new(cause, "export the file again")
}

pub(super) fn empty_file() -> Problem {
    Problem::new("the file is empty", "export it again")
}

/// Returns the problem for a field without phases. `evidence` says how that shows.
pub(super) fn no_phase(evidence: &str) -> Problem {
    let cause = format!("{evidence}: a real vector or a magnitude has no phase");
    Problem::new(cause, "export the complex E and H vectors at one frequency")
}

/// Returns the problem for a file in which no column name is recognised as a field. `expected` gives examples.
pub(super) fn no_field<'a>(names: impl Iterator<Item = &'a str>, expected: &str) -> Problem {
    let shown: Vec<&str> = names.take(MAX_NAMES_SHOWN).collect();
    let cause = format!("no column is known as a component of E or H: the file has {}", shown.join(", "));
    Problem::new(cause, format!("export the complex components, named as in {expected}"))
}

pub(super) fn not_cartesian(system: &str) -> Problem {
    Problem::new(format!("the grid is in {system} coordinates"), "export a plane in Cartesian coordinates")
}
