//! The report as a Word document, to be edited and filed.

use std::io::Cursor;

use docx_rs::{
    AlignmentType, Docx, Footer, LineSpacing, PageMargin, PageNum, Paragraph, Pic, Run, RunFonts, Style, StyleType,
    Table,
};

use super::description::{Block, Figure, Report};
use super::word_table::{self, printable};
use crate::problem::{Problem, Result};

/// A4 less its margins, in twentieths of a point.
const MARGIN: i32 = 1020;
const TEXT_WIDTH: usize = 11_906 - 2 * MARGIN as usize;
const EMU_PER_TWIP: f64 = 635.0;

fn paragraph(style: &str, text: &str) -> Paragraph {
    Paragraph::new().style(style).add_run(Run::new().add_text(printable(text)))
}

fn blank_document() -> Docx {
    let style = |id: &str, name: &str, half_points, before, after| {
        Style::new(id, StyleType::Paragraph)
            .name(name)
            .based_on("Normal")
            .size(half_points)
            .line_spacing(LineSpacing::new().before(before).after(after))
    };
    let styles = [
        style("Title", "Title", 36, 0, 200).bold(),
        style("Verdict", "Verdict", 22, 0, 160).bold(),
        style("Heading1", "heading 1", 27, 340, 100).bold().color("1F3F6B").outline_lvl(0),
        style("BodyText", "Body Text", 20, 120, 80),
        style("Caption", "caption", 18, 180, 70).bold(),
        style("Cell", "Table Text", 16, 15, 15),
        style("Number", "Table Number", 16, 15, 15).align(AlignmentType::Right),
        style("Hash", "Table Hash", 13, 5, 5).fonts(RunFonts::new().ascii("Courier New").hi_ansi("Courier New")),
    ];
    let footer =
        Footer::new().add_paragraph(Paragraph::new().align(AlignmentType::Center).add_page_num(PageNum::new()));
    let margin = PageMargin::new().top(MARGIN).bottom(MARGIN + 200).left(MARGIN).right(MARGIN).footer(560);
    let document =
        Docx::new().default_fonts(RunFonts::new().ascii("Arial").hi_ansi("Arial").cs("Arial")).default_size(20);
    styles.into_iter().fold(document.page_size(11_906, 16_838).page_margin(margin).footer(footer), Docx::add_style)
}

pub(super) fn write(report: &Report) -> Result<Vec<u8>> {
    let mut document = blank_document()
        .add_paragraph(paragraph("Title", &report.title))
        .add_paragraph(paragraph("Verdict", &report.verdict_text));
    let (mut tables, mut figures) = (Vec::new(), 0);
    for (index, chapter) in report.chapters.iter().enumerate() {
        document =
            document.add_paragraph(paragraph("Heading1", &format!("{}. {}", index + 1, chapter.title)).keep_next(true));
        for block in &chapter.blocks {
            match block {
                Block::Text(text) => document = document.add_paragraph(paragraph("BodyText", text)),
                Block::Table(listing) => {
                    for part in listing.parts() {
                        tables.push(word_table::xml(listing, &part, TEXT_WIDTH));
                        document = document
                            .add_paragraph(
                                paragraph("Caption", &format!("Table {}. {}", tables.len(), part.caption))
                                    .keep_next(true),
                            )
                            .add_table(Table::new(Vec::new()));
                    }
                }
                Block::Figures(all) => {
                    for figure in all.iter().filter(|figure| figure.is_main) {
                        figures += 1;
                        let caption = paragraph("Caption", &format!("Figure {figures}. {}", figure.caption))
                            .align(AlignmentType::Center);
                        document = document.add_paragraph(picture(figure, figures)?).add_paragraph(caption);
                    }
                }
                Block::Explorer => {}
            }
        }
    }
    // Word wants a paragraph after a last table.
    let mut parts = document.add_paragraph(Paragraph::new()).build();
    // Each empty table above gives way to the real one. Users' text is escaped, and cannot hold these tags.
    let skeleton = String::from_utf8_lossy(&parts.document).into_owned();
    let between = skeleton.split("</w:tbl>").map(|piece| piece.split("<w:tbl>").next().unwrap_or_default());
    parts.document = between
        .zip(tables.iter().map(String::as_str).chain([""]))
        .flat_map(<[&str; 2]>::from)
        .collect::<String>()
        .into_bytes();
    let mut bytes = Cursor::new(Vec::new());
    parts.pack(&mut bytes).map_err(|error| Problem::internal("write the document", error))?;
    Ok(bytes.into_inner())
}

fn picture(figure: &Figure, number: usize) -> Result<Paragraph> {
    let image = figure.image()?;
    let (width, height) = (f64::from(image.width), f64::from(image.height));
    let emu_per_pixel = EMU_PER_TWIP * (TEXT_WIDTH as f64 / width).min(4900.0 / height).min(9.0);
    let picture = Pic::new_with_dimensions(image.bytes(), image.width, image.height).id(format!("rIdFigure{number}"));
    let run = Run::new().add_image(picture.size((width * emu_per_pixel) as u32, (height * emu_per_pixel) as u32));
    Ok(Paragraph::new().style("BodyText").align(AlignmentType::Center).keep_next(true).add_run(run))
}
