//! Plots the density maps of a beam or pair on all planes of its module, unfolded into a net, on one scale in decibels.

use glam::DVec2;
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{self, Canvas, DrawResult, PixelSize, TITLE_HEIGHT, aligned_font, pixel_centre};
use super::colour_scale::ColourScale;
use super::landmarks::LandmarkLegend;
use super::net::{Flap, Net, NetRectangle, POSITION_SIZE};
use crate::density::DensityMap;

// The net and its labels are scaled to fit this size, and have these margins. All are in pixels.
const MAX_SIZE: DVec2 = DVec2::new(940.0, 660.0);
const SIDE_MARGIN: u32 = 24;
const TOP_MARGIN: u32 = TITLE_HEIGHT + 8;
const BOTTOM_MARGIN: u32 = 12;

/// The picture is at least this large, so that the titles and the colour bar fit.
const MIN_SIZE: PixelSize = PixelSize { width: 820, height: 360 };

pub(crate) struct UnfoldedPlot {
    pub title: String,
    pub subtitle: String,
    pub net: Net,
    /// The maps are in the order of the net's flaps.
    pub maps: Vec<DensityMap>,
    /// The index of the map whose averaging window sets the limit, and the (u, v) of the window's corners in mm.
    pub window: Option<(usize, Vec<[f64; 2]>)>,
}

impl UnfoldedPlot {
    fn pixels_per_mm(&self) -> f64 {
        (MAX_SIZE / self.net.bounds.size_mm()).min_element()
    }

    /// Converts a point of the net to a pixel.
    fn pixel(&self, in_net_mm: DVec2) -> (i32, i32) {
        let x = f64::from(SIDE_MARGIN) + (in_net_mm.x - self.net.bounds.low.x) * self.pixels_per_mm();
        let y = f64::from(TOP_MARGIN) + (self.net.bounds.high.y - in_net_mm.y) * self.pixels_per_mm();
        (x.round() as i32, y.round() as i32)
    }

    fn legend(&self) -> LandmarkLegend {
        LandmarkLegend::of(self.net.flaps.iter().map(|flap| &flap.landmarks))
    }

    pub(super) fn size(&self) -> PixelSize {
        let net = self.net.bounds.size_mm() * self.pixels_per_mm();
        let width = (2 * SIDE_MARGIN + net.x as u32 + canvas::BAR_WIDTH).max(MIN_SIZE.width);
        let height = (TOP_MARGIN + net.y as u32 + BOTTOM_MARGIN).max(MIN_SIZE.height);
        PixelSize { width, height: height + self.legend().height() }
    }

    /// Returns everything that the picture shows, from which its cache key is computed.
    pub(super) fn hashed_content(&self) -> (String, Vec<&DensityMap>) {
        (format!("{:?}", (&self.title, &self.subtitle, &self.net, &self.window)), self.maps.iter().collect())
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> DrawResult<B> {
        canvas.titles(&self.title, &self.subtitle)?;
        let in_decibels = true;
        let scale = ColourScale::new(self.maps.iter(), in_decibels);
        for (flap, map) in self.net.flaps.iter().zip(&self.maps) {
            self.draw_map(canvas, flap, map, scale)?;
            self.draw_label(canvas, flap)?;
        }
        if let Some((index, corners_mm)) = &self.window {
            let flap = &self.net.flaps[*index];
            canvas.outline(corners_mm.iter().map(|&corner| self.pixel(flap.place(corner))).collect())?;
        }
        let legend = self.legend();
        legend.draw(canvas)?;
        scale.draw_bar(canvas, TOP_MARGIN + 44..self.size().height - legend.height() - 2 * BOTTOM_MARGIN)
    }

    fn draw_map<B: DrawingBackend>(
        &self,
        canvas: &mut Canvas<B>,
        flap: &Flap,
        map: &DensityMap,
        scale: ColourScale,
    ) -> DrawResult<B> {
        let NetRectangle { low, high } = flap.bounds;
        let (left, bottom) = self.pixel(low);
        let (right, top) = self.pixel(high);
        let columns = left..right.max(left + 1);
        let rows = top..bottom.max(top + 1);
        canvas.raster(columns.clone(), rows.clone(), |row, pixels| {
            let y_mm = pixel_centre(row, rows.len(), high.y, low.y);
            for (column, pixel) in pixels.iter_mut().enumerate() {
                let [u_mm, v_mm] = flap.on_plane(DVec2::new(pixel_centre(column, columns.len(), low.x, high.x), y_mm));
                let along_u = DensityMap::locate(&map.grid.u_mm, u_mm);
                let along_v = DensityMap::locate(&map.grid.v_mm, v_mm);
                *pixel = scale.colour(map.interpolated(along_u, along_v));
            }
        })?;
        let to_pixel = |on_plane_mm: [f64; 2]| self.pixel(flap.place(on_plane_mm));
        for crease in &flap.creases {
            canvas.root.draw(&PathElement::new(crease.map(|end| to_pixel(end.into())), WHITE.mix(0.55)))?;
        }
        flap.landmarks.draw(canvas, to_pixel)
    }

    fn draw_label<B: DrawingBackend>(&self, canvas: &Canvas<B>, flap: &Flap) -> DrawResult<B> {
        let text_mm = self.net.text_mm;
        let top_middle_mm = DVec2::new(flap.bounds.low.x.midpoint(flap.bounds.high.x), flap.bounds.high.y);
        // Each line has its size and the height of its middle, both in heights of a name.
        for (text, size, height) in [(&flap.name, 1.0, 1.6), (&flap.position, POSITION_SIZE, 0.6)] {
            let font = aligned_font((size * text_mm * self.pixels_per_mm()).max(1.0) as u32, HPos::Center);
            canvas.root.draw_text(text, &font, self.pixel(top_middle_mm + DVec2::Y * height * text_mm))?;
        }
        Ok(())
    }
}
