//! How a command with long stages tells of its progress.

/// Told how many more steps are done. It is dropped when its stage ends.
pub(crate) type Advance = Box<dyn Fn(usize) + Sync>;

/// Told what a stage does, and in how many steps.
pub(crate) type Begin<'a> = &'a dyn Fn(&str, usize) -> Advance;
