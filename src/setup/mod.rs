//! Help with setting up a project: `init --from` works one out from a folder of exports, and `inspect` describes
//! a single export.

mod discover;
mod inspect;

pub(crate) use discover::{Discovery, FieldsEntry, FoundBand, FoundModule, FoundSurface, discover};
pub(crate) use inspect::{FarContent, Inspected, InspectedFar, Inspection, Request, inspect};
