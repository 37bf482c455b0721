//! What the titles and section rows of SAR tables say of the rows under them.

use crate::names::key;
use crate::sar::band::{Band, Timing, names_a_further_band, power_class};
use crate::sar::exposure::{Exposure, names_a_device};
use crate::sar::mass::Mass;
use crate::table::Key;
use crate::units::{Token, stated_powers, tokens};

pub(super) fn keys_in(text: &str) -> Vec<Key> {
    let named = [
        ("mass_g", Mass::all_in(text).iter().map(|mass| mass.grams().to_string()).collect()),
        ("exposure", exposures(text)),
        ("band", bands(text)),
        ("dsi", numbers_after(&["dsi"], text)),
        ("antenna", numbers_after(&["ant", "antenna"], text)),
        ("input_power_mw", input_powers_mw(text)),
    ];
    let mut keys = Vec::new();
    for (column, values) in named {
        match &values[..] {
            [] => {}
            [only] => keys.push(Key { column, value: only.clone() }),
            _ => keys.push(Key { column, value: String::new() }),
        }
    }
    keys
}

fn exposures(text: &str) -> Vec<String> {
    let mut exposures = Exposure::all_in(text);
    exposures.retain(|&exposure| exposure != Exposure::Extremity || !names_a_device(text));
    exposures.iter().map(|exposure| exposure.name().to_owned()).collect()
}

fn bands(text: &str) -> Vec<String> {
    let class = power_class(text).map_or_else(String::new, |class| format!(" {class}"));
    let mut names: Vec<String> = Band::all_in(text).iter().map(|band| band.name() + &class).collect();
    // `802.11b` and `WLAN` name no band, but end the one above, or make a second.
    let is_of_packets = |name: &String| Timing::of(name) == Some(Timing::Packets);
    let names_packets_alone = Timing::of(text) == Some(Timing::Packets) && !names.iter().any(is_of_packets);
    if names_packets_alone || names_a_further_band(text) {
        names.push(String::new());
    }
    names
}

/// The numbers after one of these nouns, as in `Ant 1` and `DSI 1, 6 and 7`.
fn numbers_after(nouns: &[&str], text: &str) -> Vec<String> {
    let mut numbers = Vec::new();
    let mut is_listing = false;
    for token in tokens(text) {
        match token {
            Token::Word(word) if nouns.contains(&word.as_str()) => is_listing = true,
            Token::Word(word) if word == "and" || word == "or" => {}
            Token::Number(number) if is_listing => numbers.push(number.to_string()),
            _ => is_listing = false,
        }
    }
    numbers.dedup();
    numbers
}

/// Results are normalized to 1 W, which is no input power.
pub(super) fn input_powers_mw(text: &str) -> Vec<String> {
    let powers_mw = stated_powers(text).into_iter().map(|power| (1e3 * power.milliwatts()).round() / 1e3);
    powers_mw.filter(|&mw| mw != 1000.0).map(|mw| mw.to_string()).collect()
}

/// The block that states the limit under many a table, and a budget's coverage factor.
pub(super) fn is_aside(text: &str) -> bool {
    const MARKS: [&str; 7] =
        ["safetylimit", "spatialpeak", "uncontrolled", "generalpopulation", "averagedover", "c951", "coveragefactor"];
    let text = key(text);
    MARKS.iter().any(|mark| text.contains(mark)) && !text.contains("expanded")
}
