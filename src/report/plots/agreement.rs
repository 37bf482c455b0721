//! Each measurement against its simulation, on logarithmic axes, where the dead band is a stripe.

use indexmap::IndexMap;
use plotters::prelude::*;

use super::canvas::{
    Canvas, DEAD_BAND, Drawn, INK, MARGIN, Size, Symbol, TITLE_HEIGHT, draw_ruled_axes, series_colour, span,
};
use crate::limits::{Derivation, Device};
use crate::units::Db;

pub(super) const SIZE: Size = Size { width: 760, height: 580 };

pub(crate) struct Agreement {
    /// By band: the simulated density and the measured one, in W/m².
    points: IndexMap<String, Vec<(f64, f64)>>,
    dead_band: Db,
}

impl Agreement {
    /// `None` if no measurement has a simulation.
    pub fn new(device: &Device, derivation: &Derivation) -> Option<Self> {
        let mut points = IndexMap::<String, Vec<_>>::new();
        for comparison in &derivation.comparisons {
            let measurement = &comparison.measurement;
            if let Some(simulated_w_m2) = comparison.simulated_w_m2 {
                let band = device.band(measurement.entry).name.clone();
                points.entry(band).or_default().push((simulated_w_m2, measurement.measured_w_m2));
            }
        }
        (!points.is_empty()).then_some(Self { points, dead_band: device.rules.txagc_uncertainty })
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> Drawn<B> {
        canvas.titles("Measured against simulated PD", "")?;
        let all_w_m2 = self.points.values().flatten().flat_map(|&(simulated, measured)| [simulated, measured]);
        let decades = span(all_w_m2.map(f64::log10), 0.15 + self.dead_band.0 / 10.0);
        let low = 10f64.powf(decades.start);
        let high = 10f64.powf(decades.end);
        let axis = || (low..high).log_scale().with_key_points(ticks(low, high));
        let mut chart = ChartBuilder::on(&canvas.root)
            .margin_top(TITLE_HEIGHT + 4)
            .margin_left(MARGIN)
            .margin_right(26)
            .x_label_area_size(58)
            .y_label_area_size(74)
            .build_cartesian_2d(axis(), axis())?;
        let ratio = self.dead_band.ratio();
        let upper_edge = [(low, low), (low, low * ratio), (high / ratio, high)];
        let lower_edge = [(high, high), (high, high / ratio), (low * ratio, low)];
        chart.draw_series([Polygon::new([upper_edge, lower_edge].concat(), DEAD_BAND.filled())])?;
        draw_ruled_axes(&mut chart, 19, ["Simulated (W/m²)", "Measured (W/m²)"])?;
        chart.draw_series([PathElement::new([(low, low), (high, high)], INK)])?;
        let mut legend = Vec::new();
        for (order, (band, points)) in self.points.iter().enumerate() {
            let colour = series_colour(order);
            chart.draw_series(points.iter().map(|&point| Circle::new(point, 5, colour.mix(0.8).filled())))?;
            legend.push((Symbol::Dot(colour), band.as_str()));
        }
        legend.extend([(Symbol::Rule(INK), "equal"), (Symbol::Area(DEAD_BAND), "TxAGC dead band")]);
        canvas.legend(24, legend)
    }
}

/// At 1, 2 and 5 in each decade, or at 1 alone where the decades are many.
fn ticks(low: f64, high: f64) -> Vec<f64> {
    let steps: &[f64] = if high / low > 1e4 { &[1.0] } else { &[1.0, 2.0, 5.0] };
    let decades = low.log10().floor() as i32..=high.log10().floor() as i32;
    let values = decades.flat_map(|decade| steps.iter().map(move |step| step * 10f64.powi(decade)));
    values.filter(|value| (low..=high).contains(value)).collect()
}
