//! Lists and encodes the files of a result folder.

use indexmap::IndexSet;
use rayon::prelude::*;

use super::contents::Report;
use super::documents::{WITH_FIGURES, test_plan, workbook};
use super::figures::PlotCache;
use crate::names::DistinctFileNames;
use crate::problem::Result;
use crate::store::ResultFile;
use crate::table::{Format, Table};

/// Encodes each table as CSV, which `explain` and `diff` read, and in any further `formats`.
pub(crate) fn table_files<'a>(
    tables: impl IntoIterator<Item = &'a Table>,
    formats: &[Format],
) -> Result<Vec<ResultFile>> {
    let formats: IndexSet<Format> = [Format::Csv].iter().chain(formats).copied().collect();
    let wanted =
        Vec::from_iter(tables.into_iter().flat_map(|table| formats.iter().map(move |&format| (table, format))));
    let encode = |(table, format): (&Table, Format)| file(format!("{}.{format}", table.name), table.encode(format));
    wanted.into_par_iter().map(encode).collect()
}

/// Returns all files of a run but its manifest. Without `plot_cache`, they are only the tables and the test plan.
pub(crate) fn result_files(
    report: &Report,
    formats: &[Format],
    plot_cache: Option<&dyn PlotCache>,
) -> Result<Vec<ResultFile>> {
    let mut files = table_files(report.tables(), formats)?;
    if let Some(pd) = report.results.pd.as_ref().filter(|pd| !pd.plan.is_empty()) {
        files.push(file("test_plan.xlsx", test_plan::write(pd))?);
    }
    let Some(plot_cache) = plot_cache else { return Ok(files) };

    // The workbook has no figures, so it is written while they are drawn.
    let (workbook, documents) = rayon::join(|| workbook::write(report), || documents_with_figures(report, plot_cache));
    files.extend(documents?);
    files.push(file("pd_char.xlsx", workbook)?);
    let mut file_names = DistinctFileNames::default();
    for figure in report.figures() {
        files.push(file(format!("plots/{}.png", file_names.distinct(&figure.file_stem)), figure.image()?.bytes())?);
    }
    Ok(files)
}

fn documents_with_figures(report: &Report, plot_cache: &dyn PlotCache) -> Result<Vec<ResultFile>> {
    report.figures().into_par_iter().with_max_len(1).try_for_each(|figure| figure.draw(plot_cache))?;
    WITH_FIGURES.par_iter().filter_map(|(name, write)| Some(file(*name, write(report)?))).collect()
}

fn file(name: impl Into<String>, bytes: Result<Vec<u8>>) -> Result<ResultFile> {
    Ok(ResultFile { name: name.into(), bytes: bytes? })
}
