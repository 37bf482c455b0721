//! How the power densities are measured: `[pd.measured]`, and the distance from the housing.

use super::toml_reader::TomlValue;
use crate::units::{Unit, quantities};

/// The distance at which FCC Part 0 filings evaluate, such as that of FCC ID ZNFV600VM.
const USUAL_DISTANCE_MM: f64 = 2.0;

#[derive(Debug)]
pub(crate) struct Laboratory {
    /// The measuring system, in the user's words.
    pub system: Option<String>,
    pub signal: Option<String>,
    pub dates: Option<String>,
    pub evaluation_distance_mm: f64,
}

impl Laboratory {
    /// `measured` is `None` if the project has no `[pd.measured]`.
    pub(super) fn read(measured: Option<TomlValue>, stated_distance_mm: Option<f64>) -> Self {
        let section = measured.and_then(|value| value.section(&["system", "signal", "dates"]));
        let text = |key: &str| {
            let items = section.as_ref()?.get(key)?.items();
            let words: Vec<String> = items.into_iter().filter_map(TomlValue::as_written).collect();
            (!words.is_empty()).then(|| words.join(", "))
        };
        Self {
            system: text("system"),
            signal: text("signal"),
            dates: text("dates"),
            evaluation_distance_mm: stated_distance_mm.unwrap_or(USUAL_DISTANCE_MM),
        }
    }

    /// Returns how far a surface lies from the housing. A name such as `back_10mm` states that, and any other surface
    /// lies at the evaluation distance.
    pub fn distance_mm(&self, surface: &str) -> f64 {
        // A name such as `z=-6mm` gives a coordinate, and no distance.
        let lengths = if surface.contains('=') { Vec::new() } else { quantities(surface) };
        let in_the_name = lengths.iter().find_map(|length| length.value_in(Unit::Millimetres));
        in_the_name.map_or(self.evaluation_distance_mm, f64::abs)
    }

    /// Returns the title and the text of each thing that the project states, for the reports.
    pub fn statements(&self) -> Vec<(&'static str, &str)> {
        let all = [("Measuring system", &self.system), ("Signal", &self.signal), ("Dates of measurement", &self.dates)];
        all.into_iter().filter_map(|(title, words)| Some((title, words.as_deref()?))).collect()
    }
}
