//! Plots, as PNG or SVG, in a font that is part of the program.

mod canvas;
mod maps;
mod marks;
mod pairs;
mod phase;

use plotters::prelude::{BitMapBackend, DrawingBackend, IntoDrawingArea, SVGBackend};

pub(super) use canvas::{Image, colour};
pub(crate) use maps::{Maps, Panel};
pub(crate) use marks::Marks;
pub(crate) use pairs::Pairs;
pub(crate) use phase::Phase;

use crate::problem::{Problem, Result};
use canvas::{Canvas, Drawn};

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
    fn size(&self) -> (u32, u32) {
        match self {
            Self::Maps(maps) => maps.size(),
            Self::Phase(_) => phase::SIZE,
            Self::Marks(marks) => marks.size(),
            Self::Pairs(pairs) => pairs.size(),
        }
    }

    fn draw<B: DrawingBackend>(&self, canvas: &mut Canvas<B>) -> Drawn<B> {
        match self {
            Self::Maps(maps) => maps.draw(canvas),
            Self::Phase(phase) => phase.draw(canvas),
            Self::Marks(marks) => marks.draw(canvas),
            Self::Pairs(pairs) => pairs.draw(canvas),
        }?;
        canvas.root.present()
    }

    pub fn png(&self) -> Result<Image> {
        let (width, height) = self.size();
        let mut pixels = vec![255; 3 * width as usize * height as usize];
        self.draw(&mut Canvas::new(BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area(), None))
            .map_err(failed)?;
        Image::encode(&pixels, width, height).map_err(failed)
    }

    pub fn svg(&self) -> Result<String> {
        let (mut text, mut images) = (String::new(), Vec::new());
        self.draw(&mut Canvas::new(
            SVGBackend::with_string(&mut text, self.size()).into_drawing_area(),
            Some(&mut images),
        ))
        .map_err(failed)?;
        // The background and the rasters go under everything that plotters drew.
        let (opening, rest) = text.split_once('>').unwrap_or_default();
        Ok(format!("{opening}>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}{rest}", images.concat()))
    }
}
