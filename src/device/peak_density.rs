//! The peak spatial-average power density (psPD) of a beam or pair, before any regulator's rule is applied.

use crate::index::{ChannelIndex, EntryIndex, Per, StateIndex, SurfaceIndex};

/// The highest spatial average of one beam or pair on one channel and surface, at the simulated power.
#[derive(Clone, Debug)]
pub(crate) struct PeakDensity {
    /// The state that was simulated, or `None` if all states share the simulation.
    pub state: Option<StateIndex>,
    pub channel: ChannelIndex,
    pub surface: SurfaceIndex,
    pub area_cm2: f64,
    pub pd_w_m2: f64,
    /// A pair gives this density at this relative phase. A single beam has no phase.
    pub phase_deg: Option<f64>,
    /// The centre of the averaging window is known only if the density was computed from fields.
    pub position_mm: Option<[f64; 3]>,
    /// Only a rotating window has an angle.
    pub turn_deg: Option<f64>,
    /// The window touches the edge of the plane, so the true peak may lie outside it.
    pub touches_edge: bool,
    /// The search stopped early, so the value may exceed the true peak by more than the stated tolerance.
    pub is_loose: bool,
    /// The highest average along the plane's border. It is computed for single beams on the mid channel.
    pub border_w_m2: Option<f64>,
}

/// The densities of each beam and pair of the device, or of whole sections of its codebook.
/// The densities of one state, channel and surface, which differ in their area, follow each other.
pub(crate) type PeakDensities = Per<EntryIndex, Vec<PeakDensity>>;

impl PeakDensity {
    /// Returns a density of which only the value is known, as in another tool's table.
    pub fn given(channel: ChannelIndex, surface: SurfaceIndex, area_cm2: f64, pd_w_m2: f64) -> Self {
        Self {
            state: None,
            channel,
            surface,
            area_cm2,
            pd_w_m2,
            phase_deg: None,
            position_mm: None,
            turn_deg: None,
            touches_edge: false,
            is_loose: false,
            border_w_m2: None,
        }
    }
}
