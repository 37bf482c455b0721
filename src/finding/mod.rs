//! Findings: what pdchar reports about inputs that it could use. An input that it cannot use is a `Problem`.
//!
//! Every kind of finding is defined once, in one of the lists below. A check names the kind and supplies the place
//! and the cause. A test holds the manual to the lists.

mod for_reviewers;
mod kind;
mod record;

pub(crate) mod about_codebooks;
pub(crate) mod about_exports;
pub(crate) mod about_limits;
pub(crate) mod about_project;
pub(crate) mod about_sar;
pub(crate) mod about_tables;

pub(crate) use kind::FindingKind;
pub use kind::Severity;
pub use record::Finding;
pub(crate) use record::{Findings, count, counted, some_of};

#[cfg(test)]
mod tests;
