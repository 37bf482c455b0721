//! `pdchar explain`: shows how one limit was derived, with the numbers that a result folder holds.

mod governing_case;
mod rows;
mod steps;
mod stored_run;

pub(crate) use steps::explain;
