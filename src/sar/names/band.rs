//! Recognizes radio bands in the many spellings of laboratories, and tells how their signals use time.

use super::words::{exactly_one, is_word, word_of};
use crate::names::key;
use crate::units::{HeadingToken, Unit, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RadioSystem {
    Gsm,
    Wcdma,
    Cdma,
    Lte,
    Nr,
    Wlan,
    Bluetooth,
}

/// How a signal uses time. This decides whether SAR that was measured at a duty cycle under 100 % is scaled up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SignalTiming {
    /// GSM sends in a fixed number of slots of each frame, in use as in the test.
    GsmSlots,
    /// TDD sends in a fixed share of each frame, in use as in the test.
    TddFrames,
    /// Wi-Fi and Bluetooth may send for longer than in the test, and are scaled to 100 % (KDB 248227 D01).
    Packets,
    /// FDD and the CDMA systems send without pauses.
    Continuous,
}

/// The numbers of the unpaired (TDD) bands of 3GPP TS 36.101 and 38.101-1.
const TDD_NUMBERS: [std::ops::RangeInclusive<u32>; 6] = [33..=54, 77..=79, 90..=90, 96..=96, 101..=102, 104..=104];

/// WCDMA bands are also named by a frequency. Each pair is that frequency in MHz and the band's number.
const WCDMA_BY_FREQUENCY: [(u32, u32); 6] = [(2100, 1), (1900, 2), (1700, 4), (1750, 4), (850, 5), (900, 8)];
const GSM_FREQUENCIES: [u32; 4] = [850, 900, 1800, 1900];
const ROMAN: [&str; 9] = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];

/// Words that may stand between a system and its band number, and add nothing to them.
const FILLERS: [&str; 11] = ["band", "b", "n", "bc", "fdd", "tdd", "fr", "aws", "pcs", "cell", "cellular"];

/// A radio system and one of its bands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RadioBand {
    pub system: RadioSystem,
    /// The band's number. GSM and WLAN have their frequency in MHz instead, and Bluetooth has 0.
    pub number: u32,
}

fn system_called(word: &str) -> Option<RadioSystem> {
    Some(match word {
        "gsm" | "gprs" | "egprs" | "dtm" => RadioSystem::Gsm,
        "wcdma" | "umts" => RadioSystem::Wcdma,
        "cdma" | "evdo" => RadioSystem::Cdma,
        "lte" => RadioSystem::Lte,
        "nr" => RadioSystem::Nr,
        "wlan" | "wifi" | "dts" | "unii" => RadioSystem::Wlan,
        "bluetooth" | "bt" | "ble" => RadioSystem::Bluetooth,
        _ => return None,
    })
}

/// Splits a name into words and numbers, with `W-CDMA` as one word.
fn words(text: &str) -> Vec<HeadingToken> {
    tokens(&text.to_lowercase().replace("w-cdma", "wcdma").replace("fr1", " ").replace("5g nr", "nr"))
}

fn whole_number(token: &HeadingToken) -> Option<u32> {
    match token {
        HeadingToken::Number(number) | HeadingToken::Quantity(number, Unit::Mhz) if number.fract() == 0.0 => {
            Some(*number as u32)
        }
        HeadingToken::Word(word) => ROMAN.iter().zip(1..).find(|(roman, _)| *roman == word).map(|(_, number)| number),
        _ => None,
    }
}

/// A band that a text names, and the remaining words of that text.
struct BandMention {
    band: RadioBand,
    rest: Vec<HeadingToken>,
}

fn mentions(text: &str) -> Vec<BandMention> {
    let words = words(text);
    let mut found = Vec::new();
    for (index, token) in words.iter().enumerate() {
        let HeadingToken::Word(word) = token else { continue };
        // `n41` needs no `NR`. `EDGE` names a band only before a GSM frequency, so `Edge 2` stays a side of the device.
        let system = system_called(word).or(match word.as_str() {
            "n" if index == 0 => Some(RadioSystem::Nr),
            "edge" => Some(RadioSystem::Gsm),
            _ => None,
        });
        let Some(system) = system else { continue };
        let next = (index + 1..words.len()).find(|&at| !is_word(&words[at], &FILLERS));
        let before = index.checked_sub(1);
        let (number, used) = match system {
            RadioSystem::Bluetooth => (Some(0), None),
            RadioSystem::Wlan => match next.and_then(|at| wlan_mhz(&words[at])) {
                Some(mhz) => (Some(mhz), next),
                None => (before.and_then(|at| wlan_mhz(&words[at])), before),
            },
            RadioSystem::Cdma if words.iter().any(|token| is_word(token, &["pcs"])) && next.is_none() => {
                (Some(1), None)
            }
            _ => (next.and_then(|at| band_number(system, whole_number(&words[at])?)), next),
        };
        let Some(number) = number else { continue };
        let is_remaining =
            |&(at, token): &(usize, &HeadingToken)| at != index && Some(at) != used && !is_word(token, &FILLERS);
        let rest = words.iter().enumerate().filter(is_remaining).map(|(_, token)| token.clone()).collect();
        found.push(BandMention { band: RadioBand { system, number }, rest });
    }
    found
}

fn wlan_mhz(token: &HeadingToken) -> Option<u32> {
    // The lexer reads the G of `2.4G` as grams.
    let (HeadingToken::Number(ghz) | HeadingToken::Quantity(ghz, Unit::Ghz | Unit::Grams)) = token else { return None };
    (*ghz == 2.4 || (5.0..7.2).contains(ghz)).then(|| (1e3 * ghz).round() as u32)
}

fn band_number(system: RadioSystem, number: u32) -> Option<u32> {
    // We chose this bound because a higher number is a frequency or a year.
    const HIGHEST: u32 = 299;
    let by_frequency = WCDMA_BY_FREQUENCY.iter().find(|(mhz, _)| system == RadioSystem::Wcdma && *mhz == number);
    match (system, by_frequency) {
        (RadioSystem::Gsm, _) => GSM_FREQUENCIES.contains(&number).then_some(number),
        (_, Some(&(_, band))) => Some(band),
        _ => (number <= HIGHEST).then_some(number),
    }
}

impl RadioBand {
    /// Lists the bands that a text names. A band that is named twice in succession is listed once.
    pub fn all_in(text: &str) -> Vec<Self> {
        let mut bands: Vec<Self> = mentions(text).into_iter().map(|mention| mention.band).collect();
        bands.dedup();
        bands
    }

    /// Returns the band that a text names, if it names exactly one.
    pub fn named_in(text: &str) -> Option<Self> {
        exactly_one(&Self::all_in(text))
    }

    pub fn name(self) -> String {
        let number = self.number;
        match self.system {
            RadioSystem::Gsm => format!("GSM{number}"),
            RadioSystem::Wcdma => format!("WCDMA B{number}"),
            RadioSystem::Cdma => format!("CDMA BC{number}"),
            RadioSystem::Lte => format!("LTE B{number}"),
            RadioSystem::Nr => format!("NR n{number}"),
            RadioSystem::Wlan => format!("WLAN {} GHz", f64::from(number) / 1e3),
            RadioSystem::Bluetooth => "Bluetooth".to_owned(),
        }
    }
}

/// Returns a key that is equal for all spellings of a band, such as `LTE Band 66` and `LTE B66`.
/// Further words make another key, as in `LTE B41 PC2`.
pub(crate) fn band_key(text: &str) -> String {
    match &mentions(text)[..] {
        // GSM keeps its spelling, since a table of Pmax may give GSM and GPRS different powers.
        [only] if only.band.system != RadioSystem::Gsm => format!("{} {:?}", only.band.name(), only.rest),
        _ => key(text).replace("band", ""),
    }
}

/// Returns whether a text goes on to a second band of the same system, as `LTE Band 12 & Band 17` does.
pub(crate) fn names_a_further_band(text: &str) -> bool {
    let Some(first) = RadioBand::named_in(text) else { return false };
    let is_another = |pair: &[HeadingToken]| {
        let number = whole_number(&pair[1]).and_then(|number| band_number(first.system, number));
        is_word(&pair[0], &["band", "b", "n"]) && number.is_some_and(|number| number != first.number)
    };
    matches!(first.system, RadioSystem::Wcdma | RadioSystem::Lte | RadioSystem::Nr)
        && words(text).windows(2).any(is_another)
}

/// Returns the power class that a text names, spelt as `PC2`. The classes of one band have different powers.
pub(crate) fn power_class(text: &str) -> Option<String> {
    words(text).windows(2).find_map(|pair| match pair {
        [word, HeadingToken::Number(class)] if is_word(word, &["pc", "class"]) => Some(format!("PC{class}")),
        _ => None,
    })
}

/// Returns the band of a mode such as `LTE Band 66 QPSK`. A mode that names only its band keeps its spelling.
pub(crate) fn band_of_mode(mode: &str) -> Option<String> {
    let mut name = RadioBand::named_in(mode)?.name();
    if let Some(class) = power_class(mode) {
        name = format!("{name} {class}");
    }
    Some(if band_key(&name) == band_key(mode) { mode.to_owned() } else { name })
}

impl SignalTiming {
    /// Infers the timing from the name of a band or a mode.
    pub fn of(text: &str) -> Option<Self> {
        let words = words(text);
        let has = |wanted: &[&str]| words.iter().any(|token| is_word(token, wanted));
        let has_system = |system| words.iter().filter_map(word_of).any(|word| system_called(word) == Some(system));
        if has_system(RadioSystem::Wlan) || has_system(RadioSystem::Bluetooth) || text.contains("802.11") {
            return Some(Self::Packets);
        }
        let band = RadioBand::named_in(text);
        if has_system(RadioSystem::Gsm) || band.is_some_and(|band| band.system == RadioSystem::Gsm) {
            return Some(Self::GsmSlots);
        }
        let is_unpaired = |band: RadioBand| {
            matches!(band.system, RadioSystem::Lte | RadioSystem::Nr)
                && TDD_NUMBERS.iter().any(|tdd| tdd.contains(&band.number))
        };
        if has(&["tdd"]) || band.is_some_and(is_unpaired) {
            return Some(Self::TddFrames);
        }
        let is_known = band.is_some() || has(&["fdd", "wcdma", "umts", "cdma"]);
        is_known.then_some(Self::Continuous)
    }
}
