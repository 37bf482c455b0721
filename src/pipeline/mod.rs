//! Units of work, threads, the cache and the result folder.

mod analysis;
mod cache;
mod evaluate;
mod folder;
mod inspect;
mod jobs;
mod ledger;
mod load;
mod pairs;
mod sanity;
mod staging;
mod views;

pub(crate) use analysis::{Analysis, Options, Outcome, Tally, analyse, check, compute_shard};
pub(crate) use cache::Cache;
pub(crate) use folder::{Access, Folder, MANIFEST, Output, WORK};
pub(crate) use inspect::{Inspected, Request, inspect};
pub(crate) use jobs::{Shard, check_files};
pub(crate) use pairs::{Pairings, pairings};
pub(crate) use views::{Query, View, on_demand};
