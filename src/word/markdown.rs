//! Turns the user's Markdown into blocks. What Markdown would take for HTML stays text.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, TextMergeWithOffset};

use super::document::{
    Emphasis, Inline, PlaceholderTexts, RichText, WordBlock, WordCell, WordFigure, WordTable, plain_text,
};
use super::picture::Picture;
use super::placeholders::{check_text, filled};
use super::styles::Style;
use crate::problem::{Problem, Result};

/// A paragraph that starts so is the caption of the table that follows it, as in Pandoc's Markdown.
const TABLE_CAPTION: &str = "Table: ";

/// Reads the picture at the path that the text gives.
pub(crate) type PictureReader<'a> = &'a mut dyn FnMut(&str) -> Result<Picture>;

struct MarkdownReader<'a> {
    values: &'a PlaceholderTexts,
    read_picture: PictureReader<'a>,
    blocks: Vec<WordBlock>,
    /// The paragraph, the cell or the caption that is being read.
    text: RichText,
    emphasis: Emphasis,
    /// Each open list has its next number, or `None` if it has bullets.
    lists: Vec<Option<u64>>,
    /// The number or bullet of an item whose text has not been written yet.
    marker: String,
    /// The address of each open link or picture.
    addresses: Vec<String>,
    table: Option<WordTable>,
}

/// A problem with the text has the line within it, counted from 1.
pub(crate) fn from_markdown<'a>(
    markdown: &str,
    values: &'a PlaceholderTexts,
    read_picture: PictureReader<'a>,
) -> Result<Vec<WordBlock>> {
    let mut reader = MarkdownReader {
        values,
        read_picture,
        blocks: Vec::new(),
        text: Vec::new(),
        emphasis: Emphasis::default(),
        lists: Vec::new(),
        marker: String::new(),
        addresses: Vec::new(),
        table: None,
    };
    let parser = Parser::new_ext(markdown, Options::ENABLE_TABLES);
    // Markdown hides a line such as `[1]: IEC`, which the user may have meant as a note.
    let mut hidden = Vec::from_iter(parser.reference_definitions().iter().map(|(_, link)| link.span.clone()));
    hidden.sort_by_key(|span| span.start);
    for (event, range) in TextMergeWithOffset::new(parser.into_offset_iter()) {
        let line = || 1 + markdown[..range.start].matches('\n').count();
        let check = match &event {
            Event::Start(Tag::Table(columns)) => check_cells(&markdown[range.clone()], columns.len()),
            _ => Ok(()),
        };
        let read = check.and_then(|()| reader.read(event));
        read.map_err(|problem| if problem.file.is_some() { problem } else { problem.at_line(line()) })?;
    }
    reader.blocks.extend(hidden.into_iter().map(|span| WordBlock::Paragraph(Style::Body, vec![markdown[span].into()])));
    Ok(reader.blocks)
}

/// Markdown would drop the cells of a row that has more than the header.
fn check_cells(table: &str, columns: usize) -> Result<()> {
    let cells = |row: &str| row.replace("\\|", "").trim_matches(['|', ' ', '>']).split('|').count();
    if table.lines().any(|row| cells(row) > columns) {
        return Err(Problem::new("a row of this table has more cells than its header", "write a | in a cell as \\|"));
    }
    Ok(())
}

impl MarkdownReader<'_> {
    fn read(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Start(tag) => self.start(tag),
            Event::End(tag) => self.end(tag)?,
            Event::Text(text) | Event::Html(text) | Event::InlineHtml(text) => {
                for line in text.split_inclusive('\n') {
                    self.add(line.trim_end_matches(['\n', '\r']), self.emphasis)?;
                    if line.ends_with('\n') {
                        self.end_paragraph();
                    }
                }
            }
            Event::Code(text) => self.add(&text, Emphasis { is_code: true, ..self.emphasis })?,
            Event::SoftBreak => self.add(" ", self.emphasis)?,
            // The other events need options that are not set.
            _ => self.end_paragraph(),
        }
        Ok(())
    }

    /// Code is printed as it is written, placeholders included.
    fn add(&mut self, text: &str, emphasis: Emphasis) -> Result<()> {
        let pieces = if emphasis.is_code {
            vec![text.into()]
        } else {
            check_text(text, self.values)?;
            filled(text, self.values)
        };
        self.text.extend(pieces.into_iter().map(|piece| match piece {
            Inline::Plain(text) => Inline::Emphasized(text, emphasis),
            blank => blank,
        }));
        Ok(())
    }

    fn start(&mut self, tag: Tag) {
        match tag {
            Tag::Emphasis => self.emphasis.is_italic = true,
            Tag::Strong => self.emphasis.is_bold = true,
            Tag::Link { dest_url, .. } => self.addresses.push(dest_url.into_string()),
            Tag::Image { dest_url, .. } => {
                self.end_paragraph();
                self.addresses.push(dest_url.into_string());
            }
            Tag::CodeBlock(_) => {
                self.end_paragraph();
                self.emphasis.is_code = true;
            }
            Tag::List(first_number) => {
                self.end_paragraph();
                self.lists.push(first_number);
            }
            Tag::Item => self.start_item(),
            Tag::Table(_) => {
                self.end_paragraph();
                self.table = Some(WordTable { caption: self.take_table_caption(), ..WordTable::default() });
            }
            Tag::TableHead | Tag::TableRow => self.table.iter_mut().for_each(|table| table.rows.push(Vec::new())),
            _ => self.end_paragraph(),
        }
    }

    fn start_item(&mut self) {
        let Some(Some(number)) = self.lists.last_mut() else { return self.marker = "•".to_owned() };
        self.marker = format!("{number}.");
        *number += 1;
    }

    fn end(&mut self, tag: TagEnd) -> Result<()> {
        match tag {
            TagEnd::Emphasis => self.emphasis.is_italic = false,
            TagEnd::Strong => self.emphasis.is_bold = false,
            TagEnd::Link => self.end_link()?,
            TagEnd::Image => self.end_picture()?,
            TagEnd::Heading(_) => self.blocks.push(WordBlock::Paragraph(Style::Subheading, self.text.split_off(0))),
            TagEnd::CodeBlock => {
                self.end_paragraph();
                self.emphasis.is_code = false;
            }
            TagEnd::List(_) => drop(self.lists.pop()),
            TagEnd::TableCell => self.end_cell(),
            TagEnd::Table => self.end_table(),
            _ => self.end_paragraph(),
        }
        Ok(())
    }

    /// Within a table, the text goes on to the end of its cell.
    fn end_paragraph(&mut self) {
        if self.table.is_some() {
            return;
        }
        let text = std::mem::take(&mut self.text);
        if plain_text(&text).trim().is_empty() {
            return;
        }
        self.blocks.push(match self.lists.len().checked_sub(1) {
            Some(depth) => WordBlock::ListItem { depth, marker: std::mem::take(&mut self.marker), text },
            None => WordBlock::Paragraph(Style::Body, text),
        });
    }

    /// A filed document is read on paper too, so a link prints its address.
    fn end_link(&mut self) -> Result<()> {
        let address = self.addresses.pop().filter(|address| !plain_text(&self.text).ends_with(address));
        address.map_or(Ok(()), |address| self.add(&format!(" ({address})"), self.emphasis))
    }

    fn end_picture(&mut self) -> Result<()> {
        if self.table.is_some() {
            return Err(Problem::new("a table's cell holds a picture", "put the picture before or after the table"));
        }
        let picture = (self.read_picture)(&self.addresses.pop().unwrap_or_default())?;
        let mut figure = WordFigure::of_the_user(String::new(), picture, None);
        if !self.text.is_empty() {
            figure.caption = Some(std::mem::take(&mut self.text));
        }
        self.blocks.push(WordBlock::Figure(figure));
        Ok(())
    }

    fn take_table_caption(&mut self) -> Option<String> {
        let Some(WordBlock::Paragraph(Style::Body, text)) = self.blocks.last() else { return None };
        let caption = plain_text(text).strip_prefix(TABLE_CAPTION)?.to_owned();
        self.blocks.pop();
        Some(caption)
    }

    fn end_cell(&mut self) {
        let text = std::mem::take(&mut self.text);
        let has_a_blank = text.iter().any(|piece| matches!(piece, Inline::Blank(_)));
        let content = if has_a_blank { Inline::Blank(plain_text(&text)) } else { plain_text(&text).into() };
        if let Some(row) = self.table.as_mut().and_then(|table| table.rows.last_mut()) {
            row.push(WordCell::from(content));
        }
    }

    fn end_table(&mut self) {
        let Some(mut table) = self.table.take() else { return };
        table.headings = table.rows.remove(0).iter().map(|cell| cell.content.text().to_owned()).collect();
        self.blocks.push(WordBlock::Table(table));
    }
}
