//! What the plausibility checks need to know of a unit's exports, so that they need not be read again.

use serde::{Deserialize, Serialize};

use crate::field::{Agreement, Both, Frame, Grid};

/// What one port's or beam's export looks like.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Traits {
    /// Along the plane's flat axis, as exported.
    pub net_w: f64,
    /// Without regard to direction.
    pub gross_w: f64,
    pub fingerprints: Both<u64>,
    pub file_ghz: Both<Option<f64>>,
    pub zero_patch_mm: Both<Option<[f64; 3]>>,
    pub frame: Frame,
    pub is_from_cst: bool,
    pub agreement: Agreement,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Survey {
    pub grid: Grid,
    /// In the order of the unit's sources.
    pub sources: Vec<Traits>,
}
