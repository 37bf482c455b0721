//! Results go to standard output; progress, findings and problems to standard error.

use std::io::{ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use comfy_table::CellAlignment;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::code_page::{ascii_json, with_plain_signs};
use super::status::Status;
use crate::evaluate::AdvanceProgress;
use crate::finding::{Finding, Severity, counted, some_of};
use crate::problem::{Problem, Problems, Result};
use crate::report::heading;
use crate::store::Displaced;
use crate::table::{Cell, Format, Table};

/// A run that is over sooner shows no progress bar. Our choice.
const BAR_DELAY: Duration = Duration::from_secs(1);

pub(super) struct Console {
    pub quiet: bool,
    pub denies_warnings: bool,
    is_terminal: bool,
    has_colour: bool,
}

/// The console of Windows shows them as text until it is asked not to, which this does.
fn takes_escapes() -> bool {
    !cfg!(windows) || console::Term::stderr().features().colors_supported()
}

/// Whether the reader of this stream may decode it by a code page.
fn meets_code_page(stream: &impl IsTerminal) -> bool {
    cfg!(windows) && !stream.is_terminal()
}

fn prose_for(stream: &impl IsTerminal, text: String) -> String {
    if meets_code_page(stream) { with_plain_signs(&text) } else { text }
}

fn print_error(line: &str) {
    let mut stream = std::io::stderr();
    let text = prose_for(&stream, format!("{line}\n"));
    // There is nowhere left to tell of a failure.
    let _ = stream.write_all(text.as_bytes());
}

impl Console {
    pub fn new(quiet: bool, denies_warnings: bool) -> Self {
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let is_terminal = std::io::stderr().is_terminal() && !is_dumb;
        let refuses_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let has_colour = is_terminal && !refuses_colour && takes_escapes();
        Self { quiet, denies_warnings, is_terminal, has_colour }
    }

    /// What the command was asked for. A reader that has seen enough is no error.
    pub fn result(&self, bytes: &[u8]) -> Result<()> {
        let mut out = std::io::stdout().lock();
        match out.write_all(bytes).and_then(|()| out.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Problem::unwritable(Path::new("standard output"), &error))
            }
            _ => Ok(()),
        }
    }

    /// In characters, if results go to a terminal.
    pub fn width_of_results(&self) -> Option<usize> {
        std::io::stdout().is_terminal().then(|| console::Term::stdout().size().1.into())
    }

    pub fn json(&self, value: &serde_json::Value) -> Result<()> {
        let json = format!("{value:#}\n");
        let json = if meets_code_page(&std::io::stdout()) { ascii_json(&json) } else { json };
        self.result(json.as_bytes())
    }

    /// A result in words.
    pub fn prose(&self, text: String) -> Result<()> {
        self.result(prose_for(&std::io::stdout(), text).as_bytes())
    }

    pub fn csv(&self, table: &Table) -> Result<()> {
        const IN_UTF_8: &str = "The table is in UTF-8. PowerShell may garble its names, unless you first set \
            [Console]::OutputEncoding = [Text.Encoding]::UTF8";
        let bytes = table.encode(Format::Csv)?;
        if meets_code_page(&std::io::stdout()) && !bytes.is_ascii() {
            self.aside(IN_UTF_8);
        }
        self.result(&bytes)
    }

    /// A line of a summary, which is not worth failing for.
    pub fn say(&self, line: impl AsRef<str>) {
        if !self.quiet {
            let _ = self.prose(format!("{}\n", line.as_ref()));
        }
    }

    pub fn aside(&self, line: impl AsRef<str>) {
        if !self.quiet {
            print_error(line.as_ref());
        }
    }

    pub fn displaced(&self, displaced: &Displaced) {
        for path in &displaced.kept {
            self.aside(format!("A result that had been edited is kept as {}", path.display()));
        }
        for batch in &displaced.outdated_batches {
            self.aside(format!(
                "The summary and any envelope in {} were of the earlier results, and are removed. \
                 Run the batch again for new ones.",
                batch.display()
            ));
        }
    }

    fn labelled(&self, severity: Severity, text: &str) {
        let colour = match severity {
            Severity::Error => "1;31",
            Severity::Warning => "1;33",
            Severity::Note => "1;36",
        };
        let label = if self.has_colour { format!("\x1B[{colour}m{severity}\x1B[0m") } else { severity.to_string() };
        // A file's own escape sequences must not reach the terminal.
        let harmless = text.replace(|c: char| c.is_control() && c != '\n', " ");
        print_error(&format!("{label}{harmless}"));
    }

    fn fails(&self, finding: &Finding) -> bool {
        match finding.severity {
            Severity::Error => true,
            Severity::Warning => self.denies_warnings,
            Severity::Note => false,
        }
    }

    pub fn status(&self, findings: &[Finding]) -> Status {
        if findings.iter().any(|finding| self.fails(finding)) { Status::Failed } else { Status::Done }
    }

    pub fn findings(&self, findings: &[Finding]) -> Status {
        for finding in findings {
            if self.quiet && !self.fails(finding) {
                continue;
            }
            let text = format!(" [{}]: {}\n  where: {}", finding.code, finding.message, some_of(&finding.places));
            self.labelled(finding.severity, &text);
        }
        self.status(findings)
    }

    /// One wrong path can make hundreds of problems, so this shows the first few.
    pub fn problems(&self, problems: &Problems) -> Status {
        // Our choice.
        const SHOWN: usize = 25;
        for problem in problems.iter().take(SHOWN) {
            self.problem(problem);
        }
        let total = problems.iter().len();
        if total > SHOWN {
            let more = counted(total - SHOWN, "more problem");
            self.labelled(Severity::Error, &format!(": and {more}; for a project, `pdchar check` lists them all"));
        }
        Status::BadInput
    }

    pub fn problem(&self, problem: &Problem) {
        self.labelled(Severity::Error, &format!(": {problem}"));
    }

    pub fn progress(&self, units: usize) -> Progress {
        self.progress_of(units, "units")
    }

    /// Says what a long stage does, and shows how many of its peaks are found.
    pub fn stage(&self, doing: &str, peaks: usize) -> AdvanceProgress {
        self.aside(doing);
        let progress = self.progress_of(peaks, "peaks");
        Box::new(move |done| progress.advance(done))
    }

    /// Appears only on a terminal, and only once the work has lasted `BAR_DELAY`.
    fn progress_of(&self, steps: usize, what: &str) -> Progress {
        let bar = ProgressBar::with_draw_target(Some(steps as u64), ProgressDrawTarget::hidden());
        let style = ProgressStyle::with_template(&format!("{{wide_bar}} {{pos}}/{{len}} {what}, {{eta}} left"))
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Progress { bar: bar.with_style(style), is_wanted: self.is_terminal && !self.quiet }
    }
}

pub(super) struct Progress {
    bar: ProgressBar,
    is_wanted: bool,
}

impl Progress {
    pub fn advance(&self, steps: usize) {
        if self.is_wanted && self.bar.is_hidden() && self.bar.elapsed() > BAR_DELAY {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(steps as u64);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// A table for the terminal, without its empty columns.
pub(super) fn aligned(table: &Table) -> String {
    let is_filled = |column: &usize| table.column(*column).any(|cell| *cell != Cell::Empty);
    let shown = |column: usize| ShownColumn::of(table, column, heading(&table.columns[column]));
    side_by_side(&Vec::from_iter((0..table.columns.len()).filter(is_filled).map(shown)))
}

/// A column as a terminal shows it.
pub(super) struct ShownColumn {
    pub title: String,
    pub cells: Vec<String>,
    pub has_numbers: bool,
}

impl ShownColumn {
    pub fn of(table: &Table, position: usize, title: String) -> Self {
        Self {
            title,
            cells: table.column(position).map(|cell| cell.for_people().replace(char::is_control, " ")).collect(),
            has_numbers: table.column(position).any(|cell| cell.value().is_some()),
        }
    }
}

/// The columns have equally many cells.
pub(super) fn side_by_side(columns: &[ShownColumn]) -> String {
    let mut text = comfy_table::Table::new();
    text.load_style(comfy_table::presets::NOTHING);
    text.set_header(columns.iter().map(|column| &column.title));
    for row in 0..columns.first().map_or(0, |column| column.cells.len()) {
        text.add_row(columns.iter().map(|column| &column.cells[row]));
    }
    for (laid_out, column) in text.column_iter_mut().zip(columns) {
        if column.has_numbers {
            laid_out.set_cell_alignment(CellAlignment::Right);
        }
    }
    text.trim_fmt()
}
