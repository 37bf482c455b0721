//! Works out a project from a folder of exports. Only what the names and the files show is taken.

mod bands;
mod cases;
mod columns;
mod entries;
mod family;
mod known;
mod normals;
mod patterns;
mod remarks;
mod scan;
mod steps;
mod surfaces;
mod words;

pub(crate) use bands::FoundBand;
pub(crate) use entries::{FieldsEntry, FoundModule};
pub(crate) use steps::{Discovery, discover};
pub(crate) use surfaces::FoundSurface;
