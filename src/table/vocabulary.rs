//! Finds the bands, modules and channels that a caption, an upper header row or a worksheet's name mentions.

use indexmap::IndexSet;

use super::cells::RawRow;
use crate::names::{NameKind, key};
use crate::units::{normalized, parse_frequency_ghz};

/// The relative tolerance within which a frequency names a channel. We chose it to admit rounding to five digits.
pub(crate) const SAME_FREQUENCY: f64 = 1e-4;

/// The largest number of words in a name, as in `Ant Module 1`.
const MAX_NAME_WORDS: usize = 3;

/// The kinds of name that the text around a plain table may state for all its rows.
pub(super) const KEY_KINDS: [NameKind; 3] = [NameKind::Band, NameKind::Module, NameKind::Channel];

const CHANNEL_WORDS: [&str; 5] = ["ch", "channel", "chan", "freq", "frequency"];

/// The words that may stand beside `Low` while it still names a channel.
const FILLERS: [&str; 9] = ["pd", "band", "nr", "5g", "module", "sim", "simulated", "simulation", "measured"];

/// The names that the project declares.
#[derive(Default)]
pub(crate) struct Vocabulary {
    pub bands: Vec<String>,
    pub modules: Vec<String>,
    pub surfaces: Vec<String>,
    /// The channels of all bands, each with its frequency in GHz.
    pub channels: Vec<(String, f64)>,
}

/// The bands, modules and channels that a text mentions.
#[derive(Default)]
pub(super) struct MentionedNames(IndexSet<(NameKind, String)>);

impl MentionedNames {
    fn add(&mut self, kind: NameKind, name: &str) {
        self.0.insert((kind, name.to_owned()));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, kind: NameKind) -> bool {
        self.0.iter().any(|(mentioned, _)| *mentioned == kind)
    }

    /// Returns the name of this kind if there is exactly one. A text that names two bands does not say which applies.
    pub fn only(&self, kind: NameKind) -> Option<&str> {
        let mut names = self.0.iter().filter(|(mentioned, _)| *mentioned == kind);
        let (_, first) = names.next()?;
        if names.next().is_some() { None } else { Some(first) }
    }
}

impl Vocabulary {
    pub(super) fn contains(&self, text: &str) -> bool {
        let channels = self.channels.iter().map(|(name, _)| name);
        let mut names = self.bands.iter().chain(&self.modules).chain(&self.surfaces).chain(channels);
        names.any(|name| key(name) == key(text))
    }

    pub(super) fn named_in_rows<'a>(&self, rows: impl IntoIterator<Item = &'a RawRow>) -> MentionedNames {
        self.named_in(rows.into_iter().flat_map(RawRow::filled))
    }

    pub(super) fn named_in<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> MentionedNames {
        let mut named = MentionedNames::default();
        for text in texts {
            // As the whole text of a cell, even `261` and `28 GHz` are unambiguous.
            if let Some(band) = NameKind::Band.position(text, self.bands.iter().map(String::as_str)) {
                named.add(NameKind::Band, &self.bands[band]);
            } else if let Some(channel) = self.channel_at(text) {
                named.add(NameKind::Channel, channel);
            } else {
                for phrase in phrases(text) {
                    self.read_phrase(&phrase, &mut named);
                }
            }
        }
        named
    }

    fn read_phrase(&self, words: &[String], named: &mut MentionedNames) {
        // `High` names a channel in `n261 High`, and none in `High power mode`.
        let mut bare_channels = Vec::new();
        let mut has_other_words = false;
        let mut index = 0;
        while index < words.len() {
            if let Some((length, kind, name)) = self.leading_name(&words[index..]) {
                named.add(kind, &name);
                index += length;
                continue;
            }
            let word = words[index].as_str();
            match self.channel_named(word) {
                Some(channel) if is_next_to_channel_word(words, index) => named.add(NameKind::Channel, channel),
                // A single letter or a number is too ambiguous: `H` is also a polarization.
                Some(channel) if is_a_word(word) => bare_channels.push(channel),
                _ => has_other_words |= !FILLERS.contains(&word),
            }
            index += 1;
        }
        if !has_other_words {
            for channel in bare_channels {
                named.add(NameKind::Channel, channel);
            }
        }
    }

    /// Returns the longest name that these words start with: its length in words, its kind and its spelling.
    fn leading_name(&self, words: &[String]) -> Option<(usize, NameKind, String)> {
        for length in (1..=MAX_NAME_WORDS.min(words.len())).rev() {
            let joined = words[..length].concat();
            if !is_a_word(&joined) {
                continue;
            }
            if let Some(band) = self.band_named(&joined) {
                return Some((length, NameKind::Band, band));
            }
            if let Some(module) = self.modules.iter().find(|module| key(module) == key(&joined)) {
                return Some((length, NameKind::Module, module.clone()));
            }
            // In running text, `28 GHz` is the band's popular name.
            let is_exact = joined.contains('.') || joined.ends_with("mhz");
            if is_exact && let Some(channel) = self.channel_at(&joined) {
                return Some((length, NameKind::Channel, channel.to_owned()));
            }
        }
        None
    }

    /// Returns the band that a word names, even an undeclared one, so that its table is not taken for the only band's.
    fn band_named(&self, word: &str) -> Option<String> {
        if let Some(band) = NameKind::Band.position(word, self.bands.iter().map(String::as_str)) {
            return Some(self.bands[band].clone());
        }
        let uses_band_numbers = self.bands.iter().all(|band| is_mmwave_band(&key(band)));
        (uses_band_numbers && is_mmwave_band(word)).then(|| word.to_owned())
    }

    fn channel_named(&self, word: &str) -> Option<&str> {
        let essence = NameKind::Channel.canonical_form(word);
        let mut names = self.channels.iter().map(|(name, _)| name.as_str());
        names.find(|name| !essence.is_empty() && NameKind::Channel.canonical_form(name) == essence)
    }

    /// Returns the channel whose frequency `text` states.
    fn channel_at(&self, text: &str) -> Option<&str> {
        let ghz = parse_frequency_ghz(text)?;
        let (name, _) =
            self.channels.iter().find(|(_, channel_ghz)| (channel_ghz / ghz - 1.0).abs() < SAME_FREQUENCY)?;
        Some(name)
    }
}

/// Whether a word is the name of a mmWave band. 3GPP numbers them from n257, with three digits.
fn is_mmwave_band(word: &str) -> bool {
    let number = word.strip_prefix('n').and_then(|digits| digits.parse::<u32>().ok());
    number.is_some_and(|number| (257..1000).contains(&number))
}

fn is_a_word(text: &str) -> bool {
    text.chars().count() > 1 && text.contains(char::is_alphabetic)
}

/// Whether the word at `index` is marked as a channel, as in `low channel`, `Ch. Low` and `LowCh`.
fn is_next_to_channel_word(words: &[String], index: usize) -> bool {
    let around = &words[index.saturating_sub(1)..words.len().min(index + 2)];
    let is_joined = CHANNEL_WORDS.iter().any(|noun| words[index].ends_with(noun));
    is_joined || around.iter().any(|word| CHANNEL_WORDS.contains(&word.as_str()))
}

/// Splits a text into phrases at brackets, commas, dashes and full stops, and each phrase into words.
fn phrases(text: &str) -> Vec<Vec<String>> {
    let text = normalized(text).replace("ch.", "ch ").replace(" - ", ",").replace(". ", ",");
    let words = |phrase: &str| {
        let pieces = phrase.split(|character: char| !character.is_alphanumeric() && character != '.');
        pieces.map(|word| word.trim_matches('.').to_owned()).filter(|word| !word.is_empty()).collect()
    };
    text.split([',', ';', '(', ')', '[', ']', '|', '\n']).map(words).collect()
}
