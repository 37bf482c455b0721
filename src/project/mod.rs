//! Reads the project file and the tables that it names, and checks them once, so that no later step has to.
//!
//! A mistake is recorded and the reading goes on, so that one run lists all of a project's problems.

mod accept;
mod backoffs;
mod codebooks;
mod conditions;
mod export_entry;
mod far_fields;
mod far_index;
mod far_unit;
mod fields;
mod globbing;
mod housing;
mod incident_power;
mod input_files;
mod laboratory;
mod loading;
mod margins;
mod measured_columns;
mod measurements;
mod modules;
mod path_template;
mod paths;
mod pd;
mod placeholder_format;
mod regimes;
mod report;
mod row_keys;
mod sar;
mod settings;
mod simulated;
mod state_tables;
mod stated_quantities;
mod states;
mod surface_columns;
mod surfaces;
mod table_declaration;
mod table_loader;
mod toml_reader;
mod unused_exports;
mod work_unit;
mod workload;

pub(crate) use far_unit::{FarBand, FarUnit};
pub(crate) use globbing::{CaseMatching, glob_paths};
pub(crate) use input_files::InputFiles;
pub(crate) use loading::Project;
pub(crate) use path_template::{PathTemplate, PlaceholderValues};
pub(crate) use paths::{PROJECT_FILE, project_file};
pub(crate) use pd::PdProject;
pub(crate) use report::ReportDetails;
pub(crate) use simulated::Simulation;
pub(crate) use table_loader::InputDigest;
pub(crate) use work_unit::{NearSource, WorkUnit};
pub(crate) use workload::Workload;
