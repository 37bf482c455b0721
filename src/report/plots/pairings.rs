//! Plots the limit of every possible pair of beams as a heat map, with a frame around the pairs of the codebook.

use std::ops::Range;

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{self, ALERT_RED, Canvas, DrawResult, INK, PixelSize, aligned_font, colour, vertical_font};
use crate::assess::Pairings;
use crate::device::Device;
use crate::index::BeamIndex;

// These are the margins around the cells. All sizes are in pixels.
const LEFT: i32 = 80;
const TOP: i32 = canvas::TITLE_HEIGHT as i32 + 8;
const BELOW: i32 = 75;

// A smaller heat map still takes up this much room, so that the titles and the colour bar fit.
const MIN_WIDTH: i32 = 440;
const MIN_HEIGHT: i32 = 200;

/// The width that a number needs.
const LABEL_WIDTH: i32 = 40;

pub(crate) struct PairingsPlot<'a> {
    pub device: &'a Device,
    pub pairings: &'a Pairings,
}

#[derive(Clone, Copy)]
struct CellGrid {
    rows: i32,
    columns: i32,
    /// The side of one cell, in pixels.
    side: i32,
}

impl CellGrid {
    fn width(self) -> i32 {
        self.columns * self.side
    }

    fn height(self) -> i32 {
        self.rows * self.side
    }

    /// Returns the top left corner of a cell. Cells are numbered row by row.
    fn corner(self, index: usize) -> (i32, i32) {
        let row = index as i32 / self.columns;
        let column = index as i32 % self.columns;
        (LEFT + column * self.side, TOP + row * self.side)
    }

    /// Returns two opposite corners of a square that lies `inset` pixels inside a cell.
    fn square(self, index: usize, inset: i32) -> [(i32, i32); 2] {
        let (x, y) = self.corner(index);
        [(x + inset, y + inset), (x + self.side - inset, y + self.side - inset)]
    }
}

impl PairingsPlot<'_> {
    fn cells(&self) -> CellGrid {
        let rows = self.pairings.rows.beams.len() as i32;
        let columns = self.pairings.columns.beams.len() as i32;
        let side = (2400 / rows.max(columns)).clamp(1, 48);
        CellGrid { rows, columns, side }
    }

    pub(super) fn size(&self) -> PixelSize {
        let cells = self.cells();
        let width = (LEFT + cells.width().max(MIN_WIDTH)) as u32 + canvas::BAR_WIDTH + 10;
        PixelSize { width, height: (TOP + cells.height().max(MIN_HEIGHT) + BELOW) as u32 }
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> DrawResult<B> {
        let limits = &self.pairings.limits;
        let section = self.device.section_name(&self.device.codebook.sections[self.pairings.section]);
        let provisional = if limits.iter().any(|limit| limit.provisional) { " (provisional)" } else { "" };
        let title = format!("{section}: limit per pairing{provisional}");
        canvas.titles(&title, "At the worst phase. The codebook's pairs are framed.")?;

        let scale_dbm = canvas::padded_range(limits.iter().map(|limit| limit.rounded.0), 0.01);
        self.draw_cells(canvas, &scale_dbm)?;
        self.draw_frames(canvas)?;
        self.draw_axes(canvas)?;
        let bar_bottom = TOP + self.cells().height().max(MIN_HEIGHT);
        canvas.colour_bar(TOP as u32..bar_bottom as u32, scale_dbm, "input.power.limit (dBm)")
    }

    fn draw_cells<B: DrawingBackend>(&self, canvas: &Canvas<B>, scale_dbm: &Range<f64>) -> DrawResult<B> {
        let cells = self.cells();
        for (index, limit) in self.pairings.limits.iter().enumerate() {
            let limit_dbm = limit.rounded.0;
            let fraction = (limit_dbm - scale_dbm.start) / (scale_dbm.end - scale_dbm.start);
            let [red, green, blue] = colour(fraction);
            canvas.root.draw(&Rectangle::new(cells.square(index, 0), RGBColor(red, green, blue).filled()))?;
            if cells.side >= LABEL_WIDTH {
                let is_dark = fraction < 0.6;
                let style = aligned_font(14, HPos::Center).color(if is_dark { &WHITE } else { &INK });
                let (x, y) = cells.corner(index);
                canvas.root.draw_text(&format!("{limit_dbm:.2}"), &style, (x + cells.side / 2, y + cells.side / 2))?;
            }
        }
        Ok(())
    }

    fn draw_frames<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> DrawResult<B> {
        let cells = self.cells();
        for (index, limit) in self.pairings.limits.iter().enumerate() {
            if self.device.codebook.lists(limit.beams) {
                canvas.root.draw(&Rectangle::new(cells.square(index, 1), ALERT_RED.stroke_width(3)))?;
                canvas.root.draw(&Rectangle::new(cells.square(index, 3), WHITE.stroke_width(1)))?;
            }
        }
        Ok(())
    }

    fn draw_axes<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> DrawResult<B> {
        let cells = self.cells();
        let side = cells.side;
        let bottom = TOP + cells.height();
        let cells_per_label = (LABEL_WIDTH as usize).div_ceil(side as usize);
        let id = |beam: BeamIndex| self.device.codebook.beams[beam].id.to_string();
        let Pairings { rows, columns, .. } = self.pairings;

        for (row, &beam) in (0..).zip(&rows.beams).step_by(cells_per_label) {
            let y = TOP + row * side + side / 2;
            canvas.root.draw_text(&id(beam), &aligned_font(17, HPos::Right), (LEFT - 8, y))?;
        }
        for (column, &beam) in (0..).zip(&columns.beams).step_by(cells_per_label) {
            let x = LEFT + column * side + side / 2;
            canvas.root.draw_text(&id(beam), &aligned_font(17, HPos::Center), (x, bottom + 16))?;
        }
        let under_columns = (LEFT + cells.width() / 2, bottom + 46);
        let beside_rows = (20, TOP + cells.height() / 2);
        canvas.root.draw_text(&format!("{} beam", columns.name), &aligned_font(18, HPos::Center), under_columns)?;
        canvas.root.draw_text(&format!("{} beam", rows.name), &vertical_font(18, HPos::Center), beside_rows)
    }
}
