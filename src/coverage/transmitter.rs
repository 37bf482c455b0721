//! The power that a beam can keep up.

use crate::units::{Db, Dbm};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Transmitter {
    /// Per port: what the hardware can give.
    pub max_power: Dbm,
    /// Of the uplink.
    pub duty_cycle_pct: f64,
}

impl Transmitter {
    /// A limit bounds a time average, so an uplink that pauses may send more while it lasts.
    pub fn sustained(self, limit: Dbm) -> Dbm {
        let allowed = limit.plus(Db::from_ratio(100.0 / self.duty_cycle_pct));
        Dbm(allowed.0.min(self.max_power.0))
    }
}
