//! Extracts what a title or a section row says about the rows under it, such as their band or exposure.

use crate::names::key;
use crate::sar::names::{
    ExposureKind, RadioBand, SignalTiming, masses_in, names_a_device, names_a_further_band, power_class,
};
use crate::table::KeyValue;
use crate::units::{HeadingToken, stated_powers, tokens};

/// Returns a key for each column that the text names. A key with several values is ambiguous, and is left empty.
pub(super) fn keys_in(text: &str) -> Vec<KeyValue> {
    let named = [
        ("mass_g", masses_in(text).iter().map(|mass| mass.grams().to_string()).collect()),
        ("exposure", exposures(text)),
        ("band", bands(text)),
        ("dsi", numbers_after(&["dsi"], text)),
        ("antenna", numbers_after(&["ant", "antenna"], text)),
        ("input_power_mw", input_powers_mw(text)),
    ];
    let to_key = |(column, values): (&'static str, Vec<String>)| match &values[..] {
        [] => None,
        [only] => Some(KeyValue { column, value: only.clone() }),
        _ => Some(KeyValue { column, value: String::new() }),
    };
    named.into_iter().filter_map(to_key).collect()
}

fn exposures(text: &str) -> Vec<String> {
    let mut exposures = ExposureKind::all_in(text);
    exposures.retain(|&exposure| exposure != ExposureKind::Extremity || !names_a_device(text));
    exposures.iter().map(ToString::to_string).collect()
}

fn bands(text: &str) -> Vec<String> {
    let class = power_class(text).map_or_else(String::new, |class| format!(" {class}"));
    let mut names: Vec<String> = RadioBand::all_in(text).iter().map(|band| band.name() + &class).collect();
    // `802.11b` and `WLAN` name no band, but they end the band of the section above. An empty name stands for them.
    let is_of_packets = |name: &String| SignalTiming::of(name) == Some(SignalTiming::Packets);
    let names_packets_alone = SignalTiming::of(text) == Some(SignalTiming::Packets) && !names.iter().any(is_of_packets);
    if names_packets_alone || names_a_further_band(text) {
        names.push(String::new());
    }
    names
}

/// Returns the numbers after one of these nouns, as in `Ant 1` and `DSI 1, 6 and 7`.
fn numbers_after(nouns: &[&str], text: &str) -> Vec<String> {
    let mut numbers = Vec::new();
    let mut is_listing = false;
    for token in tokens(text) {
        match token {
            HeadingToken::Word(word) if nouns.contains(&word.as_str()) => is_listing = true,
            HeadingToken::Word(word) if word == "and" || word == "or" => {}
            HeadingToken::Number(number) if is_listing => numbers.push(number.to_string()),
            _ => is_listing = false,
        }
    }
    numbers.dedup();
    numbers
}

/// Returns the input powers that a text states. 1 W is left out, since results are normalized to it.
pub(super) fn input_powers_mw(text: &str) -> Vec<String> {
    let powers_mw = stated_powers(text).into_iter().map(|power| (1e3 * power.milliwatts()).round() / 1e3);
    powers_mw.filter(|&mw| mw != 1000.0).map(|mw| mw.to_string()).collect()
}

/// Returns whether a text is the block that states the limit under a table, or a budget's coverage factor.
pub(super) fn is_aside(text: &str) -> bool {
    const MARKS: [&str; 7] =
        ["safetylimit", "spatialpeak", "uncontrolled", "generalpopulation", "averagedover", "c951", "coveragefactor"];
    let text = key(text);
    MARKS.iter().any(|mark| text.contains(mark)) && !text.contains("expanded")
}
