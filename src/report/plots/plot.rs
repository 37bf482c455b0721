//! Any plot, and its two file formats.

use plotters::prelude::{BitMapBackend, DrawingBackend, IntoDrawingArea, SVGBackend};

use super::canvas::{Canvas, Drawn, Image, Raster, Size};
use super::maps::Maps;
use super::marks::Marks;
use super::pairs::Pairs;
use super::phase::{self, Phase};
use crate::problem::{Problem, Result};

pub(crate) enum Plot<'a> {
    Maps(Maps),
    Phase(Phase<'a>),
    Marks(Marks),
    Pairs(Pairs<'a>),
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
        }
    }

    fn draw<B: DrawingBackend>(&self, mut canvas: Canvas<B>) -> Drawn<B> {
        match self {
            Self::Maps(maps) => maps.draw(&mut canvas)?,
            Self::Phase(phase) => phase.draw(&canvas)?,
            Self::Marks(marks) => marks.draw(&canvas)?,
            Self::Pairs(pairs) => pairs.draw(&mut canvas)?,
        }
        canvas.root.present()
    }

    pub fn png(&self) -> Result<Image> {
        const WHITE: u8 = 255;
        let size = self.size();
        let mut rgb = vec![WHITE; 3 * size.width as usize * size.height as usize];
        let backend = BitMapBackend::with_buffer(&mut rgb, (size.width, size.height));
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
