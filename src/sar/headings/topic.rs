//! The glossary of one kind of SAR table: its columns' claims, settled against each other.

use super::captions;
use super::claim::{Claimant, Fit};
use super::context::{
    Reading, name_by_mass, name_deviations, name_duty_factor, name_exclusion_figures, name_mimo_total,
};
use super::groups::{group_by_further_keys, group_by_mass};
use super::lexicon::Term;
use super::rules::is_a_label;
use super::terms::{as_carrier, as_term_of_a_sum, may_be_a_term, terms_among};
use crate::names::key;
use crate::sar::band::{band_key, band_of_mode};
use crate::sar::exposure::{Exposure, is_at_the_head};
use crate::sar::mass::Mass;
use crate::sar::names::{antenna_key, dsi_key};
use crate::table::{Column, Glossary, Key, Meaning, OWN_OUTPUT, Row, Stack};

pub(crate) struct Topic {
    columns: Vec<Column>,
    /// Columns of other calculations that this one can do without, and why.
    passed_over: (&'static [&'static str], &'static str),
    /// What it adds to a table, which may come back as its input.
    own_results: &'static [&'static str],
}

impl Topic {
    /// Of columns with one name, the first counts.
    pub(in crate::sar) fn new(lists: &[&[Column]]) -> Self {
        let mut columns: Vec<Column> = Vec::new();
        for column in lists.iter().copied().flatten() {
            if columns.iter().all(|known| known.name != column.name) {
                columns.push(*column);
            }
        }
        Self { columns, passed_over: (&[], ""), own_results: &[] }
    }

    pub(in crate::sar) fn passing_over(self, columns: &'static [&'static str], why: &'static str) -> Self {
        Self { passed_over: (columns, why), ..self }
    }

    pub(in crate::sar) fn adding(self, own_results: &'static [&'static str]) -> Self {
        Self { own_results, ..self }
    }

    fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    fn has(&self, name: &str) -> bool {
        self.column(name).is_some()
    }

    /// pdchar puts `flags` after its results.
    fn is_own_output(&self, stack: &Stack, stacks: &[Stack]) -> bool {
        let [name] = &stack.parts[..] else { return false };
        let is_of_some_terms = name.strip_prefix("sum_").is_some_and(|rest| rest.starts_with(char::is_numeric));
        let is_a_result = name == "flags" || self.own_results.contains(&name.as_str()) || is_of_some_terms;
        is_a_result && stack.named.is_none() && stacks.iter().any(|other| other.parts == ["flags"])
    }

    fn read<'a>(&self, stacks: &'a [Stack<'a>], claimant: &Claimant) -> Vec<Reading<'a>> {
        let is_of_sums = self.has("transmitter_w_kg");
        let terms = if is_of_sums { terms_among(stacks, claimant) } else { Vec::new() };
        let mut readings = Vec::new();
        for stack in stacks {
            let claim = if self.is_own_output(stack, stacks) {
                None
            } else if is_of_sums {
                as_term_of_a_sum(stack, &terms, claimant.claim(stack), claimant)
            } else if self.has("carrier_dbm") {
                as_carrier(stack, claimant.claim(stack), claimant)
            } else {
                claimant.claim(stack)
            };
            let masses = stack.parts.iter().rev().map(|part| Mass::all_in(part)).find(|masses| !masses.is_empty());
            let mass = masses.filter(|masses| masses.len() == 1).map(|masses| masses[0]);
            readings.push(Reading { stack, claim, mass, group: Vec::new() });
        }
        readings
    }

    /// Of columns with one meaning, the best fit is read. Equal ones stay, and are refused as ambiguous.
    fn drop_rivals(&self, readings: &mut [Reading]) {
        for index in (0..readings.len()).rev() {
            let own = &readings[index];
            let Some(claim) = own.claim.filter(|claim| claim.fit != Fit::Named) else { continue };
            if self.column(claim.column).is_none_or(|column| column.may_recur) {
                continue;
            }
            let is_outranked = readings.iter().any(|other| other.is_a_rival_of(own) && other.rank() > own.rank());
            // Of two labels, either will do.
            let has_its_equal_before =
                readings[..index].iter().any(|other| other.is_a_rival_of(own) && other.rank() == own.rank());
            if is_outranked || is_a_label(claim.column) && has_its_equal_before {
                readings[index].claim = None;
            }
        }
    }

    fn meaning(&self, reading: Reading, stacks: &[Stack], claimant: &Claimant) -> Meaning {
        let stack = reading.stack;
        let Some(claim) = reading.claim else {
            let harmless = if self.is_own_output(stack, stacks) {
                Some(OWN_OUTPUT)
            } else if self.has("transmitter_w_kg") && may_be_a_term(stack, claimant) {
                return Meaning { is_in_doubt: true, ..Meaning::default() };
            } else {
                claimant.harmless(stack)
            };
            return Meaning { harmless, ..Meaning::default() };
        };
        if !self.has(claim.column) {
            let (passed_over, why) = self.passed_over;
            return Meaning { harmless: passed_over.contains(&claim.column).then_some(why), ..Meaning::default() };
        }
        let mut implies = Vec::new();
        if claim.column == "sar_w_kg"
            && let [mw] = &captions::input_powers_mw(&stack.parts.join(" "))[..]
        {
            implies.push(Key { column: "input_power_mw", value: mw.clone() });
        }
        Meaning { column: Some(claim.column), unit: claim.unit, group: reading.group, implies, ..Meaning::default() }
    }
}

impl Glossary for Topic {
    fn columns(&self) -> &[Column] {
        &self.columns
    }

    fn meanings(&self, stacks: &[Stack]) -> Vec<Meaning> {
        let mut known: Vec<&str> = self.columns.iter().map(|column| column.name).collect();
        known.extend(self.passed_over.0);
        if self.has("carrier_dbm") {
            known.push("power_dbm");
        }
        let is_of_liquids = self.has("measured_conductivity_s_m");
        if self.has("printed_permittivity_delta_pct") {
            known.extend(["printed_delta_pct", "liquid_drift_pct"]);
        }
        let claimant = Claimant { known: &known, sigma: if is_of_liquids { Term::Conductivity } else { Term::Sum } };
        let mut readings = self.read(stacks, &claimant);
        name_by_mass(&mut readings);
        if self.has("printed_permittivity_delta_pct") {
            name_deviations(&mut readings);
        }
        if self.has("printed_power_mw") {
            name_exclusion_figures(&mut readings);
        }
        if self.has("printed_duty_scaling_factor") {
            name_duty_factor(&mut readings);
        }
        name_mimo_total(&mut readings);
        if self.has("mass_g") {
            group_by_mass(&mut readings);
        }
        group_by_further_keys(&mut readings);
        self.drop_rivals(&mut readings);
        readings.into_iter().map(|reading| self.meaning(reading, stacks, &claimant)).collect()
    }

    fn keys_in(&self, text: &str) -> Vec<Key> {
        let mut keys = captions::keys_in(text);
        // A band in the title of a table of sums is that of one transmitter.
        keys.retain(|key| key.column != "band" || !self.has("transmitter_w_kg"));
        keys.retain(|key| key.column != "antenna" || self.has("antenna"));
        keys
    }

    /// Only the stricter mass is taken from the block that states the limit.
    fn keys_in_remarks(&self, remarks: &[String]) -> Vec<Key> {
        let block: Vec<&str> = remarks.iter().map(String::as_str).filter(|text| captions::is_aside(text)).collect();
        match Mass::all_in(&block.join(" "))[..] {
            [Mass::OneGram] => vec![Key { column: "mass_g", value: "1".to_owned() }],
            _ => Vec::new(),
        }
    }

    fn key_in_row(&self, row: Row, column: &str) -> Option<String> {
        match column {
            "band" => ["mode", "service"].into_iter().find_map(|other| band_of_mode(row.text(other)?)),
            // As in `Body-worn 1g`.
            "mass_g" => Mass::in_cell(row.text("exposure")?).map(|mass| mass.grams().to_string()),
            "exposure" => is_at_the_head(row.text("position")?).then(|| Exposure::Head.name().to_owned()),
            _ => None,
        }
    }

    fn is_same(&self, column: &str, one: &str, other: &str) -> bool {
        match column {
            "mass_g" => Mass::in_cell(one) == Mass::in_cell(other),
            "exposure" => Exposure::is_same(one, other) || Exposure::is_part_of_the_body(one) && key(other) == "body",
            "band" => band_key(one) == band_key(other),
            "antenna" => antenna_key(one) == antenna_key(other),
            "dsi" => dsi_key(one) == dsi_key(other),
            _ => key(one) == key(other),
        }
    }

    fn is_aside(&self, text: &str) -> bool {
        captions::is_aside(text)
    }
}
