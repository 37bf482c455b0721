//! Matches the columns that a table may have any number of, under any names: transmitters, their sums, and carriers.

use super::lexicon::HeadingTerm::*;
use super::matcher::{ColumnMatch, HeadingMatcher, MatchQuality, holds_fractions, is_intermediate};
use super::rules::is_a_label;
use super::sum_terms::{PLUS, terms_of_pair, terms_of_sum};
use crate::names::key;
use crate::sar::names::word_of;
use crate::table::PrintedColumn;
use crate::units::{DensityUnit, Unit, density_unit, tokens};

/// Returns the headings of the transmitters, which the heading of a sum or a distance may refer to.
pub(super) fn transmitter_headings<'a>(
    raw_columns: &'a [PrintedColumn],
    matcher: &HeadingMatcher,
) -> Vec<&'a [String]> {
    let is_an_exposure = |raw: &PrintedColumn| is_sar(raw, matcher) || is_a_density(raw) && !names_only_a_limit(raw);
    let is_a_term = |raw: &&PrintedColumn| is_an_exposure(raw) && !has_plus(raw) && !says_sum(raw, matcher);
    raw_columns.iter().filter(is_a_term).map(|raw| &raw.parts[..]).collect()
}

/// Matches a column in a table of sums. Any SAR or power density is a transmitter, unless it is a sum or a limit.
pub(super) fn as_term_of_a_sum(
    raw: &PrintedColumn,
    terms: &[&[String]],
    matched: Option<ColumnMatch>,
    matcher: &HeadingMatcher,
) -> Option<ColumnMatch> {
    let is_named = matched.is_some_and(|matched| matched.quality == MatchQuality::Named);
    if is_named || raw.is_renamed || is_intermediate(raw) || raw.holds_words() {
        return matched;
    }
    let whole = matcher.parse(&raw.parts);
    let full = |column| Some(ColumnMatch { column, quality: MatchQuality::Full, unit: whole.unit });
    if is_a_density(raw) {
        let column = if names_only_a_limit(raw) { "pd_limit_w_m2" } else { "transmitter_w_m2" };
        return Some(ColumnMatch { column, quality: MatchQuality::Full, unit: None });
    }
    if whole.has(Distance) && terms_of_pair(&raw.parts, terms).is_some() {
        return full("pair_distance_mm");
    }
    // A test distance is the distance to the phantom, not that between the peaks.
    if whole.has(Distance) && key(&raw.parts.concat()).contains("test") && !whole.has(Peak) {
        return None;
    }
    let is_surely_other = matched.is_some_and(|matched| match matched.column {
        "limit_w_kg" => names_only_a_limit(raw),
        column if is_a_label(column) => !holds_fractions(raw),
        _ => true,
    });
    if is_surely_other || whole.has(Area) {
        return matched;
    }
    let may_be_sar = whole.unit.is_none_or(|unit| unit.measures_the_same_as(Unit::WattsPerKg)) && !whole.has(Ratio);
    let joins_terms = has_plus(raw) && (whole.has(Sum) || terms_of_sum(&raw.parts, terms).is_some());
    if may_be_sar && (joins_terms || says_sum(raw, matcher)) {
        full("printed_sum_w_kg")
    } else if may_be_sar && is_sar(raw, matcher) {
        full("transmitter_w_kg")
    } else {
        None
    }
}

fn is_a_density(raw: &PrintedColumn) -> bool {
    matches!(density_unit(&raw.parts.join(" ")), DensityUnit::Known { .. })
}

fn has_plus(raw: &PrintedColumn) -> bool {
    raw.parts.iter().any(|part| part.contains(PLUS))
}

/// Returns whether a heading calls its column a sum. It does not if `Summation` only spans the transmitters' names.
fn says_sum(raw: &PrintedColumn, matcher: &HeadingMatcher) -> bool {
    let Some(last) = raw.parts.iter().rposition(|part| matcher.parse(std::slice::from_ref(part)).has(Sum)) else {
        return false;
    };
    let below = matcher.parse(&raw.parts[last + 1..]);
    !below.has_any(&[Radio, Antenna, Unknown])
}

fn is_sar(raw: &PrintedColumn, matcher: &HeadingMatcher) -> bool {
    let whole = matcher.parse(&raw.parts);
    // A count such as `Case No.` may stand under the heading that spans the SAR values.
    let lowest = matcher.parse_lowest(raw);
    let is_a_count = lowest.has(Setup) && !lowest.has(Sar) && raw.holds_figures() && !holds_fractions(raw);
    let is_other = is_a_count || names_only_a_limit(raw) || whole.has_any(&[Distance, Splsr]);
    let names_a_source = whole.has_any(&[Antenna, Band]) && holds_fractions(raw);
    let is_named_so = whole.has_any(&[Sar, Radio, Grams]) || names_a_source;
    is_named_so && !is_other && !is_intermediate(raw) && !raw.holds_words()
}

/// Returns whether a heading names a limit and nothing else. `WWAN SAR at the limit` names an exposure.
fn names_only_a_limit(raw: &PrintedColumn) -> bool {
    const WORDS: [&str; 13] =
        ["limit", "limits", "sar", "pd", "pspd", "power", "density", "value", "of", "fcc", "ised", "icnirp", "mpe"];
    let text = raw.parts.join(" ");
    let without_unit = match density_unit(&text) {
        DensityUnit::Known { rest, .. } => rest,
        _ => text,
    };
    let has_no_other_word = tokens(&without_unit).iter().filter_map(word_of).all(|word| WORDS.contains(&word));
    key(&without_unit).contains("limit") && has_no_other_word
}

/// Returns whether an unmatched column in a table of sums may hold a transmitter's SAR, whatever its heading says.
pub(super) fn may_be_a_term(raw: &PrintedColumn, matcher: &HeadingMatcher) -> bool {
    let whole = matcher.parse(&raw.parts);
    if is_intermediate(raw) {
        return whole.has(Radio) && whole.has(Sar) && !whole.has(Sum);
    }
    holds_fractions(raw) && !whole.has(Frequency) && !whole.has(Distance)
}

/// Matches a column in a table of powers. Any power is a carrier, unless it is a limit or a result.
pub(super) fn as_carrier(
    raw: &PrintedColumn,
    matched: Option<ColumnMatch>,
    matcher: &HeadingMatcher,
) -> Option<ColumnMatch> {
    let whole = matcher.parse(&raw.parts);
    let carrier = ColumnMatch { column: "carrier_dbm", quality: MatchQuality::Full, unit: whole.unit };
    match matched {
        Some(matched) if matched.column == "power_dbm" => Some(carrier),
        Some(matched) => Some(matched),
        None if raw.is_renamed || is_intermediate(raw) || raw.holds_words() => None,
        None => {
            let is_other = whole.has_any(&[TuneUp, Limit, Target, Plimit, Frame, Sum, Eirp, Erp]);
            // A column headed only `Ant 1` may have its unit in the title.
            let names_one = whole.unit.is_none() && whole.has_any(&[Antenna, Radio]) && holds_fractions(raw);
            let is_bare = whole.terms.iter().all(|term| matches!(term, Antenna | Radio));
            ((whole.unit == Some(Unit::Dbm) || names_one && is_bare) && !is_other).then_some(carrier)
        }
    }
}
