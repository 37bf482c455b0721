//! Prints to the terminal. Results go to standard output, and progress, findings and problems to standard error.

use std::io::{ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use comfy_table::CellAlignment;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::code_page::{ascii_json, with_ascii_symbols};
use super::status::ExitStatus;
use crate::evaluate::AdvanceProgress;
use crate::finding::{Finding, Severity, counted, some_of};
use crate::problem::{Problem, Problems, Result};
use crate::report::heading;
use crate::store::DisplacedFiles;
use crate::table::{Cell, Format, Table};

/// A run that ends sooner than this shows no progress bar. It is our choice.
const BAR_DELAY: Duration = Duration::from_secs(1);

pub(super) struct Console {
    pub quiet: bool,
    pub denies_warnings: bool,
    is_terminal: bool,
    has_colour: bool,
}

/// Returns whether the terminal understands colour codes. On Windows, asking for that also switches them on.
fn supports_colour() -> bool {
    !cfg!(windows) || console::Term::stderr().features().colors_supported()
}

/// Returns whether the reader of this stream may decode it by a Windows code page.
fn may_use_code_page(stream: &impl IsTerminal) -> bool {
    cfg!(windows) && !stream.is_terminal()
}

fn text_for(stream: &impl IsTerminal, text: String) -> String {
    if may_use_code_page(stream) { with_ascii_symbols(&text) } else { text }
}

fn print_to_stderr(line: &str) {
    let mut stream = std::io::stderr();
    let text = text_for(&stream, format!("{line}\n"));
    // If standard error fails, there is nowhere left to report that.
    let _ = stream.write_all(text.as_bytes());
}

impl Console {
    pub fn new(quiet: bool, denies_warnings: bool) -> Self {
        let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
        let is_terminal = std::io::stderr().is_terminal() && !is_dumb;
        let refuses_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let has_colour = is_terminal && !refuses_colour && supports_colour();
        Self { quiet, denies_warnings, is_terminal, has_colour }
    }

    /// Prints the output that the command was asked for. A closed pipe, as in `| head`, is not an error.
    pub fn print_bytes(&self, bytes: &[u8]) -> Result<()> {
        let mut out = std::io::stdout().lock();
        match out.write_all(bytes).and_then(|()| out.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Problem::unwritable(Path::new("standard output"), &error))
            }
            _ => Ok(()),
        }
    }

    /// Returns the terminal's width in characters, or `None` if standard output is a pipe or a file.
    pub fn terminal_width(&self) -> Option<usize> {
        std::io::stdout().is_terminal().then(|| console::Term::stdout().size().1.into())
    }

    pub fn json(&self, value: &serde_json::Value) -> Result<()> {
        let json = format!("{value:#}\n");
        let json = if may_use_code_page(&std::io::stdout()) { ascii_json(&json) } else { json };
        self.print_bytes(json.as_bytes())
    }

    /// Prints requested output that is meant for people.
    pub fn print_text(&self, text: String) -> Result<()> {
        self.print_bytes(text_for(&std::io::stdout(), text).as_bytes())
    }

    pub fn csv(&self, table: &Table) -> Result<()> {
        const IN_UTF_8: &str = "The table is in UTF-8. PowerShell may garble its names, unless you first set \
            [Console]::OutputEncoding = [Text.Encoding]::UTF8";
        let bytes = table.encode(Format::Csv)?;
        if may_use_code_page(&std::io::stdout()) && !bytes.is_ascii() {
            self.notice(IN_UTF_8);
        }
        self.print_bytes(&bytes)
    }

    /// Prints a line of a summary to standard output, unless `--quiet` is given. A failure to write it is ignored.
    pub fn info(&self, line: impl AsRef<str>) {
        if !self.quiet {
            let _ = self.print_text(format!("{}\n", line.as_ref()));
        }
    }

    /// Prints a line to standard error, unless `--quiet` is given.
    pub fn notice(&self, line: impl AsRef<str>) {
        if !self.quiet {
            print_to_stderr(line.as_ref());
        }
    }

    pub fn displaced(&self, displaced: &DisplacedFiles) {
        for path in &displaced.kept {
            self.notice(format!("A result that had been edited is kept as {}", path.display()));
        }
        for batch in &displaced.outdated_batches {
            self.notice(format!(
                "The summary and any envelope in {} were of the earlier results, and are removed. \
                 Run the batch again for new ones.",
                batch.display()
            ));
        }
    }

    fn print_labelled(&self, severity: Severity, text: &str) {
        let colour = match severity {
            Severity::Error => "1;31",
            Severity::Warning => "1;33",
            Severity::Note => "1;36",
        };
        let label = if self.has_colour { format!("\x1B[{colour}m{severity}\x1B[0m") } else { severity.to_string() };
        // A file's own escape sequences must not reach the terminal.
        let sanitized = text.replace(|c: char| c.is_control() && c != '\n', " ");
        print_to_stderr(&format!("{label}{sanitized}"));
    }

    fn causes_failure(&self, finding: &Finding) -> bool {
        match finding.severity {
            Severity::Error => true,
            Severity::Warning => self.denies_warnings,
            Severity::Note => false,
        }
    }

    pub fn status(&self, findings: &[Finding]) -> ExitStatus {
        if findings.iter().any(|finding| self.causes_failure(finding)) { ExitStatus::Failed } else { ExitStatus::Done }
    }

    /// Prints the findings, and returns the exit status that they call for.
    pub fn findings(&self, findings: &[Finding]) -> ExitStatus {
        for finding in findings {
            if self.quiet && !self.causes_failure(finding) {
                continue;
            }
            let text = format!(" [{}]: {}\n  where: {}", finding.code, finding.message, some_of(&finding.places));
            self.print_labelled(finding.severity, &text);
        }
        self.status(findings)
    }

    /// Prints only the first few problems, since one wrong path can cause hundreds.
    pub fn problems(&self, problems: &Problems) -> ExitStatus {
        const MAX_SHOWN: usize = 25;
        for problem in problems.iter().take(MAX_SHOWN) {
            self.problem(problem);
        }
        let total = problems.iter().len();
        if total > MAX_SHOWN {
            let more = counted(total - MAX_SHOWN, "more problem");
            self.print_labelled(
                Severity::Error,
                &format!(": and {more}; for a project, `pdchar check` lists them all"),
            );
        }
        ExitStatus::BadInput
    }

    pub fn problem(&self, problem: &Problem) {
        self.print_labelled(Severity::Error, &format!(": {problem}"));
    }

    pub fn progress(&self, units: usize) -> Progress {
        self.progress_bar(units, "units")
    }

    /// Announces a long stage of the work, and returns a function that advances its progress bar.
    pub fn stage(&self, activity: &str, peaks: usize) -> AdvanceProgress {
        self.notice(activity);
        let progress = self.progress_bar(peaks, "peaks");
        Box::new(move |done| progress.advance(done))
    }

    /// Returns a bar that appears only on a terminal, and only once the work has lasted `BAR_DELAY`.
    fn progress_bar(&self, steps: usize, what: &str) -> Progress {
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

/// Formats a table for the terminal, without its empty columns.
pub(super) fn table_text(table: &Table) -> String {
    let is_filled = |column: &usize| table.column(*column).any(|cell| *cell != Cell::Empty);
    let shown = |column: usize| TextColumn::of(table, column, heading(&table.columns[column]));
    side_by_side(&Vec::from_iter((0..table.columns.len()).filter(is_filled).map(shown)))
}

/// A column of a table, formatted for the terminal.
pub(super) struct TextColumn {
    pub title: String,
    pub cells: Vec<String>,
    pub has_numbers: bool,
}

impl TextColumn {
    pub fn of(table: &Table, position: usize, title: String) -> Self {
        Self {
            title,
            cells: table.column(position).map(|cell| cell.readable_text().replace(char::is_control, " ")).collect(),
            has_numbers: table.column(position).any(|cell| cell.value().is_some()),
        }
    }
}

/// Lays out columns, which must all have the same number of cells.
pub(super) fn side_by_side(columns: &[TextColumn]) -> String {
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
