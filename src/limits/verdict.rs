//! Reaches the verdict, which is decided nowhere else. `compliant` means that nothing is open.

use std::fmt;

use indexmap::IndexSet;

use super::accept::{Acceptance, Acceptances};
use super::derive::PowerLimits;
use super::measurement::Purpose;
use super::plan::PlanItem;
use crate::device::Device;
use crate::finding::about_limits::{PLAN_OPEN, PLAN_OPEN_WITH_LATER_CHECKS, PROVISIONAL};
use crate::finding::{Finding, FindingKind, Severity, counted};
use crate::index::{Per, StateIndex};

/// Whether the limits can be filed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub enum Verdict {
    /// There is no error, the test plan is done, and every warning is accepted.
    #[serde(rename = "compliant")]
    Compliant,
    /// A limit is provisional, the test plan is not empty, or a warning is not accepted.
    #[serde(rename = "provisional")]
    Provisional,
    /// There is an error finding.
    #[serde(rename = "not compliant")]
    NotCompliant,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Compliant => "compliant",
            Self::Provisional => "provisional",
            Self::NotCompliant => "not compliant",
        })
    }
}

/// What the verdict needs of a PD Char. Accepted checks are taken off the plan.
pub(crate) struct PdProgress<'a> {
    pub device: &'a Device,
    pub limits: &'a Per<StateIndex, PowerLimits>,
    pub plan: &'a mut Vec<PlanItem>,
}

#[derive(Debug)]
pub(crate) struct Judgement {
    pub verdict: Verdict,
    /// Each item describes one thing that stands between this result and `compliant`.
    pub open: Vec<String>,
    /// Errors come first, and accepted warnings have become notes.
    pub findings: Vec<Finding>,
}

pub(crate) fn judge(mut findings: Vec<Finding>, accepted: &[Acceptance], mut pd: Option<PdProgress>) -> Judgement {
    let mut acceptances = Acceptances::new(accepted);
    if let Some(pd) = &mut pd {
        findings.extend(take_accepted_checks(pd, &acceptances));
    }
    let mut findings = acceptances.apply(findings);
    // The next two kinds of finding cannot be accepted, so they are added after the acceptances are applied.
    if let Some(pd) = &pd {
        findings.extend(plan_open(pd));
    }
    findings.extend(acceptances.unmatched(&findings));
    findings.sort_by_key(|finding| finding.severity);

    let open = open_items(&findings, pd.as_ref());
    let verdict = if findings.iter().any(|finding| finding.severity == Severity::Error) {
        Verdict::NotCompliant
    } else if open.is_empty() {
        Verdict::Compliant
    } else {
        Verdict::Provisional
    };
    Judgement { verdict, open, findings }
}

/// Takes the accepted checks off the plan. They are returned as a warning, which the acceptances turn into notes.
fn take_accepted_checks(pd: &mut PdProgress, acceptances: &Acceptances) -> Option<Finding> {
    let device = pd.device;
    let is_accepted = |planned: &mut PlanItem| {
        planned.purpose == Purpose::Check && acceptances.cover(PLAN_OPEN.code, &planned.name(device))
    };
    let places: Vec<String> = pd.plan.extract_if(.., is_accepted).map(|planned| planned.name(device)).collect();
    // What has been accepted needs no remedy.
    FindingKind { remedy: "".into(), ..PLAN_OPEN }.at_each(&places, "These checks of the test plan were not measured.")
}

fn plan_open(pd: &PdProgress) -> Option<Finding> {
    let places: Vec<String> = pd.plan.iter().map(|planned| planned.name(pd.device)).collect();
    let has_later_checks = pd.plan.iter().any(|planned| planned.is_due_later);
    let kind = if has_later_checks { PLAN_OPEN_WITH_LATER_CHECKS } else { PLAN_OPEN };
    kind.at_each(&places, format!("The test plan still lists {}.", counted(places.len(), "measurement")))
}

fn open_items(findings: &[Finding], pd: Option<&PdProgress>) -> Vec<String> {
    let mut open = Vec::new();
    let errors: Vec<&Finding> = findings.iter().filter(|finding| finding.severity == Severity::Error).collect();
    if !errors.is_empty() {
        open.push(format!("{} to correct ({})", counted(errors.len(), "error"), codes(&errors)));
    }
    if let Some(pd) = pd {
        let limits = pd.limits.iter().flatten();
        let provisional = limits.clone().filter(|limit| limit.provisional).count();
        if provisional > 0 {
            open.push(format!("{provisional} of {} provisional", counted(limits.count(), "limit")));
        }
        if !pd.plan.is_empty() {
            open.push(format!("{} to make (test_plan.csv)", counted(pd.plan.len(), "measurement")));
        }
    }
    let warnings = warnings_to_settle(findings);
    if !warnings.is_empty() {
        open.push(format!("{} to resolve or accept ({})", counted(warnings.len(), "warning"), codes(&warnings)));
    }
    open
}

/// Returns the warnings, except those that only say what is still to be measured.
pub(crate) fn warnings_to_settle(findings: &[Finding]) -> Vec<&Finding> {
    let is_about_the_plan = |finding: &Finding| [PROVISIONAL.code, PLAN_OPEN.code].contains(&finding.code);
    findings.iter().filter(|finding| finding.severity == Severity::Warning && !is_about_the_plan(finding)).collect()
}

fn codes(findings: &[&Finding]) -> String {
    let distinct: IndexSet<&str> = findings.iter().map(|finding| finding.code).collect();
    Vec::from_iter(distinct).join(", ")
}
