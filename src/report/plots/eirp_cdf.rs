//! Plots the cumulative distribution of EIRP over the sphere, at full power and at the limits.

use plotters::prelude::*;

use super::canvas::{self, Canvas, ChartMargins, DrawResult, INK, PixelSize, Swatch, padded_range, series_colour};
use crate::coverage::{EirpRequirements, SphereMap};

pub(super) const SIZE: PixelSize = PixelSize { width: 800, height: 440 };
const MARGINS: ChartMargins = ChartMargins { top: 10, right: 22, x_labels: 56, y_labels: 66 };

/// A curve starts at this fraction of the sphere, since one null would otherwise stretch the axis.
const FIRST_SHARE: f64 = 0.005;

/// The points of a curve are at least this fraction of the sphere apart.
const SHARE_STEP: f64 = 0.005;

pub(crate) struct EirpCdfPlot {
    title: String,
    /// Each curve's name and its points, as (EIRP in dBm, percentage of the sphere).
    curves: Vec<(&'static str, Vec<(f64, f64)>)>,
    /// The points that mark the 3GPP requirements, if the band has any.
    required: Option<[(f64, f64); 2]>,
}

fn curve(map: &SphereMap) -> Vec<(f64, f64)> {
    let mut points = Vec::new();
    let mut next_share = FIRST_SHARE;
    for point in map.cdf() {
        if point.share >= next_share {
            points.push((point.level_db, 100.0 * point.share));
            next_share = point.share + SHARE_STEP;
        }
    }
    points.push((map.statistics.peak_db, 100.0));
    points
}

impl EirpCdfPlot {
    pub fn new(title: String, maps: &[(&'static str, &SphereMap)], requirements: Option<EirpRequirements>) -> Self {
        let required = requirements.map(|band| [(band.min_median.0, 50.0), (band.min_peak.0, 100.0)]);
        Self { title, curves: maps.iter().map(|&(name, map)| (name, curve(map))).collect(), required }
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> DrawResult<B> {
        canvas.titles(&self.title, "")?;
        let on_curves = self.curves.iter().flat_map(|(_, points)| points.iter().copied());
        let points = on_curves.chain(self.required.into_iter().flatten());
        let axis_dbm = padded_range(points.map(|(eirp_dbm, _)| eirp_dbm), 1.0);
        let mut chart = MARGINS.chart_on(&canvas.root).build_cartesian_2d(axis_dbm, 0.0..100.0)?;
        canvas::draw_axes_and_grid(&mut chart, 18, ["EIRP (dBm)", "Share of the sphere below it (%)"])?;
        let mut legend = Vec::new();
        for (index, (name, points)) in self.curves.iter().enumerate() {
            chart.draw_series(LineSeries::new(points.iter().copied(), series_colour(index).stroke_width(3)))?;
            legend.push((Swatch::Line(series_colour(index)), *name));
        }
        if let Some(required) = self.required {
            chart.draw_series(required.map(|point| Circle::new(point, 6, INK.filled())))?;
            legend.push((Swatch::Dot(INK), "3GPP median, peak"));
        }
        canvas.legend(26, legend)
    }
}
