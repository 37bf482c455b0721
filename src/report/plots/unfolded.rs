//! A beam's or pair's maps on all planes of its module, unfolded, on one scale of decibels.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{BAR_WIDTH, Canvas, Drawn, Size, TITLE_HEIGHT, anchored, span};
use super::net::Flap;
use super::scale::Scale;
use crate::density::Map;

/// The most room for the net, and the room around it, in pixels.
const WIDEST: f64 = 900.0;
const TALLEST: f64 = 620.0;
const BESIDE: u32 = 50;
const TOP: u32 = TITLE_HEIGHT + 52;
const FOOT: u32 = 12;

/// For the sake of the titles and the colour bar.
const LEAST: Size = Size { width: 820, height: 360 };

pub(crate) struct Unfolded {
    pub title: String,
    pub subtitle: String,
    pub maps: Vec<(Flap, Map)>,
    /// Which of the maps has the window that sets the limit, and its corners.
    pub window: Option<(usize, Vec<[f64; 2]>)>,
}

/// From the net's millimetres to pixels.
struct Frame {
    left_mm: f64,
    top_mm: f64,
    pixels_per_mm: f64,
    net: Size,
}

impl Frame {
    fn pixel(&self, [x_mm, y_mm]: [f64; 2]) -> (i32, i32) {
        let x = f64::from(BESIDE) + (x_mm - self.left_mm) * self.pixels_per_mm;
        let y = f64::from(TOP) + (self.top_mm - y_mm) * self.pixels_per_mm;
        (x.round() as i32, y.round() as i32)
    }
}

impl Unfolded {
    fn frame(&self) -> Frame {
        let [x_mm, y_mm] = [0, 1].map(|axis| span(self.maps.iter().flat_map(|(flap, _)| flap.bounds[axis]), 0.0));
        let width_mm = x_mm.end - x_mm.start;
        let height_mm = y_mm.end - y_mm.start;
        let pixels_per_mm = (WIDEST / width_mm).min(TALLEST / height_mm);
        let net = Size { width: (width_mm * pixels_per_mm) as u32, height: (height_mm * pixels_per_mm) as u32 };
        Frame { left_mm: x_mm.start, top_mm: y_mm.end, pixels_per_mm, net }
    }

    pub(super) fn size(&self) -> Size {
        let Size { width, height } = self.frame().net;
        Size {
            width: (2 * BESIDE + width + BAR_WIDTH).max(LEAST.width),
            height: (TOP + height + FOOT).max(LEAST.height),
        }
    }

    /// All that the picture shows, for its hash.
    pub(super) fn content(&self) -> (String, Vec<&Map>) {
        let flaps: Vec<_> = self.maps.iter().map(|(flap, _)| flap).collect();
        let text = format!("{:?}", (&self.title, &self.subtitle, flaps, &self.window));
        (text, self.maps.iter().map(|(_, map)| map).collect())
    }

    pub(super) fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> Drawn<B> {
        canvas.titles(&self.title, &self.subtitle)?;
        let frame = self.frame();
        let in_decibels = true;
        let scale = Scale::new(self.maps.iter().map(|(_, map)| map), in_decibels);
        for (flap, map) in &self.maps {
            draw_flap(canvas, &frame, flap, map, scale)?;
        }
        if let Some((index, corners_mm)) = &self.window {
            let (flap, _) = &self.maps[*index];
            canvas.outline(corners_mm.iter().map(|&corner| frame.pixel(flap.place(corner))).collect())?;
        }
        scale.draw_bar(canvas, TOP..self.size().height - 2 * FOOT)
    }
}

fn draw_flap<B: DrawingBackend>(
    canvas: &mut Canvas<B>,
    frame: &Frame,
    flap: &Flap,
    map: &Map,
    scale: Scale,
) -> Drawn<B> {
    let [[left_mm, right_mm], [bottom_mm, top_mm]] = flap.bounds;
    let (left, top) = frame.pixel([left_mm, top_mm]);
    let (right, bottom) = frame.pixel([right_mm, bottom_mm]);
    let columns = left..right.max(left + 1);
    let rows = top..bottom.max(top + 1);
    let share = |pixel: usize, pixels: usize| (pixel as f64 + 0.5) / pixels as f64;
    canvas.raster(columns.clone(), rows.clone(), |row, pixels| {
        let y_mm = top_mm - share(row, rows.len()) * (top_mm - bottom_mm);
        for (column, pixel) in pixels.iter_mut().enumerate() {
            let x_mm = left_mm + share(column, columns.len()) * (right_mm - left_mm);
            let [u_mm, v_mm] = flap.on_plane([x_mm, y_mm]);
            *pixel =
                scale.colour(map.interpolated(Map::locate(&map.grid.u_mm, u_mm), Map::locate(&map.grid.v_mm, v_mm)));
        }
    })?;
    for crease in &flap.creases {
        canvas.root.draw(&PathElement::new(crease.map(|end| frame.pixel(flap.place(end))), WHITE.mix(0.55)))?;
    }
    let middle = left.midpoint(right);
    canvas.root.draw_text(&flap.name, &anchored(20, HPos::Center), (middle, top - 32))?;
    canvas.root.draw_text(&flap.position, &anchored(16, HPos::Center), (middle, top - 12))
}
