//! Printed tables: tables as test reports print them, with a header of several rows, section rows, and keys such as
//! the band stated in the surrounding text.
//!
//! This module reads their layout. A `Glossary` says what the words mean.

mod data_rows;
mod glossary;
mod header;
mod implied_keys;
mod read;
mod split;

pub(crate) use glossary::{ColumnMeaning, Glossary, PrintedColumn};
