//! How the power densities are measured: `[pd.measured]`.

use super::toml_reader::TomlValue;

#[derive(Debug)]
pub(crate) struct Laboratory {
    /// The measuring system, in the user's words.
    pub system: Option<String>,
    pub signal: Option<String>,
    pub dates: Option<String>,
}

impl Laboratory {
    /// `measured` is `None` if the project has no `[pd.measured]`.
    pub(super) fn read(measured: Option<TomlValue>) -> Self {
        let section = measured.and_then(|value| value.section(&["system", "signal", "dates"]));
        let text = |key: &str| {
            let items = section.as_ref()?.get(key)?.items();
            let words: Vec<String> = items.into_iter().filter_map(TomlValue::as_written).collect();
            (!words.is_empty()).then(|| words.join(", "))
        };
        Self { system: text("system"), signal: text("signal"), dates: text("dates") }
    }

    /// Returns the title and the text of each thing that the project states, for the reports.
    pub fn statements(&self) -> Vec<(&'static str, &str)> {
        let all = [("Measuring system", &self.system), ("Signal", &self.signal), ("Dates of measurement", &self.dates)];
        all.into_iter().filter_map(|(title, words)| Some((title, words.as_deref()?))).collect()
    }
}
