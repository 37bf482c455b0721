//! Matches the many spellings of a band, module, surface or channel to the project's own.

use unicode_normalization::UnicodeNormalization;

use crate::problem::{Problem, Result, quoted};
use crate::units::normalized;

/// Returns the form in which spellings are compared: only letters and digits, in lower case. `QTM#0`, `qtm 0` and
/// `QTM0` have the same key.
pub(crate) fn key(text: &str) -> String {
    if text.is_ascii() {
        return text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect();
    }
    // NFKC turns ² into 2, and full-width and decomposed letters into the usual ones.
    text.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Like `key`, but keeps minus signs and decimal points, which tell surfaces apart. It still drops hyphens. So `-x` is
/// not `+x`, and `back_2.5mm` is not `back_25mm`, but `QTM-0` is `QTM0`.
pub(crate) fn name_key(text: &str) -> String {
    let characters: Vec<char> = normalized(text).chars().collect();
    let mut signs = String::new();
    let mut rest = String::new();
    for (index, &character) in characters.iter().enumerate() {
        let before = &characters[..index];
        let after = &characters[index + 1..];
        let is_between_digits =
            before.last().is_some_and(char::is_ascii_digit) && after.first().is_some_and(char::is_ascii_digit);
        match character {
            '-' if is_a_sign(before, after) => signs.push('-'),
            '.' | ',' if is_between_digits => rest.push('.'),
            _ if character.is_alphanumeric() => rest.push(character),
            _ => {}
        }
    }
    // The signs go in front, so that `x-` equals `-x`.
    signs + &rest
}

/// Whether a `-` is a minus sign. A sign touches only one word, or belongs to an axis, as in `z-5` and `face-x`. A
/// hyphen joins two words or stands alone.
fn is_a_sign(before: &[char], after: &[char]) -> bool {
    let word_before: String = before.iter().rev().take_while(|character| character.is_alphanumeric()).collect();
    let word_after: String = after.iter().take_while(|character| character.is_alphanumeric()).collect();
    let is_an_axis = |word: &str| ["x", "y", "z"].contains(&word);
    let is_number_after = word_after.starts_with(|character: char| character.is_ascii_digit());
    let is_signed_axis = is_an_axis(&word_after) || (is_an_axis(&word_before) && is_number_after);
    let touches_one_word = word_before.is_empty() != word_after.is_empty();
    touches_one_word || is_signed_axis
}

/// What a name in a user's table stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum NameKind {
    Band,
    Module,
    Surface,
    Channel,
    State,
}

/// The faces in the order S1 to S6, as in table 4-1 of the Part 0 report of FCC ID ZNFV600VM.
const FACES: [&str; 6] = ["front", "back", "left", "right", "top", "bottom"];

fn face(word: &str) -> Option<&'static str> {
    let word = if word == "rear" { "back" } else { word };
    FACES.into_iter().find(|face| *face == word)
}

/// Returns the face that `s1` to `s6` stands for.
pub(crate) fn numbered_face(word: &str) -> Option<&'static str> {
    let number: usize = word.strip_prefix('s')?.parse().ok()?;
    FACES.get(number.checked_sub(1)?).copied()
}

/// Returns the face of a handset that `Back`, `S2` or `Back (S2)` names. If word and number disagree, the word decides.
pub(crate) fn standard_surface(text: &str) -> Option<&'static str> {
    let words: Vec<String> = text
        .split(|c: char| !c.is_alphanumeric())
        .map(key)
        .filter(|word| !matches!(word.as_str(), "" | "side" | "surface" | "edge"))
        .collect();
    match words.as_slice() {
        [word] => face(word).or_else(|| numbered_face(word)),
        [word, number] | [number, word] if numbered_face(number).is_some() => face(word),
        _ => None,
    }
}

/// Strips the usual prefixes from a band's key: `5gnrbandn261` becomes `261`.
fn bare_band(key: &str) -> &str {
    ["5g", "nr", "band", "n"].into_iter().fold(key, |rest, prefix| rest.strip_prefix(prefix).unwrap_or(rest))
}

/// Reduces a channel's key to its usual name: `middlech` becomes `mid`.
fn bare_channel(key: &str) -> &str {
    match key.trim_end_matches("channel").trim_end_matches("ch") {
        "l" | "lo" => "low",
        "m" | "middle" => "mid",
        "h" | "hi" => "high",
        other => other,
    }
}

impl NameKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Band => "band",
            Self::Module => "module",
            Self::Surface => "surface",
            Self::Channel => "channel",
            Self::State => "state",
        }
    }

    /// Returns the canonical form of a name, without the words that filings add or drop.
    pub fn canonical_form(self, text: &str) -> String {
        let key = name_key(text);
        match self {
            Self::Band => bare_band(&key).to_owned(),
            Self::Module | Self::State => key,
            Self::Surface => standard_surface(text).map_or(key, str::to_owned),
            Self::Channel => bare_channel(&key).to_owned(),
        }
    }

    /// Returns the position of the name that `text` stands for. The strictest rule that matches any name decides, and
    /// if it matches several, the result is `None`.
    pub fn position<'a>(self, text: &str, names: impl Iterator<Item = &'a str> + Clone) -> Option<usize> {
        if let Some(exact) = names.clone().position(|name| name == text) {
            return Some(exact);
        }
        let plain = name_key(text);
        let canonical = self.canonical_form(text);
        if canonical.is_empty() {
            return None;
        }
        let is_same_spelling = |name: &str| name_key(name) == plain;
        let is_same_canonical = |name: &str| self.canonical_form(name) == canonical;
        let is_bare_number = self == Self::Module && text.bytes().all(|byte| byte.is_ascii_digit());
        let has_this_number =
            |name: &str| is_bare_number && name_key(name).trim_start_matches(|c: char| !c.is_ascii_digit()) == plain;
        let rules: [&dyn Fn(&str) -> bool; 3] = [&is_same_spelling, &is_same_canonical, &has_this_number];
        for rule in rules {
            let mut matches = names.clone().enumerate().filter(|(_, name)| rule(name));
            if let Some((first, _)) = matches.next() {
                return matches.next().is_none().then_some(first);
            }
        }
        None
    }

    /// Like `position`, but fails with a problem that lists the known names.
    pub fn find<'a>(self, text: &str, names: impl Iterator<Item = &'a str> + Clone) -> Result<usize> {
        if let Some(position) = self.position(text, names.clone()) {
            return Ok(position);
        }
        let noun = self.noun();
        let known = names.collect::<Vec<_>>().join(", ");
        Err(Problem::new(
            format!("{noun} {} is not one of {known}", quoted(text)),
            format!("correct the name, or declare the {noun} in the project file"),
        ))
    }
}

/// Returns the candidate of which `text` is most likely a typo. In a tie, the last one wins.
pub(crate) fn nearest<'a>(text: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // This is a Jaro-Winkler similarity, which runs from 0 to 1. The value is our choice.
    const MIN_SIMILARITY: f64 = 0.75;
    let text = text.to_lowercase();
    let similarity = |candidate: &str| strsim::jaro_winkler(&text, candidate);
    let similar = candidates.into_iter().filter(|candidate| similarity(candidate) > MIN_SIMILARITY);
    similar.max_by(|a, b| similarity(a).total_cmp(&similarity(b)))
}

/// Whether `text` looks like a typo of `surface`. A weaker similarity is enough if that surface `is_missing` otherwise.
pub(crate) fn is_a_typo_of(text: &str, surface: &str, is_missing: bool) -> bool {
    let typed = name_key(text);
    let meant = name_key(surface);
    if standard_surface(text).is_some() {
        return false;
    }
    if is_missing && nearest(&typed, [meant.as_str()]).is_some() {
        return true;
    }
    // Planes such as `back_5mm` and `back_6mm`, or `side_a` and `side_b`, differ in one character on purpose.
    let digits = |name: &str| name.replace(char::is_alphabetic, "");
    let ends_in_a_label =
        |name: &str| name.rsplit(|c: char| !c.is_alphanumeric()).next().is_some_and(|end| end.len() == 1);
    strsim::damerau_levenshtein(&typed, &meant) <= 1 && digits(&typed) == digits(&meant) && !ends_in_a_label(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn position(kind: NameKind, text: &str, names: &[&str]) -> Option<usize> {
        kind.position(text, names.iter().copied())
    }

    #[test]
    fn spellings_of_filings_match() {
        for text in ["261", "N261", "Band n261", "NR n261"] {
            assert_eq!(position(NameKind::Band, text, &["n260", "n261"]), Some(1), "{text}");
        }
        for text in ["QTM#1", "qtm 1", "1"] {
            assert_eq!(position(NameKind::Module, text, &["QTM0", "QTM1", "QTM11"]), Some(1), "{text}");
        }
        for text in ["Back", "S2", "Back (S2)", "S2(Rear)", "Back (S3)"] {
            assert_eq!(position(NameKind::Surface, text, &["left", "back"]), Some(1), "{text}");
        }
        assert_eq!(position(NameKind::Channel, "Mid Ch.", &["low", "mid"]), Some(1));
    }

    #[test]
    fn a_typo_is_told_from_another_surface() {
        for (typed, meant) in [("bakc", "back"), ("rigth", "right"), ("back_10m", "back_10mm"), ("botom", "bottom")] {
            assert!(is_a_typo_of(typed, meant, false), "{typed}");
        }
        for (other, listed) in [("back_5mm", "back_6mm"), ("side_a", "side_b"), ("-x", "+x"), ("back_10mm", "back")] {
            assert!(!is_a_typo_of(other, listed, false), "{other}");
        }
        assert!(is_a_typo_of("backside_2", "back", true));
        assert!(!is_a_typo_of("front", "right", true));
    }

    #[test]
    fn ambiguous_names_match_nothing() {
        assert_eq!(position(NameKind::Module, "1", &["QTM1", "ANT1"]), None);
        assert_eq!(position(NameKind::Module, "-1", &["QTM1"]), None);
        assert_eq!(position(NameKind::Surface, "Back 10mm", &["back"]), None);
        assert_eq!(position(NameKind::Surface, "?", &["!"]), None);
    }

    #[test]
    fn signs_and_decimal_points_count_and_hyphens_do_not() {
        let distinct = [("-x", "+x"), ("X−", "x+"), ("back_25mm", "back_2.5mm"), ("z-5", "z+5"), ("a_-5", "a_5")];
        for (text, other) in distinct {
            assert_eq!(position(NameKind::Surface, text, &[other]), None, "{text}");
        }
        for (text, same) in [("X−", "-x"), ("Back 2,5 mm", "back_2.5mm"), ("Back - 10mm", "back-10mm"), ("X", "+x")] {
            assert_eq!(position(NameKind::Surface, text, &["top", same]), Some(1), "{text}");
        }
        assert_eq!(position(NameKind::Module, "QTM-0", &["QTM0"]), Some(0));
        assert_eq!(position(NameKind::Channel, "275", &["27.5"]), None);
    }
}
