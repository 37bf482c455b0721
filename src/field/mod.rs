//! Near fields on a plane, far fields on a sphere, and the readers that get them from a solver's exports.
//!
//! A reader in `formats` turns a file into blocks, each of one field at one frequency. `select` picks a block, `layout`
//! finds the mesh that its points lie on, and `gather` copies its values onto a `plane`. `impedance` and `maxwell` then
//! check that E and H belong together.

mod block_name;
mod box_faces;
mod cluster;
mod convention;
mod deferred;
mod diagnosis;
pub(crate) mod dipole;
mod e_and_h;
mod export;
mod export_format;
mod f32_array;
pub(crate) mod far;
pub(crate) mod formats;
mod gather;
mod impedance;
mod layout;
mod maxwell;
mod plane;
mod select;

pub(crate) use convention::{Convention, Phasors, TimeFactor};
pub(crate) use diagnosis::ExportMistake;
pub(crate) use e_and_h::{Both, FieldKind};
pub(crate) use export::{Export, ExportFrame, FieldBlock, FieldValues};
pub(crate) use export_format::ExportFormat;
pub(crate) use impedance::check_impedance;
pub(crate) use layout::{MeshLayout, PlaneExtractor, Shape, Slice, not_finite};
pub(crate) use maxwell::{MaxwellAgreement, agreement, apparent_ghz, rough_ghz};
pub(crate) use plane::{AXES, AlignedSamples, FieldLanes, Grid, LANES, Plane, SAME_PLACE_MM, VectorField};
pub(crate) use select::{BlockCriteria, same_frequency};
