//! The parts that the Word documents of a run are made of.

// These modules build any document.
pub(super) mod blocks;
pub(super) mod closing;
pub(super) mod cover;
pub(super) mod phrases;
mod user_text;

// These modules hold what report.docx and the simulation report both say.
pub(super) mod device;
pub(super) mod pd_measurements;
pub(super) mod pd_setup;
pub(super) mod pd_states;
pub(super) mod pd_surfaces;
pub(super) mod pd_tables;
