//! The files of a result folder.

use indexmap::IndexSet;
use rayon::prelude::*;

use super::description::{Figure, Gallery, Report};
use super::{chapters, docx, explorer, html, xlsx};
use crate::pipeline::{Outcome, Output};
use crate::problem::Result;
use crate::project::Project;
use crate::table::{Format, Table};

/// Each table as CSV, which `explain` and `diff` read, and in any further formats.
pub(crate) fn table_files(tables: &[Table], formats: &[Format]) -> Result<Vec<Output>> {
    let formats: IndexSet<Format> = [Format::Csv].iter().chain(formats).copied().collect();
    let mut wanted = Vec::new();
    for table in tables {
        wanted.extend(formats.iter().map(|&format| (table, format)));
    }
    let encoded = |(table, format): (&Table, Format)| {
        Ok(Output { name: format!("{}.{format}", table.name), bytes: table.encode(format)? })
    };
    wanted.into_par_iter().map(encoded).collect()
}

/// The report in its three forms, and the plots.
pub(crate) fn report_files(
    project: &Project,
    outcome: &Outcome,
    tables: &[Table],
    gallery: &dyn Gallery,
) -> Result<Vec<Output>> {
    let report = chapters::describe(project, outcome, tables)?;
    // The workbook has no pictures, so it need not wait for them.
    let (workbook, documents) = rayon::join(|| xlsx::write(&report), || documents(project, outcome, &report, gallery));
    let mut files = documents?;
    files.push(Output { name: "pd_char.xlsx".to_owned(), bytes: workbook? });
    for figure in report.figures() {
        files.push(Output { name: format!("plots/{}.png", figure.name), bytes: figure.image()?.bytes()? });
    }
    Ok(files)
}

fn documents<'a>(
    project: &Project,
    outcome: &Outcome,
    report: &'a Report<'a>,
    gallery: &dyn Gallery,
) -> Result<Vec<Output>> {
    let figures: Vec<&Figure> = report.figures().collect();
    figures.into_par_iter().with_max_len(1).try_for_each(|figure| figure.render(gallery))?;
    let (page, document) =
        rayon::join(|| html::write(report, explorer::data(project, outcome)), || docx::write(report));
    Ok(vec![
        Output { name: "report.html".to_owned(), bytes: page? },
        Output { name: "report.docx".to_owned(), bytes: document? },
    ])
}
