//! The table of the codebook, and the key columns that the tables of beams share.

use crate::codebook::{Beam, Weight};
use crate::device::Device;
use crate::index::StateIndex;
use crate::table::{Cell, Table};

/// Puts the `band`, `module` and `beam_id` of each row's beam before the columns of `table`.
pub(super) fn with_beams<'a>(device: &Device, beams: impl IntoIterator<Item = &'a Beam>, table: Table) -> Table {
    let keys = Table::of(
        &table.name,
        beams,
        &[
            ("band", &|beam| (&device.bands[beam.band].name).into()),
            ("module", &|beam| (&device.modules[beam.module].name).into()),
            ("beam_id", &|beam| beam.id.into()),
        ],
    );
    keys.beside(table)
}

/// Appends the column `state`, if the project has states. A row that is of all of them has an empty cell.
pub(super) fn with_states<S: Into<Option<StateIndex>>>(
    device: &Device,
    states: impl IntoIterator<Item = S>,
    table: Table,
) -> Table {
    if !device.has_states() {
        return table;
    }
    let names = states.into_iter().map(|state| device.state_name(state));
    table.beside(Table::of("", names, &[("state", &|&name| name.into())]))
}

/// Returns a table that a project can read as its codebook. `phase_unit` is appended to each phase.
pub(crate) fn codebook(device: &Device, beams: &[Beam], phase_unit: &str) -> Table {
    let list = |beam: &Beam, item: &dyn Fn(&Weight) -> String| {
        Cell::from(beam.weights.iter().map(item).collect::<Vec<_>>().join(";"))
    };
    let columns = Table::of(
        "beams",
        beams,
        &[
            ("ant_type", &|beam| (&beam.ant_type).into()),
            ("group", &|beam| (&beam.group).into()),
            ("paired_with", &|beam| beam.paired_with.into()),
            ("feeds", &|beam| beam.feeds.into()),
            ("ports", &|beam| list(beam, &|weight| weight.port.clone())),
            ("relative_power", &|beam| list(beam, &|weight| weight.relative_power.to_string())),
            ("phase_deg", &|beam| list(beam, &|weight| format!("{}{phase_unit}", weight.phase_deg))),
        ],
    );
    with_beams(device, beams, columns)
}
