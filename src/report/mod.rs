//! Tables, plots and reports. This formats a result and computes nothing.

mod chapters;
mod description;
mod docx;
mod explain;
mod explorer;
mod html;
mod manifest;
mod pd_chapters;
mod pd_figures;
pub(crate) mod plots;
mod sar_chapter;
mod stored;
pub(crate) mod tables;
mod word_table;
mod xlsx;

use rayon::prelude::*;

pub(crate) use description::heading;
pub(crate) use explain::explain;
pub(crate) use manifest::manifest;
pub(crate) use stored::read_limits;

use crate::pipeline::{Cache, Outcome, Output};
use crate::problem::Result;
use crate::project::Project;
use crate::table::{Format, Table};

/// Each table as CSV, which `explain` and `diff` read, and in any further formats.
pub(crate) fn table_files(tables: &[Table], formats: &[Format]) -> Result<Vec<Output>> {
    let formats: indexmap::IndexSet<Format> = [Format::Csv].iter().chain(formats).copied().collect();
    let files = tables
        .iter()
        .flat_map(|table| formats.iter().map(move |&format| (table, format)))
        .collect::<Vec<_>>()
        .into_par_iter();
    files
        .map(|(table, format)| Ok(Output { name: format!("{}.{format}", table.name), bytes: table.encode(format)? }))
        .collect()
}

/// The plots, and the report in its three forms.
pub(crate) fn report_files(
    project: &Project,
    outcome: &Outcome,
    tables: &[Table],
    pictures: &Cache,
) -> Result<Vec<Output>> {
    let report = chapters::describe(project, outcome, tables);
    // The workbook has no pictures, so it need not wait for them.
    let (workbook, documents) = rayon::join(
        || xlsx::write(&report),
        || {
            report
                .figures()
                .collect::<Vec<_>>()
                .into_par_iter()
                .with_max_len(1)
                .try_for_each(|figure| figure.render(pictures))?;
            let (page, document) =
                rayon::join(|| html::write(&report, explorer::data(project, outcome)), || docx::write(&report));
            Ok([("report.html", page?), ("report.docx", document?)])
        },
    );
    let named = documents?
        .into_iter()
        .chain([("pd_char.xlsx", workbook?)])
        .map(|(name, bytes)| Ok(Output { name: name.to_owned(), bytes }));
    let plots = report
        .figures()
        .map(|figure| Ok(Output { name: format!("plots/{}.png", figure.name), bytes: figure.image()?.bytes() }));
    named.chain(plots).collect()
}
