//! Decibels along a horizontal axis, in a row per module or group.

use indexmap::IndexSet;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{
    ALERT, Canvas, Chart, DEAD_BAND, Drawn, RULE, Size, Symbol, TITLE_HEIGHT, anchored, font, series_colour, span, tick,
};
use super::lettering::Line;
use super::marks::series_name;
use crate::limits::{Derivation, Device};

// In pixels.
const WIDTH: u32 = 760;
const LABEL_SIZE: u32 = 19;
const WIDEST_LABEL: u32 = 330;
const BELOW: u32 = 58;
const ALL_ROWS: u32 = 460;
const ROW_HEIGHTS: std::ops::RangeInclusive<u32> = 30..=80;

struct Dot {
    series: usize,
    value_db: f64,
}

struct Row {
    name: String,
    dots: Vec<Dot>,
    bar_db: Option<f64>,
}

pub(crate) struct Strips {
    title: String,
    value_title: &'static str,
    series: IndexSet<String>,
    rows: Vec<Row>,
    /// What a row's bar stands for.
    bar_name: Option<&'static str>,
    /// On either side of zero.
    dead_band_db: Option<f64>,
}

impl Strips {
    pub fn of_limits(device: &Device, derivation: &Derivation) -> Self {
        let mut series = IndexSet::new();
        let mut rows = Vec::new();
        for section in &device.codebook.sections {
            let mut dots = Vec::new();
            for entry in section.entries.iter() {
                let (series, _) = series.insert_full(series_name(device, entry));
                dots.push(Dot { series, value_db: derivation.limits[entry].rounded.0 });
            }
            rows.push(Row { name: device.section_name(section), dots, bar_db: None });
        }
        let provisional = if derivation.limits.iter().any(|limit| limit.provisional) { " (provisional)" } else { "" };
        let title = format!("Limits of all modules{provisional}");
        Self { title, value_title: "input.power.limit (dBm)", series, rows, bar_name: None, dead_band_db: None }
    }

    /// The measurements that count for each group's delta_min. `None` if there is none.
    pub fn of_deltas(device: &Device, derivation: &Derivation) -> Option<Self> {
        let mut series = IndexSet::new();
        let mut rows = derivation.groups.span().map(|group| {
            let group = &derivation.groups[group];
            Row { name: group.name(device), dots: Vec::new(), bar_db: group.delta_min.map(|delta| delta.0) }
        });
        for comparison in derivation.comparisons.iter().filter(|comparison| comparison.in_delta_min) {
            let Some(delta) = comparison.delta() else { continue };
            let entry = comparison.measurement.entry;
            let (series, _) = series.insert_full(series_name(device, entry));
            let group = derivation.group_of_measurement(device, &comparison.measurement);
            rows[group].dots.push(Dot { series, value_db: delta.0 });
        }
        (!series.is_empty()).then(|| Self {
            title: "Simulated over measured PD".to_owned(),
            value_title: "Δ (dB)",
            series,
            rows: rows.into_iter().collect(),
            bar_name: Some("Δmin"),
            dead_band_db: Some(device.rules.txagc_uncertainty.0),
        })
    }

    fn label_width(&self) -> u32 {
        let widths = self.rows.iter().map(|row| Line::set(&row.name, LABEL_SIZE as f32).width as u32);
        widths.fold(0, u32::max).min(WIDEST_LABEL) + 26
    }

    pub(super) fn size(&self) -> Size {
        let rows = self.rows.len() as u32;
        let row_height = (ALL_ROWS / rows).clamp(*ROW_HEIGHTS.start(), *ROW_HEIGHTS.end());
        Size { width: WIDTH, height: TITLE_HEIGHT + 4 + rows * row_height + BELOW }
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> Drawn<B> {
        canvas.titles(&self.title, "")?;
        let dots = self.rows.iter().flat_map(|row| &row.dots).map(|dot| dot.value_db);
        let bars = self.rows.iter().filter_map(|row| row.bar_db);
        let band = self.dead_band_db.into_iter().flat_map(|half_db| [-half_db, half_db]);
        let values_db = span(dots.chain(bars).chain(band), 0.3);
        // The first row is at the top.
        let top = self.rows.len() as f64;
        let mut chart = ChartBuilder::on(&canvas.root)
            .margin_top(TITLE_HEIGHT + 4)
            .margin_left(self.label_width())
            .margin_right(22)
            .x_label_area_size(BELOW)
            .build_cartesian_2d(values_db.clone(), 0.0..top)?;
        if let Some(half_db) = self.dead_band_db {
            chart.draw_series([Rectangle::new([(-half_db, 0.0), (half_db, top)], DEAD_BAND.filled())])?;
        }
        chart
            .configure_mesh()
            .disable_y_mesh()
            .max_light_lines(0)
            .bold_line_style(RULE)
            .x_labels(10)
            .x_label_formatter(&tick)
            .label_style(font(LABEL_SIZE))
            .x_desc(self.value_title)
            .draw()?;
        for (index, row) in self.rows.iter().enumerate() {
            let row_top = top - index as f64;
            chart.draw_series([PathElement::new([(values_db.start, row_top), (values_db.end, row_top)], RULE)])?;
            let (left, middle) = chart.backend_coord(&(values_db.start, row_top - 0.5));
            canvas.root.draw_text(&row.name, &anchored(LABEL_SIZE, HPos::Right), (left - 10, middle))?;
            self.draw_row(&mut chart, row, row_top)?;
        }
        let dots =
            self.series.iter().enumerate().map(|(order, name)| (Symbol::Dot(series_colour(order)), name.as_str()));
        let bar = self.bar_name.map(|name| (Symbol::Bar(ALERT), name));
        let band = self.dead_band_db.map(|_| (Symbol::Area(DEAD_BAND), "TxAGC dead band"));
        canvas.legend(24, dots.chain(bar).chain(band))
    }

    /// Each series has a line of its own in the row.
    fn draw_row<B: DrawingBackend>(&self, chart: &mut Chart<B>, row: &Row, top: f64) -> Drawn<B> {
        if let Some(bar_db) = row.bar_db {
            chart
                .draw_series([PathElement::new([(bar_db, top - 0.12), (bar_db, top - 0.88)], ALERT.stroke_width(3))])?;
        }
        let height = |dot: &Dot| top - (dot.series as f64 + 1.0) / (self.series.len() as f64 + 1.0);
        let circle =
            |dot: &Dot| Circle::new((dot.value_db, height(dot)), 5, series_colour(dot.series).mix(0.75).filled());
        chart.draw_series(row.dots.iter().map(circle))?;
        Ok(())
    }
}
