//! What pdchar keeps on disk: the cache of finished work, and the result folder.

mod cache;
mod earlier;
mod enclosing;
mod folder;
mod ledger;
mod lock;
mod manifest;
mod staging;

#[cfg(test)]
pub(crate) use cache::METHOD_VERSION;
pub(crate) use cache::{Cache, Fingerprint, Key};
pub(crate) use earlier::Displaced;
pub(crate) use folder::{Folder, Output};
pub(crate) use lock::{Access, WORK};
pub(crate) use manifest::{MANIFEST, Manifest};
