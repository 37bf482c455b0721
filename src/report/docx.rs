//! The report as a Word document, to be edited and filed.

use std::io::Cursor;

use docx_rs::{
    AlignmentType, Docx, Footer, LineSpacing, PageMargin, PageNum, Paragraph, Pic, Run, RunFonts, Style, StyleType,
    Table,
};

use super::description::{Block, Figure, Listing, Report};
use super::word_table::{self, printable};
use crate::problem::{Problem, Result};

// A4, in twips: twentieths of a point.
const PAGE_WIDTH: u32 = 11_906;
const PAGE_HEIGHT: u32 = 16_838;
const MARGIN: i32 = 1020;
const TEXT_WIDTH: usize = PAGE_WIDTH as usize - 2 * MARGIN as usize;
const TALLEST_PICTURE: f64 = 4900.0;
const LARGEST_PIXEL: f64 = 9.0;

const EMU_PER_TWIP: f64 = 635.0;

fn failed(error: impl std::fmt::Display) -> Problem {
    Problem::internal("write the document", error)
}

fn paragraph(style: &str, text: &str) -> Paragraph {
    Paragraph::new().style(style).add_run(Run::new().add_text(printable(text)))
}

/// Sizes are in half points, and spaces in twips.
fn styles() -> [Style; 8] {
    let style = |id: &str, name: &str| Style::new(id, StyleType::Paragraph).name(name).based_on("Normal");
    let space = |before, after| LineSpacing::new().before(before).after(after);
    let monospace = RunFonts::new().ascii("Courier New").hi_ansi("Courier New");
    [
        style("Title", "Title").size(36).line_spacing(space(0, 200)).bold(),
        style("Verdict", "Verdict").size(22).line_spacing(space(0, 160)).bold(),
        style("Heading1", "heading 1").size(27).line_spacing(space(340, 100)).bold().color("1F3F6B").outline_lvl(0),
        style("BodyText", "Body Text").size(20).line_spacing(space(120, 80)),
        style("Caption", "caption").size(18).line_spacing(space(180, 70)).bold(),
        style("Cell", "Table Text").size(16).line_spacing(space(15, 15)),
        style("Number", "Table Number").size(16).line_spacing(space(15, 15)).align(AlignmentType::Right),
        style("Hash", "Table Hash").size(13).line_spacing(space(5, 5)).fonts(monospace),
    ]
}

fn blank_document() -> Docx {
    let page_number = Paragraph::new().align(AlignmentType::Center).add_page_num(PageNum::new());
    let margin = PageMargin::new().top(MARGIN).bottom(MARGIN + 200).left(MARGIN).right(MARGIN).footer(560);
    let mut document = Docx::new()
        .default_fonts(RunFonts::new().ascii("Arial").hi_ansi("Arial").cs("Arial"))
        .default_size(20)
        .page_size(PAGE_WIDTH, PAGE_HEIGHT)
        .page_margin(margin)
        .footer(Footer::new().add_paragraph(page_number));
    for style in styles() {
        document = document.add_style(style);
    }
    document
}

/// A document in the making.
struct Draft {
    /// Has an empty table wherever one belongs.
    document: Docx,
    /// The XML of those tables, in their order.
    tables: Vec<String>,
    figures: usize,
}

impl Draft {
    fn with_paragraph(mut self, paragraph: Paragraph) -> Self {
        self.document = self.document.add_paragraph(paragraph);
        self
    }

    fn with_block(self, block: &Block) -> Result<Self> {
        match block {
            Block::Text(text) => Ok(self.with_paragraph(paragraph("BodyText", text))),
            Block::Table(listing) => Ok(self.with_listing(listing)),
            Block::Figures(figures) => self.with_main_figures(figures),
            Block::Explorer => Ok(self),
        }
    }

    fn with_listing(mut self, listing: &Listing) -> Self {
        for part in listing.parts() {
            self.tables.push(word_table::xml(listing, &part, TEXT_WIDTH));
            let text = format!("Table {}. {}", self.tables.len(), part.caption);
            let caption = paragraph("Caption", &text).keep_next(true);
            self.document = self.document.add_paragraph(caption).add_table(Table::new(Vec::new()));
        }
        self
    }

    fn with_main_figures(mut self, figures: &[Figure]) -> Result<Self> {
        for figure in figures.iter().filter(|figure| figure.is_main) {
            self.figures += 1;
            let text = format!("Figure {}. {}", self.figures, figure.caption);
            let caption = paragraph("Caption", &text).align(AlignmentType::Center);
            self.document = self.document.add_paragraph(picture(figure, self.figures)?).add_paragraph(caption);
        }
        Ok(self)
    }

    fn pack(self) -> Result<Vec<u8>> {
        // Word wants a paragraph after a last table.
        let mut parts = self.document.add_paragraph(Paragraph::new()).build();
        let skeleton = String::from_utf8_lossy(&parts.document);
        parts.document = fill_tables(&skeleton, &self.tables)?.into_bytes();
        let mut bytes = Cursor::new(Vec::new());
        parts.pack(&mut bytes).map_err(failed)?;
        Ok(bytes.into_inner())
    }
}

pub(super) fn write(report: &Report) -> Result<Vec<u8>> {
    let mut draft = Draft { document: blank_document(), tables: Vec::new(), figures: 0 };
    draft = draft.with_paragraph(paragraph("Title", &report.title));
    draft = draft.with_paragraph(paragraph("Verdict", &report.verdict_text));
    for (index, chapter) in report.chapters.iter().enumerate() {
        let title = format!("{}. {}", index + 1, chapter.title);
        draft = draft.with_paragraph(paragraph("Heading1", &title).keep_next(true));
        for block in &chapter.blocks {
            draft = draft.with_block(block)?;
        }
    }
    draft.pack()
}

/// Each empty table gives way to the real one. Users' text is escaped, and cannot hold these tags.
fn fill_tables(skeleton: &str, tables: &[String]) -> Result<String> {
    let no_place = || failed("a table has no place in it");
    let mut filled = String::new();
    let mut rest = skeleton;
    for table in tables {
        let (before, from_table) = rest.split_once("<w:tbl>").ok_or_else(no_place)?;
        let (_, after) = from_table.split_once("</w:tbl>").ok_or_else(no_place)?;
        filled.push_str(before);
        filled.push_str(table);
        rest = after;
    }
    filled.push_str(rest);
    Ok(filled)
}

fn picture(figure: &Figure, number: usize) -> Result<Paragraph> {
    let image = figure.image()?;
    let width = f64::from(image.width);
    let height = f64::from(image.height);
    let twips_per_pixel = (TEXT_WIDTH as f64 / width).min(TALLEST_PICTURE / height).min(LARGEST_PIXEL);
    let emu_per_pixel = EMU_PER_TWIP * twips_per_pixel;
    let picture = Pic::new_with_dimensions(image.bytes()?, image.width, image.height)
        .id(format!("rIdFigure{number}"))
        .size((width * emu_per_pixel) as u32, (height * emu_per_pixel) as u32);
    let run = Run::new().add_image(picture);
    Ok(Paragraph::new().style("BodyText").align(AlignmentType::Center).keep_next(true).add_run(run))
}
