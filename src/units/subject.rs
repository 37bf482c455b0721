//! The few words that say what a figure in running text is a figure of.
//!
//! A figure is judged by its dimension, so a word that is missing here costs a warning, and never a result.

use super::lexer::Lexeme;
use super::unit::{Dimension, Unit};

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

const NAMES: &[(Subject, &[&str])] = &[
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

/// Words that may stand between a name and its figure, as in `duty cycle of 50 %` and `drift was within 0.1 dB`.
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
    pub(super) fn named_by(word: &Lexeme) -> Option<Self> {
        // East Asian scripts have no blanks, so there a name may be a part of a longer run.
        let is_spelt =
            |name: &&str| word.text == *name || !name.contains(char::is_lowercase) && word.text.contains(name);
        NAMES.iter().find(|(_, names)| names.iter().any(is_spelt)).map(|(subject, _)| *subject)
    }

    /// Whether a figure in this unit can be one of it.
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

pub(super) fn is_a_linking_word(word: &Lexeme) -> bool {
    LINKING_WORDS.contains(&word.text.as_str())
}

/// Whether `1/2` after this word counts or lists things.
pub(super) fn is_counted(word: &Lexeme) -> bool {
    const OF_A_DOCUMENT: [&str; 10] = ["page", "p", "seite", "页", "ページ", "페이지", "sheet", "table", "part", "no"];
    const OF_A_TEST: [&str; 11] =
        ["sample", "run", "day", "round", "beam", "beams", "port", "ports", "module", "ant", "dsi"];
    OF_A_DOCUMENT.iter().chain(&OF_A_TEST).any(|counted| word.text == *counted)
}

pub(super) fn names_the_climate(word: &Lexeme) -> bool {
    ["ambient", "environment", "climate", "room"].contains(&word.text.as_str())
}

/// Whether the power stayed steady enough during a measurement. A drift is in per cent or in decibels.
pub(crate) fn is_small_drift(drift: f64, unit: Unit) -> bool {
    // IEEE 1528 allows 5 %. The bound in decibels is our choice, just inside that.
    let most = if unit == Unit::Percent { 5.0 } else { 0.2 };
    drift.abs() <= most
}
