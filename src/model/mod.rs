//! One module in one band: its ports' fields on its surfaces, and the peak for any weights. No I/O.

mod evaluator;
mod module;
mod surface;

pub(crate) use evaluator::{BeamWeights, Evaluator, Method, Weights};
pub(crate) use module::Model;
pub(crate) use surface::{Port, Surface};
