//! What a map shows of the device besides its density: its axes, the housing's outline, and where the module lies.

use glam::{DVec2, DVec3};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, DrawResult, INK, aligned_font};
use crate::device::{Housing, ModuleLayout};
use crate::field::{AXES, Grid, GridFrame, SAME_PLACE_MM, direction_text};

/// The room under a plot for the line that explains the landmarks, in pixels.
const LEGEND_HEIGHT: u32 = 26;

/// A straight line on a plane, given by the (u, v) of its ends in mm.
pub(super) type Segment = [DVec2; 2];

/// The housing and the module, projected onto a plane and cut to its size. The fields are keys in the page's data.
#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Landmarks {
    /// The edges of the faces that can be seen from the plane.
    housing: Vec<Segment>,
    module: Option<DVec2>,
}

impl Landmarks {
    pub fn on(grid: &Grid, layout: &ModuleLayout) -> Self {
        let on_plane = |point_mm: DVec3| DVec2::from(grid.coordinates_mm(point_mm));
        let edges = layout.housing.into_iter().flat_map(|housing| visible_edges_mm(housing, grid));
        let housing = edges.filter_map(|edge| clipped(edge.map(on_plane), grid)).collect();
        let module = layout.position_mm().map(on_plane).filter(|&at_mm| clipped([at_mm; 2], grid).is_some());
        Self { housing, module }
    }

    /// `to_pixel` converts the plane's (u, v).
    pub(super) fn draw<B: DrawingBackend>(
        &self,
        canvas: &Canvas<B>,
        to_pixel: impl Fn([f64; 2]) -> (i32, i32),
    ) -> DrawResult<B> {
        const DASH_PIXELS: f64 = 6.0;
        const ARM_PIXELS: i32 = 6;
        for edge in &self.housing {
            let [start, end] = edge.map(|end_mm| to_pixel(end_mm.into())).map(|(x, y)| DVec2::new(x.into(), y.into()));
            // An odd number of pieces puts a dash at both ends.
            let pieces = (start.distance(end) / DASH_PIXELS) as usize | 1;
            let point = |piece: usize| start.lerp(end, piece as f64 / pieces as f64).round();
            for piece in (0..pieces).step_by(2) {
                let dash = [piece, piece + 1].map(point).map(|at| (at.x as i32, at.y as i32));
                canvas.root.draw(&PathElement::new(dash, WHITE.stroke_width(2)))?;
            }
        }
        let Some((x, y)) = self.module.map(|at_mm| to_pixel(at_mm.into())) else { return Ok(()) };
        for style in [WHITE.stroke_width(4), INK.stroke_width(2)] {
            canvas.root.draw(&PathElement::new([(x - ARM_PIXELS, y), (x + ARM_PIXELS, y)], style))?;
            canvas.root.draw(&PathElement::new([(x, y - ARM_PIXELS), (x, y + ARM_PIXELS)], style))?;
        }
        Ok(())
    }
}

/// The line under a plot that explains the landmarks on its maps. It is empty if they have none.
pub(super) struct LandmarkLegend(String);

impl LandmarkLegend {
    pub fn of<'a>(mut maps: impl Iterator<Item = &'a Landmarks> + Clone) -> Self {
        let housing = maps.clone().any(|map| !map.housing.is_empty()).then_some("Dashed: the housing.");
        let module = maps.any(|map| map.module.is_some()).then_some("Cross: the module.");
        Self(Vec::from_iter(housing.into_iter().chain(module)).join(" "))
    }

    pub fn height(&self) -> u32 {
        if self.0.is_empty() { 0 } else { LEGEND_HEIGHT }
    }

    pub fn draw<B: DrawingBackend>(&self, canvas: &Canvas<B>) -> DrawResult<B> {
        if self.0.is_empty() {
            return Ok(());
        }
        let (_, height) = canvas.root.dim_in_pixel();
        canvas.root.draw_text(&self.0, &aligned_font(17, HPos::Left), (16, (height - LEGEND_HEIGHT / 2) as i32))
    }
}

fn visible_edges_mm(housing: Housing, grid: &Grid) -> Vec<[DVec3; 2]> {
    // A face at a smaller angle than this sine is seen edge-on.
    const EDGE_ON: f64 = 0.01;
    let outward = housing.outward_normal(grid);
    let mut edges = Vec::new();
    for face in Housing::FACES.into_iter().filter(|face| face.dot(outward) > EDGE_ON) {
        let corners = housing.corners_of_face_mm(face);
        for (index, &start) in corners.iter().enumerate() {
            let end = corners[(index + 1) % corners.len()];
            // Two faces run through the edge that they share in opposite directions.
            if !edges.contains(&[end, start]) {
                edges.push([start, end]);
            }
        }
    }
    edges
}

/// Returns the part of a segment that lies on the grid.
pub(super) fn clipped([start, end]: Segment, grid: &Grid) -> Option<Segment> {
    let mut first: f64 = 0.0;
    let mut last: f64 = 1.0;
    for (axis, [low, high]) in grid.bounds_mm().into_iter().enumerate() {
        let run_mm = end[axis] - start[axis];
        if run_mm.abs() <= SAME_PLACE_MM {
            if !(low..=high).contains(&start[axis]) {
                return None;
            }
            continue;
        }
        let [at_low, at_high] = [low, high].map(|bound| (bound - start[axis]) / run_mm);
        first = first.max(at_low.min(at_high));
        last = last.min(at_low.max(at_high));
    }
    (first < last).then(|| [first, last].map(|share| start.lerp(end, share)))
}

/// Returns the titles of a map's two axes.
pub(crate) fn axis_titles(grid: &Grid) -> [String; 2] {
    if grid.frame == GridFrame::Global {
        return Grid::axes_across(grid.flat_axis).map(|axis| format!("{} (mm)", AXES[axis]));
    }
    grid.mesh_directions().map(|direction| format!("mm along {}", direction_text(direction).replace('-', "−")))
}
