//! What one export, or a pair of them, holds.

mod describe;
mod fields;
mod inspected;
mod plane;
mod pointwise;
mod request;

pub(crate) use describe::inspect;
pub(crate) use inspected::Inspected;
pub(crate) use request::Request;
