//! The conclusion. Only a compliant result has one.

use crate::limits::Verdict;
use crate::report::contents::{PdReport, Report};
use crate::report::docx::blocks::{introduction, plain};
use crate::report::docx::pd_tables::{SectionInState, per_state_and_section};
use crate::report::docx::phrases::fixed;
use crate::word::WordBlock;

const OF_SAR: &str = "At the powers of the SAR Char, every SAR measurement of this report scales to SAR_design_target \
    or less, in each device state that rests on it.";

const OF_PD: &str = "The simulation was validated by measurement in every band and module. With each beam and beam \
    pair at its input.power.limit, the predicted PD is PD_design_target or less on every surface that enters that \
    limit.";

const OF_PART_1: &str = "These powers are the ones at which Part 1 assesses compliance with the exposure limits.";

pub(super) fn conclusion(report: &Report) -> Vec<WordBlock> {
    if report.results.verdict != Verdict::Compliant {
        return vec![plain("This report is a draft, and draws no conclusion yet.")];
    }
    let mut blocks = Vec::from_iter(report.sar.as_ref().map(|_| plain(OF_SAR)));
    if let Some(pd) = &report.pd {
        blocks.push(plain(OF_PD));
        blocks.extend(range_of_limits(pd));
    }
    blocks.extend(report.results.project.details.is_for_the_fcc.then(|| plain(OF_PART_1)));
    blocks
}

fn range_of_limits(pd: &PdReport) -> [WordBlock; 2] {
    let limit = |row: &SectionInState, pick: fn(f64, f64) -> f64| {
        let limits = pd.derivation.by_state[row.state].within(row.section.entries);
        fixed(limits.iter().map(|limit| limit.rounded.0).reduce(pick), pd.rules.decimals())
    };
    let table = per_state_and_section(pd.device, "range", "Range of the PD Char")
        .column("Lowest limit (dBm)", |row| limit(row, f64::min))
        .column("Highest limit (dBm)", |row| limit(row, f64::max));
    [introduction("range", " gives the range of the limits."), table.build()]
}
