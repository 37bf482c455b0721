//! A pair's power density against its relative phase.

use plotters::prelude::*;

use super::canvas::{ALERT, Canvas, Drawn, MARGIN, RULE, SERIES, TITLE_HEIGHT, font, tick};
use crate::limits::Device;
use crate::pipeline::View;
use crate::table::significant;
use crate::units::Db;

pub(super) const SIZE: (u32, u32) = (720, 430);

pub(crate) struct Phase<'a> {
    pub device: &'a Device,
    pub view: &'a View,
}

impl Phase<'_> {
    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> Drawn<B> {
        let (View { entry, density, picture, .. }, device) = (self.view, self.device);
        let (worst, phase_deg, curve) = (density.pd_w_m2, density.phase_deg.unwrap_or_default(), &picture.curve_w_m2);
        let (surface, channel) =
            (&device.module(*entry).surfaces[density.surface], &device.band(*entry).channels[density.channel].name);
        let gain_db = Db::from_ratio(worst / f64::from(curve[0]).max(1e-9 * worst)).0;
        let subtitle = format!(
            "{surface}, channel {channel}: worst {} W/m² at {phase_deg:.0}°, {gain_db:.2} dB above the value at 0°",
            significant(worst, 4)
        );
        canvas.titles(&device.entry_name(*entry), &subtitle)?;
        let mut builder = ChartBuilder::on(&canvas.root);
        builder
            .margin_top(TITLE_HEIGHT + 6)
            .margin_left(MARGIN)
            .margin_right(30)
            .x_label_area_size(56)
            .y_label_area_size(70);
        // In eighths of a turn, so that the ticks fall on multiples of 45 degrees.
        let mut chart = builder.build_cartesian_2d(0.0..8.0, 0.0..1.1 * worst)?;
        let degrees = |eighths: &f64| tick(&(45.0 * eighths));
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .bold_line_style(RULE)
            .x_labels(9)
            .y_labels(8)
            .x_label_formatter(&degrees)
            .y_label_formatter(&tick)
            .label_style(font(17));
        mesh.x_desc("Relative phase (°)")
            .y_desc(format!("PD over {} cm² (W/m²)", density.criterion.area_cm2))
            .draw()?;
        let points = (0..=curve.len())
            .map(|step| (8.0 * step as f64 / curve.len() as f64, f64::from(curve[step % curve.len()])));
        chart.draw_series(LineSeries::new(points, SERIES[0].stroke_width(3)))?;
        chart.draw_series([Circle::new((phase_deg / 45.0, worst), 6, ALERT.filled())]).map(drop)
    }
}
