//! Formats the numbers, names and lists of a Word document.

use crate::report::wording::with_initial_capital;
use crate::table::Cell;

pub(crate) const NO_VALUE: &str = "–";

/// Formats a value, or gives the dash for one that is absent.
pub(crate) fn or_dash(value: impl Into<Cell>) -> String {
    match value.into() {
        Cell::Empty => NO_VALUE.to_owned(),
        value => value.to_string(),
    }
}

pub(crate) fn fixed(value: impl Into<Option<f64>>, decimals: usize) -> String {
    or_dash(Cell::fixed(value, decimals))
}

/// Formats a number with the digits that the user gave it.
pub(crate) fn as_given(value: impl Into<Option<f64>>) -> String {
    or_dash(Cell::exact(value))
}

/// Formats a density with two decimals, but never as zero.
pub(crate) fn density(value_w_m2: impl Into<Option<f64>>) -> String {
    let text = fixed(value_w_m2, 2);
    if text == "0.00" { "<0.01".to_owned() } else { text }
}

/// Formats a value with four significant digits, from which a limit can be recomputed to 0.003 dB.
pub(crate) fn four_digits(value: impl Into<Option<f64>>) -> String {
    or_dash(Cell::digits(value, 4))
}

/// Turns `back` into `Back`. A name that has capitals already, such as `mmWave`, is left alone.
pub(crate) fn capitalized(name: &str) -> String {
    if name.contains(char::is_uppercase) { name.to_owned() } else { with_initial_capital(name) }
}

/// Joins items as `a`, `a and b` or `a, b and c`.
pub(crate) fn listed<S: AsRef<str>>(items: impl IntoIterator<Item = S>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
