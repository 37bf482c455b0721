//! The error types. A `Problem` is an input that cannot be used: where it is, what is wrong, and what to do.

use std::cell::Cell;
use std::fmt;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

pub(crate) type Result<T, E = Problem> = std::result::Result<T, E>;

/// One thing that is wrong with the inputs.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// The file, and in a workbook the sheet.
    pub file: Option<String>,
    /// The line of the file or the row of the sheet, counted from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub remedy: String,
}

impl Problem {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { file: None, line: None, cause: cause.into(), remedy: remedy.into() }
    }

    /// Sets the file, unless it has been set already.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Sets the line, unless it has been set already.
    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.line.get_or_insert(line);
        self
    }

    pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Self {
        let problem = if error.kind() == io::ErrorKind::NotFound {
            Self::new("the file is missing", "check the path and its letter case")
        } else if is_sharing_violation(error) {
            Self::new("another program has the file open, and lets no other read it", "close it there, and run again")
        } else {
            Self::new(format!("the file cannot be read: {error}"), "check that it is a file you may read")
        };
        problem.in_file(path.display())
    }

    pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Self {
        if is_sharing_violation(error) {
            return Self::held_open(path);
        }
        let remedy = match error.kind() {
            io::ErrorKind::InvalidFilename => {
                "choose a plainer or shorter name: each part of a path may have 255 letters"
            }
            _ => "check the free space and your permissions, or choose another place",
        };
        Self::new(format!("cannot write here: {error}"), remedy).in_file(path.display())
    }

    pub(crate) fn held_open(path: &Path) -> Self {
        let cause = "another program, such as Excel or Word, has this file open, so it cannot be replaced";
        Self::new(cause, "close it there, and run again").in_file(path.display())
    }

    /// Returns the problem for a fault of pdchar or of a library, on data that had passed every check.
    pub(crate) fn internal(doing: &str, error: impl fmt::Display) -> Self {
        Self::new(format!("could not {doing}: {error}"), "this is a fault in pdchar; please report it")
    }
}

/// Whether Windows has refused access because another program has locked the file or a part of it.
pub(crate) fn is_sharing_violation(error: &io::Error) -> bool {
    const ERROR_SHARING_VIOLATION: i32 = 32;
    const ERROR_LOCK_VIOLATION: i32 = 33;
    cfg!(windows) && matches!(error.raw_os_error(), Some(ERROR_SHARING_VIOLATION | ERROR_LOCK_VIOLATION))
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        write!(f, "{}\n  remedy: {}", self.cause, self.remedy)
    }
}

/// Every problem found in the inputs, each with its file, line, cause and remedy.
#[derive(Clone, Debug, Default)]
pub struct Problems(indexmap::IndexSet<Problem>);

impl Problems {
    pub(crate) fn push(&mut self, problem: Problem) {
        self.0.insert(problem);
    }

    /// Returns the value, or records the failure and returns `None`, so that one pass can list every problem.
    pub(crate) fn keep<T>(&mut self, result: Result<T, impl Into<Self>>) -> Option<T> {
        result.map_err(|failure| self.0.extend(failure.into().0)).ok()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns the problems in the order in which they were found.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Problem> {
        self.0.iter()
    }

    /// Returns `value` if no problem was recorded, and fails with the problems otherwise.
    pub(crate) fn or<T>(self, value: T) -> Result<T, Self> {
        if self.is_empty() { Ok(value) } else { Err(self) }
    }

    /// Fails with these problems, if there are any.
    pub(crate) fn unless_empty(problems: impl IntoIterator<Item = Problem>) -> Result<(), Self> {
        Self(problems.into_iter().collect()).or(())
    }

    /// Collects all the values, or else all the problems.
    pub(crate) fn gather<T, E: Into<Self>>(results: impl IntoIterator<Item = Result<T, E>>) -> Result<Vec<T>, Self> {
        let mut problems = Self::default();
        let values = results.into_iter().filter_map(|result| problems.keep(result)).collect();
        problems.or(values)
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self([problem].into())
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let messages: Vec<String> = self.iter().map(Problem::to_string).collect();
        f.write_str(&messages.join("\n"))
    }
}

impl std::error::Error for Problems {}

thread_local! {
    static DECODING: Cell<bool> = const { Cell::new(false) };
    static LAST_READ: Cell<PathBuf> = const { Cell::new(PathBuf::new()) };
}

/// Remembers the file that this thread reads, for the message in case it runs out of memory.
pub(crate) fn now_reading(path: &Path) {
    LAST_READ.set(path.to_owned());
}

/// Calls `report` with the file that this thread read last, or with the program's name if there is none.
pub(crate) fn with_last_read(report: impl FnOnce(&Path)) {
    // The path is missing if the thread has read nothing, or if its thread-local storage is already destroyed.
    match LAST_READ.try_with(Cell::take) {
        Ok(path) if !path.as_os_str().is_empty() => report(&path),
        _ => report(Path::new("pdchar")),
    }
}

/// Runs another crate's decoder of binary files, and turns its panic over a damaged file into a `Problem`.
pub(crate) fn decoding<T>(format: &str, decode: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = DECODING.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    DECODING.set(outer);
    outcome.unwrap_or_else(|_| Err(damaged(format, "its structure is inconsistent")))
}

/// Whether a panic on this thread is about to become a `Problem`.
pub(crate) fn is_decoding() -> bool {
    DECODING.get()
}

pub(crate) fn damaged(format: &str, detail: impl fmt::Display) -> Problem {
    Problem::new(format!("this {format} file is damaged or cut off ({detail})"), "export or copy it again")
}

/// Formats a user's text for a message: in quotation marks, on one line, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const MAX_CHARS: usize = 60;
    let mut shown: String = text.chars().take(MAX_CHARS).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(MAX_CHARS).is_some() {
        shown.push('…');
    }
    format!("\"{shown}\"")
}
