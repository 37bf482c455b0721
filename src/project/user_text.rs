//! The user's own text for a document's chapters, in Markdown.

use std::path::Path;

use super::chapters::ChapterName;
use super::paths::portable;
use super::table_loader::TableLoader;
use super::toml_reader::TomlValue;
use crate::names::{Named, named_enum};
use crate::problem::{Problem, Result};
use crate::table::{code_page_note, decode};
use crate::word::{PlaceholderTexts, WordBlock, from_markdown};

named_enum! {
    /// Where the user's text goes in its chapter. `Instead` removes pdchar's paragraphs, but nothing else.
    TextPlace { Start = "start", End = "end", Instead = "instead" }
}

#[derive(Debug)]
pub(crate) struct UserText {
    pub chapter: ChapterName,
    pub place: TextPlace,
    pub blocks: Vec<WordBlock>,
}

/// Reads a table with a key for each chapter. Only `chapters` are in the document.
pub(super) fn read(
    table: TomlValue,
    chapters: &[ChapterName],
    values: &PlaceholderTexts,
    tables: &mut TableLoader,
) -> Option<Vec<UserText>> {
    let section = table.section(&Vec::from_iter(chapters.iter().map(|chapter| chapter.name())))?;
    let text_of = |&chapter: &ChapterName| user_text(chapter, section.get(chapter.name())?, values, tables);
    Some(chapters.iter().filter_map(text_of).collect())
}

/// Reads `"text"` or `{ text = ..., place = ... }`.
fn user_text(
    chapter: ChapterName,
    value: TomlValue,
    values: &PlaceholderTexts,
    tables: &mut TableLoader,
) -> Option<UserText> {
    if !value.is_table() {
        return Some(UserText { chapter, place: TextPlace::Start, blocks: blocks(value, values, tables)? });
    }
    let section = value.section(&["text", "place"])?;
    let place = section.optional("place", TomlValue::choice)?.unwrap_or(TextPlace::Start);
    let text = section.need("text", "Markdown, or the name of a .md file")?;
    Some(UserText { chapter, place, blocks: blocks(text, values, tables)? })
}

/// The value is either the Markdown itself, or the name of its file.
fn blocks(value: TomlValue, values: &PlaceholderTexts, tables: &mut TableLoader) -> Option<Vec<WordBlock>> {
    let text = value.verbatim()?;
    let extension =
        Path::new(text).extension().filter(|_| !text.contains('\n')).map(|found| found.to_ascii_lowercase());
    match extension.as_ref().and_then(|extension| extension.to_str()) {
        Some("md" | "markdown" | "txt") => value.document.keep(from_file(&tables.resolve(text), values, tables)),
        Some("docx" | "doc" | "rtf" | "pdf" | "png" | "jpg" | "jpeg") if !text.contains(' ') => value
            .refuse("names a file that is not Markdown", "name a .md file; it shows a picture as ![Caption](file.png)"),
        _ => {
            let blocks = parse(&without_indent(text), &tables.folder.clone(), values, tables);
            // A line within the text is no line of the project file.
            let in_the_project = |problem: Problem| {
                if problem.file.is_some() { problem } else { value.locate(Problem { line: None, ..problem }) }
            };
            value.document.keep(blocks.map_err(in_the_project))
        }
    }
}

fn from_file(path: &Path, values: &PlaceholderTexts, tables: &mut TableLoader) -> Result<Vec<WordBlock>> {
    let in_the_file = |problem: Problem| problem.in_file(path.display());
    let bytes = tables.read_input(path)?;
    let decoded = decode(&bytes).map_err(in_the_file)?;
    if decoded.legacy {
        tables.report([code_page_note(&path.display().to_string())]);
    }
    parse(&decoded.text, path.parent().unwrap_or(Path::new("")), values, tables).map_err(in_the_file)
}

/// The paths of pictures are relative to `folder`.
fn parse(markdown: &str, folder: &Path, values: &PlaceholderTexts, tables: &mut TableLoader) -> Result<Vec<WordBlock>> {
    let markdown = markdown.replace("\r\n", "\n").replace('\r', "\n");
    let mut read_picture = |path: &str| tables.read_picture(&folder.join(portable(&path.replace("%20", " "))));
    let blocks = from_markdown(&markdown, values, &mut read_picture)?;
    if blocks.is_empty() {
        return Err(Problem::new("the text is empty", "write it, or remove its key"));
    }
    Ok(blocks)
}

/// Markdown would take a text that is indented as a whole for program code.
fn without_indent(text: &str) -> String {
    let indent_of = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let common = text.lines().filter(|line| !line.trim().is_empty()).map(indent_of).min().unwrap_or(0);
    Vec::from_iter(text.lines().map(|line| &line[common.min(indent_of(line))..])).join("\n")
}
