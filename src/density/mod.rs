//! Power density: metrics, averaging windows and the phase search. Arrays in, numbers out.

// Arithmetic on arrays.
mod correlation;
mod region;
mod simd;
mod weights;

// From fields to local density.
mod envelope;
mod flow;
mod flux;
mod gauge;
mod overview;
mod poynting;
mod superposition;

// Windows, and the exact mean over one.
mod border;
mod clipping;
mod finder;
mod goal;
mod map;
mod polygon;
mod sieve;
mod window;

// The peak over an upright square.
mod patch;
mod travel;
mod upright;

// The peak over a rotating square or a circle.
mod bisection;
mod contender;
mod footprint;
mod lattice;
mod screen;
mod slopes;
mod turned;

// The worst case of a beam or a pair.
mod averager;
mod engine;
mod pair;
mod phase;

pub(crate) use averager::Averager;
pub(crate) use engine::{BATCH, Engine, Member, Worst};
pub(crate) use flux::flux;
pub(crate) use map::Map;
pub(crate) use phase::bound_within_db;
pub use poynting::Metric;
pub(crate) use poynting::{Normal, local_density};
pub use window::Window;
pub(crate) use window::{AREAS_CM2, Placement};

#[cfg(test)]
pub(crate) mod plain;
#[cfg(test)]
mod tests;
