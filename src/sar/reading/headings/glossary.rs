//! The glossary of one kind of SAR table. It matches each column, and then settles the matches against each other.

use super::addends::{as_carrier, as_term_of_a_sum, may_be_a_term, transmitter_headings};
use super::captions;
use super::context::{
    MatchedColumn, name_by_mass, name_deviations, name_duty_factor, name_exclusion_figures, name_mimo_total,
};
use super::groups::{group_by_further_keys, group_by_mass};
use super::lexicon::HeadingTerm;
use super::matcher::{HeadingMatcher, MatchQuality};
use super::rules::is_a_label;
use crate::names::key;
use crate::sar::formulas::Mass;
use crate::sar::names::{
    ExposureKind, antenna_key, band_key, band_of_mode, dsi_key, exactly_one, is_at_the_head, mass_in_cell, masses_in,
};
use crate::table::{Column, ColumnMeaning, Glossary, KeyValue, PDCHAR_OUTPUT, PrintedColumn, Row};

/// Tells the reader of printed tables what the headings and captions of one kind of SAR table mean.
pub(crate) struct SarGlossary {
    columns: Vec<Column>,
    /// Columns of other calculations that this one skips without a warning, and the reason that is shown.
    skipped: (&'static [&'static str], &'static str),
    /// The columns that pdchar adds to a table, which may be read again as input.
    output_columns: &'static [&'static str],
}

impl SarGlossary {
    /// Joins lists of columns. Of columns with one name, the first counts.
    pub fn new(lists: &[&[Column]]) -> Self {
        let mut columns: Vec<Column> = Vec::new();
        for column in lists.iter().copied().flatten() {
            if columns.iter().all(|known| known.name != column.name) {
                columns.push(*column);
            }
        }
        Self { columns, skipped: (&[], ""), output_columns: &[] }
    }

    pub fn skipping(self, columns: &'static [&'static str], why: &'static str) -> Self {
        Self { skipped: (columns, why), ..self }
    }

    pub fn adding(self, output_columns: &'static [&'static str]) -> Self {
        Self { output_columns, ..self }
    }

    fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    fn has(&self, name: &str) -> bool {
        self.column(name).is_some()
    }

    /// Returns whether pdchar added this column in an earlier run. Such a table always has the column `flags`.
    fn is_earlier_output(&self, raw: &PrintedColumn, raw_columns: &[PrintedColumn]) -> bool {
        let [name] = &raw.parts[..] else { return false };
        let is_of_some_terms = name.strip_prefix("sum_").is_some_and(|rest| rest.starts_with(char::is_numeric));
        let is_a_result = name == "flags" || self.output_columns.contains(&name.as_str()) || is_of_some_terms;
        is_a_result && raw.named.is_none() && raw_columns.iter().any(|other| other.parts == ["flags"])
    }

    fn match_columns<'a>(
        &self,
        raw_columns: &'a [PrintedColumn<'a>],
        matcher: &HeadingMatcher,
    ) -> Vec<MatchedColumn<'a>> {
        let is_of_sums = self.has("transmitter_w_kg");
        let terms = if is_of_sums { transmitter_headings(raw_columns, matcher) } else { Vec::new() };
        let mut matches = Vec::new();
        for raw in raw_columns {
            let matched = if self.is_earlier_output(raw, raw_columns) {
                None
            } else if is_of_sums {
                as_term_of_a_sum(raw, &terms, matcher.best_match(raw), matcher)
            } else if self.has("carrier_dbm") {
                as_carrier(raw, matcher.best_match(raw), matcher)
            } else {
                matcher.best_match(raw)
            };
            let masses = raw.parts.iter().rev().map(|part| masses_in(part)).find(|masses| !masses.is_empty());
            let mass = masses.and_then(|masses| exactly_one(&masses));
            matches.push(MatchedColumn { raw, matched, mass, group: Vec::new() });
        }
        matches
    }

    /// Keeps the best match among columns with one meaning. Equal matches all stay, and are later refused as ambiguous.
    fn drop_rivals(&self, matches: &mut [MatchedColumn]) {
        for index in (0..matches.len()).rev() {
            let candidate = &matches[index];
            let Some(matched) = candidate.matched.filter(|matched| matched.quality != MatchQuality::Named) else {
                continue;
            };
            if self.column(matched.column).is_none_or(|column| column.may_recur) {
                continue;
            }
            let is_outranked =
                matches.iter().any(|other| other.is_a_rival_of(candidate) && other.rank() > candidate.rank());
            // Of two equal labels, the first is read.
            let has_its_equal_before =
                matches[..index].iter().any(|other| other.is_a_rival_of(candidate) && other.rank() == candidate.rank());
            if is_outranked || is_a_label(matched.column) && has_its_equal_before {
                matches[index].matched = None;
            }
        }
    }

    fn meaning(
        &self,
        candidate: MatchedColumn,
        raw_columns: &[PrintedColumn],
        matcher: &HeadingMatcher,
    ) -> ColumnMeaning {
        let raw = candidate.raw;
        let Some(matched) = candidate.matched else {
            let harmless = if self.is_earlier_output(raw, raw_columns) {
                Some(PDCHAR_OUTPUT)
            } else if self.has("transmitter_w_kg") && may_be_a_term(raw, matcher) {
                return ColumnMeaning { is_in_doubt: true, ..ColumnMeaning::default() };
            } else {
                matcher.harmless(raw)
            };
            return ColumnMeaning { harmless, ..ColumnMeaning::default() };
        };
        if !self.has(matched.column) {
            let (skipped, why) = self.skipped;
            return ColumnMeaning {
                harmless: skipped.contains(&matched.column).then_some(why),
                ..ColumnMeaning::default()
            };
        }
        let mut implies = Vec::new();
        if matched.column == "sar_w_kg"
            && let [mw] = &captions::input_powers_mw(&raw.parts.join(" "))[..]
        {
            implies.push(KeyValue { column: "input_power_mw", value: mw.clone() });
        }
        ColumnMeaning {
            column: Some(matched.column),
            unit: matched.unit,
            group: candidate.group,
            implies,
            ..ColumnMeaning::default()
        }
    }
}

impl Glossary for SarGlossary {
    fn columns(&self) -> &[Column] {
        &self.columns
    }

    fn meanings(&self, raw_columns: &[PrintedColumn]) -> Vec<ColumnMeaning> {
        let mut known: Vec<&str> = self.columns.iter().map(|column| column.name).collect();
        known.extend(self.skipped.0);
        if self.has("carrier_dbm") {
            known.push("power_dbm");
        }
        let is_of_liquids = self.has("measured_conductivity_s_m");
        if self.has("printed_permittivity_delta_pct") {
            known.extend(["printed_delta_pct", "liquid_drift_pct"]);
        }
        let matcher = HeadingMatcher {
            known: &known,
            sigma: if is_of_liquids { HeadingTerm::Conductivity } else { HeadingTerm::Sum },
        };
        let mut matches = self.match_columns(raw_columns, &matcher);
        name_by_mass(&mut matches);
        if self.has("printed_permittivity_delta_pct") {
            name_deviations(&mut matches);
        }
        if self.has("printed_power_mw") {
            name_exclusion_figures(&mut matches);
        }
        if self.has("printed_duty_scaling_factor") {
            name_duty_factor(&mut matches);
        }
        name_mimo_total(&mut matches);
        if self.has("mass_g") {
            group_by_mass(&mut matches);
        }
        group_by_further_keys(&mut matches);
        self.drop_rivals(&mut matches);
        matches.into_iter().map(|candidate| self.meaning(candidate, raw_columns, &matcher)).collect()
    }

    fn keys_in(&self, text: &str) -> Vec<KeyValue> {
        let mut keys = captions::keys_in(text);
        // A band in the title of a table of sums is that of one transmitter.
        keys.retain(|key| key.column != "band" || !self.has("transmitter_w_kg"));
        keys.retain(|key| key.column != "antenna" || self.has("antenna"));
        keys
    }

    /// Takes the mass from the block that states the limit, but only if that is 1 g, the stricter one.
    fn keys_in_remarks(&self, remarks: &[String]) -> Vec<KeyValue> {
        let block: Vec<&str> = remarks.iter().map(String::as_str).filter(|text| captions::is_aside(text)).collect();
        match masses_in(&block.join(" "))[..] {
            [Mass::OneGram] => vec![KeyValue { column: "mass_g", value: "1".to_owned() }],
            _ => Vec::new(),
        }
    }

    fn key_in_row(&self, row: Row, column: &str) -> Option<String> {
        match column {
            "band" => ["mode", "service"].into_iter().find_map(|other| band_of_mode(row.text(other)?)),
            // An exposure may include the mass, as in `Body-worn 1g`.
            "mass_g" => mass_in_cell(row.text("exposure")?).map(|mass| mass.grams().to_string()),
            "exposure" => is_at_the_head(row.text("position")?).then(|| ExposureKind::Head.to_string()),
            _ => None,
        }
    }

    fn is_same(&self, column: &str, one: &str, other: &str) -> bool {
        match column {
            "mass_g" => mass_in_cell(one) == mass_in_cell(other),
            "exposure" => {
                ExposureKind::is_same(one, other) || ExposureKind::is_part_of_the_body(one) && key(other) == "body"
            }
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
