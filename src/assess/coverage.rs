//! Computes the spherical coverage of each band from its far fields, with every beam at its limit in each state.

use rayon::prelude::*;

use crate::codebook::Beam;
use crate::coverage::{BandCoverage, Coverage, CoverageBuilder, ModuleBeams};
use crate::device::Device;
use crate::evaluate::beam_weights;
use crate::exports::{FarFieldReader, LoadedFarFields};
use crate::index::{Per, StateIndex};
use crate::limits::PowerLimits;
use crate::problem::{Problem, Problems, Result};
use crate::project::{FarBand, FarUnit, Workload};

/// Returns `None` for a project without far fields.
pub(super) fn spherical_coverage<'a>(
    workload: &Workload<'a>,
    far_fields: &mut FarFieldReader<'a>,
    limits: &Per<StateIndex, PowerLimits>,
) -> Result<Option<Coverage>, Problems> {
    let bands = workload.far_bands.iter().map(|band| band_coverage(workload.device, far_fields, band, limits));
    let bands = Problems::gather(bands).map_err(|found| far_fields.summarize_missing(&found))?;
    let mut bands: Vec<BandCoverage> = bands.into_iter().flatten().collect();
    bands.sort_by_key(|coverage| (coverage.state, coverage.band));
    Ok((!bands.is_empty()).then_some(Coverage { bands }))
}

/// Returns the coverage of a band in each state that has these far fields, which are read once for all of them.
fn band_coverage<'a>(
    device: &Device,
    far_fields: &mut FarFieldReader<'a>,
    band: &'a FarBand,
    limits: &Per<StateIndex, PowerLimits>,
) -> Result<Vec<BandCoverage>, Problems> {
    let states = device.states.indices().filter(|&state| band.holds_in(device, state));
    let mut per_state: Vec<(StateIndex, Vec<CoverageBuilder>)> = states.map(|state| (state, Vec::new())).collect();
    far_fields.each_module(band, |unit, loaded| {
        for (state, channels) in &mut per_state {
            if channels.is_empty() {
                let spheres = loaded.antennas.iter().map(|antenna| &antenna.sphere);
                channels.extend(spheres.map(|sphere| CoverageBuilder::new(sphere, band.transmitter)));
            }
            add_module(device, unit, &loaded, &limits[*state], channels)?;
        }
        Ok(())
    })?;
    let mut coverage = Vec::new();
    for (state, channels) in per_state {
        let channels: Option<Vec<_>> = channels.into_par_iter().map(CoverageBuilder::finish).collect();
        let channels = channels.ok_or_else(|| Problem::internal("work out the coverage", "a band has no beams"))?;
        coverage.push(BandCoverage::new(band.band, state, band.transmitter, channels.into()));
    }
    Ok(coverage)
}

fn add_module(
    device: &Device,
    unit: &FarUnit,
    loaded: &LoadedFarFields,
    limits: &PowerLimits,
    channels: &mut [CoverageBuilder],
) -> Result<()> {
    let codebook = &device.codebook;
    let section = unit.section(device);
    let weights = beam_weights(codebook, section, &unit.names, unit.per_beam)?;
    // With exports per port the weights are applied as they stand, so the power fed is the sum of their powers.
    let ports_fed = |beam: &Beam| if unit.per_beam { beam.ports_fed() } else { Some(beam.total_relative_power()) };
    let ports_fed = section.beams.map(|beam| ports_fed(&codebook.beams[beam]));
    let module = ModuleBeams { codebook, section, weights: &weights, ports_fed: &ports_fed, limits };
    let antennas = loaded.antennas.iter().as_slice();
    channels.par_iter_mut().zip(antennas).for_each(|(channel, antenna)| channel.add(module, antenna));
    Ok(())
}
