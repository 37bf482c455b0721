//! Reads the inputs of a Plimit from a row, for both the SAR Char and `sar plimit`.

use super::cells::measured_value;
use super::columns::{POWER, SAR};
use super::conditions::check_conditions;
use super::duty_cycle;
use super::row_check::RowCheck;
use crate::finding::about_sar::{DUTY_BLANK, POWER_TOO_HIGH};
use crate::problem::Result;
use crate::sar::formulas::{GSM_BURST_PERIOD, LimitBasis, frame_average};
use crate::sar::names::SignalTiming;
use crate::table::RoundedNumber;
use crate::units::Dbm;

/// The measured values that a Plimit is computed from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlimitInputs {
    pub basis: LimitBasis,
    pub power: Dbm,
    pub period: RoundedNumber,
    pub sar_w_kg: RoundedNumber,
}

/// We chose this bound because power class 1.5, the highest of a handset, is 29 dBm.
const MAX_AVERAGED_POWER: Dbm = Dbm(30.0);

/// Returns `None` for a row without a measured SAR, such as that of a second carrier.
pub(crate) fn read_plimit_inputs(check: &mut RowCheck) -> Result<Option<PlimitInputs>> {
    let Some(sar_w_kg) = measured_value(check.row, SAR.name)? else { return Ok(None) };
    let inputs = PlimitInputs {
        basis: check.basis_of_either_mass(SAR.name)?,
        power: Dbm(check.required_power(POWER.name)?.value),
        period: required_period(check)?,
        sar_w_kg,
    };
    check_conditions(check);
    if frame_average(inputs.power, inputs.period.value) > MAX_AVERAGED_POWER {
        let cause = "Averaged over time, this power is over 30 dBm, which no handset sends, and Plimit rises with it.";
        check.flag(POWER_TOO_HIGH, cause);
    }
    Ok(Some(inputs))
}

/// Reads the duty cycle's period. Only a table without the column may omit it, and only for continuous signals.
fn required_period(check: &mut RowCheck) -> Result<RoundedNumber> {
    if let Some(period) = duty_cycle::read_period(check, GSM_BURST_PERIOD)? {
        duty_cycle::check_against_signal(check, period);
        return Ok(period);
    }
    if duty_cycle::has_column(check.row.sheet) || duty_cycle::timing(check.row) != Some(SignalTiming::Continuous) {
        return Err(check.missing("duty_cycle"));
    }
    check.assume(DUTY_BLANK, "The table has no duty cycle, and these bands were taken to be at 100 %.");
    Ok(RoundedNumber::exact(1.0))
}
