//! The maps that `pdchar plot` asks for.

use super::gather::with_part;
use super::jobs::{self, jobs};
use super::models::Bench;
use super::parts::Part;
use crate::density::{Map, Placement};
use crate::index::{ChannelIndex, EntryIndex, SurfaceIndex};
use crate::limits::Density;
use crate::problem::{Problems, Result};
use crate::project::Pd;

pub(crate) struct Query {
    pub entry: EntryIndex,
    /// `None` is every one.
    pub surface: Option<SurfaceIndex>,
    /// `None` is the worst, as it is for the phase.
    pub channel: Option<ChannelIndex>,
    pub phase_deg: Option<f64>,
    pub averaged: bool,
}

pub(crate) struct SurfaceMap {
    pub density: Density,
    pub placement: Placement,
    pub map: Map,
}

/// One map per surface, each on the worst of the wanted channels.
pub(crate) fn maps(pd: &Pd, query: &Query) -> Result<Vec<SurfaceMap>, Problems> {
    let section = pd.device.codebook.section_of(query.entry);
    let wanted = jobs(pd, |_, unit| {
        unit.section == section
            && query.surface.is_none_or(|surface| surface == unit.surface)
            && query.channel.is_none_or(|channel| channel == unit.channel)
    });
    let per_unit = jobs::run(pd, wanted, |job| {
        with_part(pd, job, Part::serving(&pd.device, job, &[query.entry]), |bench| of_unit(pd, query, bench))
    })?;
    let mut maps: Vec<SurfaceMap> = per_unit.into_values().flatten().collect();
    maps.sort_by(|a, b| {
        let worse_first = b.density.share_of_target().total_cmp(&a.density.share_of_target());
        a.density.surface.cmp(&b.density.surface).then(worse_first)
    });
    maps.dedup_by_key(|own| own.density.surface);
    if query.averaged {
        for own in &mut maps {
            own.map = own.map.averaged(pd.method.window, own.density.criterion.area_cm2);
        }
    }
    Ok(maps)
}

/// One per criterion.
fn of_unit(pd: &Pd, query: &Query, mut bench: Bench) -> Result<Vec<SurfaceMap>> {
    bench.drive(pd.device.codebook.entries[query.entry]);
    let mut maps = Vec::new();
    for criterion in bench.criteria.clone() {
        let worst = match query.phase_deg {
            Some(phase_deg) => bench.evaluator.peak_at_phase(criterion.area_cm2, phase_deg)?,
            None => bench.evaluator.peak(criterion.area_cm2)?,
        };
        // A single beam has no phase, and any will do.
        let map = bench.evaluator.local_map(worst.phase_deg.unwrap_or(0.0));
        maps.push(SurfaceMap { density: bench.density(criterion, &worst), placement: worst.placement, map });
    }
    Ok(maps)
}
