//! Any plot, and its two file formats.

use plotters::prelude::{BitMapBackend, DrawingBackend, IntoDrawingArea, SVGBackend};

use super::agreement::{self, Agreement};
use super::canvas::{Canvas, Drawn, Image, Raster, Size};
use super::lettering::borrowed_fonts;
use super::maps::Maps;
use super::marks::Marks;
use super::pairs::Pairs;
use super::phase::{self, Phase};
use super::smooth::Smooth;
use super::strips::Strips;
use super::unfolded::Unfolded;
use crate::problem::{Problem, Result};

pub(crate) enum Plot<'a> {
    Maps(Maps),
    Phase(Phase<'a>),
    Marks(Marks),
    Pairs(Pairs<'a>),
    Unfolded(Unfolded),
    Strips(Strips),
    Agreement(Agreement),
}

fn failed(error: impl std::fmt::Display) -> Problem {
    Problem::internal("draw a plot", error)
}

impl Plot<'_> {
    fn size(&self) -> Size {
        match self {
            Self::Maps(maps) => maps.size(),
            Self::Phase(_) => phase::SIZE,
            Self::Marks(marks) => marks.size(),
            Self::Pairs(pairs) => pairs.size(),
            Self::Unfolded(unfolded) => unfolded.size(),
            Self::Strips(strips) => strips.size(),
            Self::Agreement(_) => agreement::SIZE,
        }
    }

    fn draw<B: DrawingBackend>(&self, mut canvas: Canvas<B>) -> Drawn<B> {
        match self {
            Self::Maps(maps) => maps.draw(&mut canvas)?,
            Self::Phase(phase) => phase.draw(&canvas)?,
            Self::Marks(marks) => marks.draw(&canvas)?,
            Self::Pairs(pairs) => pairs.draw(&mut canvas)?,
            Self::Unfolded(unfolded) => unfolded.draw(&mut canvas)?,
            Self::Strips(strips) => strips.draw(&canvas)?,
            Self::Agreement(agreement) => agreement.draw(&canvas)?,
        }
        canvas.root.present()
    }

    /// A hash of all that it shows, if it is of maps. They are most of the drawing, and no measurement changes them.
    pub fn digest(&self) -> Option<String> {
        let (text, maps) = match self {
            Self::Maps(maps) => maps.content(),
            Self::Unfolded(unfolded) => unfolded.content(),
            _ => return None,
        };
        let mut hasher = blake3::Hasher::new();
        hasher.update(format!("{:?}", (borrowed_fonts(&text), &text)).as_bytes());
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
        let backend = Smooth(BitMapBackend::with_buffer(&mut rgb, (size.width, size.height)));
        self.draw(Canvas::new(backend.into_drawing_area(), None)).map_err(failed)?;
        Image::encode(&rgb, size).map_err(failed)
    }

    pub fn svg(&self) -> Result<String> {
        let size = self.size();
        let mut drawn = String::new();
        let mut rasters = Vec::new();
        let backend = SVGBackend::with_string(&mut drawn, (size.width, size.height));
        self.draw(Canvas::new(backend.into_drawing_area(), Some(&mut rasters))).map_err(failed)?;

        // The background and the rasters go under everything that plotters drew.
        let (opening_tag, content) = drawn.split_once('>').ok_or_else(|| failed("the SVG has no opening tag"))?;
        let mut svg = format!("{opening_tag}>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n");
        for raster in &rasters {
            svg.push_str(&image_element(raster)?);
        }
        svg.push_str(content);
        Ok(svg)
    }
}

fn image_element(raster: &Raster) -> Result<String> {
    let Raster { left, top, size, rgb } = raster;
    let Image { png, width, height } = Image::encode(rgb, *size).map_err(failed)?;
    Ok(format!(
        "<image x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" href=\"data:image/png;base64,{png}\"/>\n"
    ))
}
