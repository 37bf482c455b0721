//! What one column means by its own heading and cells, before it is compared with the others.

use super::lexicon::Phrase;
use super::lexicon::Term::{self, *};
use super::rules::{Holds, RULES, Rule};
use crate::names::key;
use crate::sar::exposure::Exposure;
use crate::sar::mass::Mass;
use crate::table::{Stack, Written};
use crate::units::Unit;

/// How well a heading fits its column. Of two columns with one meaning, the better is read.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Fit {
    /// It has words beside those of the rule.
    Loose,
    Vague,
    Full,
    Named,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Claim {
    pub column: &'static str,
    pub fit: Fit,
    pub unit: Option<Unit>,
}

pub(super) struct Claimant<'a> {
    /// The columns that it may mean.
    pub known: &'a [&'static str],
    /// See `Phrase::of`.
    pub sigma: Term,
}

/// Columns in which filings show their working. The calculations work all of it out again.
const OF_THE_WORKING: [&str; 10] = [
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

/// Why a column that `is_worked_out` is not read.
pub(in crate::sar) const OWN_WORKING: &str = "a filing's own working";

/// A column of a script's or a spreadsheet's own making, such as `computed_sar_w_kg`.
pub(super) fn is_worked_out(stack: &Stack) -> bool {
    const MARKS: [&str; 5] = ["printed", "computed", "implied", "agrees", "matches"];
    let name = key(&stack.parts.concat());
    MARKS.iter().any(|mark| name.contains(mark)) || OF_THE_WORKING.contains(&name.as_str())
}

impl Claimant<'_> {
    pub fn phrase(&self, parts: &[String]) -> Phrase {
        Phrase::of(parts, self.sigma)
    }

    /// Without the upper texts, which span other columns too.
    pub fn own_phrase(&self, stack: &Stack) -> Phrase {
        let has_words = |part: &String| self.phrase(std::slice::from_ref(part)).has_words();
        self.phrase(&stack.parts[stack.parts.iter().rposition(has_words).unwrap_or(0)..])
    }

    pub fn claim(&self, stack: &Stack) -> Option<Claim> {
        let unit = self.phrase(&stack.parts).unit;
        let by_its_cells = self.by_its_cells(stack);
        match stack.named {
            // `SAR` may head the masses.
            Some(column) if stack.is_renamed || column == "mass_g" || by_its_cells != Some("mass_g") => {
                return Some(Claim { column, fit: Fit::Named, unit });
            }
            _ if stack.is_renamed || is_worked_out(stack) => return None,
            _ => {}
        }
        if let Some(column) = by_its_cells {
            return Some(Claim { column, fit: Fit::Vague, unit: None });
        }
        // An upper text may span more columns than it speaks of, so it is left out where it makes no sense.
        for skipped in 0..stack.parts.len() {
            let (upper, lower) = stack.parts.split_at(skipped);
            let upper_qualifies = self.phrase(upper).terms.iter().any(|&term| !term.is_a_label() && term != Unknown);
            let claim = self.best_rule(stack, &self.phrase(lower));
            let is_a_guess = |claim: &Claim| upper_qualifies && claim.fit == Fit::Vague && is_a_result(claim.column);
            if let Some(claim) = claim {
                return Some(claim).filter(|claim| !is_a_guess(claim));
            }
        }
        None
    }

    /// Masses, exposures and device states are known by their cells, under whatever heading.
    fn by_its_cells(&self, stack: &Stack) -> Option<&'static str> {
        let all = |test: &dyn Fn(&str) -> bool| stack.values().next().is_some() && stack.values().all(test);
        let phrase = self.phrase(&stack.parts);
        let column = if all(&|cell| Mass::all_in(cell).len() == 1 && cell.split_whitespace().count() <= 3)
            && !all(&|cell| Exposure::named(cell).is_some())
        {
            "mass_g"
        } else if all(&|cell| key(cell).strip_prefix("dsi").is_some_and(|number| number.parse::<u8>().is_ok())) {
            "dsi"
        } else if !phrase.has(Liquid)
            && !phrase.has(Power)
            && !phrase.has(Mode)
            && !phrase.has(Band)
            && all(&|cell| Exposure::named(cell).is_some())
        {
            "exposure"
        } else {
            return None;
        };
        self.known.contains(&column).then_some(column)
    }

    fn best_rule(&self, stack: &Stack, phrase: &Phrase) -> Option<Claim> {
        let rules = RULES.into_iter().flatten().filter(|rule| self.known.contains(&rule.column));
        let mut best: Option<Claim> = None;
        for rule in rules.filter(|rule| suits_the_cells(rule, stack) && suits_the_unit(rule, phrase.unit)) {
            let Some(fit) = fit(rule, phrase) else { continue };
            let claim = Claim { column: rule.column, fit, unit: phrase.unit };
            if fit != Fit::Loose {
                return Some(claim);
            }
            best.get_or_insert(claim);
        }
        best
    }

    /// Why no result depends on a column that has no meaning, if none does.
    pub fn harmless(&self, stack: &Stack) -> Option<&'static str> {
        if is_worked_out(stack) {
            return Some(OWN_WORKING);
        }
        let whole = self.phrase(&stack.parts);
        if whole.has(Area) || whole.has(Peak) && whole.has(Sar) && !whole.has(Grams) {
            return Some("not the averaged SAR");
        }
        let own = self.own_phrase(stack);
        let describes = if stack.holds_figures() {
            figures_describe(stack, &whole, &own)
        } else {
            words_describe(stack, &whole, &own)
        };
        describes.then_some("describes the test")
    }
}

fn is_in_a_unit_of_results(phrase: &Phrase) -> bool {
    matches!(phrase.unit, Some(Unit::WattsPerKg | Unit::Dbm | Unit::Milliwatts))
}

/// `own` is the lower part of the `whole` heading. Cells such as `0.45 / 0.30` are no words, but unreadable figures.
fn words_describe(stack: &Stack, whole: &Phrase, own: &Phrase) -> bool {
    let starts_like_a_number =
        stack.values().any(|cell| cell.starts_with(|first: char| first.is_numeric() || first == '<'));
    let is_of_a_value =
        [Sar, Power, Duty, Radio].into_iter().any(|term| own.has(term)) && !own.has(Band) && !own.has(Mode);
    if is_in_a_unit_of_results(own) || is_of_a_value && starts_like_a_number {
        return false;
    }
    let is_a_remark = |term: &Term| {
        term.is_a_label() || matches!(term, Value | Required | Repeat | Splsr | Sar | Frequency | Distance)
    };
    whole.terms.iter().any(is_a_remark)
}

/// Figures may matter, unless all of their own heading is known.
fn figures_describe(stack: &Stack, whole: &Phrase, own: &Phrase) -> bool {
    let describes = |term: &Term| term.is_a_label() || matches!(term, Distance | Frequency | Gain | Drift | Slots);
    let may_stand_beside =
        |term: &Term| matches!(term, Sar | Power | Target | Measured | Percent | Decibels | Max | Min);
    let is_known = own.terms.iter().any(describes) && own.terms.iter().all(|it| describes(it) || may_stand_beside(it));
    let is_a_result = is_in_a_unit_of_results(whole) || own.has(Sar) || own.has(Radio);
    let holds_results = is_a_result && !own.has(Drift) && holds_fractions(stack);
    let is_a_range = own.has(Setup) && stack.values().filter_map(Written::parse).all(|cell| !cell.tail.is_empty());
    // A share of the time, or an offset of the power.
    let may_scale_sar = (own.has(Percent) || own.has(Power) && own.has(Decibels)) && !own.has(Drift);
    is_a_range || is_known && !holds_results && !may_scale_sar
}

/// A SAR or a power, which a word such as `Estimated` or `Target` makes another one.
fn is_a_result(column: &str) -> bool {
    matches!(column, "sar_w_kg" | "power_dbm")
}

fn suits_the_cells(rule: &Rule, stack: &Stack) -> bool {
    // `Exposure Position` may hold either.
    if rule.column == "exposure" {
        return stack.values().any(|cell| Exposure::named(cell).is_some());
    }
    // `Deviation (limit ±10%)` may hold either.
    if rule.column == "limit_pct" && holds_fractions(stack) {
        return false;
    }
    match rule.holds {
        Holds::Figures => !stack.holds_words(),
        Holds::Words => !stack.holds_figures(),
        Holds::Either => true,
    }
}

/// As measured values do, and counts and settings do not.
pub(super) fn holds_fractions(stack: &Stack) -> bool {
    let figures = stack.values().filter_map(Written::parse);
    figures.filter_map(|written| written.figure()).any(|figure| figure.value.fract() != 0.0)
}

fn suits_the_unit(rule: &Rule, stated: Option<Unit>) -> bool {
    let Some(stated) = stated else { return true };
    match Unit::last_in(rule.column) {
        Some(own) => own.measures_the_same_as(stated),
        // As in `Band (MHz)`.
        None => matches!(rule.column, "channel" | "band") && stated.measures_the_same_as(Unit::Mhz) && rule.is_vague,
    }
}

fn fit(rule: &Rule, phrase: &Phrase) -> Option<Fit> {
    if !rule.needs.iter().all(|&term| phrase.has(term)) {
        return None;
    }
    let is_expected = |term: &Term| {
        rule.needs.contains(term) || rule.allows.contains(term) || matches!(term, Percent | Decibels | Grams)
    };
    let mut others = phrase.terms.iter().filter(|term| !is_expected(term)).peekable();
    match (others.peek().is_some(), rule.is_vague) {
        (false, false) => Some(Fit::Full),
        (false, true) => Some(Fit::Vague),
        (true, false) => others.all(|&term| term.is_a_label() || term == Unknown).then_some(Fit::Loose),
        (true, true) => None,
    }
}
