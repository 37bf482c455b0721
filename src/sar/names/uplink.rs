//! The frequencies at which a handset sends in each band.

use std::ops::RangeInclusive;

use super::band::{RadioBand, RadioSystem, names_a_further_band};

/// Each band's number and the edges of its uplink in MHz, from 3GPP TS 36.101 table 5.5-1 and TS 38.101-1 table 5.2-1.
/// WCDMA, LTE and NR number their bands alike.
const UPLINKS: &[(u32, f64, f64)] = &[
    (1, 1920.0, 1980.0),
    (2, 1850.0, 1910.0),
    (3, 1710.0, 1785.0),
    (4, 1710.0, 1755.0),
    (5, 824.0, 849.0),
    (7, 2500.0, 2570.0),
    (8, 880.0, 915.0),
    (12, 699.0, 716.0),
    (13, 777.0, 787.0),
    (14, 788.0, 798.0),
    (17, 704.0, 716.0),
    (18, 815.0, 830.0),
    (19, 830.0, 845.0),
    (20, 832.0, 862.0),
    (25, 1850.0, 1915.0),
    (26, 814.0, 849.0),
    (28, 703.0, 748.0),
    (30, 2305.0, 2315.0),
    (34, 2010.0, 2025.0),
    (38, 2570.0, 2620.0),
    (39, 1880.0, 1920.0),
    (40, 2300.0, 2400.0),
    (41, 2496.0, 2690.0),
    (42, 3400.0, 3600.0),
    (43, 3600.0, 3800.0),
    (48, 3550.0, 3700.0),
    (53, 2483.5, 2495.0),
    (66, 1710.0, 1780.0),
    (70, 1695.0, 1710.0),
    (71, 663.0, 698.0),
    (77, 3300.0, 4200.0),
    (78, 3300.0, 3800.0),
    (79, 4400.0, 5000.0),
];

/// Returns the uplink of a band whose edges the list gives exactly. For other systems it only encloses them.
pub(crate) fn standard_uplink_mhz(name: &str) -> Option<RangeInclusive<f64>> {
    let band = RadioBand::named_in(name).filter(|_| !names_a_further_band(name))?;
    band.uplink_mhz().filter(|_| matches!(band.system, RadioSystem::Wcdma | RadioSystem::Lte | RadioSystem::Nr))
}

impl RadioBand {
    /// Returns the band's uplink, or `None` for a band that handsets rarely have.
    pub fn uplink_mhz(self) -> Option<RangeInclusive<f64>> {
        let number = match (self.system, self.number) {
            (RadioSystem::Bluetooth, _) | (RadioSystem::Wlan, 2400) => return Some(2400.0..=2495.0),
            // Reports call any band in this range 5 GHz or 6 GHz.
            (RadioSystem::Wlan, _) => return Some(4900.0..=7125.0),
            // The GSM and CDMA bands lie within these numbered bands.
            (RadioSystem::Gsm, 850) | (RadioSystem::Cdma, 0 | 10) => 26,
            (RadioSystem::Gsm, 900) => 8,
            (RadioSystem::Gsm, 1800) => 3,
            (RadioSystem::Gsm, 1900) | (RadioSystem::Cdma, 1) => 2,
            (RadioSystem::Gsm | RadioSystem::Cdma, _) => return None,
            (RadioSystem::Wcdma | RadioSystem::Lte | RadioSystem::Nr, number) => number,
        };
        UPLINKS.iter().find(|(listed, ..)| *listed == number).map(|&(_, low_mhz, high_mhz)| low_mhz..=high_mhz)
    }

    /// Returns the width of the uplink, which decides how many channels must be tested.
    /// It is unknown for Wi-Fi above 5 GHz, where several bands share one name.
    pub fn uplink_span_mhz(self) -> Option<f64> {
        let is_one_band = self.system != RadioSystem::Wlan || self.number == 2400;
        self.uplink_mhz().filter(|_| is_one_band).map(|uplink| uplink.end() - uplink.start())
    }
}
