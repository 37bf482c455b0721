//! The kinds of finding about the project's settings and its measurements' conditions.

super::kind::finding_kinds! {
    is_about_sar = false;

    // These concern the project file and the files that it names.
    "no-beams": NO_BEAMS = Warning("If the module transmits in the band, add its codebook.");
    "no-far-fields": NO_FAR_FIELDS = Note("");
    "surface-misspelt": SURFACE_MISSPELT = Warning("Correct it, or remove it.");
    "surface-not-listed": SURFACE_NOT_LISTED = Warning("They are left out; add them to the module to report them.");
    "numbered-surfaces": NUMBERED_SURFACES = Note("If your numbering differs, write the words.");
    "case-differs": LETTER_CASE_DIFFERS = Warning("Rename it, or list it.");
    "logo-not-used": LOGO_NOT_USED = Note("Put it into the template.");
    "scan-differs": SCAN_DIFFERS = Note("Before you file it, check its unit, its beam and that it is complete.");
    "export-not-used":
        EXPORT_OF_UNLISTED_SURFACE = Warning("Add the surface to the module's `surfaces`, or move its files away."),
        EXPORT_OF_UNLISTED_CHANNEL = Warning("Add the channel to channels_ghz, or move its files away."),
        EXPORT_OF_UNLISTED_STATE =
            Warning("Add the state to [pd.states], without exports_of, or move its files away."),
        EXPORT_OF_UNREAD_STATE = Warning("Write {state} in the path, in place of the state's name."),
        EXPORT_LEFT_BY_INIT =
            Warning("Give those that are needed a [[pd.fields]], and delete the others from unused_exports.");

    // These concern the rows of a table of measurements.
    "taken-as-checks": TAKEN_AS_CHECKS = Note("");
    "not-measured":
        NOT_MEASURED = Warning("Fill them in, or delete them."),
        NOT_A_MEASUREMENT = Warning(
            "If they state a condition, such as a duty cycle, give that in its column before you delete them.");
    "duty-applied": DUTY_APPLIED = Note("");
    "condition-not-read": CONDITION_NOT_READ = Warning("Remedy: {}.");
    "condition-differs":
        MEASURED_AT_OTHER_DISTANCE = Warning(
            "Measure there, name a farther plane as in back_10mm, or state evaluation_distance_mm under [report]."),
        MEASURED_AT_OTHER_FREQUENCY = Warning("Correct the channel, or channels_ghz in the project."),
        SIGNAL_NOT_CW = Warning("Give its duty cycle in the column duty_cycle_pct, even if that is 100.");
    "drift": POWER_DRIFTED = Warning("Measure again.");

    // These concern a quantity in the title, a heading or a remark of a table of power densities.
    "power-in-title": POWER_IN_TITLE = Warning(
        "Give a measurement's power in the column power_dbm, and simulated densities at sim_power_dbm. \
         If the figure is harmless, delete it or accept this warning.");
    "duty-in-title": DUTY_IN_TITLE = Warning(
        "Give a measurement's duty cycle in the column duty_cycle_pct, and simulated densities at 100 %. \
         If the figure is harmless, delete it or accept this warning.");
    "figure-in-title":
        LENGTH_IN_TITLE = Warning(
            "Name a farther plane as in back_10mm, or state evaluation_distance_mm under [report]. \
             If the figure is harmless, delete it or accept this warning."),
        AREA_IN_TITLE = Warning(
            "Give the densities over the project's area. If the figure is harmless, delete it or accept this warning."),
        FREQUENCY_IN_TITLE = Warning("Give each row its channel, and check the band. \
            If the figure is harmless, delete it or accept this warning."),
        DENSITY_IN_TITLE =
            Warning("Give a result a row of its own. If the figure is harmless, delete it or accept this warning."),
        DECIBELS_IN_TITLE = Warning("Give the densities as they are at the rows' power. \
            If the figure is harmless, delete it or accept this warning."),
        OTHER_QUANTITY_IN_TITLE = Warning("Give the densities of a continuous signal at the rows' power. \
            If the figure is harmless, delete it or accept this warning.");
}
