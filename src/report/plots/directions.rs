//! A map of the sphere, with φ across and θ down: the EIRP in each direction, or the module that serves it.

use std::ops::Range;

use plotters::prelude::*;

use super::canvas::{BAR_WIDTH, Canvas, Drawn, MARGIN, Size, Symbol, TITLE_HEIGHT, colour, font, series_colour, tick};
use crate::field::far::Sphere;

pub(super) const SIZE: Size = Size { width: 800, height: 440 };

/// The axes count steps of 45°, so that their ticks fall on multiples of it.
const STEP_DEG: f64 = 45.0;
const BELOW: u32 = 56;

pub(crate) struct Directions<'a> {
    pub title: String,
    pub sphere: &'a Sphere,
    pub shown: Shown<'a>,
}

/// Each has a value per direction.
pub(crate) enum Shown<'a> {
    Eirp { levels_dbm: &'a [f64], scale_dbm: Range<f64> },
    Modules { serving: Vec<usize>, names: Vec<&'a str> },
}

impl Shown<'_> {
    fn colour(&self, direction: usize) -> [u8; 3] {
        match self {
            Self::Eirp { levels_dbm, scale_dbm } => {
                colour((levels_dbm[direction] - scale_dbm.start) / (scale_dbm.end - scale_dbm.start))
            }
            Self::Modules { serving, .. } => {
                let RGBColor(red, green, blue) = series_colour(serving[direction]);
                [red, green, blue]
            }
        }
    }
}

/// Per pixel along an axis of `whole_deg`, the cell that it lies in. φ's first cell may reach back over 360°.
fn cells(edges_deg: &[f64], pixels: usize, whole_deg: f64) -> Vec<usize> {
    let cell = |pixel: usize| {
        let angle_deg = (pixel as f64 + 0.5) / pixels as f64 * whole_deg;
        let wrapped_deg = edges_deg[0] + (angle_deg - edges_deg[0]).rem_euclid(360.0);
        edges_deg.partition_point(|&edge_deg| edge_deg <= wrapped_deg).clamp(1, edges_deg.len() - 1) - 1
    };
    (0..pixels).map(cell).collect()
}

impl Directions<'_> {
    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> Drawn<B> {
        canvas.titles(&self.title, "")?;
        let root = canvas.root.clone();
        // θ counts downward, so its axis is negated.
        let mut chart = ChartBuilder::on(&root)
            .margin_top(TITLE_HEIGHT + 10)
            .margin_left(MARGIN)
            .margin_right(BAR_WIDTH + 14)
            .x_label_area_size(BELOW)
            .y_label_area_size(66)
            .build_cartesian_2d(0.0..360.0 / STEP_DEG, -180.0 / STEP_DEG..0.0)?;
        let (x, y) = chart.plotting_area().get_pixel_range();
        let phi_lines = cells(&self.sphere.phi_edges_deg(), x.len(), 360.0);
        let theta_lines = cells(&self.sphere.theta_edges_deg(), y.len(), 180.0);
        canvas.raster(x, y, |row, pixels| {
            for (pixel, &phi_line) in pixels.iter_mut().zip(&phi_lines) {
                *pixel = self.shown.colour(self.sphere.direction(theta_lines[row], phi_line));
            }
        })?;
        let degrees = |steps: &f64| tick(&(STEP_DEG * steps.abs()));
        let frame = if self.sphere.is_turned() { " of the far fields' frame" } else { "" };
        chart
            .configure_mesh()
            .disable_mesh()
            .x_labels(9)
            .y_labels(5)
            .x_label_formatter(&degrees)
            .y_label_formatter(&degrees)
            .label_style(font(18))
            .x_desc(format!("φ from +x toward +y{frame} (°)"))
            .y_desc("θ from +z (°)")
            .draw()?;
        match &self.shown {
            Shown::Eirp { scale_dbm, .. } => {
                canvas.colour_bar(TITLE_HEIGHT + 10..SIZE.height - BELOW, scale_dbm.clone(), "EIRP (dBm)")
            }
            Shown::Modules { names, .. } => canvas
                .legend(26, names.iter().enumerate().map(|(order, name)| (Symbol::Area(series_colour(order)), *name))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_cell_of_phi_lies_at_both_ends() {
        let sphere = Sphere::regular(2);
        assert_eq!(cells(&sphere.phi_edges_deg(), 8, 360.0), [0, 1, 1, 2, 2, 3, 3, 0]);
        assert_eq!(cells(&sphere.theta_edges_deg(), 4, 180.0), [0, 1, 1, 2]);
    }
}
