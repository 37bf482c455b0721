//! The names of device states and antennas.

use super::band::band_key;
use crate::names::key;

/// `DSI 5`, `dsi=5` and `5.0` are `5`. Several numbers stay apart, so that `1/2` is not 12.
pub(super) fn dsi_key(text: &str) -> String {
    let whole = text.strip_suffix(".0").unwrap_or(text);
    let numbers: Vec<&str> = whole.split(|sign: char| !sign.is_ascii_digit()).filter(|it| !it.is_empty()).collect();
    let name = key(whole).replace("dsi", "").replace("and", "");
    if numbers.len() < 2 || name != numbers.concat() {
        return key(whole).trim_start_matches("dsi").to_owned();
    }
    let is_a_list = !whole.contains(['-', '~', '.', '_']);
    numbers.join(if is_a_list { "/" } else { "-" })
}

/// Whether a row's `dsi_key`, which may list several, names this state.
pub(super) fn lists_dsi(own_key: &str, state: &str) -> bool {
    let state = dsi_key(state);
    own_key == state || own_key.split('/').any(|own| own == state)
}

/// `Antenna 1`, `Ant.1` and `1` are `1`.
pub(super) fn antenna_key(text: &str) -> String {
    let name = key(text);
    let bare = name.strip_prefix("antenna").or(name.strip_prefix("ant"));
    bare.filter(|bare| !bare.is_empty()).unwrap_or(&name).to_owned()
}

/// The same for every spelling of one antenna in one band.
pub(super) fn transmitter_key(antenna: &str, band: &str) -> (String, String) {
    (antenna_key(antenna), band_key(band))
}
