//! The project file and the tables that it names, checked once.

mod accept;
mod codebooks;
mod document;
mod fields;
mod file;
mod measurements;
mod pd;
mod power;
mod rows;
mod sar;
mod settings;
mod simulated;
mod surface_columns;
mod tables;
mod template;
mod unit;

pub(crate) use file::Project;
pub(crate) use pd::{Pd, PhaseGuarantee, Simulation};
pub(crate) use tables::Input;
pub(crate) use unit::{Source, Unit};
