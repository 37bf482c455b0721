//! Tables as reports print them: a header of several rows, sections, and keys in the words around the figures.
//!
//! This reads their layout. A `Glossary` says what the words mean.

mod blocks;
mod glossary;
mod header;
mod keys;
mod read;

pub(crate) use glossary::{Glossary, Key, Meaning, Stack};
