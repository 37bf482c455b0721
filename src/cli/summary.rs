//! What a run says of one project, in words or as JSON.

use std::path::Path;

use serde_json::{Value, json};

use super::console::{Console, aligned};
use super::status::Status;
use crate::assess::Results;
use crate::evaluate::UnitCounts;
use crate::finding::{Finding, counted};
use crate::limits::{BeamLimit, Verdict};
use crate::project::Project;
use crate::report::tables;
use crate::table::Table;

/// The results that are named; the others are only counted.
const MAIN_FILES: [&str; 6] =
    ["limits.csv", "sar_char.csv", "test_plan.xlsx", "report.html", "report.docx", "pd_char.xlsx"];

/// What became of one project.
pub(super) struct Ran {
    pub status: Status,
    pub verdict: Option<Verdict>,
    pub limits: Vec<BeamLimit>,
    pub findings: Vec<Finding>,
    pub json: Value,
}

impl Ran {
    /// After a shard, or bad input.
    pub fn without_results(status: Status, json: Value) -> Self {
        Self { status, verdict: None, limits: Vec::new(), findings: Vec::new(), json }
    }
}

pub(super) fn work_done(tally: UnitCounts) -> String {
    format!("{} computed, {} reused", counted(tally.computed, "unit"), tally.reused)
}

pub(super) struct Summary<'a> {
    name: &'a str,
    outcome: &'a Results<'a>,
    out: &'a Path,
    files: &'a [String],
    pd_overview: Option<Table>,
    coverage_overview: Option<Table>,
    sar_overview: Option<Table>,
}

impl<'a> Summary<'a> {
    pub fn new(project: &'a Project, outcome: &'a Results<'a>, out: &'a Path, files: &'a [String]) -> Self {
        let pd_overview = match (&project.pd, &outcome.pd) {
            (Some(pd), Some(analysis)) => Some(tables::overview(&pd.device, analysis)),
            _ => None,
        };
        let coverage_overview = outcome
            .with_pd(project)
            .and_then(|(pd, analysis)| Some(tables::coverage_overview(&pd.device, analysis.coverage.as_ref()?)));
        let sar_overview = project.sar.as_ref().map(tables::sar_overview);
        Self { name: &project.name, outcome, out, files, pd_overview, coverage_overview, sar_overview }
    }

    pub fn print(&self, console: &Console) {
        let Results { verdict, findings, open, .. } = self.outcome;
        console.say(format!("{}: {verdict}\n", self.name));
        if let Some(table) = &self.pd_overview {
            console.say(format!("{}\n", aligned(table)));
        }
        if let Some(table) = &self.coverage_overview {
            console.say(format!(" Median EIRP over the sphere, on the mid channel\n{}\n", aligned(table)));
        }
        if let Some(table) = &self.sar_overview {
            console.say(format!(" Plimit (dBm)\n{}\n", aligned(table)));
        }
        console.findings(findings);
        if !open.is_empty() {
            console.say(format!("Still open, so the result is {verdict}:\n  {}", open.join("\n  ")));
        }
        console.say(self.where_the_results_are());
    }

    fn where_the_results_are(&self) -> String {
        let is_written = |name: &&str| self.files.iter().any(|file| file == name);
        let main: Vec<&str> = MAIN_FILES.into_iter().filter(is_written).collect();
        let others = self.files.len() - main.len();
        let mut line = format!("Results in {}: {} and {others} more", self.out.display(), main.join(", "));
        let tally = self.outcome.units;
        if tally.computed + tally.reused > 0 {
            line += &format!(" ({})", work_done(tally));
        }
        line
    }

    pub fn json(&self) -> Value {
        let outcome = self.outcome;
        let planned = match &outcome.pd {
            Some(analysis) => analysis.plan.len(),
            None => 0,
        };
        json!({
            "name": self.name,
            "verdict": outcome.verdict,
            "open": outcome.open,
            "summary": self.pd_overview.as_ref().map(Table::records),
            "coverage_summary": self.coverage_overview.as_ref().map(Table::records),
            "sar_summary": self.sar_overview.as_ref().map(Table::records),
            "findings": outcome.findings,
            "planned_measurements": planned,
            "units": outcome.units,
            "threads": rayon::current_num_threads(),
            "out": self.out.to_string_lossy(),
            "files": self.files,
        })
    }
}
