//! Flags the further tests that a SAR result calls for: repeats, the holder check, and other channels.

use crate::finding::about_sar::{
    BAND_SPAN_UNKNOWN, FIRST_REPEAT, HOLDER_CHECK, MORE_CHANNELS, SECOND_REPEAT, THIRD_REPEAT,
};
use crate::names::key;
use crate::problem::Result;
use crate::sar::formulas::{
    HOLDER_CHECK_W_KG, LimitBasis, is_over, more_channels_threshold_w_kg, repeat_ratio, repeats_needed,
};
use crate::sar::names::RadioBand;
use crate::sar::reading::{RowCheck, ValueRange, values_of};
use crate::table::{Column, RoundedNumber};

pub(super) const REPEAT_COLUMNS: [Column; 3] = [
    Column::optional("repeated_sar_w_kg", &[]),
    Column::optional("second_repeated_sar_w_kg", &[]),
    Column::optional("third_repeated_sar_w_kg", &[]),
];

/// Adds the ratio of the repeats, and flags those that are missing. `sars` starts with the original measurement.
pub(super) fn check_repeats(check: &mut RowCheck, sars: &[RoundedNumber], basis: LimitBasis) -> Result<()> {
    let made = sars.len() - 1;
    if made > 0 {
        let of_all = ValueRange::of_list(sars, repeat_ratio);
        check.add_result("ratio", 3, of_all)?;
        // A table may print a ratio beside each repeat: of all measurements so far, or of the original and this one.
        let mut accepted = vec![of_all];
        for repeat in 1..sars.len() {
            accepted.push(ValueRange::of_list(&sars[..=repeat], repeat_ratio));
            accepted.push(ValueRange::of_list(&[sars[0], sars[repeat]], repeat_ratio));
        }
        let sheet = check.row.sheet;
        // A ratio that stands before the second repeat may cover only the first.
        let is_before_second = sheet.position("printed_ratio") < sheet.position(REPEAT_COLUMNS[1].name);
        let must_cover_all = sheet.positions("printed_ratio").len() == 1 && !is_before_second;
        check.compare("ratio", 3, if must_cover_all { &accepted[..1] } else { &accepted })?;
    }
    if check.is_for_information {
        return Ok(());
    }
    let needed = repeats_needed(&values_of(sars), basis);
    let repeats = [(FIRST_REPEAT, "A"), (SECOND_REPEAT, "A second"), (THIRD_REPEAT, "A third")];
    for (kind, opening) in repeats.into_iter().take(needed).skip(made) {
        check.flag(kind, format!("{opening} repeat of the band's highest measurement is needed;"));
    }
    Ok(())
}

pub(super) fn check_holder_and_channels(check: &mut RowCheck, reported_w_kg: f64, basis: LimitBasis) -> Result<()> {
    if check.is_for_information {
        return Ok(());
    }
    if is_over(reported_w_kg, HOLDER_CHECK_W_KG * basis.threshold_factor()) {
        check.flag(HOLDER_CHECK, "Reported SAR is over 1.2 W/kg (3 for an extremity).");
    }
    let span_mhz = match check.positive("band_span_mhz")? {
        Some(stated) => Some(stated.value),
        None => check.row.text("band").or(check.row.text("mode")).and_then(uplink_span_mhz),
    };
    let calls_for_more = |span_mhz| is_over(reported_w_kg, more_channels_threshold_w_kg(span_mhz, basis));
    // If the span is unknown, the narrowest band gives a certain answer, and the widest a possible one.
    if calls_for_more(span_mhz.unwrap_or(0.0)) {
        let cause = "Reported SAR is high enough to call for the band's other channels in this position.";
        check.flag(MORE_CHANNELS, cause);
    } else if calls_for_more(span_mhz.unwrap_or(f64::INFINITY)) {
        check.flag(BAND_SPAN_UNKNOWN, "In a band over 100 MHz wide this may call for more channels.");
    }
    Ok(())
}

/// Returns the width of a named band's uplink. All GSM and CDMA bands are within 100 MHz, whatever their number.
fn uplink_span_mhz(band: &str) -> Option<f64> {
    const NARROW_SYSTEMS: [&str; 5] = ["gsm", "gprs", "cdma", "wcdma", "umts"];
    let is_narrow = NARROW_SYSTEMS.iter().any(|system| key(band).starts_with(system));
    if is_narrow { Some(100.0) } else { RadioBand::named_in(band)?.uplink_span_mhz() }
}
