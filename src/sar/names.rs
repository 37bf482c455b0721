//! The names of device states and antennas.

use crate::names::key;

/// `DSI 5`, `dsi=5` and `5.0` are `5`.
pub(super) fn dsi_key(text: &str) -> String {
    let whole = text.strip_suffix(".0").unwrap_or(text);
    key(whole).trim_start_matches("dsi").to_owned()
}

/// `Antenna 1`, `Ant.1` and `1` are `1`.
pub(super) fn antenna_key(text: &str) -> String {
    let name = key(text);
    let bare = name.strip_prefix("antenna").or(name.strip_prefix("ant"));
    bare.filter(|bare| !bare.is_empty()).unwrap_or(&name).to_owned()
}
