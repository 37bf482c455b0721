//! A pair's power density against its relative phase.

use plotters::prelude::*;

use super::canvas::{ALERT, Canvas, Chart, Drawn, MARGIN, RULE, Size, TITLE_HEIGHT, font, series_colour, tick};
use crate::index::EntryIndex;
use crate::limits::{Density, Device};
use crate::pipeline::Step;
use crate::table::significant;
use crate::units::Db;

pub(super) const SIZE: Size = Size { width: 720, height: 430 };

/// The axis counts eighths of a turn, so that its ticks fall on multiples of 45 degrees.
const EIGHTHS: f64 = 8.0;
const DEGREES_PER_EIGHTH: f64 = 45.0;

pub(crate) struct Phase<'a> {
    device: &'a Device,
    entry: EntryIndex,
    density: &'a Density,
    curve: &'a [Step],
    worst_phase_deg: f64,
    at_zero_w_m2: f64,
}

impl<'a> Phase<'a> {
    /// `None` for a single beam, which has no curve.
    pub fn new(device: &'a Device, entry: EntryIndex, density: &'a Density, curve: &'a [Step]) -> Option<Self> {
        let worst_phase_deg = density.phase_deg?;
        let at_zero_w_m2 = f64::from(curve.first()?.pd_w_m2);
        Some(Self { device, entry, density, curve, worst_phase_deg, at_zero_w_m2 })
    }

    fn subtitle(&self) -> String {
        let Self { entry, density, .. } = self;
        let surface = self.device.surface_name(*entry, density.surface);
        let channel = self.device.channel_name(*entry, density.channel);
        // The beams may cancel at 0°, and the gain must stay finite.
        let at_zero_w_m2 = self.at_zero_w_m2.max(1e-9 * density.pd_w_m2);
        let gain_db = Db::from_ratio(density.pd_w_m2 / at_zero_w_m2).0;
        format!(
            "{surface}, channel {channel}: worst {} W/m² at {:.0}°, {gain_db:.2} dB above the value at 0°",
            significant(density.pd_w_m2, 4),
            self.worst_phase_deg
        )
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> Drawn<B> {
        canvas.titles(&self.device.entry_name(self.entry), &self.subtitle())?;
        let worst_w_m2 = self.density.pd_w_m2;
        let mut chart = ChartBuilder::on(&canvas.root)
            .margin_top(TITLE_HEIGHT + 6)
            .margin_left(MARGIN)
            .margin_right(30)
            .x_label_area_size(56)
            .y_label_area_size(70)
            .build_cartesian_2d(0.0..EIGHTHS, 0.0..1.1 * worst_w_m2)?;
        self.draw_axes(&mut chart)?;

        // The last point is the first again, a full turn later.
        let curve = self.curve;
        let at_w_m2 = |step: usize| f64::from(curve[step % curve.len()].pd_w_m2);
        let point = |step: usize| (EIGHTHS * step as f64 / curve.len() as f64, at_w_m2(step));
        chart.draw_series(LineSeries::new((0..=curve.len()).map(point), series_colour(0).stroke_width(3)))?;

        let worst = (self.worst_phase_deg / DEGREES_PER_EIGHTH, worst_w_m2);
        chart.draw_series([Circle::new(worst, 6, ALERT.filled())])?;
        Ok(())
    }

    fn draw_axes<B: DrawingBackend>(&self, chart: &mut Chart<B>) -> Drawn<B> {
        let degrees = |eighths: &f64| tick(&(DEGREES_PER_EIGHTH * eighths));
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(RULE)
            .x_labels(9)
            .y_labels(8)
            .x_label_formatter(&degrees)
            .y_label_formatter(&tick)
            .label_style(font(17))
            .x_desc("Relative phase (°)")
            .y_desc(format!("PD over {} cm² (W/m²)", self.density.criterion.area_cm2))
            .draw()
    }
}
