//! What a document says, without its layout.

use super::picture::Picture;
use super::styles::Style;

pub(crate) struct Document {
    /// Left out where the template has a cover of its own.
    pub cover: Vec<Block>,
    pub body: Vec<Block>,
    /// Why it may not be filed. Every page then says DRAFT.
    pub draft: Option<String>,
    /// What stands in for each of the template's placeholders.
    pub fillings: Vec<(&'static str, Span)>,
}

pub(crate) enum Block {
    Heading(Level, String),
    Paragraph(Style, Text),
    Equation { label: String, formula: Text },
    Table(Table),
    Figure(Figure),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Level {
    Chapter,
    Section,
    Appendix,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Span {
    Plain(String),
    Exponent(String),
    /// Names what the user has not given. It is marked, so that it is not filed by oversight.
    Blank(String),
    /// "Table 3", "Figure 1" or "(2)", for whatever has this label.
    Reference(String),
}

pub(crate) type Text = Vec<Span>;

/// A `Text` of strings and spans.
macro_rules! text {
    ($($part:expr),* $(,)?) => { vec![$($crate::word::Span::from($part)),*] };
}
pub(crate) use text;

impl Span {
    pub fn to(label: &str) -> Self {
        Self::Reference(label.to_owned())
    }

    pub fn blank(what: &str) -> Self {
        Self::Blank(format!("[{what}]"))
    }

    pub fn given_or_blank(given: Option<impl Into<String>>, what: &str) -> Self {
        match given {
            Some(text) => Self::Plain(text.into()),
            None => Self::blank(what),
        }
    }

    /// But for a reference, whose words are known only in a document.
    pub(super) fn words(&self) -> &str {
        let (Self::Plain(words) | Self::Exponent(words) | Self::Blank(words) | Self::Reference(words)) = self;
        words
    }
}

impl From<&str> for Span {
    fn from(text: &str) -> Self {
        Self::Plain(text.to_owned())
    }
}

impl From<String> for Span {
    fn from(text: String) -> Self {
        Self::Plain(text)
    }
}

#[derive(Clone)]
pub(crate) struct Cell {
    pub content: Span,
    pub is_marked: bool,
}

impl<T: Into<Span>> From<T> for Cell {
    fn from(content: T) -> Self {
        Self { content: content.into(), is_marked: false }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Table {
    /// What references name it by; it may be empty.
    pub label: String,
    /// A table without one has no number either.
    pub caption: Option<String>,
    /// A table of names and values has none.
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// Its rows may continue beside themselves, where the page is wide enough.
    pub may_fold: bool,
    /// Its rows have room for handwriting.
    pub is_signed: bool,
}

pub(crate) struct Figure {
    pub label: String,
    /// A figure without one has no number either.
    pub caption: Option<Span>,
    pub picture: Picture,
    pub tallest_cm: f64,
}
