//! Compares a transmitter's power with the threshold of the chosen rule.

use super::claim::claims_exclusion;
use super::inputs::{ExclusionInputs, has_max_power};
use crate::finding::about_sar::{
    BEYOND_20_CM, EXCLUDED_BY_ROUNDING, MASS_ASSUMED, NEWER_RULE, NO_POWER, NOT_EXCLUDED, POWER_OR_EIRP_UNKNOWN,
    POWER_WITHOUT_TOLERANCE, RADIATED_UNKNOWN, SUPERSEDED, THRESHOLDS_FOR_1_G,
};
use crate::problem::Result;
use crate::sar::formulas::{
    CfrParagraph, Edition, LimitBasis, PowerTable, is_over, kdb_447498, largest, rounded_mw, rss_102, smallest,
};
use crate::sar::reading::{FREQUENCY, MASS, POWER, RowCheck, SPACING, TUNE_UP, ValueRange, printed_column, yes_or_no};
use crate::table::{Cell, Column};

pub(crate) const EXCLUSION_COLUMNS: &[Column] = &[
    MASS,
    SPACING,
    FREQUENCY,
    // Of several columns with a maximum power, the highest counts.
    TUNE_UP.recurring(),
    POWER.or_absent(),
    Column::optional("power_mw", &["tuneupmw"]).shared(),
    Column::optional("freq_ghz", &["frequencyghz"]).shared(),
    Column::optional("eirp_dbm", &[]).shared(),
    Column::optional("erp_dbm", &[]).shared(),
    Column::optional("gain_dbi", &[]).shared(),
    Column::optional("sar_required", &[]).shared().recurring(),
    printed_column("printed_excluded").shared(),
    printed_column("printed_power_mw").recurring(),
    printed_column("printed_threshold_mw"),
    printed_column("printed_exclusion_value"),
    printed_column("printed_highest_value"),
    printed_column("printed_estimated_sar_w_kg"),
];

/// The user's choice of exclusion rule.
#[derive(Clone, Debug)]
pub(crate) struct Exemption {
    pub edition: Edition,
    /// The thresholds for ISED's rule. The other rules do not use them.
    pub table: PowerTable,
}

/// A power and the threshold that it must meet. A table of thresholds alone has no power.
#[derive(Clone, Copy)]
struct PowerTest {
    judged_mw: Option<f64>,
    threshold_mw: f64,
}

impl PowerTest {
    fn passes(self) -> bool {
        self.judged_mw.is_some_and(|judged_mw| !is_over(judged_mw, self.threshold_mw))
    }
}

pub(crate) fn check_exclusion(check: &mut RowCheck, settings: &Exemption) -> Result<()> {
    let transmitter = ExclusionInputs::read(check, settings.edition)?;
    let test = match settings.edition {
        Edition::Fcc => apply_kdb_447498(check, &transmitter)?,
        Edition::Cfr => apply_cfr_1307(check, &transmitter)?,
        Edition::Ised => apply_rss_102(check, &transmitter, &settings.table)?,
    };
    let claims_exclusion = claims_exclusion(check);
    let Some(judged_mw) = test.judged_mw else {
        check.flag(NO_POWER, "The table has no power, so nothing was excluded.");
        return Ok(());
    };
    check.set_cell("excluded", yes_or_no(test.passes()));
    match &settings.table.file {
        Some(file) => check.set_cell("edition", format!("The thresholds of {file}")),
        None => check.set_cell("edition", settings.edition.title()),
    }
    if test.passes() && !has_max_power(check.row) && check.row.sheet.has(POWER.name) {
        check.flag(POWER_WITHOUT_TOLERANCE, "The power that was judged is not called the highest.");
    }
    if claims_exclusion && !test.passes() {
        let excess = format!("{judged_mw:.1} mW is over the threshold of {:.1} mW", test.threshold_mw);
        check.flag(NOT_EXCLUDED, format!("The row says that no SAR test is required, but {excess}."));
    }
    Ok(())
}

/// Reads the limit basis. A table without a mass gets the stricter thresholds, those for 1 g.
fn basis(check: &mut RowCheck) -> Result<LimitBasis> {
    if !check.row.sheet.has(MASS.name) {
        check.flag(MASS_ASSUMED, "The table names no mass, so the thresholds are those for 1 g.");
        return Ok(LimitBasis::OneGram);
    }
    let basis = check.basis()?;
    if basis == LimitBasis::TenGramsElsewhere {
        let cause = "The higher thresholds for 10 g need an exposure that names an extremity. Those for 1 g apply.";
        check.flag(THRESHOLDS_FOR_1_G, cause);
    }
    Ok(basis)
}

/// Applies KDB 447498, which rounds power and distance to whole mW and mm.
/// We chose to judge the stricter of the rounded and the exact input, so that this rounding never excludes a row.
fn apply_kdb_447498(check: &mut RowCheck, transmitter: &ExclusionInputs) -> Result<PowerTest> {
    let basis = basis(check)?;
    let ExclusionInputs { ref frequencies_mhz, distance_mm, power_mw, .. } = *transmitter;
    let stricter_mm = distance_mm.min(distance_mm.round());
    let threshold_at = |mm| transmitter.strictest(|mhz| kdb_447498::threshold_mw(mhz, mm, basis));
    let thresholds = [stricter_mm, distance_mm, distance_mm.round()].map(|mm| ValueRange::exact(threshold_at(mm)));
    check.add_result("threshold_mw", 2, thresholds[0])?;
    check.compare("threshold_mw", 2, &thresholds)?;
    check.compare("highest_value", 1, &[ValueRange::exact(kdb_447498::max_exclusion_value(basis))])?;

    let judged_mw = power_mw.map(|mw| mw.max(rounded_mw(mw)));
    let mut test = PowerTest { judged_mw, threshold_mw: thresholds[0].value };
    let Some((power_mw, judged_mw)) = power_mw.zip(judged_mw) else { return Ok(test) };
    let mhz = largest(frequencies_mhz);
    // Every row gets both columns, so that their order does not depend on the first row.
    check.set_cell("exclusion_value", Cell::Empty);
    check.set_cell("estimated_sar_w_kg", Cell::Empty);
    if stricter_mm <= kdb_447498::NEAR_MM {
        let value = rounded_or_not(power_mw, transmitter, |mw, mm| kdb_447498::exclusion_value(mw, mhz, mm));
        check.add_and_compare("exclusion_value", 3, value)?;
        let judged_value = kdb_447498::exclusion_value(judged_mw, mhz, stricter_mm);
        if !test.passes() && kdb_447498::passes_when_rounded(judged_value, basis) {
            let cause = "This is excluded only since the KDB rounds the exclusion value to a tenth.";
            check.flag(EXCLUDED_BY_ROUNDING, cause);
            test.judged_mw = Some(test.threshold_mw);
        }
    }
    if test.passes() {
        let sar = rounded_or_not(power_mw, transmitter, |mw, mm| kdb_447498::estimated_sar_w_kg(mw, mhz, mm, basis));
        check.add_and_compare("estimated_sar_w_kg", 4, sar)?;
        if !cfr_tests(transmitter).iter().any(|(_, test)| test.passes()) {
            check.flag(NEWER_RULE, "47 CFR 1.1307(b)(3), in force since 2021, would not exempt this.");
        }
    }
    Ok(test)
}

/// Evaluates a formula of power and distance at the rounded power and the stricter distance.
/// The range covers rounding either input or neither, since reports differ in that.
fn rounded_or_not(power_mw: f64, transmitter: &ExclusionInputs, formula: impl Fn(f64, f64) -> f64) -> ValueRange {
    let distances_mm = [transmitter.distance_mm, transmitter.distance_mm.round()];
    let mut range = ValueRange::exact(formula(rounded_mw(power_mw), smallest(&distances_mm)));
    for mw in [power_mw, rounded_mw(power_mw)].into_iter().chain(transmitter.printed_mw) {
        for other in distances_mm.map(|mm| formula(mw, mm)) {
            range.low = range.low.min(other);
            range.high = range.high.max(other);
        }
    }
    range
}

/// Lists the tests of the paragraphs that apply, with the usual one, B, first. An unknown ERP is taken as the power.
fn cfr_tests(transmitter: &ExclusionInputs) -> Vec<(CfrParagraph, PowerTest)> {
    let power_mw = transmitter.power_mw;
    let erp_mw = transmitter.erp_mw().or(power_mw);
    let higher_mw = power_mw.zip(erp_mw).map(|(power_mw, erp_mw)| power_mw.max(erp_mw));
    let mut tests = Vec::new();
    for (paragraph, judged_mw) in [(CfrParagraph::B, higher_mw), (CfrParagraph::C, erp_mw), (CfrParagraph::A, power_mw)]
    {
        let threshold_mw = transmitter.strictest_if_covered(|mhz, mm| paragraph.threshold_mw(mhz, mm));
        tests.extend(threshold_mw.map(|threshold_mw| (paragraph, PowerTest { judged_mw, threshold_mw })));
    }
    tests
}

fn apply_cfr_1307(check: &mut RowCheck, transmitter: &ExclusionInputs) -> Result<PowerTest> {
    let tests = cfr_tests(transmitter);
    let passed = tests.iter().find(|(_, test)| test.passes());
    // Paragraph A always applies, so there is a first test.
    let &(paragraph, test) = passed.unwrap_or(&tests[0]);
    let mut accepted = vec![ValueRange::exact(test.threshold_mw)];
    check.add_result("threshold_mw", 2, accepted[0])?;
    accepted.extend(tests.iter().map(|(_, other)| ValueRange::exact(other.threshold_mw)));
    check.compare("threshold_mw", 2, &accepted)?;
    check.set_cell("judged_mw", Cell::fixed(test.judged_mw, 2));
    check.set_cell("exempt_by", passed.map(|_| paragraph.to_string()));

    let passes_without_erp = tests.iter().any(|&(paragraph, test)| paragraph == CfrParagraph::A && test.passes());
    if passed.is_some() && transmitter.eirp_mw.is_none() && !passes_without_erp {
        let cause = "The rule counts the ERP, which the row does not give.";
        check.flag(RADIATED_UNKNOWN.naming("gain_dbi, erp_dbm or eirp_dbm"), cause);
    }
    Ok(test)
}

fn apply_rss_102(check: &mut RowCheck, transmitter: &ExclusionInputs, table: &PowerTable) -> Result<PowerTest> {
    let is_built_in = table.file.is_none();
    if is_built_in && transmitter.distance_mm > rss_102::FAR_MM {
        return apply_rss_102_beyond_20_cm(check, transmitter);
    }
    // The user's thresholds are taken as they are, without a factor for extremities.
    let factor = if is_built_in { basis(check)?.threshold_factor() } else { 1.0 };
    let Some(listed_mw) = transmitter.strictest_if_covered(|mhz, mm| table.threshold_mw(mhz, mm)) else {
        let cause = "the table of thresholds does not reach this frequency and distance";
        return Err(check.row.problem(cause, "extend it"));
    };
    let threshold_mw = factor * listed_mw;
    check.add_and_compare("threshold_mw", 2, ValueRange::exact(threshold_mw))?;

    let judged_mw = transmitter.power_mw.into_iter().chain(transmitter.eirp_mw).reduce(f64::max);
    let test = PowerTest { judged_mw, threshold_mw };
    if transmitter.eirp_mw.is_some() {
        check.set_cell("judged_mw", Cell::fixed(judged_mw, 2));
    }
    if test.passes() && (transmitter.eirp_mw.is_none() || transmitter.power_mw.is_none()) {
        let cause = "The higher of the conducted power and the EIRP counts, and the row gives only one.";
        check.flag(POWER_OR_EIRP_UNKNOWN, cause);
    }
    if is_built_in {
        let cause = "These thresholds are of RSS-102 issue 5. Since 2024-12-15 issue 6 is mandatory, \
                     and some of its thresholds are lower.";
        check.flag(SUPERSEDED, cause);
    }
    Ok(test)
}

fn apply_rss_102_beyond_20_cm(check: &mut RowCheck, transmitter: &ExclusionInputs) -> Result<PowerTest> {
    let threshold_mw = transmitter.strictest(rss_102::far_threshold_mw);
    check.add_and_compare("threshold_mw", 2, ValueRange::exact(threshold_mw))?;
    let test = PowerTest { judged_mw: transmitter.eirp_mw.or(transmitter.power_mw), threshold_mw };
    check.set_cell("judged_mw", Cell::fixed(test.judged_mw, 2));
    let cause = "Beyond 20 cm, RSS-102 asks for no SAR. The threshold is that for an evaluation of the field.";
    check.flag(BEYOND_20_CM, cause);
    if test.passes() && transmitter.eirp_mw.is_none() {
        check.flag(RADIATED_UNKNOWN.naming("gain_dbi or eirp_dbm"), "The EIRP counts, which the row does not give.");
    }
    Ok(test)
}
