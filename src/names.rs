//! Matches the many spellings of a band, module, surface or channel to the project's own.

use unicode_normalization::UnicodeNormalization;

use crate::problem::{Problem, Result, quoted};

/// Letters and digits only, in lower case: `QTM#0`, `qtm 0` and `QTM0` share a key.
pub(crate) fn key(text: &str) -> String {
    if text.is_ascii() {
        return text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect();
    }
    // NFKC makes ² a 2, and full-width and decomposed letters the usual ones.
    text.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Band,
    Module,
    Surface,
    Channel,
}

/// The faces in the order S1 to S6.
const FACES: [&str; 6] = ["front", "back", "left", "right", "top", "bottom"];

fn face(word: &str) -> Option<&'static str> {
    let word = if word == "rear" { "back" } else { word };
    FACES.into_iter().find(|face| *face == word)
}

pub(crate) fn numbered_face(word: &str) -> Option<&'static str> {
    let number: usize = word.strip_prefix('s')?.parse().ok()?;
    FACES.get(number.checked_sub(1)?).copied()
}

/// The face of a handset that `Back`, `S2` or `Back (S2)` names. A word outranks a number.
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

impl Kind {
    fn noun(self) -> &'static str {
        match self {
            Self::Band => "band",
            Self::Module => "module",
            Self::Surface => "surface",
            Self::Channel => "channel",
        }
    }

    /// What is left of a name without the words that filings add or drop.
    pub fn essence(self, text: &str) -> String {
        let key = key(text);
        match self {
            Self::Band => {
                let bare = ["5g", "nr", "band", "n"]
                    .iter()
                    .fold(key.as_str(), |rest, word| rest.strip_prefix(word).unwrap_or(rest));
                bare.to_owned()
            }
            Self::Module => key,
            Self::Surface => standard_surface(text).map_or(key, str::to_owned),
            Self::Channel => match key.trim_end_matches("channel").trim_end_matches("ch") {
                "l" | "lo" => "low",
                "m" | "middle" => "mid",
                "h" | "hi" => "high",
                other => other,
            }
            .to_owned(),
        }
    }

    /// The one name that `text` stands for, by the strictest rule that matches any.
    pub fn position<'a>(self, text: &str, names: impl Iterator<Item = &'a str> + Clone) -> Option<usize> {
        if let Some(exact) = names.clone().position(|name| name == text) {
            return Some(exact);
        }
        let (plain, essence) = (key(text), self.essence(text));
        let number = |name: &str| key(name).trim_start_matches(|c: char| !c.is_ascii_digit()).to_owned();
        let rules: [&dyn Fn(&str) -> bool; 3] =
            [&|name| key(name) == plain, &|name| self.essence(name) == essence, &|name| {
                self == Self::Module && text.bytes().all(|b| b.is_ascii_digit()) && number(name) == plain
            }];
        for rule in rules.iter().filter(|_| !essence.is_empty()) {
            let mut matches = names.clone().enumerate().filter(|(_, name)| rule(name));
            if let Some((first, _)) = matches.next() {
                return matches.next().is_none().then_some(first);
            }
        }
        None
    }

    pub fn find<'a>(self, text: &str, names: impl Iterator<Item = &'a str> + Clone) -> Result<usize> {
        self.position(text, names.clone()).ok_or_else(|| {
            let (noun, known) = (self.noun(), names.collect::<Vec<_>>().join(", "));
            Problem::new(
                format!("{noun} {} is not one of {known}", quoted(text)),
                format!("correct the name, or declare the {noun} in the project file"),
            )
        })
    }
}

/// The candidate that `text` is most likely a slip for.
pub(crate) fn nearest<'a>(text: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let text = text.to_lowercase();
    let scored = candidates.into_iter().map(|candidate| (strsim::jaro_winkler(&text, candidate), candidate));
    scored.filter(|(score, _)| *score > 0.75).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
}

/// A name as one harmless part of a path. Names that had to change stay distinct.
pub(crate) fn file_safe(name: &str) -> String {
    const LONGEST_BYTES: usize = 48;
    let mut safe: String =
        name.chars().map(|c| if c.is_alphanumeric() || c == '_' || c == '-' { c } else { '_' }).collect();
    safe.truncate(safe.floor_char_boundary(LONGEST_BYTES));
    if safe == name && !safe.is_empty() && !safe.starts_with('-') {
        return safe;
    }
    format!("{}_{}", safe.trim_start_matches('-'), &blake3::hash(name.as_bytes()).to_hex()[..6])
}

/// An enum with one name per variant, used in project files, flags and outputs alike.
macro_rules! named_enum {
    ($(#[$meta:meta])* $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $text:literal),+ $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize, clap::ValueEnum)]
        pub(crate) enum $name {
            $($(#[$variant_meta])* #[serde(rename = $text)] #[value(name = $text)] $variant),+
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self { $(Self::$variant => $text),+ })
            }
        }
    };
}
pub(crate) use named_enum;

#[cfg(test)]
mod tests {
    use super::*;

    fn position(kind: Kind, text: &str, names: &[&str]) -> Option<usize> {
        kind.position(text, names.iter().copied())
    }

    #[test]
    fn spellings_of_filings_match() {
        for text in ["261", "N261", "Band n261", "NR n261"] {
            assert_eq!(position(Kind::Band, text, &["n260", "n261"]), Some(1), "{text}");
        }
        for text in ["QTM#1", "qtm 1", "1"] {
            assert_eq!(position(Kind::Module, text, &["QTM0", "QTM1", "QTM11"]), Some(1), "{text}");
        }
        for text in ["Back", "S2", "Back (S2)", "S2(Rear)", "Back (S3)"] {
            assert_eq!(position(Kind::Surface, text, &["left", "back"]), Some(1), "{text}");
        }
        assert_eq!(position(Kind::Channel, "Mid Ch.", &["low", "mid"]), Some(1));
    }

    #[test]
    fn doubtful_names_match_nothing() {
        assert_eq!(position(Kind::Module, "1", &["QTM1", "ANT1"]), None);
        assert_eq!(position(Kind::Module, "-1", &["QTM1"]), None);
        assert_eq!(position(Kind::Surface, "Back 10mm", &["back"]), None);
        assert_eq!(position(Kind::Surface, "?", &["!"]), None);
    }

    #[test]
    fn file_names_stay_inside_their_folder_and_distinct() {
        assert_eq!(file_safe("모듈_0"), "모듈_0");
        assert!(!file_safe("../x").contains(['.', '/']));
        assert_ne!(file_safe("a/b"), file_safe("a:b"));
    }
}
