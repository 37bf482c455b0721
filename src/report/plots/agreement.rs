//! Plots measured against simulated power density. The axes are logarithmic, so the TxAGC dead band is a diagonal
//! stripe.

use indexmap::IndexMap;
use plotters::prelude::*;

use super::canvas::{self, Canvas, ChartMargins, DrawResult, INK, PixelSize, Swatch, padded_range, series_colour};
use crate::device::Device;
use crate::limits::{Derivation, Purpose};
use crate::units::Db;

pub(super) const SIZE: PixelSize = PixelSize { width: 760, height: 580 };
const MARGINS: ChartMargins = ChartMargins { top: 4, right: 26, x_labels: 58, y_labels: 74 };

pub(crate) struct AgreementPlot {
    /// Each band's points: the simulated density and the measured one, in W/m².
    points: IndexMap<String, Vec<(f64, f64)>>,
    /// No dead band is drawn if the bands or modules have different ones.
    dead_band: Option<Db>,
}

impl AgreementPlot {
    /// Returns `None` if no measurement has a simulated value.
    pub fn new(device: &Device, derivation: &Derivation) -> Option<Self> {
        let mut points = IndexMap::<String, Vec<_>>::new();
        // The plot is a part of Part 0, which the measurements for Part 1 must leave as it is.
        for comparison in derivation.comparisons.iter().filter(|row| row.measurement.purpose != Purpose::Compliance) {
            let measurement = &comparison.measurement;
            if let Some(simulated_w_m2) = comparison.simulated_w_m2 {
                let band = device.band(measurement.entry).name.clone();
                points.entry(band).or_default().push((simulated_w_m2, measurement.measured_w_m2));
            }
        }
        (!points.is_empty())
            .then_some(Self { points, dead_band: derivation.rules.common(|margins| margins.txagc_uncertainty) })
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> DrawResult<B> {
        canvas.titles("Measured against simulated PD", "")?;
        let all_w_m2 = self.points.values().flatten().flat_map(|&(simulated, measured)| [simulated, measured]);
        let decades = padded_range(all_w_m2.map(f64::log10), 0.15 + self.dead_band.map_or(0.0, |half| half.0) / 10.0);
        let low = 10f64.powf(decades.start);
        let high = 10f64.powf(decades.end);
        let axis = || (low..high).log_scale().with_key_points(log_ticks(low, high));
        let mut chart = MARGINS.chart_on(&canvas.root).build_cartesian_2d(axis(), axis())?;
        if let Some(ratio) = self.dead_band.map(Db::ratio) {
            let upper_edge = [(low, low), (low, low * ratio), (high / ratio, high)];
            let lower_edge = [(high, high), (high, high / ratio), (low * ratio, low)];
            chart.draw_series([Polygon::new([upper_edge, lower_edge].concat(), canvas::DEAD_BAND_GREEN.filled())])?;
        }
        canvas::draw_axes_and_grid(&mut chart, 19, ["Simulated (W/m²)", "Measured (W/m²)"])?;
        chart.draw_series([PathElement::new([(low, low), (high, high)], INK)])?;
        let mut legend = Vec::new();
        for (index, (band, points)) in self.points.iter().enumerate() {
            let colour = series_colour(index);
            chart.draw_series(points.iter().map(|&point| Circle::new(point, 5, colour.mix(0.8).filled())))?;
            legend.push((Swatch::Dot(colour), band.as_str()));
        }
        legend.push((Swatch::Line(INK), "equal"));
        legend.extend(self.dead_band.map(|_| canvas::DEAD_BAND_LEGEND));
        canvas.legend(24, legend)
    }
}

/// Returns ticks at 1, 2 and 5 times each power of ten, or only at the powers of ten if the axis spans over four
/// decades.
fn log_ticks(low: f64, high: f64) -> Vec<f64> {
    let steps: &[f64] = if high / low > 1e4 { &[1.0] } else { &[1.0, 2.0, 5.0] };
    let decades = low.log10().floor() as i32..=high.log10().floor() as i32;
    let values = decades.flat_map(|decade| steps.iter().map(move |step| step * 10f64.powi(decade)));
    values.filter(|value| (low..=high).contains(value)).collect()
}
