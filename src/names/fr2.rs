//! The bands of 5G NR frequency range 2 (FR2, mmWave). No power limit depends on this list.

use super::matching::NameKind;

pub(crate) struct Fr2Band {
    pub name: &'static str,
    pub low_ghz: f64,
    pub high_ghz: f64,
    /// The nominal frequencies by which engineers call the band, as in "the 28 GHz band".
    pub popular_ghz: &'static [f64],
}

/// The operating bands of 3GPP TS 38.101-2 (Release 17), table 5.2-1.
pub(crate) static FR2: [Fr2Band; 7] = [
    Fr2Band { name: "n257", low_ghz: 26.5, high_ghz: 29.5, popular_ghz: &[28.0] },
    Fr2Band { name: "n258", low_ghz: 24.25, high_ghz: 27.5, popular_ghz: &[24.0, 26.0] },
    Fr2Band { name: "n259", low_ghz: 39.5, high_ghz: 43.5, popular_ghz: &[41.0] },
    Fr2Band { name: "n260", low_ghz: 37.0, high_ghz: 40.0, popular_ghz: &[39.0] },
    Fr2Band { name: "n261", low_ghz: 27.5, high_ghz: 28.35, popular_ghz: &[28.0] },
    Fr2Band { name: "n262", low_ghz: 47.2, high_ghz: 48.2, popular_ghz: &[47.0] },
    Fr2Band { name: "n263", low_ghz: 57.0, high_ghz: 71.0, popular_ghz: &[60.0] },
];

impl Fr2Band {
    pub fn named(text: &str) -> Option<&'static Self> {
        NameKind::Band.position(text, FR2.iter().map(|band| band.name)).map(|position| &FR2[position])
    }

    pub fn holds(&self, ghz: f64) -> bool {
        (self.low_ghz..=self.high_ghz).contains(&ghz)
    }

    pub fn any_holds(ghz: f64) -> bool {
        FR2.iter().any(|band| band.holds(ghz))
    }
}
