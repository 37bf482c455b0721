//! Whether a name that the user gave means a block.
//!
//! Feko blocks are named `configuration/request`, and COMSOL's as in `emw, freq=28, PortName=1`.

use crate::names::name_key;

/// As in `PortName=1`.
struct Setting<'a> {
    parameter: String,
    value: &'a str,
}

impl<'a> Setting<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (parameter, value) = text.split_once('=')?;
        Some(Self { parameter: name_key(parameter), value: value.trim() })
    }

    /// Whole values are compared, so 1 is 01 but never 10.
    fn has_value(&self, value: &str) -> bool {
        match (self.value.parse::<f64>(), value.parse::<f64>()) {
            (Ok(own), Ok(other)) => own == other,
            _ => name_key(self.value) == name_key(value),
        }
    }
}

fn settings(name: &str) -> impl Iterator<Item = Setting<'_>> {
    name.split(',').filter_map(Setting::parse)
}

fn has_setting(name: &str, wanted: &Setting) -> bool {
    let mut parameter = wanted.parameter.as_str();
    // COMSOL's port sweep calls its parameter PortName.
    if parameter == "port" && !settings(name).any(|own| own.parameter == "port") {
        parameter = "portname";
    }
    settings(name).any(|own| own.parameter == parameter && own.has_value(wanted.value))
}

fn has_part(name: &str, wanted: &str) -> bool {
    if let Some(setting) = Setting::parse(wanted) {
        return has_setting(name, &setting);
    }
    let mut parts = name.split(',').flat_map(|part| part.split('/'));
    parts.any(|part| name_key(part) == name_key(wanted))
}

/// The whole name will do, and so will any of its parts, with commas between several.
pub(super) fn answers_to(name: &str, wanted: &str) -> bool {
    let is_whole_name = !wanted.contains('=') && name_key(name) == name_key(wanted);
    is_whole_name || name == wanted || wanted.split(',').all(|part| has_part(name, part))
}

/// Whether any parameter in the name has this value.
pub(super) fn has_value(name: &str, value: &str) -> bool {
    settings(name).any(|setting| setting.has_value(value))
}
