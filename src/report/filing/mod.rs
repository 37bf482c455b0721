//! The document to be filed, in the order and the terms of a Part 0 report.
//!
//! It has no weight of a beam, no path and no working note. Every sentence must be true of this run's settings.

// What the chapters are made of.
mod parts;
mod sources;

// The chapters.
mod closing;
mod device;
mod nomenclature;
mod pd_limits;
mod pd_setup;
mod pd_validation;
mod sar;

mod whole;

pub(super) use sources::Sources;
pub(super) use whole::write;
