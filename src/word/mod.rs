//! Word documents: a laboratory's template is read and checked, and content is written into it.
//!
//! The XML is edited in place. The crates that model a whole document drop what they do not know of a template.

// What goes into a document.
mod content;
mod picture;

// The file.
mod package;
mod xml;

// The template.
mod layout;
mod placeholders;
mod styles;
mod template;

// From content to XML.
mod body;
mod columns;
mod contents;
mod margins;
mod numbering;
mod runs;
mod table;
mod write;

pub(crate) use content::{Block, Cell, Document, Figure, Level, Span, Table, Text, text};
pub(crate) use picture::Picture;
pub(crate) use styles::Style;
pub(crate) use template::Template;
pub(crate) use write::write;

#[cfg(test)]
mod tests;
