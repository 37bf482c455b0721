//! The model of one antenna module in one band: its ports' fields on its surfaces, and the peak density for any
//! weights. This module does no I/O.

mod evaluator;
mod module;
mod surface;

pub(crate) use evaluator::{BeamWeights, Evaluator, Method, Weights};
pub(crate) use module::Model;
pub(crate) use surface::{Port, Surface};
