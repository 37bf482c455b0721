//! The bands, modules and channels that a caption, an upper header or a sheet's name speaks of.

use crate::names::{Kind, key};
use crate::units::{normalized, parse_frequency_ghz};

/// Our choice: a frequency that was rounded to five digits still names its channel.
pub(crate) const SAME_FREQUENCY: f64 = 1e-4;

/// As in `QTM # 0` or `Ant Module 1`.
const MOST_WORDS_IN_A_NAME: usize = 3;

const CHANNEL_WORDS: [&str; 5] = ["ch", "channel", "chan", "freq", "frequency"];

/// Words that may stand beside `Low` without making it an adjective.
const FILLERS: [&str; 9] = ["pd", "band", "nr", "5g", "module", "sim", "simulated", "simulation", "measured"];

/// The project's own names.
#[derive(Default)]
pub(crate) struct Vocabulary {
    pub bands: Vec<String>,
    pub modules: Vec<String>,
    pub surfaces: Vec<String>,
    /// Of all bands, each with its frequency in GHz.
    pub channels: Vec<(String, f64)>,
}

/// What a text names, each thing once.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Named(Vec<(Kind, String)>);

impl Named {
    fn add(&mut self, kind: Kind, name: &str) {
        let named = (kind, name.to_owned());
        if !self.0.contains(&named) {
            self.0.push(named);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.0.iter().any(|(own, _)| *own == kind)
    }

    /// A text that names two bands says nothing of the rows under it.
    pub fn only(&self, kind: Kind) -> Option<&str> {
        let mut names = self.0.iter().filter(|(own, _)| *own == kind);
        let (_, first) = names.next()?;
        if names.next().is_some() { None } else { Some(first) }
    }
}

impl Vocabulary {
    pub(super) fn knows(&self, text: &str) -> bool {
        let channels = self.channels.iter().map(|(name, _)| name);
        let mut names = self.bands.iter().chain(&self.modules).chain(&self.surfaces).chain(channels);
        names.any(|name| key(name) == key(text))
    }

    pub(super) fn named_in<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> Named {
        let mut named = Named::default();
        for text in texts {
            // Alone, even `261` and `28 GHz` are clear.
            if let Some(band) = Kind::Band.position(text, self.bands.iter().map(String::as_str)) {
                named.add(Kind::Band, &self.bands[band]);
            } else if let Some(channel) = self.channel_at(text) {
                named.add(Kind::Channel, channel);
            } else {
                for phrase in phrases(text) {
                    self.read_phrase(&phrase, &mut named);
                }
            }
        }
        named
    }

    fn read_phrase(&self, words: &[String], named: &mut Named) {
        // `High` names a channel in `n261 High`, and none in `High power mode`.
        let mut bare_channels = Vec::new();
        let mut has_other_words = false;
        let mut index = 0;
        while index < words.len() {
            if let Some((length, kind, name)) = self.name_starting(&words[index..]) {
                named.add(kind, &name);
                index += length;
                continue;
            }
            let word = words[index].as_str();
            match self.channel_called(word) {
                Some(channel) if is_called_a_channel(words, index) => named.add(Kind::Channel, channel),
                // `H` is a polarization as well, and `1` may be anything.
                Some(channel) if is_a_word(word) => bare_channels.push(channel),
                _ => has_other_words |= !FILLERS.contains(&word),
            }
            index += 1;
        }
        if !has_other_words {
            for channel in bare_channels {
                named.add(Kind::Channel, channel);
            }
        }
    }

    /// The longest name that these words start with, and how many of them it takes.
    fn name_starting(&self, words: &[String]) -> Option<(usize, Kind, String)> {
        for length in (1..=MOST_WORDS_IN_A_NAME.min(words.len())).rev() {
            let joined = words[..length].concat();
            if !is_a_word(&joined) {
                continue;
            }
            if let Some(band) = self.band_called(&joined) {
                return Some((length, Kind::Band, band));
            }
            if let Some(module) = self.modules.iter().find(|module| key(module) == key(&joined)) {
                return Some((length, Kind::Module, module.clone()));
            }
            // In running text, `28 GHz` is the band's popular name.
            let is_exact = joined.contains('.') || joined.ends_with("mhz");
            if is_exact && let Some(channel) = self.channel_at(&joined) {
                return Some((length, Kind::Channel, channel.to_owned()));
            }
        }
        None
    }

    /// A band that the project lacks is named too, so that its table is not taken for that of the only band.
    fn band_called(&self, word: &str) -> Option<String> {
        if let Some(band) = Kind::Band.position(word, self.bands.iter().map(String::as_str)) {
            return Some(self.bands[band].clone());
        }
        let uses_band_numbers = self.bands.iter().all(|band| is_mmwave_band(&key(band)));
        (uses_band_numbers && is_mmwave_band(word)).then(|| word.to_owned())
    }

    fn channel_called(&self, word: &str) -> Option<&str> {
        let essence = Kind::Channel.essence(word);
        let mut names = self.channels.iter().map(|(name, _)| name.as_str());
        names.find(|name| !essence.is_empty() && Kind::Channel.essence(name) == essence)
    }

    /// For a frequency with its unit.
    fn channel_at(&self, text: &str) -> Option<&str> {
        let ghz = parse_frequency_ghz(text)?;
        let (name, _) = self.channels.iter().find(|(_, own_ghz)| (own_ghz / ghz - 1.0).abs() < SAME_FREQUENCY)?;
        Some(name)
    }
}

/// 3GPP numbers them from n257, with three digits.
fn is_mmwave_band(word: &str) -> bool {
    let number = word.strip_prefix('n').and_then(|digits| digits.parse::<u32>().ok());
    number.is_some_and(|number| (257..1000).contains(&number))
}

fn is_a_word(text: &str) -> bool {
    text.chars().count() > 1 && text.contains(char::is_alphabetic)
}

/// As in `low channel`, `Ch. Low` and `LowCh`.
fn is_called_a_channel(words: &[String], index: usize) -> bool {
    let around = &words[index.saturating_sub(1)..words.len().min(index + 2)];
    let is_joined = CHANNEL_WORDS.iter().any(|noun| words[index].ends_with(noun));
    is_joined || around.iter().any(|word| CHANNEL_WORDS.contains(&word.as_str()))
}

/// The words of each part between brackets, commas, dashes and full stops.
fn phrases(text: &str) -> Vec<Vec<String>> {
    let text = normalized(text).replace("ch.", "ch ").replace(" - ", ",").replace(". ", ",");
    let words = |phrase: &str| {
        let pieces = phrase.split(|character: char| !character.is_alphanumeric() && character != '.');
        pieces.map(|word| word.trim_matches('.').to_owned()).filter(|word| !word.is_empty()).collect()
    };
    text.split([',', ';', '(', ')', '[', ']', '|', '\n']).map(words).collect()
}
