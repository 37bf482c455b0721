//! Computes the spherical coverage of each band from its far fields, with every beam at its limit.

use rayon::prelude::*;

use crate::codebook::Beam;
use crate::coverage::{BandCoverage, Coverage, CoverageBuilder, ModuleBeams};
use crate::device::Device;
use crate::evaluate::beam_weights;
use crate::exports::{FarFieldReader, LoadedFarFields};
use crate::index::{EntryIndex, Per};
use crate::limits::PowerLimit;
use crate::problem::{Problem, Problems, Result};
use crate::project::{FarBand, FarUnit, Workload};

/// Returns `None` for a project without far fields.
pub(super) fn spherical_coverage<'a>(
    workload: &Workload<'a>,
    far_fields: &mut FarFieldReader<'a>,
    limits: &Per<EntryIndex, PowerLimit>,
) -> Result<Option<Coverage>, Problems> {
    let bands = workload.far_bands.iter().map(|band| band_coverage(workload.device, far_fields, band, limits));
    let bands = Problems::gather(bands).map_err(|found| far_fields.summarize_missing(&found))?;
    Ok((!bands.is_empty()).then_some(Coverage { bands }))
}

fn band_coverage<'a>(
    device: &Device,
    far_fields: &mut FarFieldReader<'a>,
    band: &'a FarBand,
    limits: &Per<EntryIndex, PowerLimit>,
) -> Result<BandCoverage, Problems> {
    let mut channels = Vec::new();
    far_fields.each_module(band, |unit, loaded| {
        if channels.is_empty() {
            channels
                .extend(loaded.antennas.iter().map(|antenna| CoverageBuilder::new(&antenna.sphere, band.transmitter)));
        }
        add_module(device, unit, &loaded, limits, &mut channels)
    })?;
    let channels: Option<Vec<_>> = channels.into_par_iter().map(CoverageBuilder::finish).collect();
    let channels = channels.ok_or_else(|| Problem::internal("work out the coverage", "a band has no beams"))?;
    Ok(BandCoverage::new(band.band, band.transmitter, channels.into()))
}

fn add_module(
    device: &Device,
    unit: &FarUnit,
    loaded: &LoadedFarFields,
    limits: &Per<EntryIndex, PowerLimit>,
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
