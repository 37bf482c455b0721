//! Warnings that the project accepts, each for a reason.

use crate::finding::about_exports::FRAME_FROM_FILE;
use crate::finding::about_limits::{self, ACCEPT_OF_ERROR, ACCEPT_OF_VALIDATION, PROVISIONAL};
use crate::finding::{Finding, Severity};
use crate::names::name_key;

/// One `[[accept]]` of the project.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Acceptance {
    pub code: String,
    #[serde(rename = "where")]
    pub place: Option<String>,
    pub reason: String,
    /// The file and line at which the entry stands.
    #[serde(skip)]
    pub source: String,
}

/// Splits a place into whole words, so that `QTM1` is not found in `QTM10`.
fn words(text: &str) -> Vec<String> {
    let spaced = text.replace(", ", " ");
    let parts = spaced.split(|c: char| c.is_whitespace() || "/\\:()[]\"=".contains(c));
    parts.map(name_key).filter(|word| !word.is_empty()).collect()
}

impl Acceptance {
    /// A place matches if it has all the words of `where`, or of one of its parts between semicolons, in their order.
    fn covers(&self, code: &str, place: &str) -> bool {
        if self.code != code {
            return false;
        }
        let Some(wanted) = &self.place else { return true };
        let place_words = words(place);
        wanted.split(';').map(words).any(|wanted| {
            let mut rest = place_words.iter();
            !wanted.is_empty() && wanted.iter().all(|word| rest.any(|candidate| candidate == word))
        })
    }

    fn note(&self, warning: &Finding, places: Vec<String>) -> Finding {
        let message = format!("{} Accepted: {}", warning.message, self.reason);
        let accepted = Some(self.reason.clone());
        Finding { severity: Severity::Note, message, accepted, ..warning.clone() }.at(places)
    }
}

/// The project's acceptances, and which of them have matched so far.
pub(crate) struct Acceptances<'a> {
    entries: &'a [Acceptance],
    has_matched: Vec<bool>,
}

impl<'a> Acceptances<'a> {
    pub fn new(entries: &'a [Acceptance]) -> Self {
        Self { entries, has_matched: vec![false; entries.len()] }
    }

    pub(super) fn cover(&self, code: &str, place: &str) -> bool {
        self.entries.iter().any(|entry| entry.covers(code, place))
    }

    /// Turns the accepted places of each warning into a note. The other places stay a warning.
    /// A missing validation cannot be accepted.
    pub fn apply(&mut self, findings: Vec<Finding>) -> Vec<Finding> {
        let mut applied = Vec::new();
        for finding in findings {
            if finding.severity == Severity::Warning && finding.code != PROVISIONAL.code {
                self.split(finding, &mut applied);
            } else {
                applied.push(finding);
            }
        }
        applied.sort_by_key(|finding| finding.severity);
        applied
    }

    fn split(&mut self, warning: Finding, applied: &mut Vec<Finding>) {
        let mut open = warning.places.clone();
        for (entry, has_matched) in self.entries.iter().zip(&mut self.has_matched) {
            *has_matched |= warning.places.iter().any(|place| entry.covers(warning.code, place));
            let accepted: Vec<String> = open.extract_if(.., |place| entry.covers(warning.code, place)).collect();
            if !accepted.is_empty() {
                applied.push(entry.note(&warning, accepted));
            }
        }
        if !open.is_empty() {
            applied.push(warning.at(open));
        }
    }

    /// Returns a warning for each entry that has matched nothing. If the entry names one of `findings`, the warning
    /// says why that cannot be accepted.
    pub(super) fn unmatched(&self, findings: &[Finding]) -> Vec<Finding> {
        let mut warnings = Vec::new();
        for (entry, _) in self.entries.iter().zip(&self.has_matched).filter(|(_, has_matched)| !**has_matched) {
            let is_aimed_at = |finding: &&Finding| finding.places.iter().any(|place| entry.covers(finding.code, place));
            let kind = match findings.iter().find(is_aimed_at).map(|finding| finding.severity) {
                Some(Severity::Error) => ACCEPT_OF_ERROR,
                Some(Severity::Warning) => ACCEPT_OF_VALIDATION,
                // A project of an earlier release had to accept the frame of a file, which is now only a note.
                Some(Severity::Note) if entry.code == FRAME_FROM_FILE.code => continue,
                Some(Severity::Note) | None => about_limits::ACCEPT_UNUSED,
            };
            warnings.push(kind.at(&entry.source, format!("This [[accept]] of {} matches nothing.", entry.code)));
        }
        warnings
    }
}
