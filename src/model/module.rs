//! The surfaces of one module in one band.

use std::collections::BTreeMap;

use super::evaluator::{Evaluator, Method};
use super::surface::{Port, SurfaceFields};
use crate::density::{Normal, StatedNormal};
use crate::index::{ChannelIndex, Per, PortIndex, SurfaceIndex};

/// The surfaces and channels of a module that have been added. A run adds those of one job at a time, which bounds its
/// memory.
pub(crate) struct ModuleModel {
    method: Method,
    /// A surface has several models only if its channels were exported on different grids.
    surfaces: BTreeMap<SurfaceIndex, Vec<SurfaceFields>>,
}

impl ModuleModel {
    pub fn new(method: Method) -> Self {
        Self { method, surfaces: BTreeMap::new() }
    }

    /// Adds the ports of one surface and channel, which share one grid. The normal defaults to the grid's flat axis,
    /// since only `total`, which does not use it, may lack one that fits.
    pub fn add(
        &mut self,
        index: SurfaceIndex,
        channel: ChannelIndex,
        normal: Option<StatedNormal>,
        ports: Per<PortIndex, Port>,
    ) {
        let Some(grid) = ports.iter().next().map(|port| port.plane.e.grid.clone()) else { return };
        let on_each_grid = self.surfaces.entry(index).or_default();
        if let Some(surface) = on_each_grid.iter_mut().find(|surface| *surface.grid() == *grid) {
            surface.add_channel(channel, ports);
            return;
        }
        let normal = normal.and_then(|normal| normal.on(&grid)).unwrap_or(Normal { axis: grid.flat_axis, sign: 1.0 });
        let mut surface = SurfaceFields::new(grid, normal, self.method);
        surface.add_channel(channel, ports);
        on_each_grid.push(surface);
    }

    /// Returns `None` for a surface and channel that were not added.
    pub fn evaluator(&mut self, index: SurfaceIndex, channel: ChannelIndex) -> Option<Evaluator<'_>> {
        self.surfaces.get_mut(&index)?.iter_mut().find_map(|surface| surface.evaluator(channel))
    }
}
