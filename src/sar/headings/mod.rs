//! What the headings and captions of SAR tables mean, in any laboratory's words.
//!
//! A heading is reduced to its terms (`lexicon`), and these are held to a list of `rules`. A heading with a term
//! that no rule expects has no meaning, and so is reported.

mod captions;
mod claim;
mod context;
mod groups;
mod lexicon;
mod rules;
mod sum_names;
mod terms;
mod topic;

pub(super) use claim::OWN_WORKING;
pub(super) use sum_names::{terms_of_pair, terms_of_sum};
pub(crate) use topic::Topic;

#[cfg(test)]
mod tests;
