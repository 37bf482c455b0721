//! Chooses the figures of a run, with their file names and captions. `plots` draws them.

mod coverage;
mod figure;
mod pd;
mod validation;

pub(super) use coverage::coverage_of_band;
pub(crate) use figure::PlotCache;
pub(super) use figure::{ReportFigure, sar_chart};
pub(super) use pd::PdFigures;
pub(super) use validation::ValidationFigure;
