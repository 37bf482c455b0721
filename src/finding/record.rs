//! One finding at its places, and the collector that merges like findings.

use indexmap::{IndexMap, IndexSet};

use super::kind::{FindingKind, Severity};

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
    #[serde(skip)]
    pub(crate) is_about_sar: bool,
}

impl Finding {
    fn new(kind: &FindingKind, places: Vec<String>, cause: &str) -> Self {
        let FindingKind { severity, code, is_about_sar, .. } = *kind;
        let message = kind.message(cause);
        Self { severity, code, place: places.join("; "), places, message, accepted: None, is_about_sar }
    }

    /// The same finding at other places.
    pub(crate) fn at(self, places: Vec<String>) -> Self {
        Self { place: places.join("; "), places, ..self }
    }
}

impl FindingKind {
    /// A finding of this kind at one place. Its message is the cause, followed by the kind's remedy.
    pub fn at(&self, place: impl Into<String>, cause: impl AsRef<str>) -> Finding {
        Finding::new(self, vec![place.into()], cause.as_ref())
    }

    /// One finding for all the places that have the same cause, or `None` if there is no place.
    pub fn at_each(&self, places: &[String], cause: impl AsRef<str>) -> Option<Finding> {
        (!places.is_empty()).then(|| self.at("", cause).at(places.to_vec()))
    }
}

/// Gathers the places of each kind of finding, so that one mistake in a hundred files is one finding.
#[derive(Default)]
pub(crate) struct Findings(IndexMap<(FindingKind, String), IndexSet<String>>);

impl Findings {
    /// Adds a place to the finding of this kind and cause.
    pub fn record(&mut self, kind: FindingKind, place: impl Into<String>, cause: impl AsRef<str>) {
        self.0.entry((kind, cause.as_ref().to_owned())).or_default().insert(place.into());
    }

    pub fn into_vec(self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for ((kind, cause), places) in self.0 {
            findings.push(Finding::new(&kind, Vec::from_iter(places), &cause));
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
