//! Matches users' spellings of bands, modules, surfaces and channels, and turns names into file names.

mod files;
mod fr2;
mod matching;
mod named;

pub(crate) use files::{DistinctFileNames, file_safe, folder_safe, is_device_name};
pub(crate) use fr2::{FR2, Fr2Band};
pub(crate) use matching::{NameKind, is_a_typo_of, key, name_key, nearest, numbered_face, standard_surface};
pub(crate) use named::{Named, named_enum};
