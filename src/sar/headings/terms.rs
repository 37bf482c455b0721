//! The columns that a table may have any number of: transmitters, their sums, and carriers.

use super::claim::{Claim, Claimant, Fit, holds_fractions, is_worked_out};
use super::lexicon::Term::*;
use super::rules::is_a_label;
use super::sum_names::{PLUS, terms_of_pair, terms_of_sum};
use crate::names::key;
use crate::table::Stack;
use crate::units::{DensityUnit, Token, Unit, density_unit, tokens};

fn is_named(claim: Option<Claim>) -> bool {
    claim.is_some_and(|claim| claim.fit == Fit::Named)
}

/// The headings that a sum or a distance may name.
pub(super) fn terms_among<'a>(stacks: &'a [Stack], claimant: &Claimant) -> Vec<&'a [String]> {
    let is_an_exposure = |stack: &Stack| is_sar(stack, claimant) || is_a_density(stack) && !names_only_a_limit(stack);
    let is_a_term = |stack: &&Stack| is_an_exposure(stack) && !has_plus(stack) && !says_sum(stack, claimant);
    stacks.iter().filter(is_a_term).map(|stack| &stack.parts[..]).collect()
}

/// Any SAR or power density is added, unless its heading says that it is a sum or a limit.
pub(super) fn as_term_of_a_sum(
    stack: &Stack,
    terms: &[&[String]],
    claim: Option<Claim>,
    claimant: &Claimant,
) -> Option<Claim> {
    if is_named(claim) || stack.is_renamed || is_worked_out(stack) || stack.holds_words() {
        return claim;
    }
    let whole = claimant.phrase(&stack.parts);
    let full = |column| Some(Claim { column, fit: Fit::Full, unit: whole.unit });
    if is_a_density(stack) {
        let column = if names_only_a_limit(stack) { "pd_limit_w_m2" } else { "transmitter_w_m2" };
        return Some(Claim { column, fit: Fit::Full, unit: None });
    }
    if whole.has(Distance) && terms_of_pair(&stack.parts, terms).is_some() {
        return full("pair_distance_mm");
    }
    // That is the distance to the phantom, not between the peaks.
    if whole.has(Distance) && key(&stack.parts.concat()).contains("test") && !whole.has(Peak) {
        return None;
    }
    let is_surely_other = claim.is_some_and(|claim| match claim.column {
        "limit_w_kg" => names_only_a_limit(stack),
        column if is_a_label(column) => !holds_fractions(stack),
        _ => true,
    });
    if is_surely_other || whole.has(Area) {
        return claim;
    }
    let may_be_sar = whole.unit.is_none_or(|unit| unit.measures_the_same_as(Unit::WattsPerKg)) && !whole.has(Ratio);
    let joins_terms = has_plus(stack) && (whole.has(Sum) || terms_of_sum(&stack.parts, terms).is_some());
    if may_be_sar && (joins_terms || says_sum(stack, claimant)) {
        full("printed_sum_w_kg")
    } else if may_be_sar && is_sar(stack, claimant) {
        full("transmitter_w_kg")
    } else {
        None
    }
}

fn is_a_density(stack: &Stack) -> bool {
    matches!(density_unit(&stack.parts.join(" ")), DensityUnit::Known { .. })
}

fn has_plus(stack: &Stack) -> bool {
    stack.parts.iter().any(|part| part.contains(PLUS))
}

/// `Summation` may also span the transmitters, whose names then stand under it.
fn says_sum(stack: &Stack, claimant: &Claimant) -> bool {
    let Some(last) = stack.parts.iter().rposition(|part| claimant.phrase(std::slice::from_ref(part)).has(Sum)) else {
        return false;
    };
    let below = claimant.phrase(&stack.parts[last + 1..]);
    !below.has(Radio) && !below.has(Antenna) && !below.has(Unknown)
}

fn is_sar(stack: &Stack, claimant: &Claimant) -> bool {
    let whole = claimant.phrase(&stack.parts);
    // `Case No.` may stand under the span of the SAR values.
    let own = claimant.own_phrase(stack);
    let is_a_count = own.has(Setup) && !own.has(Sar) && stack.holds_figures() && !holds_fractions(stack);
    let is_other = is_a_count || names_only_a_limit(stack) || whole.has(Distance) || whole.has(Splsr);
    let names_a_source = (whole.has(Antenna) || whole.has(Band)) && holds_fractions(stack);
    let is_named_so = whole.has(Sar) || whole.has(Radio) || whole.has(Grams) || names_a_source;
    is_named_so && !is_other && !is_worked_out(stack) && !stack.holds_words()
}

/// Unlike `WWAN SAR at the limit` or `PD at input.power.limit`, which are exposures.
fn names_only_a_limit(stack: &Stack) -> bool {
    const WORDS: [&str; 13] =
        ["limit", "limits", "sar", "pd", "pspd", "power", "density", "value", "of", "fcc", "ised", "icnirp", "mpe"];
    let text = stack.parts.join(" ");
    let without_unit = match density_unit(&text) {
        DensityUnit::Known { rest, .. } => rest,
        _ => text,
    };
    let is_among_them = |token: &Token| !matches!(token, Token::Word(word) if !WORDS.contains(&word.as_str()));
    key(&without_unit).contains("limit") && tokens(&without_unit).iter().all(is_among_them)
}

/// In a table of sums, such figures may be a transmitter's under whatever heading.
pub(super) fn may_be_a_term(stack: &Stack, claimant: &Claimant) -> bool {
    let whole = claimant.phrase(&stack.parts);
    if is_worked_out(stack) {
        return whole.has(Radio) && whole.has(Sar) && !whole.has(Sum);
    }
    holds_fractions(stack) && !whole.has(Frequency) && !whole.has(Distance)
}

/// Any power is added, unless it is a limit or a result.
pub(super) fn as_carrier(stack: &Stack, claim: Option<Claim>, claimant: &Claimant) -> Option<Claim> {
    let whole = claimant.phrase(&stack.parts);
    let carrier = Claim { column: "carrier_dbm", fit: Fit::Full, unit: whole.unit };
    match claim {
        Some(claim) if claim.column == "power_dbm" => Some(carrier),
        Some(claim) => Some(claim),
        None if stack.is_renamed || is_worked_out(stack) || stack.holds_words() => None,
        None => {
            let is_other =
                [TuneUp, Limit, Target, Plimit, Frame, Sum, Eirp, Erp].into_iter().any(|term| whole.has(term));
            // The unit of `Ant 1` may stand in the title.
            let names_one = whole.unit.is_none() && (whole.has(Antenna) || whole.has(Radio)) && holds_fractions(stack);
            let is_bare = whole.terms.iter().all(|term| matches!(term, Antenna | Radio));
            ((whole.unit == Some(Unit::Dbm) || names_one && is_bare) && !is_other).then_some(carrier)
        }
    }
}
