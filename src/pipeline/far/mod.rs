//! From the files of far fields to coverage, one module at a time.

mod gather;
mod load;
mod sanity;

pub(super) use gather::{Visit, check, coverage, told_once};
