//! Shows a validated beam's simulated map and its scan, on one scale.

use glam::DVec2;

use super::figure::{ReportFigure, file_stem, with_state};
use crate::assess::{PdResults, ValidatedBeam};
use crate::density::{DensityMap, Placement, Window};
use crate::evaluate::QuantizedMap;
use crate::limits::PdMeasurement;
use crate::names::file_safe;
use crate::problem::Result;
use crate::project::ScanContent;
use crate::report::plots::{DensityMapsPlot, Panel, Plot};
use crate::table::significant;

pub(crate) struct ValidationFigure<'a> {
    pub beam: &'a ValidatedBeam<'a>,
    /// A name such as `n261 QTM0 beam 18 on back`.
    pub name: String,
    /// The plot has the simulated map, the scanned one, or both. A scan that is a picture is not part of it.
    pub plot: Option<ReportFigure<'a>>,
    /// The distance between the centres of the two maps' highest averaging windows.
    pub peaks_apart_mm: Option<f64>,
}

/// A map of the local density, with its peak spatial average.
struct AveragedPeak {
    map: DensityMap,
    pd_w_m2: f64,
    window: Window,
    placement: Placement,
}

impl AveragedPeak {
    /// Scales the simulation to the power of the measurement.
    fn simulated(results: &PdResults, measurement: &PdMeasurement, simulated: &QuantizedMap) -> Result<Self> {
        let gain = measurement.power.above(results.pd.device.band(measurement.entry).sim_power).ratio();
        let mut map = simulated.decode()?;
        map.values_w_m2.iter_mut().for_each(|value| *value *= gain);
        let window = results.pd.method.window;
        Ok(Self { map, pd_w_m2: gain * simulated.peak_w_m2, window, placement: simulated.placement })
    }

    /// The averaged map does not tell how a rotating window is turned, so a scan has an upright one instead.
    fn scanned(map: &DensityMap, window: Window, area_cm2: f64) -> Self {
        let window = if window == Window::Rotating { Window::Square } else { window };
        let averaged = map.averaged(window, area_cm2);
        let [u_mm, v_mm] = averaged.peak_mm();
        Self {
            map: map.clone(),
            pd_w_m2: averaged.largest(),
            window,
            placement: Placement { u_mm, v_mm, turn_deg: 0.0 },
        }
    }

    fn distance_mm(&self, other: &Self) -> f64 {
        let other_mm = other.map.grid.position_mm(other.placement.u_mm, other.placement.v_mm);
        DVec2::from(self.map.grid.coordinates_mm(other_mm))
            .distance(DVec2::new(self.placement.u_mm, self.placement.v_mm))
    }
}

impl<'a> ValidationFigure<'a> {
    pub(super) fn new(results: &PdResults, beam: &'a ValidatedBeam<'a>) -> Result<Self> {
        let pd = results.pd;
        let device = &pd.device;
        let measurement = beam.measurement;
        let PdMeasurement { entry, state, surface, area_cm2, .. } = measurement;
        let simulated =
            beam.simulated.as_ref().map(|map| AveragedPeak::simulated(results, measurement, map)).transpose()?;
        let scanned = match &beam.scan {
            Some(ScanContent::Map(map)) => Some(AveragedPeak::scanned(map, pd.method.window, *area_cm2)),
            _ => None,
        };
        let peaks_apart_mm = simulated.as_ref().zip(scanned.as_ref()).map(|(one, other)| one.distance_mm(other));

        // A scan that could not be set against a simulated plane has no known place on the housing.
        let unplaced = Default::default();
        let layout = if simulated.is_some() { results.module_layout(*entry, *state) } else { &unplaced };
        let mut panels = Vec::new();
        for (title, peak) in [("Simulated", simulated), ("Measured", scanned)] {
            let Some(AveragedPeak { map, pd_w_m2, window, placement }) = peak else { continue };
            let titles = [title.to_owned(), format!("peak {} W/m² over {area_cm2} cm²", significant(pd_w_m2, 3))];
            panels.push(Panel::titled(titles, map, window.outline_mm(*area_cm2, placement), layout));
        }
        let name = device.in_state(format!("{} on {surface}", device.entry_name(*entry)), *state);
        let channel = device.channel_name(*entry, measurement.channel);
        let subtitle = format!("Local density at {} dBm per port, channel {channel}", measurement.power.0);
        let stem =
            format!("{}_{}_{}", file_stem(device, "validation", *entry), device.beam(*entry).id, file_safe(surface));
        let plot = (!panels.is_empty()).then(|| {
            let plot = Plot::Maps(DensityMapsPlot::titled(name.clone(), subtitle, panels));
            ReportFigure::new(with_state(stem, device, *state), name.clone(), plot)
        });
        Ok(Self { beam, name, plot, peaks_apart_mm })
    }
}
