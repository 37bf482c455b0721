//! The labels that say what a quantity in free text measures, such as `duty` or `RH`.
//!
//! A quantity without a label is judged by its dimension. A word that is missing here therefore causes a needless
//! warning, but never a wrong result.

use super::lexer::{Lexeme, ends_a_clause};
use super::unit::{Dimension, Unit};

/// What a quantity in free text measures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Subject {
    DutyCycle,
    Distance,
    Power,
    Humidity,
    /// The step of a scan or of a mesh.
    Step,
    /// The extent of a scan.
    Scan,
    Drift,
    Uncertainty,
    /// The share of an LTE channel's resource blocks.
    Allocation,
}

const LABELS: &[(Subject, &[&str])] = &[
    (Subject::DutyCycle, &["duty", "tastverhältnis", "tastgrad", "占空比", "デューティ", "듀티"]),
    (Subject::Distance, &["distance", "separation", "spacing", "gap", "abstand", "距离", "距離", "거리"]),
    (Subject::Power, &["power"]),
    (Subject::Humidity, &["rh", "hr", "humidity", "humid", "hum", "humidité", "humedad", "umidità", "umidade"]),
    (Subject::Humidity, &["feuchte", "luftfeuchte", "feuchtigkeit", "luftfeuchtigkeit", "влажность"]),
    (Subject::Humidity, &["湿度", "濕度", "溼度", "습도"]),
    (Subject::Step, &["step", "steps", "grid", "mesh", "resolution", "schrittweite", "步长", "ステップ", "스텝"]),
    (Subject::Scan, &["scan"]),
    (Subject::Drift, &["drift", "drifted", "dérive", "deriva", "漂移", "ドリフト", "드리프트"]),
    (Subject::Uncertainty, &["uncertainty", "tolerance", "confidence", "unsicherheit", "messunsicherheit"]),
    (Subject::Uncertainty, &["incertitude", "incertidumbre", "不确定度", "不確かさ", "불확도"]),
    (Subject::Allocation, &["rb", "rbs"]),
];

/// The words that may stand between a label and its quantity, as in `duty cycle of 50 %` or `drift was within 0.1 dB`.
const LINKING_WORDS: &[&str] = &[
    "of",
    "is",
    "was",
    "about",
    "approx",
    "max",
    "within",
    "under",
    "below",
    "less",
    "than",
    "cycle",
    "factor",
    "ratio",
    "size",
    "area",
    "relative",
    "relativa",
    "rel",
    "expanded",
    "measurement",
    "scan",
    "power",
    "k",
    "de",
];

impl Subject {
    fn named_by(word: &Lexeme) -> Option<Self> {
        // East Asian scripts have no spaces, so their labels may be part of a longer run of characters.
        let is_spelt =
            |name: &&str| word.text == *name || !name.contains(char::is_lowercase) && word.text.contains(name);
        LABELS.iter().find(|(_, names)| names.iter().any(is_spelt)).map(|(subject, _)| *subject)
    }

    /// Whether this subject can be measured in this unit.
    pub(super) fn may_have(self, unit: Unit) -> bool {
        let dimensions: &[Dimension] = match self {
            Self::DutyCycle | Self::Humidity | Self::Allocation => &[Dimension::Share],
            Self::Distance => &[Dimension::Length],
            Self::Power => &[Dimension::Power],
            Self::Step => &[Dimension::Length, Dimension::Wavelengths, Dimension::Area],
            Self::Scan => &[Dimension::Area],
            Self::Drift | Self::Uncertainty => &[Dimension::Decibels, Dimension::Share],
        };
        dimensions.contains(&unit.dimension())
    }
}

/// Returns the position and subject of the nearest label before `index` that `suits`. The label must be in the same
/// clause, with only linking words in between.
pub(super) fn label_before(
    words: &[Lexeme],
    index: usize,
    suits: impl Fn(Subject) -> bool,
) -> Option<(usize, Subject)> {
    for position in (0..index).rev().take_while(|position| !ends_a_clause(&words[position + 1].gap)) {
        if let Some(subject) = Subject::named_by(&words[position]).filter(|&subject| suits(subject)) {
            return Some((position, subject));
        }
        let is_a_coverage_factor = words[..position].last().is_some_and(|letter| letter.text == "k");
        if !is_a_linking_word(&words[position]) && !is_a_coverage_factor {
            break;
        }
    }
    None
}

/// Returns the position and subject of a label that directly follows a quantity, as in `45 % RH` and
/// `45 % relative humidity`. The quantity ends before `end`.
pub(super) fn label_after(words: &[Lexeme], end: usize, unit: Unit) -> Option<(usize, Subject)> {
    for (position, word) in words.iter().enumerate().skip(end).take(3) {
        // A full stop ends the sentence directly after the quantity. Later, it ends an abbreviation such as `rel.`.
        let gap = word.gap.trim_start_matches('.');
        if ends_a_clause(gap) || gap.contains('\t') || word.gap.starts_with(". ") && position == end {
            break;
        }
        if let Some(subject) = Subject::named_by(word).filter(|subject| subject.may_have(unit)) {
            return Some((position, subject));
        }
        if !is_a_linking_word(word) {
            break;
        }
    }
    None
}

fn is_a_linking_word(word: &Lexeme) -> bool {
    LINKING_WORDS.contains(&word.text.as_str())
}

/// Whether `1/2` after this word numbers or lists things, as in `page 1/2`.
pub(super) fn is_numbered_noun(word: &Lexeme) -> bool {
    const OF_A_DOCUMENT: [&str; 10] = ["page", "p", "seite", "页", "ページ", "페이지", "sheet", "table", "part", "no"];
    const OF_A_TEST: [&str; 11] =
        ["sample", "run", "day", "round", "beam", "beams", "port", "ports", "module", "ant", "dsi"];
    OF_A_DOCUMENT.iter().chain(&OF_A_TEST).any(|noun| word.text == *noun)
}

pub(super) fn names_the_climate(word: &Lexeme) -> bool {
    ["ambient", "environment", "climate", "room"].contains(&word.text.as_str())
}

/// Whether the power was steady enough during a measurement. `drift` is in per cent or in decibels.
pub(crate) fn is_small_drift(drift: f64, unit: Unit) -> bool {
    // IEEE 1528 allows 5 %. The bound in decibels is our choice, just inside that.
    let limit = if unit == Unit::Percent { 5.0 } else { 0.2 };
    drift.abs() <= limit
}
