//! The figures for a Part 1 report: what to measure, the reported PD, and the total exposure ratio. It does no I/O.
//!
//! The outline follows the trade's practice, but the arithmetic is pdchar's own. docs/part1.md works an example.

mod exposure_ratio;
mod figures;
mod other_radios;
mod plan;
mod reported_pd;

pub(crate) use exposure_ratio::{ExposureRatio, SummedSar};
pub(crate) use figures::{Part1, Part1Settings};
pub(crate) use other_radios::OtherRadios;
pub(crate) use plan::ComplianceTest;
pub(crate) use reported_pd::ReportedPd;
