//! The tables of EIRP and of the sphere's coverage.

use super::beams::with_beams;
use crate::coverage::{BandCoverage, BeamEirp, Beams, Coverage, Power, Statistics};
use crate::device::Device;
use crate::names::Named;
use crate::table::{Cell, Table};

/// As `unrounded_dbm` has.
pub(super) const DECIMALS: usize = 4;

/// For people.
pub(super) const FEW_DECIMALS: usize = 2;

struct EirpRow<'a> {
    channel: &'a str,
    eirp: BeamEirp,
}

/// A row per beam or pair and channel.
pub(super) fn eirp(device: &Device, coverage: &Coverage) -> Table {
    let mut rows = Vec::new();
    for band in &coverage.bands {
        for (channel, own) in device.bands[band.band].channels.iter().zip(&band.channels) {
            rows.extend(own.entries.iter().map(|&eirp| EirpRow { channel: &channel.name, eirp }));
        }
    }
    rows.sort_by_key(|row| row.eirp.entry);
    let is_ever_best =
        |row: &EirpRow| !coverage.bands.iter().any(|band| band.never_best.binary_search(&row.eirp.entry).is_ok());
    let own = Table::of(
        "eirp",
        &rows,
        &[
            ("paired_with", &|row| device.codebook.partner_id(row.eirp.entry).into()),
            ("channel", &|row| row.channel.into()),
            ("power_dbm", &|row| Cell::fixed(row.eirp.power.0, DECIMALS)),
            ("peak_eirp_dbm", &|row| Cell::fixed(row.eirp.peak.0, DECIMALS)),
            ("trp_dbm", &|row| Cell::fixed(row.eirp.radiated.0, DECIMALS)),
            ("ever_best", &|row| is_ever_best(row).into()),
        ],
    );
    with_beams(device, rows.iter().map(|row| device.beam(row.eirp.entry)), own)
}

pub(super) fn statistics(all: impl IntoIterator<Item = Statistics>, decimals: usize) -> Table {
    Table::of(
        "",
        all,
        &[
            ("peak_eirp_dbm", &|own| Cell::fixed(own.peak_db, decimals)),
            ("mean_eirp_dbm", &|own| Cell::fixed(own.mean_db, decimals)),
            ("p20_eirp_dbm", &|own| Cell::fixed(own.p20_db, decimals)),
            ("p50_eirp_dbm", &|own| Cell::fixed(own.p50_db, decimals)),
            ("p85_eirp_dbm", &|own| Cell::fixed(own.p85_db, decimals)),
        ],
    )
}

struct CoverageRow<'a> {
    band: &'a str,
    channel: &'a str,
    beams: Beams,
    power: Power,
    statistics: Statistics,
}

/// A row per band, channel, kind of beams and power.
pub(super) fn coverage(device: &Device, coverage: &Coverage) -> Table {
    let mut rows = Vec::new();
    for of_band in &coverage.bands {
        let band = &device.bands[of_band.band];
        for (channel, own) in band.channels.iter().zip(&of_band.channels) {
            for &beams in Beams::ALL {
                for &power in Power::ALL {
                    let Some(map) = own.map(beams, power) else { continue };
                    let statistics = map.statistics;
                    rows.push(CoverageRow { band: &band.name, channel: &channel.name, beams, power, statistics });
                }
            }
        }
    }
    let keys = Table::of(
        "coverage",
        &rows,
        &[
            ("band", &|row| row.band.into()),
            ("channel", &|row| row.channel.into()),
            ("beams", &|row| row.beams.name().into()),
            ("power", &|row| row.power.name().into()),
        ],
    );
    keys.beside(statistics(rows.iter().map(|row| row.statistics), DECIMALS))
}

/// Per band, the median EIRP on its mid channel: what the terminal shows.
pub(crate) fn coverage_overview(device: &Device, coverage: &Coverage) -> Table {
    let median = |own: &BandCoverage, beams: Beams, power: Power| {
        let map = own.channels[device.bands[own.band].mid()].map(beams, power);
        Cell::fixed(map.map(|map| map.statistics.p50_db), FEW_DECIMALS)
    };
    Table::of(
        "coverage_overview",
        &coverage.bands,
        &[
            ("band", &|own| (&device.bands[own.band].name).into()),
            ("single_at_max_dbm", &|own| median(own, Beams::Single, Power::Max)),
            ("single_at_limit_dbm", &|own| median(own, Beams::Single, Power::Limit)),
            ("pairs_at_max_dbm", &|own| median(own, Beams::Pairs, Power::Max)),
            ("pairs_at_limit_dbm", &|own| median(own, Beams::Pairs, Power::Limit)),
            ("never_best", &|own| own.never_best.len().into()),
        ],
    )
}
