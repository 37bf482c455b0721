//! Beams, their pairs, and the checks that a codebook must pass.

mod beam;
mod book;
mod doubts;

// From a table to beams.
mod headings;
mod layout;
mod listing;
mod read;
mod scale;
mod scope;
mod sources;
mod weights;

pub(crate) use beam::{Beam, Weight, label};
pub(crate) use book::{Codebook, Entry, Polarization, Section};
pub(crate) use doubts::{doubt_pairing, doubt_weights};
pub(crate) use listing::PairRow;
pub(crate) use read::{COLUMNS, describes_a_beam, listed, other_use};
pub(crate) use scale::Stated;
pub(crate) use scope::Scope;
pub(crate) use sources::{SOURCE_COLUMNS, with_sources};
pub(crate) use weights::ports_in;
