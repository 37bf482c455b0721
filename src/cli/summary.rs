//! Summarizes the run of one project, as text or as JSON.

use std::path::Path;

use serde_json::{Value, json};

use super::console::{Console, table_text};
use super::status::ExitStatus;
use crate::assess::Results;
use crate::evaluate::UnitCounts;
use crate::finding::{Finding, counted};
use crate::limits::{BeamLimit, Verdict};
use crate::report::tables;
use crate::table::Table;

/// The summary names these files, and only counts the others.
const MAIN_FILES: [&str; 8] = [
    "limits.csv",
    "state_limits.csv",
    "sar_char.csv",
    "test_plan.xlsx",
    "report.html",
    "report.docx",
    "simulation_report.docx",
    "pd_char.xlsx",
];

/// The outcome of running one project.
pub(super) struct RunOutcome {
    pub status: ExitStatus,
    pub verdict: Option<Verdict>,
    pub limits: Vec<BeamLimit>,
    pub findings: Vec<Finding>,
    pub json: Value,
}

impl RunOutcome {
    /// Returns the outcome of a shard, or of a run that stopped at bad input.
    pub fn without_results(status: ExitStatus, json: Value) -> Self {
        Self { status, verdict: None, limits: Vec::new(), findings: Vec::new(), json }
    }
}

pub(super) fn work_done(counts: UnitCounts) -> String {
    format!("{} computed, {} reused", counted(counts.computed, "unit"), counts.reused)
}

pub(super) struct RunSummary<'a> {
    results: &'a Results<'a>,
    out: &'a Path,
    files: &'a [String],
    pd_overview: Option<Table>,
    coverage_overview: Option<Table>,
    sar_overview: Option<Table>,
}

impl<'a> RunSummary<'a> {
    pub fn new(results: &'a Results<'a>, out: &'a Path, files: &'a [String]) -> Self {
        let pd = results.pd.as_ref();
        let pd_overview = pd.map(tables::overview);
        let coverage_overview = pd.and_then(|pd| Some(tables::coverage_overview(&pd.pd.device, pd.coverage.as_ref()?)));
        let sar_overview = results.project.sar.as_ref().map(tables::sar_overview);
        Self { results, out, files, pd_overview, coverage_overview, sar_overview }
    }

    pub fn print(&self, console: &Console) {
        let Results { project, verdict, findings, open, .. } = self.results;
        console.info(format!("{}: {verdict}\n", project.name));
        if let Some(table) = &self.pd_overview {
            console.info(format!("{}\n", table_text(table)));
        }
        if let Some(table) = &self.coverage_overview {
            console.info(format!(" Median EIRP over the sphere, on the mid channel\n{}\n", table_text(table)));
        }
        if let Some(table) = &self.sar_overview {
            console.info(format!(" Plimit (dBm)\n{}\n", table_text(table)));
        }
        console.findings(findings);
        if !open.is_empty() {
            console.info(format!("Still open, so the result is {verdict}:\n  {}", open.join("\n  ")));
        }
        console.info(self.files_line());
    }

    fn files_line(&self) -> String {
        let is_written = |name: &&str| self.files.iter().any(|file| file == name);
        let main: Vec<&str> = MAIN_FILES.into_iter().filter(is_written).collect();
        let others = self.files.len() - main.len();
        let mut line = format!("Results in {}: {} and {others} more", self.out.display(), main.join(", "));
        let counts = self.results.units;
        if counts.computed + counts.reused > 0 {
            line += &format!(" ({})", work_done(counts));
        }
        line
    }

    pub fn json(&self) -> Value {
        let results = self.results;
        json!({
            "name": results.project.name,
            "verdict": results.verdict,
            "open": results.open,
            "summary": self.pd_overview.as_ref().map(Table::records),
            "coverage_summary": self.coverage_overview.as_ref().map(Table::records),
            "sar_summary": self.sar_overview.as_ref().map(Table::records),
            "findings": results.findings,
            "planned_measurements": results.pd.as_ref().map_or(0, |pd| pd.plan.len()),
            "units": results.units,
            "threads": rayon::current_num_threads(),
            "out": self.out.to_string_lossy(),
            "files": self.files,
        })
    }
}
