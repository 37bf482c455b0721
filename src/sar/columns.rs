//! The columns that SAR tables share.

use crate::table::Column;

pub(super) const SAR: Column = Column::required("sar_w_kg", &["sar", "measuredsar", "measuredsarwkg"]);
/// A heading, a caption or the user may give it instead.
pub(super) const MASS: Column = Column::optional("mass_g", &["mass"]).shared();
pub(super) const POWER: Column = Column::required("power_dbm", &["conductedpowerdbm", "measuredpowerdbm"]).shared();
pub(super) const TUNE_UP: Column =
    Column::optional("tune_up_dbm", &["tuneuplimitdbm", "tuneuppowerdbm", "maximumallowedpowerdbm"]).shared();
pub(super) const SPACING: Column = Column::optional("spacing_mm", &["distancemm", "separationmm"]).shared();
pub(super) const FREQUENCY: Column = Column::optional("freq_mhz", &["frequencymhz"]).shared();
pub(super) const LIMIT: Column = Column::optional("limit_w_kg", &["sarlimitwkg"]).shared();
pub(super) const ANTENNA: Column = Column::optional("antenna", &["ant"]).key();
pub(super) const DSI: Column = Column::optional("dsi", &["devicestate", "devicestateindex"]).key();
pub(super) const CLASS: Column = Column::optional("equipment_class", &["class"]).key();
pub(super) const EXPOSURE: Column = Column::optional("exposure", &["exposurecondition", "rfexposurecondition"]).key();

/// They say which test a row is about.
pub(super) const LABELS: &[Column] = &[
    Column::BAND.or_absent(),
    EXPOSURE,
    Column::optional("mode", &[]).key(),
    Column::optional("service", &[]).key(),
    Column::optional("position", &["testposition"]).shared(),
    Column::CHANNEL.shared(),
];

pub(super) const DUTY_CYCLES: &[Column] = &[
    Column::optional("duty_cycle", &["duty"]).shared(),
    Column::optional("duty_cycle_pct", &["dutypct", "dutycyclepercent"]).shared(),
    Column::optional("gsm_slots", &["slots", "timeslots", "oftimeslots"]).shared(),
    Column::optional("duty_factor", &[]).shared(),
];

/// A filing's own figure for a result.
pub(super) const fn printed(name: &'static str) -> Column {
    Column::optional(name, &[])
}
