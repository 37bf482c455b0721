//! The unit of a frequency in a heading.

use crate::names::key;

const HZ_PER_GHZ: f64 = 1e9;

#[derive(Clone, Copy)]
pub(super) struct Unit {
    hertz: f64,
}

impl Unit {
    pub const HZ: Self = Self { hertz: 1.0 };
    pub const KHZ: Self = Self { hertz: 1e3 };
    pub const MHZ: Self = Self { hertz: 1e6 };
    pub const GHZ: Self = Self { hertz: 1e9 };
    pub const THZ: Self = Self { hertz: 1e12 };

    /// Brackets and letter case do not matter.
    pub fn parse(text: &str) -> Option<Self> {
        match key(text).as_str() {
            "hz" => Some(Self::HZ),
            "khz" => Some(Self::KHZ),
            "mhz" => Some(Self::MHZ),
            "ghz" => Some(Self::GHZ),
            "thz" => Some(Self::THZ),
            _ => None,
        }
    }

    /// To the nearest hertz, so that 0.02755 THz is the same number as 27.55 GHz. `None` unless it is positive.
    pub fn to_ghz(self, number: f64) -> Option<f64> {
        let ghz = (number * self.hertz).round() / HZ_PER_GHZ;
        (ghz.is_finite() && ghz > 0.0).then_some(ghz)
    }
}
