//! Plots, as PNG or SVG, in a font that is part of the program. The system's fonts supply the letters that it lacks.

// What all plots share.
mod canvas;
mod lettering;
mod plot;
mod scale;
mod smooth;

// A file per kind.
mod agreement;
mod maps;
mod marks;
mod net;
mod pairs;
mod phase;
mod strips;
mod unfolded;

pub(super) use agreement::Agreement;
pub(crate) use canvas::Image;
pub(super) use canvas::colour;
pub(crate) use maps::{Maps, Panel};
pub(crate) use marks::Marks;
pub(super) use net::{Flap, Plane, unfold};
pub(crate) use pairs::Pairs;
pub(crate) use phase::Phase;
pub(crate) use plot::Plot;
pub(super) use scale::DECIBEL_RANGE;
pub(super) use strips::Strips;
pub(super) use unfolded::Unfolded;
