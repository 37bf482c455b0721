//! The codebook as it was read, and the keys that every table of beams starts with.

use crate::codebook::{Beam, Weight};
use crate::device::Device;
use crate::table::{Cell, Table};

/// Puts `band`, `module` and `beam_id` of each row's beam before the table's own columns.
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

pub(super) fn codebook(device: &Device) -> Table {
    beam_list(device, device.codebook.beams.iter().as_slice(), "")
}

/// A project can read it as its codebook. `phase_unit` follows each phase.
pub(super) fn beam_list(device: &Device, beams: &[Beam], phase_unit: &str) -> Table {
    let list = |beam: &Beam, item: &dyn Fn(&Weight) -> String| {
        Cell::from(beam.weights.iter().map(item).collect::<Vec<_>>().join(";"))
    };
    let own = Table::of(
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
    with_beams(device, beams, own)
}
