//! Keys that are equal for all spellings of a device state (DSI), an antenna or a transmitter.

use super::band::band_key;
use crate::names::key;

/// Returns `5` for `DSI 5`, `dsi=5` and `5.0`. Several numbers stay apart, so that `1/2` does not become 12.
pub(crate) fn dsi_key(text: &str) -> String {
    let whole = text.strip_suffix(".0").unwrap_or(text);
    let numbers: Vec<&str> = whole.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty()).collect();
    let name = key(whole).replace("dsi", "").replace("and", "");
    if numbers.len() < 2 || name != numbers.concat() {
        return key(whole).trim_start_matches("dsi").to_owned();
    }
    let is_a_list = !whole.contains(['-', '~', '.', '_']);
    numbers.join(if is_a_list { "/" } else { "-" })
}

/// Returns whether a row's `dsi_key`, which may be a list such as `1/2`, includes this state.
pub(crate) fn lists_dsi(row_key: &str, state: &str) -> bool {
    let state = dsi_key(state);
    row_key == state || row_key.split('/').any(|listed| listed == state)
}

/// Returns `1` for `Antenna 1`, `Ant.1` and `1`.
pub(crate) fn antenna_key(text: &str) -> String {
    let name = key(text);
    let bare = name.strip_prefix("antenna").or(name.strip_prefix("ant"));
    bare.filter(|bare| !bare.is_empty()).unwrap_or(&name).to_owned()
}

/// Returns the key of a transmitter, which is one antenna in one band.
pub(crate) fn transmitter_key(antenna: &str, band: &str) -> (String, String) {
    (antenna_key(antenna), band_key(band))
}
