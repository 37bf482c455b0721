//! The kinds of finding about a codebook's weights, pairs and modules.

super::kind::finding_kinds! {
    is_about_sar = false;

    "amplitude-unit": AMPLITUDE_UNIT = Warning("State amplitude = \"watts\" or \"volts\" beside `codebook`.");
    "column-not-applied": COLUMN_NOT_APPLIED = Warning("Remove the column once you have checked that.");
    "modules-merged": MODULES_MERGED = Warning("Give each module its own file or its own name.");
    "no-pairs": NO_PAIRS = Warning("Give the partners in the column paired_with.");
    "pair-rows": PAIR_ROWS = Note("");
    "pair-shares-port": PAIR_SHARES_PORT = Warning("Number the ports through both polarizations, as the exports do.");
    "phase-unit": PHASE_UNIT = Warning("They were read as degrees; convert them.");
    "weights-not-full":
        WEIGHTS_NOT_FULL = Warning("relative_power is 1 for a port at full power: not watts, and not shares of a sum.");
    "weights-over-full": WEIGHTS_OVER_FULL = Warning("Give a ratio, not percent or milliwatts.");
}
