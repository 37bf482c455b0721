//! Writes blocks of content as WordprocessingML.

use std::collections::HashMap;

use super::document::{Emphasis, HeadingLevel, Inline, RichText, WordBlock, WordFigure, WordTable, plain_text};
use super::numbering::{BlockNumber, NOT_NUMBERED};
use super::package::NewPart;
use super::picture::Picture;
use super::runs::{TAB, field, paragraph, run, run_with};
use super::styles::Style;
use super::table;
use super::template::WordTemplate;
use super::xml::{RELATIONSHIPS, escaped};
use crate::problem::{Problem, Result};

const EMU_PER_TWIP: f64 = 635.0;
const TWIPS_PER_CM: f64 = 1440.0 / 2.54;

/// A picture is enlarged only as far as 96 pixels per inch.
const LARGEST_PIXEL_TWIPS: f64 = 15.0;

/// The rest of the page is left for a heading and the caption.
const TALLEST_SHARE_OF_PAGE: f64 = 0.8;

const KEEP_WITH_NEXT: &str = "<w:keepNext/>";
pub(super) const ON_A_NEW_PAGE: &str = "<w:pageBreakBefore/>";

const DRAWING: &str = "http://schemas.openxmlformats.org/drawingml/2006";

pub(super) struct BodyWriter<'a> {
    /// Pictures are added to the template's package as they are written.
    pub template: &'a mut WordTemplate,
    /// A template with lists may number its headings. That is switched off, since our headings contain their numbers.
    pub has_lists: bool,
    pub last_picture_id: u64,
}

type NumbersByLabel<'a> = HashMap<&'a str, &'a BlockNumber>;

fn number_of<'a>(by_label: &NumbersByLabel<'a>, label: &str) -> Result<&'a BlockNumber> {
    let number = by_label.get(label).copied();
    number.ok_or_else(|| Problem::internal("write the document", format!("nothing is labelled {label}")))
}

/// Replaces a table's cross-references with plain text, so that its columns can be measured.
fn with_resolved_references(table: &WordTable, by_label: &NumbersByLabel) -> Result<WordTable> {
    let mut table = table.clone();
    for cell in table.rows.iter_mut().flatten() {
        if let Inline::Reference(label) = &cell.content {
            cell.content = number_of(by_label, label)?.text.as_str().into();
        }
    }
    Ok(table)
}

/// A long table may fill a page, and would then be parted from its caption.
fn stays_with_its_introduction(block: &WordBlock) -> bool {
    const MAX_ROWS: usize = 34;
    let is_long = matches!(block, WordBlock::Table(table) if table.rows.len() > MAX_ROWS && !table.may_wrap);
    block.label().is_some() && !is_long
}

impl BodyWriter<'_> {
    /// `numbers` has one item for each block.
    pub fn xml(&mut self, blocks: &[WordBlock], numbers: &[Option<BlockNumber>]) -> Result<String> {
        let mut by_label = NumbersByLabel::new();
        for (block, number) in blocks.iter().zip(numbers) {
            if let Some((label, number)) = block.label().zip(number.as_ref())
                && by_label.insert(label, number).is_some_and(|_| !label.is_empty())
            {
                return Err(Problem::internal("write the document", format!("two things are labelled {label}")));
            }
        }
        let mut xml = String::new();
        for (position, (block, number)) in blocks.iter().zip(numbers).enumerate() {
            let introduces_next = blocks.get(position + 1).is_some_and(stays_with_its_introduction);
            xml += &match (block, number) {
                (WordBlock::Heading { level, title, .. }, Some(number)) => {
                    self.heading(*level, title, number, position == 0)
                }
                (WordBlock::Equation { formula, .. }, Some(number)) => self.equation(formula, number)?,
                (WordBlock::Paragraph(style, text), _) => {
                    let mut layout = if introduces_next { KEEP_WITH_NEXT } else { "" }.to_owned();
                    if *style == Style::Subheading && self.has_lists {
                        layout += NOT_NUMBERED;
                    }
                    paragraph(self.template.styles.id(*style), &layout, &self.runs(text, &by_label)?)
                }
                (WordBlock::ListItem { depth, marker, text }, _) => {
                    self.list_item(*depth, marker, &self.runs(text, &by_label)?)
                }
                (WordBlock::Table(table), _) => {
                    let table = with_resolved_references(table, &by_label)?;
                    let grid = table::xml(&table, self.template);
                    self.caption(table.caption.map(|caption| vec![caption.into()]), number, KEEP_WITH_NEXT)? + &grid
                }
                (WordBlock::Figure(figure), _) => {
                    self.pictures(figure)? + &self.caption(figure.caption.clone(), number, "")?
                }
                (_, None) => return Err(Problem::internal("write the document", "a heading has no number")),
            };
        }
        Ok(xml)
    }

    fn runs(&self, text: &RichText, by_label: &NumbersByLabel) -> Result<String> {
        let as_runs = |inline: &Inline| match inline {
            Inline::Plain(text) => Ok(run(text)),
            Inline::Superscript(text) => Ok(run_with(r#"<w:vertAlign w:val="superscript"/>"#, text)),
            Inline::Emphasized(text, emphasis) => Ok(run_with(&run_properties(*emphasis), text)),
            Inline::Blank(text) => Ok(run_with(&self.template.styles.blank_property(), text)),
            Inline::Reference(label) => {
                let number = number_of(by_label, label)?;
                Ok(field(&format!("REF {} \\h", number.bookmark.name()), &number.text))
            }
        };
        text.iter().map(as_runs).collect()
    }

    fn heading(&self, level: HeadingLevel, title: &str, number: &BlockNumber, is_first: bool) -> String {
        let mut layout = KEEP_WITH_NEXT.to_owned();
        if is_first || level == HeadingLevel::Appendix {
            layout += ON_A_NEW_PAGE;
        }
        if self.has_lists {
            layout += NOT_NUMBERED;
        }
        let style = if level == HeadingLevel::Section { Style::Section } else { Style::Chapter };
        let runs = number.runs.clone() + &run(&format!(" {title}"));
        paragraph(self.template.styles.id(style), &layout, &number.bookmark.around(&runs))
    }

    fn list_item(&self, depth: usize, marker: &str, runs: &str) -> String {
        const STEP_TWIPS: usize = 400;
        let indent = format!(r#"<w:ind w:left="{}" w:hanging="{STEP_TWIPS}"/>"#, (depth + 1) * STEP_TWIPS);
        paragraph(self.template.styles.id(Style::ListItem), &indent, &[&run(marker), TAB, runs].concat())
    }

    /// Centres the formula, and puts its number at the right margin.
    fn equation(&self, formula: &RichText, number: &BlockNumber) -> Result<String> {
        let right = self.template.layout.text_area.width_twips;
        let middle = right / 2.0;
        let stops = format!(r#"<w:tab w:val="center" w:pos="{middle:.0}"/><w:tab w:val="right" w:pos="{right:.0}"/>"#);
        let runs =
            [TAB, &self.runs(formula, &NumbersByLabel::new())?, TAB, &number.bookmark.around(&number.runs)].concat();
        Ok(paragraph(self.template.styles.id(Style::Equation), &format!("<w:tabs>{stops}</w:tabs>"), &runs))
    }

    fn caption(&self, caption: Option<RichText>, number: &Option<BlockNumber>, layout: &str) -> Result<String> {
        let (Some(caption), Some(number)) = (caption, number) else { return Ok(String::new()) };
        let runs = number.bookmark.around(&number.runs) + &run(". ") + &self.runs(&caption, &NumbersByLabel::new())?;
        Ok(paragraph(self.template.styles.id(Style::Caption), layout, &runs))
    }

    /// Returns the largest size that the page and the figure allow, as attributes in English metric units (EMU).
    fn extent(&self, figure: &WordFigure, picture: &Picture) -> String {
        // Pictures that filled the line exactly might wrap onto two.
        const SHARE_SIDE_BY_SIDE: f64 = 0.98;
        let count = figure.pictures.len();
        let share_of_line = if count > 1 { SHARE_SIDE_BY_SIDE / count as f64 } else { 1.0 };
        let width = f64::from(picture.width);
        let height = f64::from(picture.height);
        let page = self.template.layout.text_area;
        let tallest_twips = (figure.max_height_cm * TWIPS_PER_CM).min(TALLEST_SHARE_OF_PAGE * page.height_twips);
        let widest_twips = share_of_line * page.width_twips;
        let pixel_twips = (widest_twips / width).min(tallest_twips / height).min(LARGEST_PIXEL_TWIPS);
        let pixel_emu = EMU_PER_TWIP * pixel_twips;
        format!(r#"cx="{:.0}" cy="{:.0}""#, width * pixel_emu, height * pixel_emu)
    }

    fn pictures(&mut self, figure: &WordFigure) -> Result<String> {
        let runs: String =
            figure.pictures.iter().map(|picture| self.drawing(figure, picture)).collect::<Result<_>>()?;
        Ok(paragraph(self.template.styles.id(Style::Picture), KEEP_WITH_NEXT, &runs))
    }

    fn drawing(&mut self, figure: &WordFigure, picture: &Picture) -> Result<String> {
        let relationship_id = self.template.package.add(&self.template.main, image_part(picture))?.id;
        self.last_picture_id += 1;
        let id = self.last_picture_id;
        let extent = self.extent(figure, picture);
        let description = escaped(&figure.caption.as_ref().map_or("Logo".to_owned(), plain_text));
        let drawing = [
            format!(r#"<w:r><w:drawing><wp:inline xmlns:wp="{DRAWING}/wordprocessingDrawing" distL="0" distR="0">"#),
            format!("<wp:extent {extent}/>"),
            format!(r#"<wp:docPr id="{id}" name="Picture {id}" descr="{description}"/>"#),
            format!(r#"<a:graphic xmlns:a="{DRAWING}/main"><a:graphicData uri="{DRAWING}/picture">"#),
            format!(r#"<pic:pic xmlns:pic="{DRAWING}/picture">"#),
            format!(r#"<pic:nvPicPr><pic:cNvPr id="{id}" name="Picture {id}"/><pic:cNvPicPr/></pic:nvPicPr>"#),
            format!(r#"<pic:blipFill><a:blip xmlns:r="{RELATIONSHIPS}" r:embed="{relationship_id}"/>"#),
            "<a:stretch><a:fillRect/></a:stretch></pic:blipFill>".to_owned(),
            format!(r#"<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {extent}/></a:xfrm>"#),
            r#"<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>"#.to_owned(),
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>".to_owned(),
        ];
        Ok(drawing.concat())
    }
}

fn run_properties(Emphasis { is_bold, is_italic, is_code }: Emphasis) -> String {
    let code_font = r#"<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/>"#;
    let properties = [(is_code, code_font), (is_bold, "<w:b/>"), (is_italic, "<w:i/>")];
    properties.into_iter().filter(|(is_set, _)| *is_set).map(|(_, xml)| xml).collect()
}

fn image_part(picture: &Picture) -> NewPart {
    NewPart {
        kind: "image",
        extension: picture.format.extensions_str()[0],
        content_type: picture.format.to_mime_type().to_owned(),
        content: picture.bytes.to_vec(),
    }
}
