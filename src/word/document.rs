//! The content of a document, without its layout.

use super::picture::Picture;
use super::styles::Style;

pub(crate) struct WordDocument {
    /// The cover is left out if the template has one.
    pub cover: Vec<WordBlock>,
    pub body: Vec<WordBlock>,
    /// The notice says why the document may not be filed. With a notice, every page says DRAFT.
    pub draft_notice: Option<String>,
    pub placeholder_values: PlaceholderTexts,
    /// The file's properties name this title and author, in place of the template's.
    pub title: String,
    pub author: String,
}

/// The name of each placeholder, and the text that replaces it.
pub(crate) type PlaceholderTexts = Vec<(String, Inline)>;

#[derive(Clone, Debug)]
pub(crate) enum WordBlock {
    /// The `name` is not printed. It identifies the chapter, whatever its title.
    Heading {
        level: HeadingLevel,
        name: &'static str,
        title: String,
    },
    Paragraph(Style, RichText),
    /// The `depth` counts from 0. A further paragraph of an item has an empty `marker`.
    ListItem {
        depth: usize,
        marker: String,
        text: RichText,
    },
    Equation {
        label: String,
        formula: RichText,
    },
    Table(WordTable),
    Figure(WordFigure),
}

impl WordBlock {
    /// Returns the label of an equation, a table or a figure.
    pub(super) fn label(&self) -> Option<&str> {
        match self {
            Self::Table(WordTable { label, .. }) | Self::Figure(WordFigure { label, .. }) => Some(label),
            Self::Equation { label, .. } => Some(label),
            Self::Heading { .. } | Self::Paragraph(..) | Self::ListItem { .. } => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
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
    Emphasized(String, Emphasis),
    /// A blank names a value that the user has not given. It is highlighted, so that it is not filed by oversight.
    Blank(String),
    /// A cross-reference to the block with this label. It prints as "Table 3", "Figure 1" or "(2)".
    Reference(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Emphasis {
    pub is_bold: bool,
    pub is_italic: bool,
    pub is_code: bool,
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
        match self {
            Self::Plain(text) | Self::Superscript(text) | Self::Emphasized(text, _) => text,
            Self::Blank(text) | Self::Reference(text) => text,
        }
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

#[derive(Clone, Debug)]
pub(crate) struct WordCell {
    pub content: Inline,
    pub is_highlighted: bool,
}

impl<T: Into<Inline>> From<T> for WordCell {
    fn from(content: T) -> Self {
        Self { content: content.into(), is_highlighted: false }
    }
}

#[derive(Clone, Debug, Default)]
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

#[derive(Clone, Debug)]
pub(crate) struct WordFigure {
    pub label: String,
    /// A figure without a caption has no number.
    pub caption: Option<RichText>,
    /// Several pictures stand side by side.
    pub pictures: Vec<Picture>,
    pub max_height_cm: f64,
}

impl WordFigure {
    /// Returns a figure of a user's picture, of which two fit on a page. A missing caption is a blank.
    pub fn of_the_user(label: String, picture: Picture, caption: Option<String>) -> Self {
        let caption = Some(vec![Inline::text_or_blank(caption, "Caption")]);
        Self { label, caption, pictures: vec![picture], max_height_cm: 10.0 }
    }
}

pub(super) fn plain_text(text: &RichText) -> String {
    text.iter().map(Inline::text).collect()
}
