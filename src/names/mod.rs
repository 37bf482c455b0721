//! The names of bands, modules, surfaces, channels and choices.

mod fr2;
mod matching;
mod named;

pub(crate) use fr2::{FR2, Fr2Band};
pub(crate) use matching::{Kind, file_safe, key, name_key, nearest, numbered_face, standard_surface};
pub(crate) use named::{Named, named_enum};
