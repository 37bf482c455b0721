//! Beams, their pairs, and the checks that a codebook must pass.

mod beam;
mod book;
mod doubts;
mod read;

pub(crate) use beam::{Beam, Weight, label};
pub(crate) use book::{Codebook, Entry, Section};
pub(crate) use doubts::{doubt_pairing, doubt_weights};
pub(crate) use read::{COLUMNS, Scope, beams, describes_a_beam, other_use};
