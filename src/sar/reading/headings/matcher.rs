//! Matches one column of a file to a known column by its own heading and cells, without regard to the other columns.

use super::lexicon::HeadingTerm::{self, *};
use super::lexicon::ParsedHeading;
use super::rules::{CellContent, HeadingRule, RULES};
use crate::names::key;
use crate::sar::names::{ExposureKind, masses_in};
use crate::table::{PrintedColumn, PrintedNumber};
use crate::units::Unit;

/// How well a heading matches, from worst to best. Of two columns with one meaning, the better match is read.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum MatchQuality {
    /// The heading has labels or unknown words beside the rule's terms.
    Loose,
    /// The heading matches a vague rule, or the column was recognized by its cells.
    Vague,
    /// The heading has only terms that the rule expects.
    Full,
    /// The heading is a documented column name, or the user named the column.
    Named,
}

/// The known column that a heading means, and the unit that the heading states.
#[derive(Clone, Copy, Debug)]
pub(super) struct ColumnMatch {
    pub column: &'static str,
    pub quality: MatchQuality,
    pub unit: Option<Unit>,
}

/// Matches headings to the columns of one kind of table.
pub(super) struct HeadingMatcher<'a> {
    /// The names of the columns that a heading may mean.
    pub known: &'a [&'static str],
    /// The term that the letter σ stands for: a conductivity or a sum.
    pub sigma: HeadingTerm,
}

/// Columns in which filings show intermediate results. The calculations compute all of these again.
const INTERMEDIATE_COLUMNS: [&str; 10] = [
    "cpermittivity",
    "cconductivity",
    "deltasarpct",
    "expandeduncertaintypct",
    "lossfactor",
    "group",
    "otherbasis",
    "splsrrequired",
    "inputsarehighest",
    "massg",
];

/// The reason that is shown for skipping a column that `is_intermediate`.
pub(crate) const INTERMEDIATE: &str = "a filing's own working";

/// Returns whether a script or a spreadsheet made the column for its own use, as with `computed_sar_w_kg`.
pub(super) fn is_intermediate(raw: &PrintedColumn) -> bool {
    const MARKS: [&str; 5] = ["printed", "computed", "implied", "agrees", "matches"];
    let name = key(&raw.parts.concat());
    MARKS.iter().any(|mark| name.contains(mark)) || INTERMEDIATE_COLUMNS.contains(&name.as_str())
}

impl HeadingMatcher<'_> {
    pub fn parse(&self, parts: &[String]) -> ParsedHeading {
        ParsedHeading::of(parts, self.sigma)
    }

    /// Parses only the lowest part of a heading that has words, since the parts above span other columns too.
    pub fn parse_lowest(&self, raw: &PrintedColumn) -> ParsedHeading {
        let has_words = |part: &String| self.parse(std::slice::from_ref(part)).has_words();
        self.parse(&raw.parts[raw.parts.iter().rposition(has_words).unwrap_or(0)..])
    }

    pub fn best_match(&self, raw: &PrintedColumn) -> Option<ColumnMatch> {
        // A documented name is taken as it is, except that a column headed `SAR` may hold the masses.
        let unit = self.parse(&raw.parts).unit;
        let by_its_cells = self.by_its_cells(raw);
        match raw.named {
            Some(column) if raw.is_renamed || column == "mass_g" || by_its_cells != Some("mass_g") => {
                return Some(ColumnMatch { column, quality: MatchQuality::Named, unit });
            }
            _ if raw.is_renamed || is_intermediate(raw) => return None,
            _ => {}
        }
        if let Some(column) = by_its_cells {
            return Some(ColumnMatch { column, quality: MatchQuality::Vague, unit: None });
        }
        // An upper part may span columns that it does not describe, so upper parts are dropped until one matches.
        for skipped in 0..raw.parts.len() {
            let (upper, lower) = raw.parts.split_at(skipped);
            let Some(matched) = self.best_rule(raw, &self.parse(lower)) else { continue };
            let upper_qualifies = self.parse(upper).terms.iter().any(|&term| !term.is_a_label() && term != Unknown);
            // A dropped word such as `Estimated` or `Target` may make a SAR or a power a different quantity.
            let is_a_guess =
                matched.quality == MatchQuality::Vague && matches!(matched.column, "sar_w_kg" | "power_dbm");
            return if upper_qualifies && is_a_guess { None } else { Some(matched) };
        }
        None
    }

    /// Recognizes a column of masses, exposures or DSIs by its cells, under any heading.
    fn by_its_cells(&self, raw: &PrintedColumn) -> Option<&'static str> {
        let all = |test: &dyn Fn(&str) -> bool| raw.values().next().is_some() && raw.values().all(test);
        let heading = self.parse(&raw.parts);
        let are_exposures = all(&|cell| ExposureKind::named_in(cell).is_some());
        let is_a_mass = |cell: &str| masses_in(cell).len() == 1 && cell.split_whitespace().count() <= 3;
        let column = if all(&is_a_mass) && !are_exposures {
            "mass_g"
        } else if all(&|cell| key(cell).strip_prefix("dsi").is_some_and(|number| number.parse::<u8>().is_ok())) {
            "dsi"
        } else if are_exposures && !heading.has_any(&[Liquid, Power, Mode, Band]) {
            "exposure"
        } else {
            return None;
        };
        self.known.contains(&column).then_some(column)
    }

    /// Returns the match of the first rule that fits without extra words, or else the first loose match.
    fn best_rule(&self, raw: &PrintedColumn, heading: &ParsedHeading) -> Option<ColumnMatch> {
        let rules = RULES.into_iter().flatten().filter(|rule| self.known.contains(&rule.column));
        let mut best: Option<ColumnMatch> = None;
        for rule in rules.filter(|rule| suits_the_cells(rule, raw) && suits_the_unit(rule, heading.unit)) {
            let Some(quality) = match_quality(rule, heading) else { continue };
            let matched = ColumnMatch { column: rule.column, quality, unit: heading.unit };
            if quality != MatchQuality::Loose {
                return Some(matched);
            }
            best.get_or_insert(matched);
        }
        best
    }

    /// Returns the reason why an unmatched column can be skipped without a warning, if there is one.
    pub fn harmless(&self, raw: &PrintedColumn) -> Option<&'static str> {
        if is_intermediate(raw) {
            return Some(INTERMEDIATE);
        }
        let whole = self.parse(&raw.parts);
        if whole.has(Area) || whole.has(Peak) && whole.has(Sar) && !whole.has(Grams) {
            return Some("not the averaged SAR");
        }
        let lowest = self.parse_lowest(raw);
        let is_descriptive = if raw.holds_figures() { are_descriptive_numbers } else { are_descriptive_words };
        is_descriptive(raw, &whole, &lowest).then_some("describes the test")
    }
}

fn is_in_a_unit_of_results(heading: &ParsedHeading) -> bool {
    matches!(heading.unit, Some(Unit::WattsPerKg | Unit::Dbm | Unit::Milliwatts))
}

/// Returns whether a column of words only describes the test. `lowest` is the lowest part of the `whole` heading.
/// Cells such as `0.45 / 0.30` do not: they are numbers that could not be read.
fn are_descriptive_words(raw: &PrintedColumn, whole: &ParsedHeading, lowest: &ParsedHeading) -> bool {
    let starts_like_a_number =
        raw.values().any(|cell| cell.starts_with(|first: char| first.is_numeric() || first == '<'));
    let is_of_a_value = lowest.has_any(&[Sar, Power, Duty, Radio]) && !lowest.has_any(&[Band, Mode]);
    if is_in_a_unit_of_results(lowest) || is_of_a_value && starts_like_a_number {
        return false;
    }
    whole.terms.iter().any(|term| term.is_a_label())
        || whole.has_any(&[Value, Required, Repeat, Splsr, Sar, Frequency, Distance])
}

/// Returns whether a column of numbers only describes the test. Every word of its lowest heading must be known.
fn are_descriptive_numbers(raw: &PrintedColumn, whole: &ParsedHeading, lowest: &ParsedHeading) -> bool {
    let describes =
        |term: &HeadingTerm| term.is_a_label() || matches!(term, Distance | Frequency | Gain | Drift | Slots);
    let may_stand_beside =
        |term: &HeadingTerm| matches!(term, Sar | Power | Target | Measured | Percent | Decibels | Max | Min);
    let is_expected = |term: &HeadingTerm| describes(term) || may_stand_beside(term);
    let is_known = lowest.terms.iter().any(describes) && lowest.terms.iter().all(is_expected);
    let is_a_result = is_in_a_unit_of_results(whole) || lowest.has(Sar) || lowest.has(Radio);
    let holds_results = is_a_result && !lowest.has(Drift) && holds_fractions(raw);
    let is_a_range =
        lowest.has(Setup) && raw.values().filter_map(PrintedNumber::parse).all(|cell| !cell.tail.is_empty());
    // A percentage may be a duty cycle, and a power in dB may be an offset. Either would scale SAR.
    let may_scale_sar = (lowest.has(Percent) || lowest.has(Power) && lowest.has(Decibels)) && !lowest.has(Drift);
    is_a_range || is_known && !holds_results && !may_scale_sar
}

fn suits_the_cells(rule: &HeadingRule, raw: &PrintedColumn) -> bool {
    // `Exposure Position` may hold exposures or positions.
    if rule.column == "exposure" {
        return raw.values().any(|cell| ExposureKind::named_in(cell).is_some());
    }
    // `Deviation (limit ±10%)` may hold deviations or limits.
    if rule.column == "limit_pct" && holds_fractions(raw) {
        return false;
    }
    match rule.content {
        CellContent::Figures => !raw.holds_words(),
        CellContent::Words => !raw.holds_figures(),
        CellContent::Either => true,
    }
}

/// Returns whether a column has numbers with decimals, as measured values do and counts and settings do not.
pub(super) fn holds_fractions(raw: &PrintedColumn) -> bool {
    let figures = raw.values().filter_map(PrintedNumber::parse);
    figures.filter_map(|written| written.figure()).any(|figure| figure.value.fract() != 0.0)
}

fn suits_the_unit(rule: &HeadingRule, stated: Option<Unit>) -> bool {
    let Some(stated) = stated else { return true };
    match Unit::last_in(rule.column) {
        Some(column_unit) => column_unit.measures_the_same_as(stated),
        // A band or a channel may be headed with a frequency unit, as in `Band (MHz)`.
        None => matches!(rule.column, "channel" | "band") && stated.measures_the_same_as(Unit::Mhz) && rule.is_vague,
    }
}

fn match_quality(rule: &HeadingRule, heading: &ParsedHeading) -> Option<MatchQuality> {
    if !rule.needs.iter().all(|&term| heading.has(term)) {
        return None;
    }
    let is_expected = |term: &HeadingTerm| {
        rule.needs.contains(term) || rule.allows.contains(term) || matches!(term, Percent | Decibels | Grams)
    };
    let mut others = heading.terms.iter().filter(|term| !is_expected(term)).peekable();
    match (others.peek().is_some(), rule.is_vague) {
        (false, false) => Some(MatchQuality::Full),
        (false, true) => Some(MatchQuality::Vague),
        (true, false) => others.all(|&term| term.is_a_label() || term == Unknown).then_some(MatchQuality::Loose),
        (true, true) => None,
    }
}
