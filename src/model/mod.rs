//! The model of one antenna module in one band: its ports' near and far fields, and the peak density and
//! the gain for any weights. This module does no I/O.

mod antenna;
mod evaluator;
mod module;
mod surface;

pub(crate) use antenna::Antenna;
pub(crate) use evaluator::{BeamWeights, Evaluator, Method, Weights};
pub(crate) use module::ModuleModel;
pub(crate) use surface::{Port, SurfaceFields};
