//! Density maps at true aspect, on one colour scale, with the window at its peak.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{BAR_WIDTH, Canvas, Drawn, INK, MARGIN, TITLE_HEIGHT, anchored, colour, font, tick};
use crate::density::{Map, Placement};
use crate::field::{AXES, Grid};
use crate::limits::Density;
use crate::project::Pd;
use crate::table::significant;
use crate::units::Db;

const DECIBEL_RANGE: f64 = 30.0;

/// Room around a map for its axes and its two lines of title, in pixels.
const LEFT: u32 = 78;
const BELOW: u32 = 50;
const ABOVE: u32 = 58;
const RIGHT: u32 = 18;
const NARROWEST: u32 = 330;

pub(crate) struct Panel {
    titles: [String; 2],
    map: Map,
    outline_mm: Vec<[f64; 2]>,
}

impl Panel {
    pub fn new(pd: &Pd, entry: usize, density: &Density, placement: Placement, map: Map) -> Self {
        let (surface, channel) =
            (&pd.device.module(entry).surfaces[density.surface], &pd.device.band(entry).channels[density.channel].name);
        let phase = density.phase_deg.map_or(String::new(), |phase| format!(", phase {phase:.0}°"));
        let titles = [
            format!("{surface}, channel {channel}{phase}"),
            format!("peak {} W/m² over {} cm²", significant(density.pd_w_m2, 4), density.criterion.area_cm2),
        ];
        Self { titles, map, outline_mm: pd.window.outline_mm(density.criterion.area_cm2, placement) }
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

impl Maps {
    pub fn new(pd: &Pd, entry: usize, panels: Vec<Panel>, averaged: bool, in_decibels: bool) -> Self {
        let longest = panels.iter().flat_map(|panel| panel.map.grid.size_mm()).fold(0.0, f64::max);
        let kind = if averaged { format!("Mean over the {} window", pd.window) } else { "Local density".to_owned() };
        Self {
            title: pd.device.entry_name(entry),
            subtitle: format!("{kind} ({}) at {} dBm per port", pd.metric, pd.device.band(entry).sim_power.0),
            pixels_per_mm: if panels.len() == 1 { 460.0 } else { 400.0 } / longest,
            panels,
            in_decibels,
        }
    }

    /// A hash of all that the picture shows.
    pub fn digest(&self) -> String {
        let mut hasher = blake3::Hasher::new();
        hasher.update(format!("{:?}", (&self.title, &self.subtitle, self.in_decibels)).as_bytes());
        for Panel { titles, map, outline_mm } in &self.panels {
            hasher
                .update(format!("{:?}", (titles, &map.grid, outline_mm)).as_bytes())
                .update(bytemuck::cast_slice(&map.values_w_m2));
        }
        hasher.finalize().to_string()
    }

    fn pixels(&self, panel: &Panel) -> [u32; 2] {
        panel.map.grid.size_mm().map(|mm| ((mm * self.pixels_per_mm).round() as u32).max(2))
    }

    /// The top left corner of each panel, and the size that they take together.
    fn layout(&self) -> (Vec<(u32, u32)>, (u32, u32)) {
        let across = (self.panels.len() as f64).sqrt().ceil() as usize;
        let width = self.panels.iter().map(|panel| self.pixels(panel)[0]).fold(NARROWEST, u32::max) + LEFT + RIGHT;
        let (mut corners, mut top) = (Vec::new(), TITLE_HEIGHT);
        for row in self.panels.chunks(across) {
            corners.extend((0..row.len() as u32).map(|column| (column * width, top)));
            top += row.iter().map(|panel| self.pixels(panel)[1]).fold(160, u32::max) + ABOVE + BELOW;
        }
        (corners, (across as u32 * width + BAR_WIDTH, top + 4))
    }

    pub(super) fn size(&self) -> (u32, u32) {
        self.layout().1
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> Drawn<B> {
        canvas.titles(&self.title, &self.subtitle)?;
        let largest = self
            .panels
            .iter()
            .map(|panel| panel.map.largest())
            .reduce(f64::max)
            .filter(|&largest| largest > 1e-190)
            .unwrap_or(1.0);
        let share = |value: f64| {
            if self.in_decibels { 1.0 + Db::from_ratio(value / largest).0 / DECIBEL_RANGE } else { value / largest }
        };
        let (corners, (_, height)) = self.layout();
        for (panel, corner) in self.panels.iter().zip(corners) {
            self.draw_panel(canvas, panel, corner, &share)?;
        }
        let (rows, top_db) = (TITLE_HEIGHT + ABOVE..height - BELOW - 4, Db::from_ratio(largest).0);
        if self.in_decibels {
            canvas.colour_bar(rows, top_db - DECIBEL_RANGE..top_db, "PD (dB re 1 W/m²)")
        } else {
            canvas.colour_bar(rows, 0.0..largest, "PD (W/m²)")
        }
    }

    fn draw_panel<B: DrawingBackend>(
        &self,
        canvas: &mut Canvas<B>,
        panel: &Panel,
        (left, top): (u32, u32),
        share: &impl Fn(f64) -> f64,
    ) -> Drawn<B> {
        let (grid, [width, height]) = (&panel.map.grid, self.pixels(panel));
        for (line, title) in (0..).zip(&panel.titles) {
            canvas.root.draw_text(
                title,
                &anchored(18, HPos::Left),
                ((left + LEFT) as i32, top as i32 + 22 + 21 * line),
            )?;
        }
        let [[u0, u1], [v0, v1]] = grid.bounds_mm();
        let area = canvas.root.clone().shrink((left + MARGIN, top + ABOVE), (LEFT - MARGIN + width, height + BELOW));
        let mut chart = ChartBuilder::on(&area)
            .y_label_area_size(LEFT - MARGIN)
            .x_label_area_size(BELOW)
            .build_cartesian_2d(u0..u1, v0..v1)?;
        let at = |pixel: usize, pixels: u32, from: f64, to: f64| {
            from + (pixel as f64 + 0.5) / f64::from(pixels) * (to - from)
        };
        let columns: Vec<_> =
            (0..width as usize).map(|pixel| Map::locate(&grid.u_mm, at(pixel, width, u0, u1))).collect();
        canvas.raster(chart.plotting_area().get_pixel_range(), |row, pixels| {
            let row = Map::locate(&grid.v_mm, at(row, height, v1, v0));
            pixels
                .iter_mut()
                .zip(&columns)
                .for_each(|(pixel, &column)| *pixel = colour(share(panel.map.interpolated(column, row))));
        })?;
        let [u, v] = Grid::axes_across(grid.flat_axis).map(|axis| format!("{} (mm)", AXES[axis]));
        let mut mesh = chart.configure_mesh();
        mesh.disable_mesh()
            .x_labels((width as usize / 45).max(2))
            .y_labels((height as usize / 35).max(2))
            .x_label_formatter(&tick)
            .y_label_formatter(&tick);
        mesh.label_style(font(17)).x_desc(u).y_desc(v).draw()?;
        // Edge by edge, since plotters leaves gaps in a thick path that closes on itself.
        let edges = || {
            panel
                .outline_mm
                .iter()
                .zip(panel.outline_mm.iter().cycle().skip(1))
                .map(|(a, b)| [(a[0], a[1]), (b[0], b[1])])
        };
        let strokes = [WHITE.stroke_width(3), INK.stroke_width(1)].into_iter();
        chart.draw_series(strokes.flat_map(|stroke| edges().map(move |edge| PathElement::new(edge, stroke)))).map(drop)
    }
}
