//! A state of the device that the modem can tell apart, such as a closed lid or a triggered grip sensor.

use std::collections::BTreeMap;

use super::housing::Housing;
use crate::index::{SectionIndex, StateIndex, SurfaceIndex, TypedIndex};

/// Each state has its own limits.
#[derive(Clone, Debug)]
pub(crate) struct DeviceState {
    /// A project that lists no states has one, whose name is empty.
    pub name: String,
    pub title: Option<String>,
    /// The surfaces that set the limits in this state. A section that is absent has the surfaces of its module.
    pub surfaces: BTreeMap<SectionIndex, Vec<SurfaceIndex>>,
    /// The state whose exports and measurements this one uses, wherever those differ by state. That is usually itself.
    pub exports_of: StateIndex,
    /// A state with exports of its own may have another housing, as an unfolded device does.
    pub housing: Option<Housing>,
}

impl DeviceState {
    pub fn unnamed() -> Self {
        Self {
            name: String::new(),
            title: None,
            surfaces: BTreeMap::new(),
            exports_of: StateIndex::new(0),
            housing: None,
        }
    }
}

/// What the power density on a surface means for the limits of one state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SurfaceRole {
    SetsLimits,
    /// The surface sets no limit, but must stay under the exposure limit.
    Reported,
    /// Nobody is taken to be there in this state.
    NotJudged,
}
