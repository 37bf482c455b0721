//! A laboratory's measurement of one beam or pair.

use crate::device::Device;
use crate::index::{ChannelIndex, EntryIndex, StateIndex};
use crate::names::named_enum;
use crate::table::RoundedNumber;
use crate::units::Dbm;

named_enum! {
    /// Why a beam is measured.
    #[non_exhaustive]
    pub Purpose {
        /// It sets delta_min.
        Validation = "validation",
        /// It shows that another surface stays under the design target.
        Check = "check",
        /// It shows for Part 1 that a beam or pair complies at its limit. It changes no limit.
        Compliance = "compliance",
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PdMeasurement {
    /// The entry is a single beam, unless the purpose is compliance.
    pub entry: EntryIndex,
    /// The state whose simulation it is compared with, or `None` if all states share that.
    pub state: Option<StateIndex>,
    pub channel: ChannelIndex,
    /// The surface is kept by name, since a row with `simulated_w_m2` may name one that the module does not list.
    pub surface: String,
    pub area_cm2: f64,
    pub power: Dbm,
    /// The reading, scaled to a duty cycle of 100 %.
    pub measured_w_m2: f64,
    /// The rounding error of the reading, which is half of its last digit.
    pub half_digit_w_m2: f64,
    /// The duty cycle at which the reading was made.
    pub duty_cycle_pct: f64,
    /// Another tool's simulated density, which is used instead of the project's.
    pub simulated_w_m2: Option<f64>,
    /// The density that the test plan expected, if the row came from one.
    pub expected_w_m2: Option<RoundedNumber>,
    pub purpose: Purpose,
    pub file: String,
    pub line: usize,
}

impl PdMeasurement {
    /// A state that lists its surfaces judges only those. Any other state judges every surface, simulated or not.
    pub fn is_judged_in(&self, device: &Device, state: StateIndex) -> bool {
        let section = device.codebook.section_of(self.entry);
        let is_its_surface = |&surface: &_| device.surface_name(self.entry, surface) == self.surface;
        self.state == device.simulation_for(state, section)
            && device.states[state].surfaces.get(&section).is_none_or(|listed| listed.iter().any(is_its_surface))
    }

    /// Whether both are of one beam on one plane, whatever their powers and areas.
    pub fn is_of_the_same_case(&self, other: &Self) -> bool {
        (self.entry, self.state, self.channel, &self.surface)
            == (other.entry, other.state, other.channel, &other.surface)
    }

    /// Returns the reading, rescaled to another input power.
    pub fn at_power_w_m2(&self, power: Dbm) -> f64 {
        self.measured_w_m2 * power.above(self.power).ratio()
    }

    /// Returns a place such as `lab.csv, line 3`.
    pub(super) fn place(&self) -> String {
        format!("{}, line {}", self.file, self.line)
    }
}
