//! How a command ends.

use crate::problem::Problems;

/// The exit status. The worse of two is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Done = 0,
    Failed = 1,
    BadInput = 2,
}

pub(super) type Finish = Result<Status, Problems>;
