//! A reader per solver format, chosen by what the file holds and never by its name.

mod columns;
mod component;
mod comsol;
mod comsol_labels;
mod cst_hdf5;
mod cst_text;
mod detect;
pub(crate) mod far;
mod feko;
mod feko_header;
mod file;
mod frequency;
mod hdf5;
mod hfss_fld;
mod hfss_nfd;
mod hfss_parts;
mod mat_v5;
mod named_rows;
pub(crate) mod neutral;
mod neutral_headings;
mod openems;
pub(crate) mod rows;
pub(crate) mod seven_digits;
mod sim4life;
mod text;

pub(crate) use detect::{IS_A_FAR_FIELD, parse};
pub(crate) use file::{is_quick_to_reread, read_bytes};
pub(crate) use hfss_parts::parse_parts;

#[cfg(test)]
mod tests;
