//! The codebook: a device's beams, their port weights and their pairs, and how they are read from tables.

mod beam;
mod beam_ids;
mod book;
mod plausibility;

// These modules turn a table into beams.
mod assemble;
mod hfss_sources;
mod rows;
mod scope;
mod weight_cells;
mod weight_headings;
mod weight_layout;
mod weight_units;

pub(crate) use assemble::PairRow;
pub(crate) use beam::{Beam, Weight, label};
pub(crate) use beam_ids::BeamIds;
pub(crate) use book::{Codebook, CodebookEntry, ModuleCodebook};
pub(crate) use hfss_sources::{SOURCE_COLUMNS, with_sources};
pub(crate) use plausibility::{check_pairing, check_weights};
pub(crate) use rows::{COLUMNS, describes_a_beam, other_use, read_codebook_rows};
pub(crate) use scope::CodebookScope;
pub(crate) use weight_cells::ports_in;
pub(crate) use weight_units::WeightUnits;
