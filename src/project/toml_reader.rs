//! Reads typed values from a TOML document. Each mistake is recorded with its line, and the reading goes on.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

use glam::DVec3;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::names::{Named, nearest};
use crate::problem::{Problem, Problems, Result, quoted};

const BACKSLASHES: &str = "write paths with / or in single quotes: between double quotes a backslash starts an escape";

/// Where these keys belong. To advise removing one that is misplaced could raise the limits.
const HOMES: [(&str, &str); 10] = [
    ("share_pct", "to a table headed [pd.part1]"),
    ("other_radios", "to a table headed [pd.part1]"),
    ("backoff", "to a table headed [[pd.backoff]], whose keys say where it holds"),
    ("housing", "to a table headed [pd.housing]"),
    ("position_mm", "to the module's table, [pd.modules.NAME]"),
    ("regime", "directly under [pd], above the next heading"),
    ("regimes", "to a table headed [pd.regimes.NAME]"),
    ("total_uncertainty_db", "directly under [pd], a band, a module or [sar]"),
    ("txagc_uncertainty_db", "directly under [pd], a band or a module"),
    ("design_target_w_m2", "directly under [pd], a band or a module"),
];

/// A parsed TOML file, with the problems that have been found in it so far.
pub(super) struct TomlDocument<'a> {
    pub file: String,
    text: &'a str,
    root: Spanned<DeValue<'a>>,
    problems: RefCell<Problems>,
}

/// Collects the results, or returns `None` if any is missing. Unlike `collect`, it does not stop at the first
/// `None`, so that every reader records its mistakes.
pub(super) fn all_or_none<T, C: FromIterator<T>>(results: impl Iterator<Item = Option<T>>) -> Option<C> {
    Vec::from_iter(results).into_iter().collect()
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Returns the likeliest remedy for a line that is not valid TOML.
fn syntax_remedy(source: &str, message: &str) -> &'static str {
    let has_decimal_comma = source.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']));
    if message.starts_with("duplicate key") {
        "keep one of the two, or give it another name"
    } else if source.contains('\\') {
        BACKSLASHES
    } else if source.contains(['“', '”', '‘', '’']) {
        "use straight quotation marks"
    } else if source.contains(['\u{2212}', '–', '\u{A0}']) {
        "use the plain minus sign and plain spaces"
    } else if source.trim_start().starts_with("[pd.") {
        "close the brackets, and quote a name with spaces or other than English letters: [pd.states.\"on table\"]"
    } else if has_decimal_comma {
        "write numbers with a decimal point"
    } else {
        "correct the line: text goes in quotation marks, and numbers have no unit"
    }
}

/// Returns the first error of each line, since the others follow from it.
fn syntax_problems(file: &str, text: &str, errors: &[toml::de::Error]) -> Vec<Problem> {
    let mut first_by_line = BTreeMap::new();
    for error in errors {
        let line = error.span().map_or(1, |span| line_at(text, span.start));
        first_by_line.entry(line).or_insert(error.message());
    }
    let mut problems = Vec::new();
    for (line, message) in first_by_line {
        // An error at the very end lies on the empty line after the last.
        let source = text.lines().nth(line - 1).unwrap_or("");
        let cause = format!("{} is not valid TOML: {message}", quoted(source.trim()));
        problems.push(Problem::new(cause, syntax_remedy(source, message)).in_file(file).at_line(line));
    }
    problems
}

impl<'a> TomlDocument<'a> {
    pub fn parse(path: &Path, text: &'a str) -> Result<Self, Problems> {
        let file = path.display().to_string();
        let (table, errors) = DeTable::parse_recoverable(text);
        Problems::unless_empty(syntax_problems(&file, text, &errors))?;
        let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        Ok(Self { file, text, root, problems: RefCell::default() })
    }

    pub fn root(&'a self, keys: &[&str]) -> Option<TomlSection<'a>> {
        TomlValue { document: self, key: "the project", value: &self.root }.section(keys)
    }

    pub fn report(&self, problem: Problem) {
        self.problems.borrow_mut().push(problem);
    }

    pub fn keep<T>(&self, result: Result<T, impl Into<Problems>>) -> Option<T> {
        self.problems.borrow_mut().keep(result)
    }

    pub fn has_problems(&self) -> bool {
        !self.problems.borrow().is_empty()
    }

    pub fn finish(&self) -> Result<(), Problems> {
        self.problems.take().or(())
    }
}

/// A value with its key. A method that returns `None` has recorded the reason as a problem of the document.
#[derive(Clone, Copy)]
pub(super) struct TomlValue<'a> {
    pub document: &'a TomlDocument<'a>,
    pub key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> TomlValue<'a> {
    pub fn line(self) -> usize {
        line_at(self.document.text, self.value.span().start)
    }

    /// Returns a place such as `device.toml, line 12`.
    pub fn place(self) -> String {
        format!("{}, line {}", self.document.file, self.line())
    }

    pub fn locate(self, problem: Problem) -> Problem {
        problem.in_file(&self.document.file).at_line(self.line())
    }

    /// Records a problem with this value. `complaint` continues a sentence that begins with the key.
    pub fn refuse<T>(self, complaint: impl Display, remedy: impl Into<String>) -> Option<T> {
        self.keep(Err(Problem::new(format!("{} {complaint}", self.key), remedy)))
    }

    pub fn keep<T>(self, result: Result<T>) -> Option<T> {
        self.document.keep(result.map_err(|problem| self.locate(problem)))
    }

    fn refuse_type<T>(self, expected: &str, example: &str) -> Option<T> {
        let complaint = format!("must be {expected}, but is of type {}", self.value.get_ref().type_str());
        self.refuse(complaint, format!("write it as in {example}"))
    }

    /// Returns this value under another key, for a message that its own key would leave unclear.
    pub fn renamed(self, key: &'a str) -> Self {
        Self { key, ..self }
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    pub fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    pub fn text(self) -> Option<&'a str> {
        match self.value.get_ref() {
            DeValue::String(text) if text.contains(char::is_control) => {
                self.refuse("holds a control character", BACKSLASHES)
            }
            DeValue::String(text) if text.trim().is_empty() => self.refuse("is empty", "give a value"),
            DeValue::String(text) => Some(text.trim()),
            _ => self.refuse_type("text", "\"...\""),
        }
    }

    /// Reads text that may run over several lines, and joins them into one.
    pub fn prose(self) -> Option<String> {
        Some(self.paragraphs()?.join(" "))
    }

    /// Reads text that may run over several lines. An empty line ends a paragraph.
    pub fn paragraphs(self) -> Option<Vec<String>> {
        let Some(text) = self.multiline_text() else {
            return Some(vec![self.text()?.to_owned()]);
        };
        let is_space = |c: char| c.is_whitespace() || c.is_control();
        let words = |line| str::split(line, is_space).filter(|word| !word.is_empty());
        let lines: Vec<Vec<&str>> = text.lines().map(|line| words(line).collect()).collect();
        let paragraphs = lines.split(Vec::is_empty).filter(|lines| !lines.is_empty());
        Some(paragraphs.map(|lines| lines.concat().join(" ")).collect())
    }

    /// Reads text with its lines as they are.
    pub fn verbatim(self) -> Option<&'a str> {
        self.multiline_text().or_else(|| self.text())
    }

    fn multiline_text(self) -> Option<&'a str> {
        self.value.get_ref().as_str().filter(|text| text.contains('\n') && !text.trim().is_empty())
    }

    /// Reads text to be printed. A date or a number without quotation marks keeps its spelling: 1.10 is not 1.1.
    pub fn as_written(self) -> Option<String> {
        match self.value.get_ref() {
            DeValue::Integer(_) | DeValue::Float(_) | DeValue::Datetime(_) => {
                Some(self.document.text[self.value.span()].to_owned())
            }
            _ => self.prose(),
        }
    }

    /// Reads text, or an integer that serves as a name.
    pub fn name(self) -> Option<&'a str> {
        match self.value.get_ref() {
            DeValue::Integer(integer) => Some(integer.as_str()),
            _ => self.text(),
        }
    }

    pub fn number(self) -> Option<f64> {
        let number = match self.value.get_ref() {
            DeValue::Integer(digits) => i64::from_str_radix(digits.as_str(), digits.radix()).ok().map(|n| n as f64),
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => return self.refuse_type("a number", "2.5, without quotation marks or a unit"),
        };
        let finite = number.filter(|number| number.is_finite());
        finite.or_else(|| self.refuse("is not a finite number", "give a plain number"))
    }

    pub fn within(self, range: RangeInclusive<f64>) -> Option<f64> {
        let number = self.number()?;
        if range.contains(&number) {
            return Some(number);
        }
        let complaint = format!("is {number}, outside {} to {}", range.start(), range.end());
        self.refuse(complaint, "check the value and its unit")
    }

    /// Reads a position or a direction.
    pub fn vector(self) -> Option<DVec3> {
        // No device is this large, and a product of larger numbers could overflow.
        const COMPONENTS: RangeInclusive<f64> = -1e6..=1e6;
        let [x, y, z] = self.items()[..] else {
            return self.refuse("is not a list of three numbers", "give x, y and z, as in [0, 24.5, -4]");
        };
        Some(DVec3::new(x.within(COMPONENTS)?, y.within(COMPONENTS)?, z.within(COMPONENTS)?))
    }

    pub fn flag(self) -> Option<bool> {
        let flag = self.value.get_ref().as_bool();
        flag.or_else(|| self.refuse_type("true or false", "true, without quotation marks"))
    }

    pub fn parsed<T: FromStr<Err = String>>(self) -> Option<T> {
        let text = self.text()?;
        match text.parse() {
            Ok(value) => Some(value),
            Err(remedy) => self.refuse(format!("is {}", quoted(text)), remedy),
        }
    }

    /// Reads the name of an enum's variant, in any letter case.
    pub fn choice<T: Named>(self) -> Option<T> {
        let text = self.text()?;
        if let Some(&variant) = T::ALL.iter().find(|variant| variant.name().eq_ignore_ascii_case(text)) {
            return Some(variant);
        }
        let names: Vec<&str> = T::ALL.iter().map(|variant| variant.name()).collect();
        self.refuse(format!("is {}, which is unknown", quoted(text)), format!("write one of {}", names.join(", ")))
    }

    /// Returns the items of a list. Any other value counts as a list of one.
    pub fn items(self) -> Vec<Self> {
        match self.value.get_ref() {
            DeValue::Array(items) => items.iter().map(|value| Self { value, ..self }).collect(),
            _ => vec![self],
        }
    }

    pub fn names(self) -> Vec<String> {
        self.items().into_iter().filter_map(Self::name).map(str::to_owned).collect()
    }

    /// Reads a table whose keys the user chooses, and returns its entries in the order written.
    pub fn entries(self) -> Option<Vec<Self>> {
        let DeValue::Table(table) = self.value.get_ref() else {
            return self.refuse_type("a table", "[section] or { key = value }");
        };
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        Some(entries.into_iter().map(|(key, value)| Self { key: key.get_ref(), value, ..self }).collect())
    }

    /// Reads each entry of a table that must not be empty.
    pub fn read_entries<T, C: FromIterator<T>>(self, read: impl FnMut(Self) -> Option<T>) -> Option<C> {
        let entries = self.entries()?;
        if entries.is_empty() {
            return self.refuse("is empty", "list at least one");
        }
        all_or_none(entries.into_iter().map(read))
    }

    /// Reads a table that may have only these keys.
    pub fn section(self, keys: &[&str]) -> Option<TomlSection<'a>> {
        let entries = self.entries()?;
        for unknown in entries.iter().filter(|entry| !keys.contains(&entry.key)) {
            let home = HOMES.iter().find(|(key, _)| *key == unknown.key);
            let remedy = match (home, nearest(unknown.key, keys.iter().copied())) {
                (Some((_, home)), _) => format!("move it {home}"),
                (None, Some(key)) => format!("did you mean {key}?"),
                (None, None) => format!("remove it; the keys here are {}", keys.join(", ")),
            };
            unknown.refuse::<()>(format!("is an unknown key in {}", self.key), remedy);
        }
        Some(TomlSection { value: self, entries })
    }
}

/// A TOML table whose keys have been checked against those that it may have.
pub(super) struct TomlSection<'a> {
    pub value: TomlValue<'a>,
    entries: Vec<TomlValue<'a>>,
}

impl<'a> TomlSection<'a> {
    pub fn get(&self, key: &str) -> Option<TomlValue<'a>> {
        self.entries.iter().copied().find(|entry| entry.key == key)
    }

    /// Reads a key that may be left out. The outer `None` means that the key is given, but has a mistake.
    pub fn optional<T>(&self, key: &str, read: impl FnOnce(TomlValue<'a>) -> Option<T>) -> Option<Option<T>> {
        self.get(key).map_or(Some(None), |value| read(value).map(Some))
    }

    /// Reads a list of names, which is empty if the key is left out.
    pub fn names(&self, key: &str) -> Vec<String> {
        self.get(key).map_or_else(Vec::new, TomlValue::names)
    }

    /// Returns a value that must be given. `meaning` tells the user what to give.
    pub fn need(&self, key: &str, meaning: &str) -> Option<TomlValue<'a>> {
        self.get(key).or_else(|| self.value.refuse(format!("lacks {key}"), format!("add {key}: {meaning}")))
    }
}
