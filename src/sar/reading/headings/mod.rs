//! Decides what the headings and captions of SAR tables mean, in any laboratory's words.
//!
//! The `lexicon` reduces a heading to terms, and the `matcher` compares these with a list of `rules`. The `glossary`
//! then settles the columns' matches against each other. A heading with a term that no rule expects stays unmatched,
//! and is reported.

mod addends;
mod captions;
mod context;
mod glossary;
mod groups;
mod lexicon;
mod matcher;
mod rules;
mod sum_terms;

pub(crate) use glossary::SarGlossary;
pub(crate) use matcher::INTERMEDIATE;
pub(crate) use sum_terms::{terms_of_pair, terms_of_sum};

#[cfg(test)]
mod tests;
