//! Sets each validated beam's scan against the plane on which that beam was simulated.

use indexmap::IndexMap;

use crate::density::DensityMap;
use crate::evaluate::QuantizedMap;
use crate::field::{Grid, is_parallel};
use crate::index::UnitIndex;
use crate::limits::{PdMeasurement, Purpose};
use crate::problem::{Problem, Problems, Result};
use crate::project::{PdProject, ScanContent, WorkUnit};

const USE_THE_MODELS_AXES: &str = "give its positions in the solver's coordinates, or state the scanner's frame beside \
    its path, as origin_mm, x_axis and z_axis";

/// One validated beam on one plane. Of repeated measurements, the first stands for all.
pub(crate) struct ValidatedBeam<'a> {
    pub measurement: &'a PdMeasurement,
    /// There is no unit if the densities come from a table, or if the module does not list the surface.
    pub unit: Option<UnitIndex>,
    /// A scanned map has been moved along the normal onto the unit's plane.
    pub scan: Option<ScanContent>,
    /// Only a run with reports computes the simulated map, which is at the simulated power.
    pub simulated: Option<QuantizedMap>,
}

pub(super) fn validated_beams<'a>(
    pd: &'a PdProject,
    grids: &IndexMap<UnitIndex, Grid>,
) -> Result<Vec<ValidatedBeam<'a>>, Problems> {
    let validations = pd.measurements.iter().enumerate().filter(|(_, row)| row.purpose == Purpose::Validation);
    let mut firsts = Vec::<(usize, &PdMeasurement)>::new();
    for (position, measurement) in validations {
        if !firsts.iter().any(|(_, earlier)| earlier.is_of_the_same_case(measurement)) {
            firsts.push((position, measurement));
        }
    }
    firsts.sort_by_key(|(_, measurement)| pd.device.codebook.section_of(measurement.entry));
    Problems::gather(firsts.into_iter().map(|(position, measurement)| {
        let unit = pd.units().find(|unit| is_the_plane_of(pd, unit, measurement));
        let scan = pd.scans.iter().find(|scan| scan.measurement == position);
        let placed = scan.map(|scan| match (&scan.content, unit.and_then(|unit| grids.get(&unit))) {
            (ScanContent::Map(map), Some(plane)) => {
                on_plane(map, plane).map(ScanContent::Map).map_err(|problem| problem.in_file(&scan.file))
            }
            (content, _) => Ok(content.clone()),
        });
        Ok::<_, Problem>(ValidatedBeam { measurement, unit, scan: placed.transpose()?, simulated: None })
    }))
}

fn is_the_plane_of(pd: &PdProject, unit: &WorkUnit, measurement: &PdMeasurement) -> bool {
    let section = pd.device.codebook.section_of(measurement.entry);
    (unit.section, unit.state, unit.channel) == (section, measurement.state, measurement.channel)
        && unit.face(&pd.device).name == measurement.surface
}

fn on_plane(scan: &DensityMap, plane: &Grid) -> Result<DensityMap> {
    if !is_parallel(scan.grid.flat_direction(), plane.flat_direction()) {
        let cause =
            format!("the scan lies across {}, but its surface across {}", scan.grid.across_text(), plane.across_text());
        return Err(Problem::new(cause, USE_THE_MODELS_AXES));
    }
    if !holds_the_centre_of(plane, &scan.grid) && !holds_the_centre_of(&scan.grid, plane) {
        let cause = format!("the scan lies beside its surface, which is {plane}");
        return Err(Problem::new(cause, USE_THE_MODELS_AXES));
    }
    let mut moved = scan.clone();
    moved.grid.offset_mm += scan.grid.height_mm(plane.centre_mm());
    Ok(moved)
}

fn holds_the_centre_of(grid: &Grid, other: &Grid) -> bool {
    let centre_mm = grid.coordinates_mm(other.centre_mm());
    centre_mm.iter().zip(grid.bounds_mm()).all(|(at_mm, [low, high])| (low..=high).contains(at_mm))
}
