//! Proposes a band's codebook, judging each setting of the ports by its EIRP at its own limit.

// What may be chosen, and how it is judged.
mod plan;
mod sample;
mod setting;
mod slots;
mod task;

// Each polarization's beams, then their pairs.
mod choose;
mod neighbourhood;
mod pairing;
mod search;

// The result.
mod lowest;
mod propose;

pub(crate) use lowest::GroupLimits;
pub(crate) use plan::{Plan, Wishes};
pub(crate) use propose::{Kept, Proposal, propose};
pub(crate) use setting::Shifter;
pub(crate) use task::{Asked, Drive, Limits, ModuleFields, Task};

#[cfg(test)]
mod tests;
