//! The content of a document, without its layout.

use super::picture::Picture;
use super::styles::Style;

pub(crate) struct WordDocument {
    /// The cover is left out if the template has one.
    pub cover: Vec<WordBlock>,
    pub body: Vec<WordBlock>,
    /// The notice says why the document may not be filed. With a notice, every page says DRAFT.
    pub draft_notice: Option<String>,
    /// The name of each placeholder that a template may have, and the text that replaces it.
    pub placeholder_values: Vec<(&'static str, Inline)>,
}

pub(crate) enum WordBlock {
    Heading(HeadingLevel, String),
    Paragraph(Style, RichText),
    Equation { label: String, formula: RichText },
    Table(WordTable),
    Figure(WordFigure),
}

impl WordBlock {
    /// Returns the label of an equation, a table or a figure.
    pub(super) fn label(&self) -> Option<&str> {
        match self {
            Self::Table(WordTable { label, .. }) | Self::Figure(WordFigure { label, .. }) => Some(label),
            Self::Equation { label, .. } => Some(label),
            Self::Heading(..) | Self::Paragraph(..) => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum HeadingLevel {
    Chapter,
    Section,
    Appendix,
}

/// A piece of a paragraph, or the content of a table cell.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Inline {
    Plain(String),
    Superscript(String),
    /// A blank names a value that the user has not given. It is highlighted, so that it is not filed by oversight.
    Blank(String),
    /// A cross-reference to the block with this label. It prints as "Table 3", "Figure 1" or "(2)".
    Reference(String),
}

pub(crate) type RichText = Vec<Inline>;

/// Builds a `RichText` from strings and `Inline`s.
macro_rules! text {
    ($($part:expr),* $(,)?) => { vec![$($crate::word::Inline::from($part)),*] };
}
pub(crate) use text;

impl Inline {
    pub fn reference(label: &str) -> Self {
        Self::Reference(label.to_owned())
    }

    pub fn blank(what: &str) -> Self {
        Self::Blank(format!("[{what}]"))
    }

    pub fn text_or_blank(given: Option<impl Into<String>>, what: &str) -> Self {
        match given {
            Some(text) => Self::Plain(text.into()),
            None => Self::blank(what),
        }
    }

    /// Returns the text. A cross-reference gives its label, since only the whole document determines its number.
    pub(super) fn text(&self) -> &str {
        let (Self::Plain(text) | Self::Superscript(text) | Self::Blank(text) | Self::Reference(text)) = self;
        text
    }
}

impl From<&str> for Inline {
    fn from(text: &str) -> Self {
        Self::Plain(text.to_owned())
    }
}

impl From<String> for Inline {
    fn from(text: String) -> Self {
        Self::Plain(text)
    }
}

#[derive(Clone)]
pub(crate) struct WordCell {
    pub content: Inline,
    pub is_highlighted: bool,
}

impl<T: Into<Inline>> From<T> for WordCell {
    fn from(content: T) -> Self {
        Self { content: content.into(), is_highlighted: false }
    }
}

#[derive(Clone, Default)]
pub(crate) struct WordTable {
    /// Cross-references name the table by this label. It may be empty.
    pub label: String,
    /// A table without a caption has no number.
    pub caption: Option<String>,
    /// A table of names and values has no headings.
    pub headings: Vec<String>,
    pub rows: Vec<Vec<WordCell>>,
    /// Whether the rows may wrap into several panels side by side, if the page is wide enough.
    pub may_wrap: bool,
    /// Whether the rows are tall enough for handwriting.
    pub has_signature_rows: bool,
}

pub(crate) struct WordFigure {
    pub label: String,
    /// A figure without a caption has no number.
    pub caption: Option<Inline>,
    pub picture: Picture,
    pub max_height_cm: f64,
}
