//! Lets the report keep its maps in the result folder's cache, which it knows nothing of.

use crate::problem::Result;
use crate::report::Gallery;
use crate::report::plots::Image;
use crate::store::Cache;

impl Gallery for Cache {
    fn kept_or_drawn(&self, digest: &str, draw: &dyn Fn() -> Result<Image>) -> Result<Image> {
        self.remembered(digest, draw)
    }
}
