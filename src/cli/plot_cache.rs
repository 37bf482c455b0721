//! Lets the report keep its maps in the result folder's cache, which it knows nothing of.

use crate::problem::Result;
use crate::report::PlotCache;
use crate::report::plots::Image;
use crate::store::Cache;

impl PlotCache for Cache {
    fn get_or_draw(&self, digest: &str, draw: &dyn Fn() -> Result<Image>) -> Result<Image> {
        self.get_or_compute(digest, draw)
    }
}
