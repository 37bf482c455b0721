//! Warnings that the project accepts, each for a reason.

use crate::finding::{Finding, Severity};
use crate::names::name_key;

pub(crate) const ACCEPT_UNUSED: &str = "accept-unused";

/// A missing validation cannot be accepted.
pub(super) const PROVISIONAL: &str = "provisional";

/// One `[[accept]]` of the project.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Acceptance {
    pub code: String,
    #[serde(rename = "where")]
    pub place: Option<String>,
    pub reason: String,
    /// Its file and line.
    #[serde(skip)]
    pub source: String,
}

/// Whole words, so that `QTM1` is not found in `QTM10`.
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
        let own = words(place);
        wanted.split(';').map(words).any(|wanted| {
            let mut rest = own.iter();
            !wanted.is_empty() && wanted.iter().all(|word| rest.any(|own| own == word))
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
    pub fn apply(&mut self, findings: Vec<Finding>) -> Vec<Finding> {
        let mut applied = Vec::new();
        for finding in findings {
            if finding.severity == Severity::Warning && finding.code != PROVISIONAL {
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

    /// A warning for each entry that has matched nothing. `findings` tell why, where they can.
    pub(super) fn unmatched(&self, findings: &[Finding]) -> Vec<Finding> {
        let mut warnings = Vec::new();
        for (entry, _) in self.entries.iter().zip(&self.has_matched).filter(|(_, has_matched)| !**has_matched) {
            let is_aimed_at = |finding: &&Finding| finding.places.iter().any(|place| entry.covers(finding.code, place));
            let why = match findings.iter().find(is_aimed_at).map(|finding| finding.severity) {
                Some(Severity::Error) => "An error cannot be accepted",
                Some(Severity::Warning) => "A missing validation cannot be accepted",
                Some(Severity::Note) | None => "No warning has this code and place",
            };
            let message = format!("This [[accept]] of {} matches nothing. {why}; correct or remove it.", entry.code);
            warnings.push(Finding::warning(ACCEPT_UNUSED, &entry.source, message));
        }
        warnings
    }
}
