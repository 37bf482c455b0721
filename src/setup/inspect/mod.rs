//! Describes what one export holds, or a pair of exports of E and H, without a project.

mod blocks;
mod far;
mod inspection;
mod near;
mod plane;
mod pointwise;
mod read;
mod request;

pub(crate) use inspection::{BlockHeader, FarFieldSummary, Inspection, NearFieldSummary};
pub(crate) use read::inspect;
pub(crate) use request::InspectRequest;
