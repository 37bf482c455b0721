//! Plots the density maps of a beam or pair on all planes of its module, unfolded into a net, on one scale in decibels.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{self, Canvas, DrawResult, PixelSize, TITLE_HEIGHT, aligned_font, padded_range, pixel_centre};
use super::colour_scale::ColourScale;
use super::net::Flap;
use crate::density::DensityMap;

// The net is scaled to fit this size, and has these margins. All are in pixels.
const MAX_WIDTH: f64 = 900.0;
const MAX_HEIGHT: f64 = 620.0;
const SIDE_MARGIN: u32 = 50;
const TOP_MARGIN: u32 = TITLE_HEIGHT + 52;
const BOTTOM_MARGIN: u32 = 12;

/// The picture is at least this large, so that the titles and the colour bar fit.
const MIN_SIZE: PixelSize = PixelSize { width: 820, height: 360 };

pub(crate) struct UnfoldedPlot {
    pub title: String,
    pub subtitle: String,
    pub maps: Vec<(Flap, DensityMap)>,
    /// The index of the map whose averaging window sets the limit, and the (u, v) of the window's corners in mm.
    pub window: Option<(usize, Vec<[f64; 2]>)>,
}

/// Converts the net's coordinates in mm to pixels.
struct NetToPixels {
    left_mm: f64,
    top_mm: f64,
    pixels_per_mm: f64,
    net_size: PixelSize,
}

impl NetToPixels {
    fn pixel(&self, [x_mm, y_mm]: [f64; 2]) -> (i32, i32) {
        let x = f64::from(SIDE_MARGIN) + (x_mm - self.left_mm) * self.pixels_per_mm;
        let y = f64::from(TOP_MARGIN) + (self.top_mm - y_mm) * self.pixels_per_mm;
        (x.round() as i32, y.round() as i32)
    }
}

impl UnfoldedPlot {
    fn to_pixels(&self) -> NetToPixels {
        let extent_mm = |axis: usize| padded_range(self.maps.iter().flat_map(|(flap, _)| flap.bounds[axis]), 0.0);
        let [x_mm, y_mm] = [0, 1].map(extent_mm);
        let width_mm = x_mm.end - x_mm.start;
        let height_mm = y_mm.end - y_mm.start;
        let pixels_per_mm = (MAX_WIDTH / width_mm).min(MAX_HEIGHT / height_mm);
        let [width, height] = [width_mm, height_mm].map(|mm| (mm * pixels_per_mm) as u32);
        NetToPixels { left_mm: x_mm.start, top_mm: y_mm.end, pixels_per_mm, net_size: PixelSize { width, height } }
    }

    pub(super) fn size(&self) -> PixelSize {
        let net = self.to_pixels().net_size;
        let width = (2 * SIDE_MARGIN + net.width + canvas::BAR_WIDTH).max(MIN_SIZE.width);
        PixelSize { width, height: (TOP_MARGIN + net.height + BOTTOM_MARGIN).max(MIN_SIZE.height) }
    }

    /// Returns everything that the picture shows, from which its cache key is computed.
    pub(super) fn hashed_content(&self) -> (String, Vec<&DensityMap>) {
        let flaps: Vec<_> = self.maps.iter().map(|(flap, _)| flap).collect();
        let text = format!("{:?}", (&self.title, &self.subtitle, flaps, &self.window));
        (text, self.maps.iter().map(|(_, map)| map).collect())
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> DrawResult<B> {
        canvas.titles(&self.title, &self.subtitle)?;
        let to_pixels = self.to_pixels();
        let in_decibels = true;
        let scale = ColourScale::new(self.maps.iter().map(|(_, map)| map), in_decibels);
        for (flap, map) in &self.maps {
            draw_flap(canvas, &to_pixels, flap, map, scale)?;
        }
        if let Some((index, corners_mm)) = &self.window {
            let (flap, _) = &self.maps[*index];
            canvas.outline(corners_mm.iter().map(|&corner| to_pixels.pixel(flap.place(corner))).collect())?;
        }
        scale.draw_bar(canvas, TOP_MARGIN..self.size().height - 2 * BOTTOM_MARGIN)
    }
}

fn draw_flap<B: DrawingBackend>(
    canvas: &mut Canvas<B>,
    to_pixels: &NetToPixels,
    flap: &Flap,
    map: &DensityMap,
    scale: ColourScale,
) -> DrawResult<B> {
    let [[left_mm, right_mm], [bottom_mm, top_mm]] = flap.bounds;
    let (left, top) = to_pixels.pixel([left_mm, top_mm]);
    let (right, bottom) = to_pixels.pixel([right_mm, bottom_mm]);
    let columns = left..right.max(left + 1);
    let rows = top..bottom.max(top + 1);
    canvas.raster(columns.clone(), rows.clone(), |row, pixels| {
        let y_mm = pixel_centre(row, rows.len(), top_mm, bottom_mm);
        for (column, pixel) in pixels.iter_mut().enumerate() {
            let [u_mm, v_mm] = flap.on_plane([pixel_centre(column, columns.len(), left_mm, right_mm), y_mm]);
            let value_w_m2 =
                map.interpolated(DensityMap::locate(&map.grid.u_mm, u_mm), DensityMap::locate(&map.grid.v_mm, v_mm));
            *pixel = scale.colour(value_w_m2);
        }
    })?;
    for crease in &flap.creases {
        canvas.root.draw(&PathElement::new(crease.map(|end| to_pixels.pixel(flap.place(end))), WHITE.mix(0.55)))?;
    }
    let middle = left.midpoint(right);
    canvas.root.draw_text(&flap.name, &aligned_font(20, HPos::Center), (middle, top - 32))?;
    canvas.root.draw_text(&flap.position, &aligned_font(16, HPos::Center), (middle, top - 12))
}
