//! What a filed document says of an accepted warning. A finding's own message is advice to the engineer.

use super::record::Finding;

type SentencesByCode = &'static [(&'static str, &'static str)];

pub(super) const ABOUT_PD: SentencesByCode = &[
    ("amplitude-unit", "The codebook does not state whether its amplitudes are powers or voltages."),
    ("column-not-applied", "The codebook has a column that was not applied to the beams."),
    ("modules-merged", "Two modules of the codebook are treated as one."),
    ("no-pairs", "A module has no beam pairs."),
    ("pair-shares-port", "Both beams of a pair drive the same antenna port."),
    ("phase-unit", "The codebook's phases are unusually small for degrees."),
    ("weights-not-full", "A beam drives none of its antenna ports at full power."),
    ("weights-over-full", "A beam drives an antenna port above its nominal power."),
    ("frequency-differs", "Fields were simulated at a frequency slightly different from that of their channel."),
    ("duplicate-field", "Two simulated cases have identical fields."),
    ("zero-patch", "The simulated field is zero on a part of an evaluation surface."),
    (
        "fields-disagree",
        "The simulated E and H fields do not satisfy Maxwell's equations for air within the usual tolerance.",
    ),
    ("flux-against-normal", "The simulated power does not flow outward along the stated normal of a surface."),
    ("coarse-grid", "The simulated fields are sampled more coarsely than a quarter wavelength."),
    ("planes-differ", "An evaluation surface differs in position or extent between channels or bands."),
    ("local-frame", "Fields were exported in a local coordinate system, so positions on that surface are not global."),
    ("distance-differs", "An evaluation surface lies over 0.25 mm from its nominal distance to the housing."),
    ("face-not-evaluated", "A side of the device within 25 mm of an antenna module was not evaluated for that module."),
    ("position-differs", "A module's stated position does not agree with the housing or with its simulated fields."),
    (
        "power-too-high",
        "More power passes through a surface in the simulation than the stated input power accounts for.",
    ),
    ("power-too-low", "Unusually little of the input power passes through the evaluation surfaces in the simulation."),
    ("power-uneven", "An antenna port radiates much less in the simulation than the others of its module."),
    ("drive-shared", "Simulated beams with more active ports radiate less than their number suggests."),
    ("cst-drive", "The simulated fields suggest a lower input power than the stated one."),
    ("far-power-too-high", "The simulated far field carries more power than the stated input power."),
    ("far-power-too-low", "The simulated far field carries unusually little of the input power."),
    ("far-power-differs", "The input power stated for a far field differs from the one that the solver recorded."),
    ("near-over-far", "The simulated near field carries more power than the simulated far field."),
    ("area-too-large", "The PD is averaged over more than 4 cm²."),
    ("channel-outside-band", "An evaluated channel lies outside its 3GPP band."),
    ("regime-lenient", "The exposure limit that is applied is higher than ICNIRP's for the general public."),
    (
        "dead-band-too-wide",
        "The TxAGC uncertainty is larger than the margin between the design target and the exposure limit.",
    ),
    ("pair-below-beam", "A beam pair's simulated PD is lower than that of one of its beams."),
    ("pair-above-beams", "A beam pair's simulated PD is higher than its two beams can give in phase."),
    (
        "surface-over-target",
        "At its limit, a beam exceeds the design target on a surface that does not enter the limits.",
    ),
    ("surface-not-judged", "An evaluated surface enters the limits in no state of the device."),
    ("no-pd-at-position", "No PD is evaluated in a position for which another radio's SAR is reported."),
    ("no-sar-at-position", "No SAR of another radio is reported in a position of the total exposure ratio."),
    ("plane-misses-peak", "The PD at the border of an evaluation surface is higher than its peak spatial average."),
    ("peak-at-edge", "The averaging area that sets a limit touches the edge of the simulated surface."),
    ("bound-loose", "A simulated PD is an upper bound that may lie noticeably above the true peak."),
    (
        "simulated-differs",
        "The simulated PD given with a measurement differs by over 0.5 dB from the simulation in this report.",
    ),
    ("large-delta", "The device measured over 6 dB lower than its simulation, which raises its limits accordingly."),
    ("delta-out-of-range", "A measurement differs from the simulation by more than a housing usually explains."),
    (
        "delta-outlier",
        "A measurement or a group of beams differs from the simulation by over 3 dB more than the others do.",
    ),
    (
        "checks-too-low",
        "The measurements on the other surfaces lie much further under the simulation than the validation does.",
    ),
    ("equals-simulation", "Measured values equal the simulated ones to their last digit."),
    ("values-copied", "Different beams or surfaces have identical measured values."),
    ("plan-outdated", "Measurements were planned from a simulation that differs from the one in this report."),
    ("plan-open", "A measurement on a further surface was not made."),
    ("no-beams", "A band or an antenna module has no beams in the codebook."),
    ("surface-misspelt", "A surface is described that belongs to no antenna module."),
    ("surface-not-listed", "Simulated values for a further surface were not used."),
    ("case-differs", "A further input was not used."),
    ("export-not-used", "Simulated fields for a further surface, channel or state were not used."),
    ("not-measured", "A listed measurement has no result."),
    ("condition-not-read", "A stated test condition of a measurement could not be verified."),
    (
        "condition-differs",
        "A measurement was made at another distance or frequency, or with another signal, than specified.",
    ),
    ("drift", "The power drifted by more than 0.2 dB during a measurement."),
    ("power-in-title", "The input data mention a power other than the one that was used."),
    ("duty-in-title", "The input data mention a duty cycle other than the one that was used."),
    ("figure-in-title", "The input data mention a test condition other than the one that was used."),
    ("column-not-read", "The input data have a column that was not used."),
    ("sheet-not-read", "The input data have a worksheet that was not used."),
    ("rows-not-read", "The input data have rows that were not used."),
    ("section-not-read", "A subheading in the input data was not applied to its rows."),
    ("column-not-found", "A column that was announced is not in the input data."),
    ("keys-differ", "Two parts of a table in the input data contradict each other."),
    ("unit-from-title", "The unit of a column in the input data was taken from the table's title."),
    ("hidden-data", "Hidden cells of the input data were used."),
    ("struck-out", "Rows of the input data that are marked as withdrawn were used."),
    ("formula-without-value", "A formula in the input data has no calculated value."),
    ("error-cell", "A cell of the input data holds a spreadsheet error."),
];

/// The warnings of `pdchar sar` are not among these, since no project can have them.
pub(super) const ABOUT_SAR: SentencesByCode = &[
    ("taken-from-above", "An empty cell of the SAR data was taken to repeat the row above."),
    ("blank-as-zero", "An empty cell of the SAR data was taken as zero."),
    ("unit-assumed", "A column of the SAR data states no unit, and was read in the usual one."),
    ("duty-blank", "A SAR measurement does not state its duty cycle."),
    ("masses-swapped", "A SAR over 10 g is higher than the SAR over 1 g of the same test."),
    ("power-too-high", "The power of a SAR measurement is unusually high for its band."),
    ("frequency-differs", "The frequency of a SAR measurement lies outside its band."),
    ("duty-differs", "The duty cycle of a SAR measurement is not the usual one for its band and mode."),
    ("duty-in-title", "The SAR data mention a duty cycle other than the one that was used."),
    ("power-in-title", "The SAR data mention a power lower than the one that was used."),
    ("drift", "The power drift of a SAR measurement is over 0.2 dB, or could not be verified."),
    ("result-missing", "A listed SAR test has no result."),
    ("not-checked", "A result printed in the SAR data could not be recomputed."),
    ("limit-raised", "The SAR data state a higher limit than the one for the general population."),
    ("not-an-extremity", "SAR over 10 g is given for a part of the body that is no extremity."),
    ("not-in-summary", "A SAR result is missing from the summary of the SAR data."),
    ("plimit-rounded-up", "A chosen Plimit lies above the measured one by less than its rounding."),
    ("plimit-not-chosen", "A band or a device state has no chosen Plimit."),
    ("printed-plimit-higher", "The SAR data print a higher Plimit than the one in this report."),
    ("exposure-unmeasured", "An exposure condition of a device state was not measured in a band."),
    ("row-not-used", "SAR measurements enter no Plimit."),
    ("bands-alike", "Two bands with similar names are treated as different bands."),
    ("mode-as-band", "A mode is treated as a band of its own."),
    ("power-over-pmax", "SAR was measured at a power above Pmax."),
];

impl Finding {
    pub(crate) fn for_a_reviewer(&self) -> &'static str {
        let sentences = if self.is_about_sar { ABOUT_SAR } else { ABOUT_PD };
        let listed = sentences.iter().find(|(code, _)| *code == self.code);
        listed.map_or("An automatic check of the input data gave a warning.", |(_, sentence)| sentence)
    }
}
