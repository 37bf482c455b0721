//! Blocks of content as WordprocessingML.

use std::collections::HashMap;

use super::content::{Block, Figure, Level, Span, Table, Text};
use super::layout::Page;
use super::numbering::Number;
use super::package::{NewPart, Package};
use super::picture::Picture;
use super::runs::{TAB, field, paragraph, run, run_with};
use super::styles::{Style, Styles};
use super::table;
use super::xml::{RELATIONSHIPS, escaped};
use crate::problem::{Problem, Result};

const EMU_PER_TWIP: f64 = 635.0;
const TWIPS_PER_CM: f64 = 1440.0 / 2.54;

/// A picture is enlarged to no coarser than 96 pixels an inch.
const LARGEST_PIXEL_TWIPS: f64 = 15.0;

/// Leaves room on the page for a heading and the caption.
const TALLEST_SHARE_OF_PAGE: f64 = 0.8;

const KEEP_WITH_NEXT: &str = "<w:keepNext/>";
pub(super) const ON_A_NEW_PAGE: &str = "<w:pageBreakBefore/>";

const DRAWING: &str = "http://schemas.openxmlformats.org/drawingml/2006";

pub(super) struct Body<'a> {
    /// Takes in the pictures.
    pub package: &'a mut Package,
    pub main: &'a str,
    pub styles: &'a Styles,
    pub page: Page,
    pub font_allowance: f64,
    /// The template may number its headings, and ours have their numbers already.
    pub has_lists: bool,
    pub last_picture_id: u64,
}

/// By label.
type Targets<'a> = HashMap<&'a str, &'a Number>;

fn label(block: &Block) -> Option<&str> {
    match block {
        Block::Table(Table { label, .. }) | Block::Figure(Figure { label, .. }) | Block::Equation { label, .. } => {
            Some(label)
        }
        Block::Heading(..) | Block::Paragraph(..) => None,
    }
}

fn target<'a>(targets: &Targets<'a>, label: &str) -> Result<&'a Number> {
    let number = targets.get(label).copied();
    number.ok_or_else(|| Problem::internal("write the document", format!("nothing is labelled {label}")))
}

/// Its references as plain text, by which its columns can be measured.
fn with_numbers(table: &Table, targets: &Targets) -> Result<Table> {
    let mut table = table.clone();
    for cell in table.rows.iter_mut().flatten() {
        if let Span::Reference(label) = &cell.content {
            cell.content = target(targets, label)?.text.as_str().into();
        }
    }
    Ok(table)
}

impl Body<'_> {
    /// `numbers` are by block.
    pub fn xml(&mut self, blocks: &[Block], numbers: &[Option<Number>]) -> Result<String> {
        let mut targets = Targets::new();
        for (block, number) in blocks.iter().zip(numbers) {
            if let Some((label, number)) = label(block).zip(number.as_ref())
                && targets.insert(label, number).is_some_and(|_| !label.is_empty())
            {
                return Err(Problem::internal("write the document", format!("two things are labelled {label}")));
            }
        }
        let mut xml = String::new();
        for (position, (block, number)) in blocks.iter().zip(numbers).enumerate() {
            let introduces =
                matches!(blocks.get(position + 1), Some(Block::Equation { .. } | Block::Table(_) | Block::Figure(_)));
            xml += &match (block, number) {
                (Block::Heading(level, title), Some(number)) => self.heading(*level, title, number, position == 0),
                (Block::Equation { formula, .. }, Some(number)) => self.equation(formula, number)?,
                (Block::Paragraph(style, text), _) => {
                    let layout = if introduces { KEEP_WITH_NEXT } else { "" };
                    paragraph(self.styles.id(*style), layout, &self.runs(text, &targets)?)
                }
                (Block::Table(own), _) => {
                    let table = table::xml(&with_numbers(own, &targets)?, self.styles, self.page, self.font_allowance);
                    self.caption(own.caption.clone().map(Span::Plain), number, KEEP_WITH_NEXT)? + &table
                }
                (Block::Figure(own), _) => self.picture(own)? + &self.caption(own.caption.clone(), number, "")?,
                (_, None) => return Err(Problem::internal("write the document", "a heading has no number")),
            };
        }
        Ok(xml)
    }

    fn runs(&self, text: &Text, targets: &Targets) -> Result<String> {
        let one = |span: &Span| match span {
            Span::Plain(words) => Ok(run(words)),
            Span::Exponent(words) => Ok(run_with(r#"<w:vertAlign w:val="superscript"/>"#, words)),
            Span::Blank(words) => {
                Ok(run_with(&format!(r#"<w:rStyle w:val="{}"/>"#, self.styles.id(Style::Blank)), words))
            }
            Span::Reference(label) => {
                let number = target(targets, label)?;
                Ok(field(&format!("REF {} \\h", number.bookmark.name()), &number.text))
            }
        };
        text.iter().map(one).collect()
    }

    fn heading(&self, level: Level, title: &str, number: &Number, is_first: bool) -> String {
        let mut layout = KEEP_WITH_NEXT.to_owned();
        if is_first || level == Level::Appendix {
            layout += ON_A_NEW_PAGE;
        }
        if self.has_lists {
            layout += r#"<w:numPr><w:ilvl w:val="0"/><w:numId w:val="0"/></w:numPr>"#;
        }
        let style = if level == Level::Section { Style::Section } else { Style::Chapter };
        let runs = number.runs.clone() + &run(&format!(" {title}"));
        paragraph(self.styles.id(style), &layout, &number.bookmark.around(&runs))
    }

    /// In the middle of the line, with its number at the right margin.
    fn equation(&self, formula: &Text, number: &Number) -> Result<String> {
        let right = self.page.width_twips;
        let middle = right / 2.0;
        let stops = format!(r#"<w:tab w:val="center" w:pos="{middle:.0}"/><w:tab w:val="right" w:pos="{right:.0}"/>"#);
        let runs = [TAB, &self.runs(formula, &Targets::new())?, TAB, &number.bookmark.around(&number.runs)].concat();
        Ok(paragraph(self.styles.id(Style::Equation), &format!("<w:tabs>{stops}</w:tabs>"), &runs))
    }

    fn caption(&self, caption: Option<Span>, number: &Option<Number>, layout: &str) -> Result<String> {
        let (Some(caption), Some(number)) = (caption, number) else { return Ok(String::new()) };
        let runs = number.bookmark.around(&number.runs) + &self.runs(&vec![". ".into(), caption], &Targets::new())?;
        Ok(paragraph(self.styles.id(Style::Caption), layout, &runs))
    }

    /// As large as the page and the figure allow, in English metric units.
    fn extent(&self, figure: &Figure) -> String {
        let width = f64::from(figure.picture.width);
        let height = f64::from(figure.picture.height);
        let tallest_twips = (figure.tallest_cm * TWIPS_PER_CM).min(TALLEST_SHARE_OF_PAGE * self.page.height_twips);
        let pixel_twips = (self.page.width_twips / width).min(tallest_twips / height).min(LARGEST_PIXEL_TWIPS);
        let pixel_emu = EMU_PER_TWIP * pixel_twips;
        format!(r#"cx="{:.0}" cy="{:.0}""#, width * pixel_emu, height * pixel_emu)
    }

    fn picture(&mut self, figure: &Figure) -> Result<String> {
        let link = self.package.add(self.main, part_of(&figure.picture))?.id;
        self.last_picture_id += 1;
        let id = self.last_picture_id;
        let extent = self.extent(figure);
        let description = escaped(figure.caption.as_ref().map_or("Logo", Span::words));
        let drawing = [
            format!(r#"<w:r><w:drawing><wp:inline xmlns:wp="{DRAWING}/wordprocessingDrawing"><wp:extent {extent}/>"#),
            format!(r#"<wp:docPr id="{id}" name="Picture {id}" descr="{description}"/>"#),
            format!(r#"<a:graphic xmlns:a="{DRAWING}/main"><a:graphicData uri="{DRAWING}/picture">"#),
            format!(r#"<pic:pic xmlns:pic="{DRAWING}/picture">"#),
            format!(r#"<pic:nvPicPr><pic:cNvPr id="{id}" name="Picture {id}"/><pic:cNvPicPr/></pic:nvPicPr>"#),
            format!(r#"<pic:blipFill><a:blip xmlns:r="{RELATIONSHIPS}" r:embed="{link}"/>"#),
            "<a:stretch><a:fillRect/></a:stretch></pic:blipFill>".to_owned(),
            format!(r#"<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {extent}/></a:xfrm>"#),
            r#"<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>"#.to_owned(),
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>".to_owned(),
        ];
        Ok(paragraph(self.styles.id(Style::Picture), KEEP_WITH_NEXT, &drawing.concat()))
    }
}

fn part_of(picture: &Picture) -> NewPart {
    NewPart {
        kind: "image",
        extension: picture.format.extensions_str()[0],
        content_type: picture.format.to_mime_type().to_owned(),
        content: picture.bytes.to_vec(),
    }
}
