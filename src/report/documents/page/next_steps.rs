//! What the page tells its reader to do next.

use crate::assess::Results;
use crate::finding::{Severity, count, counted};
use crate::limits::{Verdict, warnings_to_settle};

// A step may link to the chapters with these titles.
pub(super) const SUMMARY: &str = "Summary";
pub(super) const TEST_PLAN: &str = "Test plan";

pub(super) struct NextStep {
    pub text: String,
    /// The title of the chapter that has the details.
    pub chapter: Option<&'static str>,
}

/// Returns the steps, with the most urgent first.
pub(super) fn next_steps(results: &Results) -> Vec<NextStep> {
    let mut steps = Vec::new();
    let mut add = |text: String, chapter| steps.push(NextStep { text, chapter });
    let errors = count(&results.findings, Severity::Error);
    if errors > 0 {
        add(format!("Correct {}.", counted(errors, "error")), Some(SUMMARY));
    }
    let warnings = warnings_to_settle(&results.findings).len();
    if warnings > 0 {
        add(format!("Resolve {}, or give a reason under [[accept]].", counted(warnings, "warning")), Some(SUMMARY));
    }
    if let Some(pd) = results.pd.as_ref().filter(|pd| !pd.plan.is_empty()) {
        let cases = counted(pd.plan.iter().filter(|planned| !planned.is_due_later).count(), "case");
        let step =
            format!("Measure the {cases} of test_plan.xlsx, add the results to the measurements, and run again.");
        add(step, Some(TEST_PLAN));
    }
    let missing = results.project.details.missing(results.pd.is_some());
    if !missing.is_empty() {
        add(format!("Fill in under [report]: {}.", missing.join(", ")), None);
    }
    if results.verdict == Verdict::Compliant {
        add("Review this page, then sign and file report.docx.".to_owned(), None);
    }
    steps
}
