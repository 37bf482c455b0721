//! Plots, as PNG or SVG, in a font that is part of the program.

mod canvas;
mod maps;
mod marks;
mod pairs;
mod phase;
mod plot;

pub(crate) use canvas::Image;
pub(super) use canvas::colour;
pub(crate) use maps::{Maps, Panel};
pub(crate) use marks::Marks;
pub(crate) use pairs::Pairs;
pub(crate) use phase::Phase;
pub(crate) use plot::Plot;
