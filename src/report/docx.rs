//! The report as a Word document, to be edited and filed.

use std::io::Cursor;

use docx_rs::{
    AlignmentType, Docx, Footer, LineSpacing, PageMargin, PageNum, Paragraph, Pic, Run, RunFonts, Shading, Style,
    StyleType, Table, TableCell, TableCellMargins, TableLayoutType, TableRow, WidthType,
};

use super::description::{Block, Figure, Listing, Part, Report, heading};
use crate::problem::{Problem, Result};

/// A4 less its margins, in twentieths of a point.
const MARGIN: i32 = 1020;
const TEXT_WIDTH: usize = 11_906 - 2 * MARGIN as usize;
const EMU_PER_TWIP: f64 = 635.0;

fn run(text: &str) -> Run {
    // XML cannot hold control characters.
    Run::new().add_text(text.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), " "))
}

fn paragraph(style: &str, text: &str) -> Paragraph {
    Paragraph::new().style(style).add_run(run(text))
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
    let (mut tables, mut figures) = (0, 0);
    for (index, chapter) in report.chapters.iter().enumerate() {
        document =
            document.add_paragraph(paragraph("Heading1", &format!("{}. {}", index + 1, chapter.title)).keep_next(true));
        for block in &chapter.blocks {
            match block {
                Block::Text(text) => document = document.add_paragraph(paragraph("BodyText", text)),
                Block::Table(listing) => {
                    for part in listing.parts() {
                        tables += 1;
                        document = document
                            .add_paragraph(
                                paragraph("Caption", &format!("Table {tables}. {}", part.caption)).keep_next(true),
                            )
                            .add_table(table(listing, &part));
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
    let mut parts = document.build();
    // docx-rs cannot mark a row as a repeating header, so only those rows get cantSplit, which is then extended.
    let marked = String::from_utf8_lossy(&parts.document).replace("<w:cantSplit />", "<w:cantSplit /><w:tblHeader />");
    parts.document = marked.into_bytes();
    let mut bytes = Cursor::new(Vec::new());
    parts.pack(&mut bytes).map_err(|error| Problem::internal("write the document", error))?;
    Ok(bytes.into_inner())
}

fn picture(figure: &Figure, number: usize) -> Result<Paragraph> {
    let image = figure.image()?;
    let (width, height) = (f64::from(image.width), f64::from(image.height));
    let emu_per_pixel = EMU_PER_TWIP * (TEXT_WIDTH as f64 / width).min(4900.0 / height).min(9.0);
    let picture =
        Pic::new_with_dimensions(image.png.clone(), image.width, image.height).id(format!("rIdFigure{number}"));
    let run = Run::new().add_image(picture.size((width * emu_per_pixel) as u32, (height * emu_per_pixel) as u32));
    Ok(Paragraph::new().style("BodyText").align(AlignmentType::Center).keep_next(true).add_run(run))
}

/// Each column gets room for its longest word, and a share of the rest for its longest cell.
fn widths(listing: &Listing, part: &Part) -> Vec<usize> {
    let lengths = |&column: &usize| {
        let cells: Vec<String> = part.rows.clone().map(|row| listing.text(row, column)).collect();
        let title = heading(&listing.table.columns[column]);
        let word = cells
            .iter()
            .chain([&title])
            .flat_map(|text| text.split(' '))
            .map(|word| word.chars().count())
            .max()
            .unwrap_or(0);
        (260 + 76 * word.min(20), cells.iter().map(|text| text.chars().count()).fold(4, usize::max).min(150))
    };
    let lengths: Vec<(usize, usize)> = part.columns.iter().map(lengths).collect();
    let (needed, wished) = lengths.iter().fold((0, 0), |sums, own| (sums.0 + own.0, sums.1 + own.1));
    lengths
        .iter()
        .map(|(least, wish)| {
            least * TEXT_WIDTH / needed.max(TEXT_WIDTH) + TEXT_WIDTH.saturating_sub(needed) * wish / wished
        })
        .collect()
}

fn table(listing: &Listing, part: &Part) -> Table {
    let widths = widths(listing, part);
    let body_style = if listing.table.name == "inputs" { "Hash" } else { "Cell" };
    let styles: Vec<&str> =
        part.columns.iter().map(|&column| if listing.is_numeric(column) { "Number" } else { body_style }).collect();
    let cell = |index: usize, text: &str, fill: Option<&str>, keeps_next: bool| {
        let paragraph =
            Paragraph::new().style(styles[index]).add_run(if fill.is_some() { run(text).bold() } else { run(text) });
        let cell = TableCell::new().width(widths[index], WidthType::Dxa).add_paragraph(if keeps_next {
            paragraph.keep_next(true)
        } else {
            paragraph
        });
        fill.into_iter().fold(cell, |cell, fill| cell.shading(Shading::new().fill(fill)))
    };
    let columns = || part.columns.iter().copied().enumerate();
    let header = TableRow::new(
        columns()
            .map(|(index, column)| cell(index, &heading(&listing.table.columns[column]), Some("E4E9F0"), true))
            .collect(),
    );
    let body = |row: usize| {
        TableRow::new(
            columns()
                .map(|(index, column)| {
                    cell(
                        index,
                        &listing.text(row, column),
                        listing.marked.contains(&(row, column)).then_some("FFE9A8"),
                        false,
                    )
                })
                .collect(),
        )
    };
    let table = Table::new([header.cant_split()].into_iter().chain(part.rows.clone().map(body)).collect());
    table
        .width(TEXT_WIDTH, WidthType::Dxa)
        .layout(TableLayoutType::Fixed)
        .margins(TableCellMargins::new().margin(0, 60, 0, 60))
        .set_grid(widths)
}
