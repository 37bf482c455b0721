//! Recognizes the averaging masses in headings and cells.

use super::words::exactly_one;
use crate::sar::formulas::Mass;
use crate::table::RoundedNumber;
use crate::units::{HeadingToken, Unit, normalized, tokens};

/// Lists the masses that a text names, as in `SAR (1g)` and `10-g`.
pub(crate) fn masses_in(text: &str) -> Vec<Mass> {
    let tokens = tokens(text);
    let is_named = |mass: &Mass| tokens.contains(&HeadingToken::Quantity(mass.grams().into(), Unit::Grams));
    Mass::BOTH.into_iter().filter(is_named).collect()
}

/// Reads the mass in a cell such as `1`, `10.0`, `1-g` or `10g SAR`.
pub(crate) fn mass_in_cell(text: &str) -> Option<Mass> {
    exactly_one(&masses_in(text)).or_else(|| {
        let grams = RoundedNumber::parse(&normalized(text).replace(',', "."))?.value;
        Mass::BOTH.into_iter().find(|mass| f64::from(mass.grams()) == grams)
    })
}
