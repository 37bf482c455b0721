//! A laboratory's measurement of one beam.

use crate::index::{ChannelIndex, EntryIndex};
use crate::names::named_enum;
use crate::table::Figure;
use crate::units::Dbm;

named_enum! {
    /// Why a beam is measured.
    #[non_exhaustive]
    pub Purpose {
        /// It sets delta_min.
        Validation = "validation",
        /// It shows that another surface stays under the design target.
        Check = "check",
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    /// The entry of a single beam.
    pub entry: EntryIndex,
    pub channel: ChannelIndex,
    /// By name, since with `simulated_w_m2` it may be one that the module does not list.
    pub surface: String,
    pub area_cm2: f64,
    pub power: Dbm,
    /// Scaled to a duty cycle of 100 %.
    pub measured_w_m2: f64,
    /// How far the last digit of the reading may be from the truth.
    pub half_digit_w_m2: f64,
    /// At which the reading was made.
    pub duty_cycle_pct: f64,
    /// Another tool's figure, to be used instead of ours.
    pub simulated_w_m2: Option<f64>,
    /// What the test plan that the row came from expected.
    pub expected_w_m2: Option<Figure>,
    pub purpose: Purpose,
    pub file: String,
    pub line: usize,
}
