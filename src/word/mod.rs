//! Writes Word documents into a laboratory's template, which is first read and checked.
//!
//! The template's XML is edited in place, since the crates that model a whole document drop what they do not know.

// These modules describe a document's content.
mod document;
mod markdown;
mod picture;

// These modules read and edit a .docx file.
mod package;
mod xml;

// These modules interpret a template.
mod fields;
mod placeholders;
mod styles;
mod template;
mod template_headings;
mod template_layout;

// These modules turn content into XML.
mod body;
mod headers_footers;
mod numbering;
mod properties;
mod runs;
mod table;
mod table_layout;
mod template_numbers;
mod toc;
mod write;

pub(crate) use document::{
    HeadingLevel, Inline, PlaceholderTexts, RichText, WordBlock, WordCell, WordDocument, WordFigure, WordTable, text,
};
pub(crate) use markdown::from_markdown;
pub(crate) use picture::Picture;
pub(crate) use placeholders::REPORT_MARKER;
pub(crate) use styles::Style;
pub(crate) use template::WordTemplate;
pub(crate) use write::write;

#[cfg(test)]
mod tests;
