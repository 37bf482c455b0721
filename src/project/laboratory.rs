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

    /// Returns the key, the title and the text of each statement, for the reports.
    pub fn statements(&self) -> [(&'static str, &'static str, Option<&str>); 3] {
        [
            ("system", "Measuring system", self.system.as_deref()),
            ("signal", "Signal", self.signal.as_deref()),
            ("dates", "Dates of measurement", self.dates.as_deref()),
        ]
    }
}
