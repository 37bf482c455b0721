//! The files of a result folder.

use indexmap::IndexSet;
use rayon::prelude::*;

use super::description::{Figure, Gallery};
use super::filing::{self, Sources};
use super::pd_part::PdPart;
use super::{chapters, explorer, html, xlsx};
use crate::names::Namesakes;
use crate::pipeline::{Manifest, Outcome, Output};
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

/// The page, the document, the workbook and the plots.
pub(crate) fn report_files(
    project: &Project,
    outcome: &Outcome,
    tables: &[Table],
    manifest: &Manifest,
    gallery: &dyn Gallery,
) -> Result<Vec<Output>> {
    let report = chapters::describe(project, outcome, tables)?;
    let pd = PdPart::of(project, outcome, tables);
    let sources = Sources { project, outcome, pd: pd.as_ref(), review: &report, run_blake3: &manifest.run_blake3 };
    // The workbook has no pictures, so it need not wait for them.
    let (workbook, documents) = rayon::join(|| xlsx::write(&report), || documents(&sources, gallery));
    let mut files = documents?;
    files.push(Output { name: "pd_char.xlsx".to_owned(), bytes: workbook? });
    let mut namesakes = Namesakes::default();
    for figure in report.figures() {
        let name = namesakes.distinct(&figure.name);
        files.push(Output { name: format!("plots/{name}.png"), bytes: figure.image()?.bytes()? });
    }
    Ok(files)
}

fn documents(sources: &Sources, gallery: &dyn Gallery) -> Result<Vec<Output>> {
    let figures: Vec<&Figure> = sources.review.figures().collect();
    figures.into_par_iter().with_max_len(1).try_for_each(|figure| figure.render(gallery))?;
    let (page, document) =
        rayon::join(|| html::write(sources.review, explorer::data(sources.pd)), || filing::write(sources));
    Ok(vec![
        Output { name: "report.html".to_owned(), bytes: page? },
        Output { name: "report.docx".to_owned(), bytes: document? },
    ])
}
