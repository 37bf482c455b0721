//! Manages what pdchar keeps on disk: the cache of finished work, and the result folder.

mod cache;
mod existing;
mod folder;
mod ledger;
mod lock;
mod manifest;
mod parent_batch;
mod staging;

#[cfg(test)]
pub(crate) use cache::METHOD_VERSION;
pub(crate) use cache::{Cache, CacheKey, Fingerprint};
pub(crate) use existing::DisplacedFiles;
pub(crate) use folder::{ResultFile, ResultFolder};
pub(crate) use lock::{LockMode, WORK_FOLDER};
pub(crate) use manifest::{MANIFEST, Manifest};
