//! The beams that share a delta_min, and the TxAGC rule that turns it into their correction.

use super::rules::PdRules;
use crate::codebook::Beam;
use crate::device::Device;
use crate::index::{BandIndex, ComparisonIndex, ModuleIndex, SectionIndex, StateIndex};
use crate::names::named_enum;
use crate::units::Db;

named_enum! {
    /// Where delta_min lies against the TxAGC uncertainty.
    Branch { Above = "above", Within = "within", Below = "below", Unmeasured = "unmeasured" }
}

impl Branch {
    pub fn equation(self) -> &'static str {
        match self {
            Self::Above => "P + 10 log10(s) + delta_min − u",
            Self::Below => "P + 10 log10(s) + delta_min + u",
            Self::Within | Self::Unmeasured => "P + 10 log10(s)",
        }
    }

    pub fn condition(self) -> &'static str {
        match self {
            Self::Above => "delta_min > u",
            Self::Within => "−u ≤ delta_min ≤ u",
            Self::Below => "delta_min < −u",
            Self::Unmeasured => "no measurement",
        }
    }
}

/// Applies the TxAGC rule of equations 6 to 8 in the Part 0 report of FCC ID ZNFV600VM. Only the part of delta_min
/// beyond the uncertainty corrects the limit.
pub(super) fn correction(delta_min: Db, uncertainty: Db) -> (Branch, Db) {
    if delta_min > uncertainty {
        (Branch::Above, delta_min - uncertainty)
    } else if delta_min.0 < -uncertainty.0 {
        (Branch::Below, delta_min + uncertainty)
    } else {
        (Branch::Within, Db(0.0))
    }
}

/// The beams that share a delta_min.
#[derive(Clone, Debug)]
pub(crate) struct DeltaGroup {
    pub section: SectionIndex,
    pub band: BandIndex,
    pub module: ModuleIndex,
    pub ant_type: String,
    /// The polarization is empty unless delta_min is kept per polarization group.
    pub polarization: String,
    /// The state that was simulated and measured, or `None` if all states share the group.
    pub state: Option<StateIndex>,
    pub txagc_uncertainty: Db,
    /// The comparison with the smallest delta.
    pub set_by: Option<ComparisonIndex>,
    pub delta_min: Option<Db>,
    pub branch: Branch,
    pub correction: Db,
    /// The group has a polarization that has not been validated on its strongest surface.
    pub provisional: bool,
}

impl DeltaGroup {
    /// Until the group is validated, its measurements may lower its limits but not raise them.
    pub(super) fn set_delta_min(&mut self, smallest: Db, set_by: ComparisonIndex) {
        let delta_min = if self.provisional { Db(smallest.0.min(0.0)) } else { smallest };
        (self.branch, self.correction) = correction(delta_min, self.txagc_uncertainty);
        self.delta_min = Some(delta_min);
        self.set_by = Some(set_by);
    }

    /// Returns how far the device can be relied on to stay under the simulation. If it measured lower, that is the
    /// correction. If it measured higher, it is all of delta_min, which is then negative.
    pub(super) fn housing_loss(&self) -> Db {
        self.delta_min.filter(|&delta_min| delta_min < self.correction).unwrap_or(self.correction)
    }

    pub(super) fn unmeasured(beam: &Beam, section: SectionIndex, state: Option<StateIndex>, rules: &PdRules) -> Self {
        Self {
            section,
            band: beam.band,
            module: beam.module,
            ant_type: beam.ant_type.clone(),
            polarization: if rules.delta_min_per_group { beam.group.clone() } else { String::new() },
            state,
            txagc_uncertainty: rules.margins[section].txagc_uncertainty,
            set_by: None,
            delta_min: None,
            branch: Branch::Unmeasured,
            correction: Db(0.0),
            provisional: false,
        }
    }

    pub(super) fn key(&self) -> (SectionIndex, Option<StateIndex>, String, String) {
        (self.section, self.state, self.ant_type.clone(), self.polarization.clone())
    }

    pub fn name(&self, device: &Device) -> String {
        let parts =
            [&device.bands[self.band].name, &device.modules[self.module].name, &self.ant_type, &self.polarization];
        let words: Vec<&str> = parts.into_iter().filter(|part| !part.is_empty()).map(String::as_str).collect();
        device.in_state(words.join(" "), self.state)
    }
}
