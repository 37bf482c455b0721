//! The derivation of one limit, from the numbers in a result folder.

mod origin;
mod rows;
mod steps;

pub(crate) use steps::explain;
