//! The input power that a beam can sustain, given its limit and the hardware.

use crate::units::{Db, Dbm};

/// The maximum power and the duty cycle of the uplink in one band.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transmitter {
    /// The most power per port that the hardware can give.
    pub max_power: Dbm,
    /// The percentage of the time during which the uplink transmits.
    pub duty_cycle_pct: f64,
}

impl Transmitter {
    /// Returns min(max_power, limit − 10 log10(duty cycle)). A limit bounds a time average, so an uplink that pauses
    /// may send more while it is on.
    pub fn sustained_power(self, limit: Dbm) -> Dbm {
        let allowed = limit.plus(Db::from_ratio(100.0 / self.duty_cycle_pct));
        Dbm(allowed.0.min(self.max_power.0))
    }
}
