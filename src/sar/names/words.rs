//! Helpers for finding names in a text.

use crate::units::HeadingToken;

pub(crate) fn word_of(token: &HeadingToken) -> Option<&str> {
    if let HeadingToken::Word(word) = token { Some(word) } else { None }
}

pub(crate) fn is_word(token: &HeadingToken, wanted: &[&str]) -> bool {
    word_of(token).is_some_and(|word| wanted.contains(&word))
}

/// Returns the only match. A text with several matches is ambiguous, and counts as one without any.
pub(crate) fn exactly_one<T: Copy>(matches: &[T]) -> Option<T> {
    if let [only] = *matches { Some(only) } else { None }
}
