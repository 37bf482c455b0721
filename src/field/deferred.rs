//! A field that stays in its file until it is asked for.

use std::sync::Arc;

use crate::problem::Result;

/// A compressed sweep of a few megabytes may unpack to gigabytes, of which a run needs three frequencies.
pub(crate) enum Deferred<T> {
    Ready(Arc<T>),
    Packed(Box<dyn Fn() -> Result<T> + Send + Sync>),
}

impl<T> Deferred<T> {
    /// What is unpacked is not kept, so that going through a whole sweep takes the memory of one frequency.
    pub fn get(&self) -> Result<Arc<T>> {
        match self {
            Self::Ready(value) => Ok(value.clone()),
            Self::Packed(unpack) => unpack().map(Arc::new),
        }
    }
}

impl<T> From<T> for Deferred<T> {
    fn from(value: T) -> Self {
        Self::Ready(Arc::new(value))
    }
}

impl<T: std::fmt::Debug> std::fmt::Debug for Deferred<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Ready(value) => value.fmt(f),
            Self::Packed(_) => f.write_str("Packed"),
        }
    }
}
