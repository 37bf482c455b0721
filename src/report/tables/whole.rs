//! All tables of a run, and those that are about the run as a whole.

use super::{beams, coverage, measured, sar, simulated};
use crate::finding::Finding;
use crate::pipeline::Outcome;
use crate::project::Project;
use crate::table::Table;

pub(crate) fn all(project: &Project, outcome: &Outcome) -> Vec<Table> {
    let mut tables = Vec::new();
    if let Some((pd, analysis)) = outcome.with_pd(project) {
        let device = &pd.device;
        let derivation = &analysis.derivation;
        tables.extend([
            simulated::limits("limits", pd, &derivation.groups, derivation.limits.iter()),
            simulated::densities(device, &analysis.densities),
            measured::delta_min(project, device, derivation),
            measured::comparisons(project, device, derivation),
            measured::test_plan(device, &analysis.plan),
            simulated::surfaces(device, &analysis.surfaces),
            beams::codebook(device),
        ]);
        if let Some(own) = &analysis.coverage {
            tables.extend([coverage::eirp(device, own), coverage::coverage(device, own)]);
        }
    }
    if let Some(own) = &project.sar {
        tables.push(sar::sar_char(project, own));
        tables.push(sar::plimits(project, own));
    }
    tables.push(reading(project));
    tables.push(findings(&outcome.findings));
    tables
}

pub(crate) fn reading(project: &Project) -> Table {
    Table::of(
        "reading",
        &project.reading,
        &[
            ("table", &|row| project.relative(&row.table).into()),
            ("heading", &|row| (&row.heading).into()),
            ("status", &|row| row.status.to_string().into()),
            ("taken_as", &|row| (&row.taken_as).into()),
            ("detail", &|row| (&row.detail).into()),
        ],
    )
}

fn findings(findings: &[Finding]) -> Table {
    Table::of(
        "findings",
        findings,
        &[
            ("severity", &|finding| finding.severity.to_string().into()),
            ("code", &|finding| finding.code.into()),
            ("where", &|finding| (&finding.place).into()),
            ("message", &|finding| (&finding.message).into()),
        ],
    )
}
