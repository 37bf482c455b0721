//! The tables about a run as a whole: its input files, how their columns were read, and its findings.

use crate::assess::Results;
use crate::finding::Finding;
use crate::project::Project;
use crate::table::Table;

pub(crate) fn inputs(results: &Results) -> Table {
    Table::of(
        "inputs",
        &results.inputs,
        &[("file", &|row| (&row.path).into()), ("blake3", &|row| (&row.blake3).into())],
    )
}

pub(crate) fn reading(project: &Project) -> Table {
    Table::of(
        "reading",
        &project.reading_log,
        &[
            ("table", &|row| project.relative(&row.table).into()),
            ("heading", &|row| (&row.heading).into()),
            ("status", &|row| row.status.to_string().into()),
            ("taken_as", &|row| (&row.taken_as).into()),
            ("detail", &|row| (&row.detail).into()),
        ],
    )
}

pub(crate) fn findings(findings: &[Finding]) -> Table {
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
