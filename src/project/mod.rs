//! The project file and the tables that it names, checked once.

mod accept;
mod codebooks;
mod document;
mod exports;
mod far_fields;
mod far_index;
mod far_unit;
mod fields;
mod file;
mod location;
mod measurements;
mod modules;
mod patterns;
mod pd;
mod power;
mod report;
mod rows;
mod sar;
mod settings;
mod simulated;
mod spelling;
mod surface_columns;
mod tables;
mod template;
mod unit;

pub(crate) use far_unit::{FarBand, FarSource, FarUnit};
pub(crate) use file::Project;
pub(crate) use location::{PROJECT_FILE, project_file};
pub(crate) use patterns::{Letters, glob_paths};
pub(crate) use pd::{Pd, PhaseGuarantee, Simulation};
pub(crate) use report::Particulars;
pub(crate) use tables::Input;
pub(crate) use template::{Filling, Template};
pub(crate) use unit::{Source, Unit};
