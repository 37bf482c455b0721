//! `sar exclusion`: whether a transmitter is weak enough to go without a SAR test.

use super::answers::claims_exclusion;
use super::cfr::Part;
use super::columns::{FREQUENCY, MASS, POWER, SPACING, TUNE_UP, printed};
use super::edition::{
    Edition, FCC_MOST_VALUE, FCC_NEAR_MM, ISED_FAR_MM, fcc_estimate_w_kg, fcc_threshold_mw, fcc_value,
    ised_far_threshold_mw,
};
use super::estimate::Estimate;
use super::limit::is_over;
use super::line::{Line, yes_or_no};
use super::mass::Basis;
use super::power_table::PowerTable;
use super::transmitter::{Transmitter, has_the_most};
use crate::finding::Severity::{Error, Note, Warning};
use crate::problem::Result;
use crate::table::{Cell, Column};

pub(super) const COLUMNS: &[Column] = &[
    MASS,
    SPACING,
    FREQUENCY,
    // Of several that are called the most, the highest counts.
    TUNE_UP.recurring(),
    POWER.or_absent(),
    Column::optional("power_mw", &["tuneupmw"]).shared(),
    Column::optional("freq_ghz", &["frequencyghz"]).shared(),
    Column::optional("eirp_dbm", &[]).shared(),
    Column::optional("erp_dbm", &[]).shared(),
    Column::optional("gain_dbi", &[]).shared(),
    Column::optional("sar_required", &[]).shared().recurring(),
    printed("printed_excluded").shared(),
    printed("printed_power_mw").recurring(),
    printed("printed_threshold_mw"),
    printed("printed_exclusion_value"),
    printed("printed_highest_value"),
    printed("printed_estimated_sar_w_kg"),
];

#[derive(Clone, Debug)]
pub(crate) struct Exemption {
    pub edition: Edition,
    /// For ISED.
    pub table: PowerTable,
}

/// A power against its threshold.
#[derive(Clone, Copy)]
struct Test {
    judged_mw: Option<f64>,
    threshold_mw: f64,
}

impl Test {
    fn passes(self) -> bool {
        self.judged_mw.is_some_and(|judged_mw| !is_over(judged_mw, self.threshold_mw))
    }
}

pub(super) fn work(line: &mut Line, exemption: &Exemption) -> Result<()> {
    let transmitter = Transmitter::read(line, exemption.edition)?;
    let test = match exemption.edition {
        Edition::Fcc => under_the_kdb(line, &transmitter)?,
        Edition::Cfr => under_the_cfr(line, &transmitter)?,
        Edition::Ised => under_a_table(line, &transmitter, &exemption.table)?,
    };
    let claims_exclusion = claims_exclusion(line);
    let Some(judged_mw) = test.judged_mw else {
        line.flag(Warning, "no-power", "The table has no power, so nothing was excluded. Add tune_up_dbm.");
        return Ok(());
    };
    line.put("excluded", yes_or_no(test.passes()));
    match &exemption.table.file {
        Some(file) => line.put("edition", format!("The thresholds of {file}")),
        None => line.put("edition", exemption.edition.title()),
    }
    if test.passes() && !has_the_most(line.row) && line.row.sheet.has(POWER.name) {
        let message = "The power that was judged is not called the highest. It must include the tune-up tolerance.";
        line.flag(Warning, "not-scaled", message);
    }
    if claims_exclusion && !test.passes() {
        let message = format!(
            "The row says that no SAR test is required, \
             but {judged_mw:.1} mW is over the threshold of {:.1} mW. Measure SAR.",
            test.threshold_mw
        );
        line.flag(Error, "not-excluded", message);
    }
    Ok(())
}

/// Without a mass, the stricter thresholds apply.
fn basis(line: &mut Line) -> Result<Basis> {
    if !line.row.sheet.has(MASS.name) {
        line.flag(Note, "mass-assumed", "The table names no mass, so the thresholds are those for 1 g.");
        return Ok(Basis::OneGram);
    }
    let basis = line.basis()?;
    if basis == Basis::TenGramsElsewhere {
        let message = "The higher thresholds for 10 g need an exposure that names an extremity. Those for 1 g apply.";
        line.flag(Warning, "not-an-extremity", message);
    }
    Ok(basis)
}

fn lowest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

/// The KDB rounds power and distance to whole mW and mm. By our choice, neither may tip a row into exclusion.
fn under_the_kdb(line: &mut Line, transmitter: &Transmitter) -> Result<Test> {
    let basis = basis(line)?;
    let Transmitter { ref frequencies_mhz, distance_mm, power_mw, .. } = *transmitter;
    let stricter_mm = distance_mm.min(distance_mm.round());
    let threshold_at = |mm: f64| lowest(frequencies_mhz.iter().map(|&mhz| fcc_threshold_mw(mhz, mm, basis)));
    let ways = [stricter_mm, distance_mm, distance_mm.round()].map(|mm| Estimate::exact(threshold_at(mm)));
    line.add("threshold_mw", 2, ways[0])?;
    line.compare("threshold_mw", 2, &ways)?;
    line.compare("highest_value", 1, &[Estimate::exact(FCC_MOST_VALUE * basis.factor())])?;

    let mut test = Test { judged_mw: power_mw.map(|mw| mw.max(rounded_mw(mw))), threshold_mw: ways[0].value };
    let Some(power_mw) = power_mw else { return Ok(test) };
    let mhz = frequencies_mhz.iter().copied().fold(0.0, f64::max);
    // Both columns stand in every row, so that their order does not depend on the first.
    line.put("exclusion_value", Cell::Empty);
    line.put("estimated_sar_w_kg", Cell::Empty);
    if stricter_mm <= FCC_NEAR_MM {
        let value = rounded_or_not(power_mw, transmitter, |mw, mm| fcc_value(mw, mhz, mm));
        line.record("exclusion_value", 3, value)?;
        // The KDB rounds the value to a tenth before it is compared.
        let judged_value = fcc_value(power_mw.max(rounded_mw(power_mw)), mhz, stricter_mm);
        if !test.passes() && (10.0 * judged_value).round() <= 10.0 * FCC_MOST_VALUE * basis.factor() {
            let message = "This is excluded only since the KDB rounds the exclusion value to a tenth.";
            line.flag(Note, "excluded-by-rounding", message);
            test.judged_mw = Some(test.threshold_mw);
        }
    }
    if test.passes() {
        let sar = rounded_or_not(power_mw, transmitter, |mw, mm| fcc_estimate_w_kg(mw, mhz, mm, basis));
        line.record("estimated_sar_w_kg", 4, sar)?;
        if !cfr_tests(transmitter).iter().any(|(_, test)| test.passes()) {
            let message = "47 CFR 1.1307(b)(3), in force since 2021, would not exempt this. See --rule fcc-1.1307.";
            line.flag(Warning, "newer-rule", message);
        }
    }
    Ok(test)
}

/// By our choice, never to zero.
fn rounded_mw(power_mw: f64) -> f64 {
    if power_mw < 0.5 { power_mw } else { power_mw.round() }
}

/// The result is that of the rounded power at the stricter distance, but a filing may round either or neither.
fn rounded_or_not(power_mw: f64, transmitter: &Transmitter, formula: impl Fn(f64, f64) -> f64) -> Estimate {
    let distances_mm = [transmitter.distance_mm, transmitter.distance_mm.round()];
    let value = formula(rounded_mw(power_mw), lowest(distances_mm.into_iter()));
    let mut estimate = Estimate::exact(value);
    for mw in [power_mw, rounded_mw(power_mw)].into_iter().chain(transmitter.printed_mw) {
        for other in distances_mm.map(|mm| formula(mw, mm)) {
            estimate.low = estimate.low.min(other);
            estimate.high = estimate.high.max(other);
        }
    }
    estimate
}

/// The parts that apply, with the usual one first. An ERP that is not known is taken to be the power.
fn cfr_tests(transmitter: &Transmitter) -> Vec<(Part, Test)> {
    let power_mw = transmitter.power_mw;
    let erp_mw = transmitter.erp_mw().or(power_mw);
    let higher_mw = power_mw.zip(erp_mw).map(|(power_mw, erp_mw)| power_mw.max(erp_mw));
    let mut tests = Vec::new();
    for (part, judged_mw) in [(Part::B, higher_mw), (Part::C, erp_mw), (Part::A, power_mw)] {
        let each = transmitter.frequencies_mhz.iter().map(|&mhz| part.threshold_mw(mhz, transmitter.distance_mm));
        if let Some(thresholds_mw) = each.collect::<Option<Vec<f64>>>() {
            tests.push((part, Test { judged_mw, threshold_mw: lowest(thresholds_mw.into_iter()) }));
        }
    }
    tests
}

fn under_the_cfr(line: &mut Line, transmitter: &Transmitter) -> Result<Test> {
    let tests = cfr_tests(transmitter);
    let passed = tests.iter().find(|(_, test)| test.passes());
    // Part A always applies.
    let &(part, test) = passed.unwrap_or(&tests[0]);
    let mut ways = vec![Estimate::exact(test.threshold_mw)];
    line.add("threshold_mw", 2, ways[0])?;
    ways.extend(tests.iter().map(|(_, other)| Estimate::exact(other.threshold_mw)));
    line.compare("threshold_mw", 2, &ways)?;
    line.put("judged_mw", Cell::fixed(test.judged_mw, 2));
    line.put("exempt_by", passed.map(|_| part.name()));

    let holds_without_erp = tests.iter().any(|&(part, test)| part == Part::A && test.passes());
    if passed.is_some() && transmitter.eirp_mw.is_none() && !holds_without_erp {
        let message = "The rule counts the ERP, which the row does not give. Add gain_dbi, erp_dbm or eirp_dbm.";
        line.flag(Warning, "radiated-unknown", message);
    }
    Ok(test)
}

fn under_a_table(line: &mut Line, transmitter: &Transmitter, table: &PowerTable) -> Result<Test> {
    let is_built_in = table.file.is_none();
    if is_built_in && transmitter.distance_mm > ISED_FAR_MM {
        return far_under_ised(line, transmitter);
    }
    // The user's table says all that there is to say of its thresholds.
    let factor = if is_built_in { basis(line)?.factor() } else { 1.0 };
    let each = transmitter.frequencies_mhz.iter().map(|&mhz| table.threshold_mw(mhz, transmitter.distance_mm));
    let Some(thresholds_mw) = each.collect::<Option<Vec<f64>>>() else {
        return Err(line
            .row
            .problem("the table of thresholds does not reach this frequency and distance", "extend it"));
    };
    let threshold_mw = factor * lowest(thresholds_mw.into_iter());
    line.record("threshold_mw", 2, Estimate::exact(threshold_mw))?;

    let judged_mw = transmitter.power_mw.into_iter().chain(transmitter.eirp_mw).reduce(f64::max);
    let test = Test { judged_mw, threshold_mw };
    if transmitter.eirp_mw.is_some() {
        line.put("judged_mw", Cell::fixed(judged_mw, 2));
    }
    if test.passes() && (transmitter.eirp_mw.is_none() || transmitter.power_mw.is_none()) {
        let message = "The higher of the conducted power and the EIRP counts, and the row gives only one. \
                       Give tune_up_dbm, and gain_dbi or eirp_dbm.";
        line.flag(Warning, "radiated-unknown", message);
    }
    if is_built_in {
        let message = "These thresholds are of RSS-102 issue 5. Since 2024-12-15 issue 6 is mandatory, \
                       and some of its thresholds are lower. Give its table with --thresholds.";
        line.flag(Warning, "superseded", message);
    }
    Ok(test)
}

fn far_under_ised(line: &mut Line, transmitter: &Transmitter) -> Result<Test> {
    let threshold_mw = lowest(transmitter.frequencies_mhz.iter().copied().map(ised_far_threshold_mw));
    line.record("threshold_mw", 2, Estimate::exact(threshold_mw))?;
    let test = Test { judged_mw: transmitter.eirp_mw.or(transmitter.power_mw), threshold_mw };
    line.put("judged_mw", Cell::fixed(test.judged_mw, 2));
    let message = "Beyond 20 cm, RSS-102 asks for no SAR. The threshold is that for an evaluation of the field.";
    line.flag(Note, "beyond-20-cm", message);
    if test.passes() && transmitter.eirp_mw.is_none() {
        line.flag(
            Warning,
            "radiated-unknown",
            "The EIRP counts, which the row does not give. Add gain_dbi or eirp_dbm.",
        );
    }
    Ok(test)
}
