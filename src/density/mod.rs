//! Power density: metrics, averaging windows and the phase search. Arrays in, numbers out.

mod border;
mod engine;
mod flow;
mod map;
mod phase;
mod polygon;
mod poynting;
mod simd;
mod turned;
mod upright;
mod weights;
mod window;

pub(crate) use engine::{Engine, Worst};
pub(crate) use flow::Member;
pub(crate) use map::Map;
pub(crate) use phase::PHASE_TOLERANCE_DB;
pub(crate) use poynting::{Metric, Normal, flux, local_density};
pub(crate) use window::{AREAS_CM2, Averager, Placement, Window};

#[cfg(test)]
pub(crate) mod plain;
#[cfg(test)]
mod tests;
