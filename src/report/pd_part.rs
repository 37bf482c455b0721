//! What the chapters, listings and figures of the PD Char are made from.

use crate::limits::Device;
use crate::pipeline::Analysis;
use crate::project::Pd;
use crate::table::Table;

pub(super) struct PdPart<'a> {
    pub pd: &'a Pd,
    pub device: &'a Device,
    pub analysis: &'a Analysis,
    pub tables: &'a [Table],
}
