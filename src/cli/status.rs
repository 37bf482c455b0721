//! The exit status of a command.

use crate::problem::Problems;

/// The worse of two statuses is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ExitStatus {
    Done = 0,
    Failed = 1,
    BadInput = 2,
}

pub(super) type CommandResult = Result<ExitStatus, Problems>;
