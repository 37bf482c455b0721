//! The surfaces of one module in one band.

use super::evaluator::{Evaluator, Method};
use super::surface::{Port, Surface};
use crate::density::Normal;
use crate::index::{ChannelIndex, Per, PortIndex, SurfaceIndex};

/// Holds those surfaces and channels that were added. A run adds one job's at a time, which bounds its memory.
pub(crate) struct Model {
    method: Method,
    /// An index occurs twice only where the channels of a surface were exported on different grids.
    surfaces: Vec<(SurfaceIndex, Surface)>,
}

impl Model {
    pub fn new(method: Method) -> Self {
        Self { method, surfaces: Vec::new() }
    }

    /// The ports share one grid. Without a stated normal, which `total` does not use, it is the flat axis.
    pub fn add(
        &mut self,
        index: SurfaceIndex,
        channel: ChannelIndex,
        normal: Option<Normal>,
        ports: Per<PortIndex, Port>,
    ) {
        let Some(grid) = ports.iter().next().map(|port| port.plane.e.grid.clone()) else { return };
        let known = self.surfaces.iter_mut().find(|(own, surface)| *own == index && *surface.grid() == *grid);
        if let Some((_, surface)) = known {
            surface.add_channel(channel, ports);
            return;
        }
        let normal = normal.unwrap_or(Normal { axis: grid.flat_axis, sign: 1.0 });
        let mut surface = Surface::new(grid, normal, self.method);
        surface.add_channel(channel, ports);
        self.surfaces.push((index, surface));
    }

    /// `None` for a surface and channel that were not added.
    pub fn evaluator(&mut self, index: SurfaceIndex, channel: ChannelIndex) -> Option<Evaluator<'_>> {
        self.surfaces.iter_mut().filter(|(own, _)| *own == index).find_map(|(_, surface)| surface.evaluator(channel))
    }
}
