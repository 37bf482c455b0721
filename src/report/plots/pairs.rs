//! The limit of every pairing as a heat map, with the codebook's own pairs framed.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{ALERT, BAR_WIDTH, Canvas, Drawn, INK, TITLE_HEIGHT, anchored, colour};
use crate::limits::Device;
use crate::pipeline::Pairings;

const LEFT: i32 = 80;
const BELOW: i32 = 75;

pub(crate) struct Pairs<'a> {
    pub device: &'a Device,
    pub pairings: &'a Pairings,
}

impl Pairs<'_> {
    /// Rows, columns, and the side of a cell in pixels.
    fn cells(&self) -> (i32, i32, i32) {
        let [rows, columns] = self.pairings.groups.each_ref().map(|(_, beams)| beams.len() as i32);
        (rows, columns, (2400 / rows.max(columns)).clamp(1, 48))
    }

    pub(super) fn size(&self) -> (u32, u32) {
        let (rows, columns, side) = self.cells();
        (
            (LEFT + (columns * side).max(440)) as u32 + BAR_WIDTH + 10,
            TITLE_HEIGHT + 8 + ((rows * side).max(200) + BELOW) as u32,
        )
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> Drawn<B> {
        let (book, limits, (rows, columns, side), top) =
            (&self.device.codebook, &self.pairings.limits, self.cells(), TITLE_HEIGHT as i32 + 8);
        let provisional = if limits.iter().any(|(_, limit)| limit.provisional) { " (provisional)" } else { "" };
        canvas.titles(
            &format!("{}: limit per pairing{provisional}", self.device.section_name(&book.sections[0])),
            "At the worst phase. The codebook's pairs are framed.",
        )?;
        let values = || limits.iter().map(|(_, limit)| limit.rounded.0);
        let (low, high) = (values().fold(f64::MAX, f64::min) - 0.01, values().fold(f64::MIN, f64::max) + 0.01);
        let corner = |index: usize| (LEFT + index as i32 % columns * side, top + index as i32 / columns * side);
        for (index, value) in values().enumerate() {
            let ((x, y), share) = (corner(index), (value - low) / (high - low));
            let [red, green, blue] = colour(share);
            canvas.root.draw(&Rectangle::new([(x, y), (x + side, y + side)], RGBColor(red, green, blue).filled()))?;
            if side >= 40 {
                let style = anchored(14, HPos::Center).color(if share < 0.6 { &WHITE } else { &INK });
                canvas.root.draw_text(&format!("{value:.2}"), &style, (x + side / 2, y + side / 2))?;
            }
        }
        for (x, y) in (0..limits.len()).filter(|&index| book.entries.contains(&limits[index].0)).map(corner) {
            canvas.root.draw(&Rectangle::new([(x + 1, y + 1), (x + side - 1, y + side - 1)], ALERT.stroke_width(3)))?;
            canvas.root.draw(&Rectangle::new([(x + 3, y + 3), (x + side - 3, y + side - 3)], WHITE.stroke_width(1)))?;
        }
        let [(row_group, row_beams), (column_group, column_beams)] = &self.pairings.groups;
        let (every, bottom) = (40usize.div_ceil(side as usize), top + rows * side);
        for (row, &beam) in (0..).zip(row_beams).step_by(every) {
            canvas.root.draw_text(
                &book.beams[beam].id.to_string(),
                &anchored(17, HPos::Right),
                (LEFT - 8, top + row * side + side / 2),
            )?;
        }
        for (column, &beam) in (0..).zip(column_beams).step_by(every) {
            canvas.root.draw_text(
                &book.beams[beam].id.to_string(),
                &anchored(17, HPos::Center),
                (LEFT + column * side + side / 2, bottom + 16),
            )?;
        }
        canvas.root.draw_text(
            &format!("{column_group} beam"),
            &anchored(18, HPos::Center),
            (LEFT + columns * side / 2, bottom + 46),
        )?;
        canvas.root.draw_text(
            &format!("{row_group} beam"),
            &anchored(18, HPos::Center).transform(FontTransform::Rotate270),
            (20, top + rows * side / 2),
        )?;
        canvas.colour_bar(top as u32..bottom.max(top + 200) as u32, low..high, "input.power.limit (dBm)")
    }
}
