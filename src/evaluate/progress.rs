//! The callbacks through which a long computation reports its progress.

/// A callback that is told how many more steps are done. It is dropped when its stage ends.
pub(crate) type AdvanceProgress = Box<dyn Fn(usize) + Sync>;

/// A callback that is told the name of a new stage and its number of steps.
pub(crate) type BeginProgress<'a> = &'a dyn Fn(&str, usize) -> AdvanceProgress;
