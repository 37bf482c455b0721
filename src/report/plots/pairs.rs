//! The limit of every pairing as a heat map, with the codebook's own pairs framed.

use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{ALERT, BAR_WIDTH, Canvas, Drawn, INK, Size, TITLE_HEIGHT, anchored, colour, span, upright};
use crate::index::BeamIndex;
use crate::limits::Device;
use crate::pipeline::Pairings;

/// Room around the cells, in pixels.
const LEFT: i32 = 80;
const TOP: i32 = TITLE_HEIGHT as i32 + 8;
const BELOW: i32 = 75;

/// The least room that the cells are given, for the sake of the titles and the colour bar.
const NARROWEST: i32 = 440;
const SHORTEST: i32 = 200;

/// The pixels that a number needs.
const LABEL_ROOM: i32 = 40;

pub(crate) struct Pairs<'a> {
    pub device: &'a Device,
    pub pairings: &'a Pairings,
}

#[derive(Clone, Copy)]
struct Cells {
    rows: i32,
    columns: i32,
    /// Of one cell, in pixels.
    side: i32,
}

impl Cells {
    fn width(self) -> i32 {
        self.columns * self.side
    }

    fn height(self) -> i32 {
        self.rows * self.side
    }

    /// The top left corner of a cell, counted row by row.
    fn corner(self, index: usize) -> (i32, i32) {
        let row = index as i32 / self.columns;
        let column = index as i32 % self.columns;
        (LEFT + column * self.side, TOP + row * self.side)
    }

    /// Two opposite corners, `inset` pixels inside the cell's own.
    fn square(self, index: usize, inset: i32) -> [(i32, i32); 2] {
        let (x, y) = self.corner(index);
        [(x + inset, y + inset), (x + self.side - inset, y + self.side - inset)]
    }
}

impl Pairs<'_> {
    fn cells(&self) -> Cells {
        let rows = self.pairings.rows.beams.len() as i32;
        let columns = self.pairings.columns.beams.len() as i32;
        let side = (2400 / rows.max(columns)).clamp(1, 48);
        Cells { rows, columns, side }
    }

    pub(super) fn size(&self) -> Size {
        let cells = self.cells();
        Size {
            width: (LEFT + cells.width().max(NARROWEST)) as u32 + BAR_WIDTH + 10,
            height: (TOP + cells.height().max(SHORTEST) + BELOW) as u32,
        }
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> Drawn<B> {
        let limits = &self.pairings.limits;
        let section = self.device.section_name(&self.device.codebook.sections[self.pairings.section]);
        let provisional = if limits.iter().any(|limit| limit.provisional) { " (provisional)" } else { "" };
        let title = format!("{section}: limit per pairing{provisional}");
        canvas.titles(&title, "At the worst phase. The codebook's pairs are framed.")?;

        let scale_dbm = span(limits.iter().map(|limit| limit.rounded.0), 0.01);
        self.draw_cells(canvas, &scale_dbm)?;
        self.draw_frames(canvas)?;
        self.draw_axes(canvas)?;
        let bar_bottom = TOP + self.cells().height().max(SHORTEST);
        canvas.colour_bar(TOP as u32..bar_bottom as u32, scale_dbm, "input.power.limit (dBm)")
    }

    fn draw_cells<B: DrawingBackend>(&self, canvas: &Canvas<B>, scale_dbm: &Range<f64>) -> Drawn<B> {
        let cells = self.cells();
        for (index, limit) in self.pairings.limits.iter().enumerate() {
            let limit_dbm = limit.rounded.0;
            let share = (limit_dbm - scale_dbm.start) / (scale_dbm.end - scale_dbm.start);
            let [red, green, blue] = colour(share);
            canvas.root.draw(&Rectangle::new(cells.square(index, 0), RGBColor(red, green, blue).filled()))?;
            if cells.side >= LABEL_ROOM {
                let is_dark = share < 0.6;
                let style = anchored(14, HPos::Center).color(if is_dark { &WHITE } else { &INK });
                let (x, y) = cells.corner(index);
                canvas.root.draw_text(&format!("{limit_dbm:.2}"), &style, (x + cells.side / 2, y + cells.side / 2))?;
            }
        }
        Ok(())
    }

    fn draw_frames<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> Drawn<B> {
        let cells = self.cells();
        for (index, limit) in self.pairings.limits.iter().enumerate() {
            if self.device.codebook.lists(limit.beams) {
                canvas.root.draw(&Rectangle::new(cells.square(index, 1), ALERT.stroke_width(3)))?;
                canvas.root.draw(&Rectangle::new(cells.square(index, 3), WHITE.stroke_width(1)))?;
            }
        }
        Ok(())
    }

    fn draw_axes<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> Drawn<B> {
        let cells = self.cells();
        let side = cells.side;
        let bottom = TOP + cells.height();
        let cells_per_label = (LABEL_ROOM as usize).div_ceil(side as usize);
        let id = |beam: BeamIndex| self.device.codebook.beams[beam].id.to_string();
        let Pairings { rows, columns, .. } = self.pairings;

        for (row, &beam) in (0..).zip(&rows.beams).step_by(cells_per_label) {
            let y = TOP + row * side + side / 2;
            canvas.root.draw_text(&id(beam), &anchored(17, HPos::Right), (LEFT - 8, y))?;
        }
        for (column, &beam) in (0..).zip(&columns.beams).step_by(cells_per_label) {
            let x = LEFT + column * side + side / 2;
            canvas.root.draw_text(&id(beam), &anchored(17, HPos::Center), (x, bottom + 16))?;
        }
        let middle_x = LEFT + cells.width() / 2;
        let middle_y = TOP + cells.height() / 2;
        canvas.root.draw_text(
            &format!("{} beam", columns.name),
            &anchored(18, HPos::Center),
            (middle_x, bottom + 46),
        )?;
        canvas.root.draw_text(&format!("{} beam", rows.name), &upright(18, HPos::Center), (20, middle_y))
    }
}
