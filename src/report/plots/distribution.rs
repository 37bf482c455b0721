//! The distribution of EIRP over the sphere, at full power and at the limits.

use plotters::prelude::*;

use super::canvas::{Canvas, Drawn, INK, MARGIN, Size, Symbol, TITLE_HEIGHT, draw_ruled_axes, series_colour, span};
use crate::coverage::{Marks, SphereMap};

pub(super) const SIZE: Size = Size { width: 800, height: 440 };

/// A curve starts at this share of the sphere, or one null would stretch the axis.
const LEAST_SHARE: f64 = 0.005;

/// A curve has a point per so much of the sphere.
const SHARE_STEP: f64 = 0.005;

pub(crate) struct Distribution {
    title: String,
    /// Each a name, and points of EIRP in dBm and percent of the sphere.
    curves: Vec<(&'static str, Vec<(f64, f64)>)>,
    marks: Option<Marks>,
}

fn curve(map: &SphereMap) -> Vec<(f64, f64)> {
    let mut points = Vec::new();
    let mut next_share = LEAST_SHARE;
    for step in map.distribution() {
        if step.share >= next_share {
            points.push((step.level_db, 100.0 * step.share));
            next_share = step.share + SHARE_STEP;
        }
    }
    points.push((map.statistics.peak_db, 100.0));
    points
}

impl Distribution {
    pub fn new(title: String, maps: &[(&'static str, &SphereMap)], marks: Option<Marks>) -> Self {
        Self { title, curves: maps.iter().map(|&(name, map)| (name, curve(map))).collect(), marks }
    }

    fn marked_points(&self) -> Vec<(f64, f64)> {
        let Some(Marks { least_peak, least_median }) = self.marks else { return Vec::new() };
        vec![(least_median.0, 50.0), (least_peak.0, 100.0)]
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> Drawn<B> {
        canvas.titles(&self.title, "")?;
        let on_curves = self.curves.iter().flat_map(|(_, points)| points.iter().copied());
        let points = on_curves.chain(self.marked_points());
        let mut chart = ChartBuilder::on(&canvas.root)
            .margin_top(TITLE_HEIGHT + 10)
            .margin_left(MARGIN)
            .margin_right(22)
            .x_label_area_size(56)
            .y_label_area_size(66)
            .build_cartesian_2d(span(points.map(|(eirp_dbm, _)| eirp_dbm), 1.0), 0.0..100.0)?;
        draw_ruled_axes(&mut chart, 18, ["EIRP (dBm)", "Share of the sphere below it (%)"])?;
        let mut legend = Vec::new();
        for (order, (name, points)) in self.curves.iter().enumerate() {
            chart.draw_series(LineSeries::new(points.iter().copied(), series_colour(order).stroke_width(3)))?;
            legend.push((Symbol::Rule(series_colour(order)), *name));
        }
        if self.marks.is_some() {
            chart.draw_series(self.marked_points().into_iter().map(|point| Circle::new(point, 6, INK.filled())))?;
            legend.push((Symbol::Dot(INK), "3GPP median, peak"));
        }
        canvas.legend(26, legend)
    }
}
