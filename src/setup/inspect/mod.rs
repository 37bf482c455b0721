//! What one export, or a pair of them, holds.

mod describe;
mod far;
mod fields;
mod inspected;
mod plane;
mod pointwise;
mod request;

pub(crate) use describe::{Inspection, inspect};
pub(crate) use far::{FarContent, InspectedFar};
pub(crate) use inspected::Inspected;
pub(crate) use request::Request;
