//! Density maps at true aspect, on one colour scale, with the window at its peak.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{BAR_WIDTH, Canvas, Chart, Drawn, MARGIN, Size, TITLE_HEIGHT, anchored, font, tick};
use super::scale::Scale;
use crate::density::{Map, Placement};
use crate::field::{AXES, Grid};
use crate::index::EntryIndex;
use crate::limits::Density;
use crate::project::Pd;
use crate::table::significant;

/// Room around a map for its axes and its two lines of title, in pixels.
const LEFT: u32 = 78;
const BELOW: u32 = 50;
const ABOVE: u32 = 58;
const RIGHT: u32 = 18;

/// The least room that a map is given, and the room under the last row, in pixels.
const NARROWEST: u32 = 330;
const SHORTEST: u32 = 160;
const FOOT: u32 = 4;

pub(crate) struct Panel {
    /// A line each.
    titles: [String; 2],
    map: Map,
    outline_mm: Vec<[f64; 2]>,
}

impl Panel {
    pub fn new(pd: &Pd, entry: EntryIndex, density: &Density, placement: Placement, map: Map) -> Self {
        let surface = pd.device.surface_name(entry, density.surface);
        let channel = pd.device.channel_name(entry, density.channel);
        let phase = match density.phase_deg {
            Some(phase_deg) => format!(", phase {phase_deg:.0}°"),
            None => String::new(),
        };
        let titles = [
            format!("{surface}, channel {channel}{phase}"),
            format!("peak {} W/m² over {} cm²", significant(density.pd_w_m2, 4), density.criterion.area_cm2),
        ];
        Self { titles, map, outline_mm: pd.method.window.outline_mm(density.criterion.area_cm2, placement) }
    }
}

pub(crate) struct Maps {
    title: String,
    subtitle: String,
    panels: Vec<Panel>,
    in_decibels: bool,
    /// The same for every panel, so that their sizes compare too.
    pixels_per_mm: f64,
}

/// The top left corner of a panel, in pixels.
#[derive(Clone, Copy)]
struct Corner {
    left: u32,
    top: u32,
}

struct Layout {
    /// By panel.
    corners: Vec<Corner>,
    picture: Size,
}

impl Maps {
    pub fn new(pd: &Pd, entry: EntryIndex, panels: Vec<Panel>, averaged: bool, in_decibels: bool) -> Self {
        let longest_mm = panels.iter().flat_map(|panel| panel.map.grid.size_mm()).fold(0.0, f64::max);
        let longest_pixels = if panels.len() == 1 { 460.0 } else { 400.0 };
        let kind =
            if averaged { format!("Mean over the {} window", pd.method.window) } else { "Local density".to_owned() };
        Self {
            title: pd.device.entry_name(entry),
            subtitle: format!("{kind} ({}) at {} dBm per port", pd.method.metric, pd.device.band(entry).sim_power.0),
            pixels_per_mm: longest_pixels / longest_mm,
            panels,
            in_decibels,
        }
    }

    /// All that the picture shows, for its hash.
    pub(super) fn content(&self) -> (String, Vec<&Map>) {
        let panels: Vec<_> = self.panels.iter().map(|panel| (&panel.titles, &panel.outline_mm)).collect();
        let text = format!("{:?}", (&self.title, &self.subtitle, self.in_decibels, panels));
        (text, self.panels.iter().map(|panel| &panel.map).collect())
    }

    fn map_size(&self, panel: &Panel) -> Size {
        let pixels = |mm: f64| ((mm * self.pixels_per_mm).round() as u32).max(2);
        let [width, height] = panel.map.grid.size_mm().map(pixels);
        Size { width, height }
    }

    /// In rows that make the whole about square.
    fn layout(&self) -> Layout {
        let across = (self.panels.len() as f64).sqrt().ceil() as usize;
        let widest_map = self.panels.iter().map(|panel| self.map_size(panel).width).fold(NARROWEST, u32::max);
        let panel_width = LEFT + widest_map + RIGHT;
        let mut corners = Vec::new();
        let mut top = TITLE_HEIGHT;
        for row in self.panels.chunks(across) {
            for column in 0..row.len() as u32 {
                corners.push(Corner { left: column * panel_width, top });
            }
            let tallest_map = row.iter().map(|panel| self.map_size(panel).height).fold(SHORTEST, u32::max);
            top += ABOVE + tallest_map + BELOW;
        }
        Layout { corners, picture: Size { width: across as u32 * panel_width + BAR_WIDTH, height: top + FOOT } }
    }

    pub(super) fn size(&self) -> Size {
        self.layout().picture
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> Drawn<B> {
        canvas.titles(&self.title, &self.subtitle)?;
        let scale = Scale::new(self.panels.iter().map(|panel| &panel.map), self.in_decibels);
        let layout = self.layout();
        for (panel, corner) in self.panels.iter().zip(layout.corners) {
            panel.draw(canvas, corner, self.map_size(panel), scale)?;
        }
        scale.draw_bar(canvas, TITLE_HEIGHT + ABOVE..layout.picture.height - BELOW - FOOT)
    }
}

/// Where the middle of a pixel lies, among `pixels` that run from one position to another.
fn pixel_centre_mm(pixel: usize, pixels: u32, from_mm: f64, to_mm: f64) -> f64 {
    from_mm + (pixel as f64 + 0.5) / f64::from(pixels) * (to_mm - from_mm)
}

impl Panel {
    /// `size` is that of the map alone.
    fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>, corner: Corner, size: Size, scale: Scale) -> Drawn<B> {
        for (line, title) in (0..).zip(&self.titles) {
            let x = (corner.left + LEFT) as i32;
            let y = corner.top as i32 + 22 + 21 * line;
            canvas.root.draw_text(title, &anchored(18, HPos::Left), (x, y))?;
        }
        let grid = &self.map.grid;
        let [[u_low, u_high], [v_low, v_high]] = grid.bounds_mm();
        let area_corner = (corner.left + MARGIN, corner.top + ABOVE);
        let area_size = (LEFT - MARGIN + size.width, size.height + BELOW);
        let area = canvas.root.clone().shrink(area_corner, area_size);
        let mut chart = ChartBuilder::on(&area)
            .y_label_area_size(LEFT - MARGIN)
            .x_label_area_size(BELOW)
            .build_cartesian_2d(u_low..u_high, v_low..v_high)?;

        let locate_column = |column| Map::locate(&grid.u_mm, pixel_centre_mm(column, size.width, u_low, u_high));
        let along_u: Vec<_> = (0..size.width as usize).map(locate_column).collect();
        let (x, y) = chart.plotting_area().get_pixel_range();
        canvas.raster(x, y, |row, pixels| {
            // Rows count down, and v runs up.
            let v = Map::locate(&grid.v_mm, pixel_centre_mm(row, size.height, v_high, v_low));
            for (pixel, &u) in pixels.iter_mut().zip(&along_u) {
                *pixel = scale.colour(self.map.interpolated(u, v));
            }
        })?;
        self.draw_axes(&mut chart, size)?;
        canvas.outline(self.outline_mm.iter().map(|&[u, v]| chart.backend_coord(&(u, v))).collect())
    }

    fn draw_axes<B: DrawingBackend>(&self, chart: &mut Chart<B>, size: Size) -> Drawn<B> {
        let [u_title, v_title] = Grid::axes_across(self.map.grid.flat_axis).map(|axis| format!("{} (mm)", AXES[axis]));
        chart
            .configure_mesh()
            .disable_mesh()
            .x_labels((size.width as usize / 45).max(2))
            .y_labels((size.height as usize / 35).max(2))
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .label_style(font(17))
            .x_desc(u_title)
            .y_desc(v_title)
            .draw()
    }
}
