//! The kinds of finding about SAR tables and the SAR Char. docs/sar.md lists the same codes.

super::kind::finding_kinds! {
    is_about_sar = true;

    // How a table was read.
    "columns-read": COLUMNS_READ = Note("");
    "no-result": NO_RESULT = Note("");
    "taken-from-above":
        TAKEN_FROM_ABOVE = Warning("Give it in every row."),
        SAR_TAKEN_FROM_ABOVE = Warning("Repeat it.");
    "blank-as-zero":
        BLANK_TRANSMITTER = Warning("Give one under {}: 0 if it is off."),
        BLANK_CARRIER = Warning("Check {}.");
    "unit-assumed": UNIT_ASSUMED = Warning("Add it to {}.");
    "duty-blank": DUTY_BLANK = Warning("Give it.");
    "masses-swapped": MASSES_SWAPPED = Warning("Check the columns.");
    "other-mass": OTHER_MASS = Note("");

    // The conditions of a measurement.
    "power-too-high": POWER_TOO_HIGH = Warning("Check the power and the duty cycle.");
    "frequency-differs": FREQUENCY_DIFFERS = Warning("Correct one of them.");
    "duty-differs":
        DUTY_DIFFERS = Warning("Correct one of them."),
        DUTY_APPLIED_TWICE = Warning("Give the burst power, or a duty cycle of 1:1."),
        TDD_AT_FULL_DUTY = Warning("Give the duty cycle of the test, or head the power as frame-averaged."),
        FDD_WITH_PAUSES = Warning("Check it.");
    "duty-in-title":
        DUTY_ONLY_IN_TEXT = Warning("Give it as duty_cycle."),
        OTHER_DUTY_IN_TEXT = Warning("Correct one of them.");
    "power-in-title": LOWER_POWER_IN_REMARK = Warning("Give the power at which SAR was measured.");
    "drift": DRIFT = Warning("Measure again."), DRIFT_UNREADABLE = Warning("Correct it.");
    "result-missing":
        POSITION_WITHOUT_SAR = Warning("Give its SAR, or write `excluded` in that cell."),
        POWER_WITHOUT_SAR = Warning("Give their SAR, or write `excluded` in that cell."),
        SAR_IN_REMARKS = Warning("If that is their SAR, move it into its column.");

    // Printed values and limits.
    "disagrees": DISAGREES = Error("Correct the printed value or its inputs.");
    "not-checked":
        PRINTED_VALUE_NOT_COMPARED = Warning("Give the inputs, or check by hand."),
        NOTHING_COMPARED = Warning(
            "Say which result each is, as in --column \"Heading=printed_reported_sar_w_kg\", or check them by hand."),
        RESULT_WITHOUT_SAR = Warning("Give the measured SAR."),
        MINIMUM_OF_MISSING_ROWS = Warning("Add them."),
        FACTOR_TAKEN_AS_PRINTED = Warning("Add tune_up_dbm."),
        SUMMARY_ROW_NOT_COMPARED = Warning("Check them with `sar {}`."),
        ANSWER_NOT_UNDERSTOOD = Warning("Write yes or no."),
        TOTAL_NOT_COMPARED = Warning("Check it by hand."),
        SAR_ONLY_AT_1_W = Note("");
    "over-limit":
        OVER_LIMIT = Error("Reduce the power."),
        TRANSMITTER_OVER_LIMIT = Error("Reduce its power."),
        SUM_OVER_LIMIT = Error("Give {}, or reduce the power.");
    "limit-raised": LIMIT_RAISED = Warning("Check the limit.");
    "not-an-extremity":
        TRUNK_TARGET_APPLIED = Warning(
            "The FCC asks for 1 g of head and body. For another regime, state limit_10g_w_kg."),
        THRESHOLDS_FOR_1_G = Warning("Name the extremity, if it is one.");
    "not-in-summary": NOT_IN_SUMMARY = Warning("Add them."), NOT_SUMMARIZED = Warning("Check them by hand.");

    // The SAR Char.
    "plimit-too-high": PLIMIT_TOO_HIGH = Error("Choose {} dBm or less.");
    "plimit-rounded-up": PLIMIT_ROUNDED_UP = Warning("Choose the value in plimit_dbm.");
    "plimit-not-chosen": PLIMIT_NOT_CHOSEN = Warning("Add them.");
    "printed-plimit-higher": PRINTED_PLIMIT_HIGHER = Warning("Check both.");
    "exposure-unmeasured": EXPOSURE_UNMEASURED = Warning("Add one, or make sure that it is excluded.");
    "row-not-used": ROW_NOT_USED = Warning("Add their exposure to their own DSI's `covers`.");
    "bands-alike": BANDS_ALIKE = Warning("If they are one, spell them alike.");
    "mode-as-band": MODE_AS_BAND = Warning("Modes of one band would get a Plimit each: add the column band.");
    "power-over-pmax": POWER_OVER_PMAX = Warning("Check the power, the duty cycle and Pmax.");
    "antennas-joined": ANTENNAS_JOINED = Note("To tell them apart, add the column antenna.");

    // `sar plimit`.
    "target-over-limit": TARGET_OVER_LIMIT = Error("Lower it."), TARGET_MAY_BE_OVER_LIMIT = Warning("Lower it.");
    "target-too-high": TARGET_TOO_HIGH = Error("Take plimit_dbm, or check the row's mass.");
    "other-target": OTHER_TARGET = Warning("Check which target is meant.");

    // `sar reported`.
    "under-tune-up": UNDER_TUNE_UP = Warning("Measure again nearer to it.");
    "over-tune-up": OVER_TUNE_UP = Warning("Correct the tune-up power.");
    "not-scaled":
        NOT_SCALED = Warning("Add tune_up_dbm."),
        REPEATS_NOT_SCALED = Note("Add tune_up_dbm."),
        POWER_WITHOUT_TOLERANCE = Warning("It must include the tune-up tolerance.");
    "scaled-to-full-duty": SCALED_TO_FULL_DUTY = Warning("For GSM or TDD, which are not, name the band.");
    "duty-not-scaled": DUTY_NOT_SCALED = Warning("If it is not, give max_duty_cycle_pct.");
    "own-duty": FIXED_DUTY = Note("");
    "repeat": FIRST_REPEAT = Warning("give it as repeated_sar_w_kg.");
    "second-repeat": SECOND_REPEAT = Warning("give it as second_repeated_sar_w_kg.");
    "third-repeat": THIRD_REPEAT = Warning("give it as third_repeated_sar_w_kg.");
    "holder-check": HOLDER_CHECK = Warning("Check the influence of the device holder.");
    "more-channels": MORE_CHANNELS = Warning("Measure them.");
    "band-span-unknown": BAND_SPAN_UNKNOWN = Note("Add band_span_mhz to decide.");

    // `sar simultaneous`.
    "in-no-sum": IN_NO_SUM = Warning("Add one for it.");
    "sum-as-transmitter": SUM_AS_TRANSMITTER = Warning("If {} is one, name its terms as their headings do.");
    "separated": SEPARATED = Note("");
    "over-splsr": OVER_SPLSR = Error("Measure the transmitters together."), PRINTED_OVER_SPLSR = Warning("Check both.");
    "pairs-not-separated": PAIRS_NOT_SEPARATED = Error(
        "Every pair must pass: give each as in distance_1_2_mm, or the least of all as least_distance_mm.");
    "over-exposure-ratio": OVER_EXPOSURE_RATIO = Error("Reduce the power.");

    // `sar exclusion`.
    "not-excluded": NOT_EXCLUDED = Error("Measure SAR.");
    "no-power": NO_POWER = Warning("Add tune_up_dbm.");
    "frequency-unit": FREQUENCY_UNIT = Warning("Check it.");
    "radiated-unknown":
        RADIATED_UNKNOWN = Warning("Add {}."),
        POWER_OR_EIRP_UNKNOWN = Warning("Give tune_up_dbm, and gain_dbi or eirp_dbm.");
    "newer-rule": NEWER_RULE = Warning("See --rule fcc-1.1307.");
    "superseded": SUPERSEDED = Warning("Give its table with --thresholds.");
    "mass-assumed": MASS_ASSUMED = Note("");
    "excluded-by-rounding": EXCLUDED_BY_ROUNDING = Note("");
    "beyond-20-cm": BEYOND_20_CM = Note("");

    // The laboratory's equipment and its uncertainty budget.
    "out-of-tolerance": OUT_OF_TOLERANCE = Error("Correct it and measure again.");
    "poor-match": POOR_MATCH = Error("Have the dipole calibrated.");
    "over-uncertainty": OVER_UNCERTAINTY = Error("Reduce its largest terms.");
    "divisor-assumed": DIVISOR_ASSUMED = Warning("Give its divisor.");
    "divisor-differs": DIVISOR_DIFFERS = Warning("Correct one.");
}
