//! A reader per format of far fields. Each gives its rows to `folded`, which checks that they cover the sphere.

mod cst_ffs;
mod detect;
mod feko_ffe;
mod hfss_ffd;
mod hfss_index;
mod hfss_index_xml;
mod index;
pub(crate) mod neutral;
mod openems;
mod row;

pub(crate) use detect::{is_far_field, is_index, parse_far, parse_index};
pub(crate) use index::IndexedPort;

#[cfg(test)]
mod tests;
