//! Matches the name of a block against the text that the user gave to select it.
//!
//! Feko's blocks are named `configuration/request`, and COMSOL's as in `emw, freq=28, PortName=1`.

use crate::names::name_key;

/// A parameter of a COMSOL solution and its value, as in `PortName=1`.
struct ParameterSetting<'a> {
    parameter: String,
    value: &'a str,
}

impl<'a> ParameterSetting<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (parameter, value) = text.split_once('=')?;
        Some(Self { parameter: name_key(parameter), value: value.trim() })
    }

    /// Compares numbers by value, so 1 equals 01, and anything else by its `name_key`.
    fn has_value(&self, value: &str) -> bool {
        match (self.value.parse::<f64>(), value.parse::<f64>()) {
            (Ok(number), Ok(other_number)) => number == other_number,
            _ => name_key(self.value) == name_key(value),
        }
    }
}

fn settings(name: &str) -> impl Iterator<Item = ParameterSetting<'_>> {
    name.split(',').filter_map(ParameterSetting::parse)
}

fn has_setting(name: &str, query: &ParameterSetting) -> bool {
    let mut parameter = query.parameter.as_str();
    // COMSOL's port sweep calls its parameter PortName.
    if parameter == "port" && !settings(name).any(|setting| setting.parameter == "port") {
        parameter = "portname";
    }
    settings(name).any(|setting| setting.parameter == parameter && setting.has_value(query.value))
}

fn has_part(name: &str, query: &str) -> bool {
    if let Some(setting) = ParameterSetting::parse(query) {
        return has_setting(name, &setting);
    }
    let mut parts = name.split(',').flat_map(|part| part.split('/'));
    parts.any(|part| name_key(part) == name_key(query))
}

/// Returns whether `query` is the whole name, one part of it, or several parts with commas between them.
pub(super) fn name_matches(name: &str, query: &str) -> bool {
    let is_whole_name = !query.contains('=') && name_key(name) == name_key(query);
    is_whole_name || name == query || query.split(',').all(|part| has_part(name, part))
}

/// Returns whether any parameter in the name has this value.
pub(super) fn has_parameter_value(name: &str, value: &str) -> bool {
    settings(name).any(|setting| setting.has_value(value))
}
