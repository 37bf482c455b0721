//! The columns that several kinds of SAR table share.

use crate::table::Column;

pub(crate) const SAR: Column = Column::required("sar_w_kg", &["sar", "measuredsar", "measuredsarwkg"]);
/// The column is optional, since a heading, a caption or the user may give the mass instead.
pub(crate) const MASS: Column = Column::optional("mass_g", &["mass"]).shared();
pub(crate) const POWER: Column = Column::required("power_dbm", &["conductedpowerdbm", "measuredpowerdbm"]).shared();
pub(crate) const TUNE_UP: Column =
    Column::optional("tune_up_dbm", &["tuneuplimitdbm", "tuneuppowerdbm", "maximumallowedpowerdbm"]).shared();
pub(crate) const SPACING: Column = Column::optional("spacing_mm", &["distancemm", "separationmm"]).shared();
pub(crate) const FREQUENCY: Column = Column::optional("freq_mhz", &["frequencymhz"]).shared();
pub(crate) const LIMIT: Column = Column::optional("limit_w_kg", &["sarlimitwkg"]).shared();
pub(crate) const ANTENNA: Column = Column::optional("antenna", &["ant"]).key();
pub(crate) const DSI: Column = Column::optional("dsi", &["devicestate", "devicestateindex"]).key();
pub(crate) const CLASS: Column = Column::optional("equipment_class", &["class"]).key();
pub(crate) const EXPOSURE: Column = Column::optional("exposure", &["exposurecondition", "rfexposurecondition"]).key();

/// The columns that say which test a row is about.
pub(crate) const LABELS: &[Column] = &[
    Column::BAND.or_absent(),
    EXPOSURE,
    Column::optional("mode", &[]).key(),
    Column::optional("service", &[]).key(),
    Column::optional("position", &["testposition"]).shared(),
    Column::CHANNEL.shared(),
];

pub(crate) const DUTY_CYCLES: &[Column] = &[
    Column::optional("duty_cycle", &["duty"]).shared(),
    Column::optional("duty_cycle_pct", &["dutypct", "dutycyclepercent"]).shared(),
    Column::optional("gsm_slots", &["slots", "timeslots", "oftimeslots"]).shared(),
    Column::optional("duty_factor", &[]).shared(),
];

/// Declares a column in which a report prints a result, for comparison with the computed one.
pub(crate) const fn printed_column(name: &'static str) -> Column {
    Column::optional(name, &[])
}
