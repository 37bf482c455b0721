//! What every stage reports about inputs it could use. Inputs it cannot use are a `Problem`.

use std::fmt;

use indexmap::{IndexMap, IndexSet};

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// A limit or a measurement fails the rules.
    Error,
    /// An input is in doubt.
    Warning,
    /// Worth knowing.
    Note,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// Something a reviewer should know about a result.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// A stable name for its kind.
    pub code: &'static str,
    /// The files, beams or rows concerned.
    #[serde(rename = "where")]
    pub place: String,
    /// What was found and what to do about it.
    pub message: String,
    /// The project's reason for accepting a warning, which has made it a note.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accepted: Option<String>,
    /// The places that `place` lists, one by one.
    #[serde(skip)]
    pub(crate) places: Vec<String>,
}

impl Finding {
    pub(crate) fn new(
        severity: Severity,
        code: &'static str,
        place: impl Into<String>,
        message: impl Into<String>,
    ) -> Self {
        let place = place.into();
        Self { severity, code, places: vec![place.clone()], place, message: message.into(), accepted: None }
    }

    /// The same finding at other places.
    pub(crate) fn at(self, places: Vec<String>) -> Self {
        Self { place: places.join("; "), places, ..self }
    }

    pub(crate) fn error(code: &'static str, place: impl Into<String>, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, place, message)
    }

    pub(crate) fn warning(code: &'static str, place: impl Into<String>, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, place, message)
    }

    pub(crate) fn note(code: &'static str, place: impl Into<String>, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, place, message)
    }

    /// One finding for all the places that show the same thing, or none without a place.
    pub(crate) fn grouped(
        severity: Severity,
        code: &'static str,
        places: &[String],
        message: impl Into<String>,
    ) -> Option<Self> {
        (!places.is_empty()).then(|| Self::new(severity, code, "", message).at(places.to_vec()))
    }
}

/// Gathers the places of each kind of finding, so that one slip in a hundred files is one finding.
#[derive(Default)]
pub(crate) struct Findings(IndexMap<(Severity, &'static str, String), IndexSet<String>>);

impl Findings {
    pub fn add(
        &mut self,
        severity: Severity,
        code: &'static str,
        place: impl Into<String>,
        message: impl Into<String>,
    ) {
        self.0.entry((severity, code, message.into())).or_default().insert(place.into());
    }

    pub fn warn(&mut self, code: &'static str, place: impl Into<String>, message: impl Into<String>) {
        self.add(Severity::Warning, code, place, message);
    }

    pub fn note(&mut self, code: &'static str, place: impl Into<String>, message: impl Into<String>) {
        self.add(Severity::Note, code, place, message);
    }

    pub fn into_vec(self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for ((severity, code, message), places) in self.0 {
            findings.push(Finding::new(severity, code, "", message).at(Vec::from_iter(places)));
        }
        findings
    }
}

/// The first few items of a list, and how many more there are.
pub(crate) fn some_of(items: &[String]) -> String {
    const SHOWN: usize = 6;
    let shown = items[..items.len().min(SHOWN)].join("; ");
    match items.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown}; and {more} more"),
    }
}

/// `1 beam`, `2 beams`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn count(findings: &[Finding], severity: Severity) -> usize {
    findings.iter().filter(|finding| finding.severity == severity).count()
}
