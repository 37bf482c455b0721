//! Powers in dBm per beam or band. They have no natural zero, so they are marks and not bars.

use std::ops::Range;

use indexmap::IndexMap;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{
    Canvas, Chart, Drawn, INK, MARGIN, RULE, Size, Symbol, TITLE_HEIGHT, font, series_colour, span, tick, upright,
};
use crate::codebook::Section;
use crate::index::{EntryIndex, Per};
use crate::limits::{Device, Limit};
use crate::sar::{Characterization, Plimit};

// In pixels.
const NARROWEST: u32 = 1100;
const WIDEST: u32 = 4000;
const BESIDE_CATEGORIES: u32 = 100;
const LABEL_WIDTH: u32 = 17;

#[derive(Clone, Copy)]
struct Point {
    category: usize,
    power_dbm: f64,
}

impl Point {
    /// On the chart, at a share of the way across its category.
    fn at(self, share: f64) -> (f64, f64) {
        (self.category as f64 + share, self.power_dbm)
    }
}

struct Series {
    name: String,
    points: Vec<Point>,
    /// Drawn as a rule across the category.
    is_ceiling: bool,
}

pub(crate) struct Marks {
    title: String,
    value_title: &'static str,
    categories: Vec<String>,
    series: Vec<Series>,
    /// Several series share a category, and stand side by side in it.
    side_by_side: bool,
}

impl Marks {
    pub fn of_limits(device: &Device, section: &Section, limits: &Per<EntryIndex, Limit>) -> Self {
        let limits = limits.within(section.entries);
        let mut categories = Vec::new();
        let mut points = IndexMap::<String, Vec<Point>>::new();
        for (category, (entry, limit)) in section.entries.iter().zip(limits).enumerate() {
            let label = device.codebook.label(entry);
            let ids = label.trim_start_matches(|c: char| !c.is_ascii_digit());
            categories.push(ids.to_owned());
            let point = Point { category, power_dbm: limit.rounded.0 };
            points.entry(series_name(device, entry)).or_default().push(point);
        }
        let provisional = if limits.iter().any(|limit| limit.provisional) { " (provisional)" } else { "" };
        Self {
            title: format!("{}{provisional}", device.section_name(section)),
            value_title: "input.power.limit (dBm)",
            categories,
            series: points.into_iter().map(|(name, points)| Series { name, points, is_ceiling: false }).collect(),
            side_by_side: false,
        }
    }

    pub fn of_sar(sar: &Characterization) -> Self {
        let dsis = &sar.rules.dsis;
        let mut series: Vec<Series> = Vec::new();
        for dsi in dsis {
            series.push(Series { name: format!("DSI {}", dsi.name), points: Vec::new(), is_ceiling: false });
        }
        let mut pmax = Series { name: "Pmax".to_owned(), points: Vec::new(), is_ceiling: true };
        // Each transmitter has a cell per DSI, in the order of the DSIs.
        for (category, cells) in sar.limits.chunks(dsis.len()).enumerate() {
            for (of_dsi, cell) in series.iter_mut().zip(cells) {
                of_dsi.points.push(Point { category, power_dbm: cell.rounded.0 });
                if let Some(power) = cell.pmax {
                    pmax.points.push(Point { category, power_dbm: power.0 });
                }
            }
        }
        if !pmax.points.is_empty() {
            series.push(pmax);
        }
        Self {
            title: "SAR Char".to_owned(),
            value_title: "Plimit (dBm)",
            categories: sar.limits.iter().step_by(dsis.len()).map(Plimit::transmitter).collect(),
            series,
            side_by_side: true,
        }
    }

    fn label_height(&self) -> u32 {
        let most_letters = self.categories.iter().map(|name| name.chars().count()).fold(0, usize::max);
        20 + 9 * most_letters.min(30) as u32
    }

    /// The width that a label for every category would take.
    fn labels_width(&self) -> u32 {
        LABEL_WIDTH * self.categories.len() as u32
    }

    pub(super) fn size(&self) -> Size {
        Size {
            width: (BESIDE_CATEGORIES + self.labels_width()).clamp(NARROWEST, WIDEST),
            height: TITLE_HEIGHT + 290 + self.label_height(),
        }
    }

    /// In whole decibels.
    fn axis_dbm(&self) -> Range<f64> {
        let points = self.series.iter().flat_map(|series| &series.points);
        let powers = span(points.map(|point| point.power_dbm), 0.3);
        powers.start.floor()..powers.end.ceil()
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> Drawn<B> {
        canvas.titles(&self.title, "")?;
        let mut chart = ChartBuilder::on(&canvas.root)
            .margin_top(TITLE_HEIGHT)
            .margin_left(MARGIN)
            .margin_right(20)
            .x_label_area_size(self.label_height())
            .y_label_area_size(58)
            .build_cartesian_2d(0.0..self.categories.len() as f64, self.axis_dbm())?;
        chart
            .configure_mesh()
            .disable_x_mesh()
            .max_light_lines(0)
            .bold_line_style(RULE)
            .x_labels(0)
            .y_labels(9)
            .y_label_formatter(&tick)
            .label_style(font(17))
            .y_desc(self.value_title)
            .draw()?;
        self.draw_categories(canvas, &mut chart)?;
        self.draw_series(canvas, &mut chart)
    }

    fn draw_categories<B: DrawingBackend>(&self, canvas: &Canvas<B>, chart: &mut Chart<B>) -> Drawn<B> {
        let Range { start: low, end: high } = self.axis_dbm();
        let categories_per_label = self.labels_width().div_ceil(self.size().width - BESIDE_CATEGORIES);
        for (index, name) in self.categories.iter().enumerate().step_by(categories_per_label as usize) {
            let middle = index as f64 + 0.5;
            let end = index as f64 + 1.0;
            // A rule parts groups of marks, and leads to a single one.
            let rule = if self.side_by_side { end } else { middle };
            chart.draw_series([PathElement::new([(rule, low), (rule, high)], RULE)])?;
            let (x, y) = chart.backend_coord(&(middle, low));
            canvas.root.draw_text(name, &upright(16, HPos::Right), (x, y + 8))?;
        }
        Ok(())
    }

    fn draw_series<B: DrawingBackend>(&self, canvas: &Canvas<B>, chart: &mut Chart<B>) -> Drawn<B> {
        let places = self.series.iter().filter(|series| !series.is_ceiling).count() as f64;
        let mut legend = Vec::new();
        for (order, series) in self.series.iter().enumerate() {
            let points = series.points.iter();
            if series.is_ceiling {
                let style = INK.stroke_width(2);
                chart.draw_series(points.map(|point| PathElement::new([point.at(0.08), point.at(0.92)], style)))?;
                legend.push((Symbol::Rule(INK), series.name.as_str()));
            } else {
                let colour = series_colour(order);
                let share = if self.side_by_side { (order as f64 + 1.0) / (places + 1.0) } else { 0.5 };
                let radius = if self.side_by_side { 4 } else { 5 };
                chart.draw_series(points.map(|point| Circle::new(point.at(share), radius, colour.filled())))?;
                legend.push((Symbol::Dot(colour), series.name.as_str()));
            }
        }
        canvas.legend(76, legend)
    }
}

pub(super) fn series_name(device: &Device, entry: EntryIndex) -> String {
    if device.codebook.entries[entry].second.is_some() {
        return "pairs".to_owned();
    }
    format!("{} beams", device.beam(entry).group).trim().to_owned()
}
