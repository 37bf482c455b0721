//! Builds the headings, paragraphs, tables and figures of a Word document.

use super::phrases::NO_VALUE;
use crate::names::Named;
use crate::problem::Result;
use crate::project::ChapterName;
use crate::report::figures::ReportFigure;
use crate::word::{HeadingLevel, Inline, Picture, RichText, Style, WordBlock, WordCell, WordFigure, WordTable, text};

/// Two charts of this height fit on a page, with their text.
const CHART_HEIGHT_CM: f64 = 8.5;

fn headed(level: HeadingLevel, name: ChapterName, title: &str, content: Vec<WordBlock>) -> Vec<WordBlock> {
    let heading = WordBlock::Heading { level, name: name.name(), title: title.to_owned() };
    std::iter::once(heading).chain(content).collect()
}

pub(crate) fn chapter(name: ChapterName, title: &str, content: Vec<WordBlock>) -> Vec<WordBlock> {
    headed(HeadingLevel::Chapter, name, title, content)
}

pub(crate) fn section(name: ChapterName, title: &str, content: Vec<WordBlock>) -> Vec<WordBlock> {
    headed(HeadingLevel::Section, name, title, content)
}

pub(crate) fn appendix(name: ChapterName, title: &str, content: Vec<WordBlock>) -> Vec<WordBlock> {
    headed(HeadingLevel::Appendix, name, title, content)
}

pub(crate) fn paragraph(text: RichText) -> WordBlock {
    WordBlock::Paragraph(Style::Body, text)
}

pub(crate) fn plain(text: impl Into<Inline>) -> WordBlock {
    paragraph(text![text.into()])
}

/// Returns a paragraph that starts with the number of the table or figure with this label, and goes on with `rest`.
pub(crate) fn introduction(label: &str, rest: &str) -> WordBlock {
    paragraph(text![Inline::reference(label), rest])
}

/// Returns a paragraph with `Table 3`, `Table 3 and Table 4` or `Table 3 to Table 8` between two texts.
pub(crate) fn with_references(before: &str, labels: &[String], after: &str) -> WordBlock {
    paragraph(match labels {
        [] => text![before, after],
        [only] => text![before, Inline::reference(only), after],
        [first, second] => text![before, Inline::reference(first), " and ", Inline::reference(second), after],
        [first, .., last] => text![before, Inline::reference(first), " to ", Inline::reference(last), after],
    })
}

/// Returns the labels of a series of tables or figures.
pub(crate) fn numbered_labels(kind: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{kind} {index}")).collect()
}

pub(crate) fn picture(figure: &ReportFigure) -> Result<Picture> {
    let image = figure.image()?;
    Ok(Picture::from_png(image.bytes()?, image.width, image.height))
}

pub(crate) fn figure(figure: &ReportFigure, label: String, caption: &str, max_height_cm: f64) -> Result<WordBlock> {
    let pictures = vec![picture(figure)?];
    Ok(WordBlock::Figure(WordFigure { label, caption: Some(text![caption]), pictures, max_height_cm }))
}

/// Returns a chart under a sentence that starts with the chart's number, and goes on with `shows`.
pub(crate) fn chart(chart: &ReportFigure, caption: &str, shows: &str) -> Result<[WordBlock; 2]> {
    let label = format!("plot {}", chart.file_stem);
    Ok([introduction(&label, shows), figure(chart, label, caption, CHART_HEIGHT_CM)?])
}

/// Builds a table with a row per item, one column at a time.
pub(crate) struct TableBuilder<T> {
    items: Vec<T>,
    table: WordTable,
}

impl<T> TableBuilder<T> {
    pub fn new(label: impl Into<String>, caption: impl Into<String>, items: impl IntoIterator<Item = T>) -> Self {
        let items: Vec<T> = items.into_iter().collect();
        let rows = vec![Vec::new(); items.len()];
        let table = WordTable { label: label.into(), caption: Some(caption.into()), rows, ..WordTable::default() };
        Self { items, table }
    }

    /// Adds a column, unless it has no value in any row.
    pub fn column<C: Into<WordCell>>(mut self, heading: impl Into<String>, cell: impl Fn(&T) -> C) -> Self {
        let cells: Vec<WordCell> = self.items.iter().map(|item| cell(item).into()).collect();
        let has_no_value = |cell: &WordCell| cell.content == "".into() || cell.content == NO_VALUE.into();
        if !cells.iter().all(has_no_value) {
            self.table.headings.push(heading.into());
            for (row, cell) in self.table.rows.iter_mut().zip(cells) {
                row.push(cell);
            }
        }
        self
    }

    pub fn build(self) -> WordBlock {
        WordBlock::Table(self.table)
    }

    /// Builds a table whose rows may wrap into panels side by side.
    pub fn build_wrapping(self) -> WordBlock {
        WordBlock::Table(WordTable { may_wrap: true, ..self.table })
    }
}

pub(crate) fn highlighted_if(is_highlighted: bool, content: impl Into<Inline>) -> WordCell {
    WordCell { content: content.into(), is_highlighted }
}
