//! What the page tells its reader to do next.

use super::description::NextStep;
use crate::finding::{Severity, count, counted};
use crate::limits::{Verdict, warnings_to_settle};
use crate::pipeline::Outcome;
use crate::project::Project;

/// The chapters that a step may lead to.
pub(super) const FINDINGS: &str = "Summary";
pub(super) const TEST_PLAN: &str = "Test plan";

/// The most pressing first.
pub(super) fn next_steps(project: &Project, outcome: &Outcome) -> Vec<NextStep> {
    let mut steps = Vec::new();
    let mut add = |text: String, chapter| steps.push(NextStep { text, chapter });
    let errors = count(&outcome.findings, Severity::Error);
    if errors > 0 {
        add(format!("Correct {}.", counted(errors, "error")), Some(FINDINGS));
    }
    let warnings = warnings_to_settle(&outcome.findings).len();
    if warnings > 0 {
        add(format!("Resolve {}, or give a reason under [[accept]].", counted(warnings, "warning")), Some(FINDINGS));
    }
    if let Some(analysis) = outcome.pd.as_ref().filter(|analysis| !analysis.plan.is_empty()) {
        let cases = counted(analysis.plan.iter().filter(|planned| !planned.is_due_later).count(), "case");
        add(
            format!("Measure the {cases} of test_plan.xlsx, add the results to the measurements, and run again."),
            Some(TEST_PLAN),
        );
    }
    let missing = project.particulars.missing(project.pd.is_some());
    if !missing.is_empty() {
        add(format!("Fill in under [report]: {}.", missing.join(", ")), None);
    }
    if outcome.verdict == Verdict::Compliant {
        add("Review this page, then sign and file report.docx.".to_owned(), None);
    }
    steps
}
