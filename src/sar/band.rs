//! The bands that laboratories name, and whether their signals fill only a part of each frame.

use crate::names::key;
use crate::units::{Token, Unit, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum System {
    Gsm,
    Wcdma,
    Cdma,
    Lte,
    Nr,
    Wlan,
    Bluetooth,
}

/// What a measured duty cycle under 100 % means for reported SAR.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Timing {
    /// GSM sends in a fixed share of each frame, in use as in the test.
    Slots,
    /// So does TDD.
    Frames,
    /// Wi-Fi and Bluetooth may send for longer than in the test, and are scaled to 100 % (KDB 248227 D01).
    Packets,
    Continuous,
}

/// The bands of 3GPP TS 36.101 and 38.101-1 that are unpaired.
const TDD_NUMBERS: [std::ops::RangeInclusive<u32>; 6] = [33..=54, 77..=79, 90..=90, 96..=96, 101..=102, 104..=104];

/// WCDMA bands are also called by a frequency in MHz.
const WCDMA_BY_FREQUENCY: [(u32, u32); 6] = [(2100, 1), (1900, 2), (1700, 4), (1750, 4), (850, 5), (900, 8)];
const GSM_FREQUENCIES: [u32; 4] = [850, 900, 1800, 1900];
const ROMAN: [&str; 9] = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];

/// Words that add nothing to a system and a number.
const FILLERS: [&str; 11] = ["band", "b", "n", "bc", "fdd", "tdd", "fr", "aws", "pcs", "cell", "cellular"];

/// A system and one of its bands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Band {
    pub system: System,
    /// For WLAN, its frequency in MHz. For Bluetooth, 0.
    pub number: u32,
}

fn system_called(word: &str) -> Option<System> {
    Some(match word {
        "gsm" | "gprs" | "egprs" | "dtm" => System::Gsm,
        "wcdma" | "umts" => System::Wcdma,
        "cdma" | "evdo" => System::Cdma,
        "lte" => System::Lte,
        "nr" => System::Nr,
        "wlan" | "wifi" | "dts" | "unii" => System::Wlan,
        "bluetooth" | "bt" | "ble" => System::Bluetooth,
        _ => return None,
    })
}

/// The words and numbers of a name, with `W-CDMA` as one word.
fn words(text: &str) -> Vec<Token> {
    tokens(&text.to_lowercase().replace("w-cdma", "wcdma").replace("fr1", " ").replace("5g nr", "nr"))
}

fn is_word(token: &Token, wanted: &[&str]) -> bool {
    matches!(token, Token::Word(word) if wanted.contains(&word.as_str()))
}

fn whole_number(token: &Token) -> Option<u32> {
    match token {
        Token::Number(number) | Token::Quantity(number, Unit::Mhz) if number.fract() == 0.0 => Some(*number as u32),
        Token::Word(word) => ROMAN.iter().zip(1..).find(|(roman, _)| *roman == word).map(|(_, number)| number),
        _ => None,
    }
}

/// A band in a text, and the other words of that text.
struct Mention {
    band: Band,
    rest: Vec<Token>,
}

fn mentions(text: &str) -> Vec<Mention> {
    let words = words(text);
    let mut found = Vec::new();
    for (index, token) in words.iter().enumerate() {
        let Token::Word(word) = token else { continue };
        // `n41` needs no `NR`, and `EDGE 850` is no side of a device.
        let system = system_called(word).or(match word.as_str() {
            "n" if index == 0 => Some(System::Nr),
            "edge" => Some(System::Gsm),
            _ => None,
        });
        let Some(system) = system else { continue };
        let next = (index + 1..words.len()).find(|&at| !is_word(&words[at], &FILLERS));
        let before = index.checked_sub(1);
        let (number, used) = match system {
            System::Bluetooth => (Some(0), None),
            System::Wlan => match next.and_then(|at| wlan_mhz(&words[at])) {
                Some(mhz) => (Some(mhz), next),
                None => (before.and_then(|at| wlan_mhz(&words[at])), before),
            },
            System::Cdma if words.iter().any(|token| is_word(token, &["pcs"])) && next.is_none() => (Some(1), None),
            _ => (next.and_then(|at| band_number(system, whole_number(&words[at])?)), next),
        };
        let Some(number) = number else { continue };
        let is_left = |&(at, token): &(usize, &Token)| at != index && Some(at) != used && !is_word(token, &FILLERS);
        let rest = words.iter().enumerate().filter(is_left).map(|(_, token)| token.clone()).collect();
        found.push(Mention { band: Band { system, number }, rest });
    }
    found
}

fn wlan_mhz(token: &Token) -> Option<u32> {
    // `2.4G` is not a mass.
    let (Token::Number(ghz) | Token::Quantity(ghz, Unit::Ghz | Unit::Grams)) = token else { return None };
    (*ghz == 2.4 || (5.0..7.2).contains(ghz)).then(|| (1e3 * ghz).round() as u32)
}

fn band_number(system: System, number: u32) -> Option<u32> {
    // Our choice: a higher number is a frequency or a year.
    const HIGHEST: u32 = 299;
    let by_frequency = WCDMA_BY_FREQUENCY.iter().find(|(mhz, _)| system == System::Wcdma && *mhz == number);
    match (system, by_frequency) {
        (System::Gsm, _) => GSM_FREQUENCIES.contains(&number).then_some(number),
        (_, Some(&(_, band))) => Some(band),
        _ => (number <= HIGHEST).then_some(number),
    }
}

impl Band {
    /// Each once.
    pub fn all_in(text: &str) -> Vec<Self> {
        let mut bands: Vec<Self> = mentions(text).into_iter().map(|mention| mention.band).collect();
        bands.dedup();
        bands
    }

    pub fn named(text: &str) -> Option<Self> {
        match Self::all_in(text)[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    pub fn name(self) -> String {
        let number = self.number;
        match self.system {
            System::Gsm => format!("GSM{number}"),
            System::Wcdma => format!("WCDMA B{number}"),
            System::Cdma => format!("CDMA BC{number}"),
            System::Lte => format!("LTE B{number}"),
            System::Nr => format!("NR n{number}"),
            System::Wlan => format!("WLAN {} GHz", f64::from(number) / 1e3),
            System::Bluetooth => "Bluetooth".to_owned(),
        }
    }
}

/// The same for `LTE Band 66` and `LTE B66`. Other words count, as those of `LTE B41 PC2` do.
pub(super) fn band_key(text: &str) -> String {
    match &mentions(text)[..] {
        // A table of Pmax may tell GSM from GPRS.
        [only] if only.band.system != System::Gsm => format!("{} {:?}", only.band.name(), only.rest),
        _ => key(text).replace("band", ""),
    }
}

/// Whether a text that names one band goes on to another of that system, as `LTE Band 12 & Band 17` does.
pub(super) fn names_a_further_band(text: &str) -> bool {
    let Some(first) = Band::named(text) else { return false };
    let is_another = |pair: &[Token]| {
        let number = whole_number(&pair[1]).and_then(|number| band_number(first.system, number));
        is_word(&pair[0], &["band", "b", "n"]) && number.is_some_and(|number| number != first.number)
    };
    matches!(first.system, System::Wcdma | System::Lte | System::Nr) && words(text).windows(2).any(is_another)
}

/// `PC2` and `PC3` of one band have different powers.
pub(super) fn power_class(text: &str) -> Option<String> {
    let words = words(text);
    words.windows(2).find_map(|pair| match pair {
        [word, Token::Number(class)] if is_word(word, &["pc", "class"]) => Some(format!("PC{class}")),
        _ => None,
    })
}

/// The band that a mode such as `LTE Band 66 QPSK` or `GPRS 850` is in, as spelt there where that says no more.
pub(super) fn band_of_mode(mode: &str) -> Option<String> {
    let mut name = Band::named(mode)?.name();
    if let Some(class) = power_class(mode) {
        name = format!("{name} {class}");
    }
    Some(if band_key(&name) == band_key(mode) { mode.to_owned() } else { name })
}

impl Timing {
    pub fn of(text: &str) -> Option<Self> {
        let words = words(text);
        let has = |wanted: &[&str]| words.iter().any(|token| is_word(token, wanted));
        let systems: Vec<System> = words
            .iter()
            .filter_map(|token| if let Token::Word(word) = token { system_called(word) } else { None })
            .collect();
        if systems.contains(&System::Wlan) || systems.contains(&System::Bluetooth) || text.contains("802.11") {
            return Some(Self::Packets);
        }
        let band = Band::named(text);
        if systems.contains(&System::Gsm) || band.is_some_and(|band| band.system == System::Gsm) {
            return Some(Self::Slots);
        }
        let is_unpaired = |band: Band| {
            matches!(band.system, System::Lte | System::Nr) && TDD_NUMBERS.iter().any(|tdd| tdd.contains(&band.number))
        };
        if has(&["tdd"]) || band.is_some_and(is_unpaired) {
            return Some(Self::Frames);
        }
        let is_known = band.is_some() || has(&["fdd", "wcdma", "umts", "cdma"]);
        is_known.then_some(Self::Continuous)
    }
}
