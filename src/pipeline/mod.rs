//! Units of work, threads, the cache and the result folder.

// From files to a model.
mod gather;
mod jobs;
mod load;
mod missing;
mod models;
mod parts;
mod reading;
mod survey;

// From models to a result.
mod analysis;
mod check;
mod compute;
mod evaluate;
mod far;
mod film;
mod sanity;
mod views;

// What the other commands ask.
mod design;
mod discover;
mod inspect;
mod maps;
mod pairs;
mod progress;

// What is kept on disk.
mod cache;
mod earlier;
mod enclosing;
mod folder;
mod ledger;
mod lock;
mod manifest;
mod staging;

pub(crate) use analysis::{Analysis, Outcome, analyse};
pub(crate) use cache::Cache;
pub(crate) use check::check;
pub(crate) use compute::{Options, Tally, compute_shard};
pub(crate) use design::{Design, design};
pub(crate) use discover::{Discovery, FieldsEntry, FoundBand, FoundModule, FoundSurface, discover};
pub(crate) use earlier::Displaced;
pub(crate) use film::HIGHEST_LEVEL;
pub(crate) use folder::{Folder, Output};
pub(crate) use inspect::{FarContent, Inspected, InspectedFar, Inspection, Request, inspect};
pub(crate) use jobs::{Shard, check_files};
pub(crate) use lock::{Access, WORK};
pub(crate) use manifest::{MANIFEST, Manifest};
pub(crate) use maps::{Query, SurfaceMap, maps};
pub(crate) use pairs::{Pairings, pairings};
pub(crate) use progress::Advance;
pub(crate) use sanity::findings_of_arrays;
pub(crate) use views::{Scene, Step, View};

#[cfg(test)]
mod tests;
