//! Renders any kind of plot as PNG or SVG.

use plotters::prelude::{BitMapBackend, DrawingBackend, IntoDrawingArea, SVGBackend};

use super::agreement::{self, AgreementPlot};
use super::canvas::{Canvas, DrawResult, Image, PixelSize, Raster};
use super::categories::CategoryPlot;
use super::density_maps::DensityMapsPlot;
use super::eirp_cdf::{self, EirpCdfPlot};
use super::pairings::PairingsPlot;
use super::phase::{self, PhasePlot};
use super::smooth_backend::SmoothBackend;
use super::sphere::{self, SpherePlot};
use super::strips::StripPlot;
use super::text::fallback_fonts;
use super::unfolded::UnfoldedPlot;
use crate::problem::{Problem, Result};

pub(crate) enum Plot<'a> {
    Maps(DensityMapsPlot),
    Phase(PhasePlot<'a>),
    Marks(CategoryPlot),
    Pairs(PairingsPlot<'a>),
    Unfolded(UnfoldedPlot),
    Strips(StripPlot),
    Agreement(AgreementPlot),
    Distribution(EirpCdfPlot),
    Directions(SpherePlot<'a>),
}

fn drawing_failed(error: impl std::fmt::Display) -> Problem {
    Problem::internal("draw a plot", error)
}

impl Plot<'_> {
    fn size(&self) -> PixelSize {
        match self {
            Self::Maps(maps) => maps.size(),
            Self::Phase(_) => phase::SIZE,
            Self::Marks(marks) => marks.size(),
            Self::Pairs(pairs) => pairs.size(),
            Self::Unfolded(unfolded) => unfolded.size(),
            Self::Strips(strips) => strips.size(),
            Self::Agreement(_) => agreement::SIZE,
            Self::Distribution(_) => eirp_cdf::SIZE,
            Self::Directions(_) => sphere::SIZE,
        }
    }

    fn draw<B: DrawingBackend>(&self, mut canvas: Canvas<B>) -> DrawResult<B> {
        match self {
            Self::Maps(plot) => plot.draw(&mut canvas)?,
            Self::Phase(plot) => plot.draw(&canvas)?,
            Self::Marks(plot) => plot.draw(&canvas)?,
            Self::Pairs(plot) => plot.draw(&mut canvas)?,
            Self::Unfolded(plot) => plot.draw(&mut canvas)?,
            Self::Strips(plot) => plot.draw(&canvas)?,
            Self::Agreement(plot) => plot.draw(&canvas)?,
            Self::Distribution(plot) => plot.draw(&canvas)?,
            Self::Directions(plot) => plot.draw(&mut canvas)?,
        }
        canvas.root.present()
    }

    /// Returns the cache key of a plot of density maps: a hash of everything that it shows. Only these plots are
    /// cached, since they take most of the drawing time and no measurement changes them.
    pub fn digest(&self) -> Option<String> {
        let (text, maps) = match self {
            Self::Maps(maps) => maps.hashed_content(),
            Self::Unfolded(unfolded) => unfolded.hashed_content(),
            _ => return None,
        };
        let mut hasher = blake3::Hasher::new();
        hasher.update(format!("{:?}", (fallback_fonts(&text), &text)).as_bytes());
        for map in maps {
            hasher.update(format!("{:?}", map.grid).as_bytes());
            hasher.update(bytemuck::cast_slice(&map.values_w_m2));
        }
        Some(hasher.finalize().to_string())
    }

    pub fn png(&self) -> Result<Image> {
        const WHITE: u8 = 255;
        let size = self.size();
        let mut rgb = vec![WHITE; 3 * size.width as usize * size.height as usize];
        let backend = SmoothBackend(BitMapBackend::with_buffer(&mut rgb, (size.width, size.height)));
        self.draw(Canvas::new(backend.into_drawing_area(), None)).map_err(drawing_failed)?;
        Image::encode(&rgb, size).map_err(drawing_failed)
    }

    pub fn svg(&self) -> Result<String> {
        let size = self.size();
        let mut drawn = String::new();
        let mut rasters = Vec::new();
        let backend = SVGBackend::with_string(&mut drawn, (size.width, size.height));
        self.draw(Canvas::new(backend.into_drawing_area(), Some(&mut rasters))).map_err(drawing_failed)?;

        // The background and the rasters go under everything that plotters drew.
        let (opening_tag, body) = drawn.split_once('>').ok_or_else(|| drawing_failed("the SVG has no opening tag"))?;
        let mut svg = format!("{opening_tag}>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n");
        for raster in &rasters {
            svg.push_str(&image_element(raster)?);
        }
        svg.push_str(body);
        Ok(svg)
    }
}

fn image_element(Raster { left, top, size, rgb }: &Raster) -> Result<String> {
    let Image { png, width, height } = Image::encode(rgb, *size).map_err(drawing_failed)?;
    Ok(format!(
        "<image x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" href=\"data:image/png;base64,{png}\"/>\n"
    ))
}
