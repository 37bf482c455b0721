//! One evaluation plane of a module, with each port's field on it.

use std::sync::Arc;

use indexmap::IndexMap;

use super::evaluator::{AveragerMap, Evaluator, Method, PortFields};
use crate::density::Normal;
use crate::field::{Grid, Plane};
use crate::index::{ChannelIndex, Per, PortIndex};

/// The exported field of one port.
pub(crate) struct Port {
    pub plane: Plane,
    /// The factor that scales the field to full power.
    pub gain: f64,
}

/// The ports' fields on one grid, for each channel that has been added.
pub(crate) struct SurfaceFields {
    grid: Arc<Grid>,
    normal: Normal,
    method: Method,
    averagers: AveragerMap,
    channels: IndexMap<ChannelIndex, PortFields>,
}

impl SurfaceFields {
    pub fn new(grid: Arc<Grid>, normal: Normal, method: Method) -> Self {
        Self { grid, normal, method, averagers: AveragerMap::default(), channels: IndexMap::new() }
    }

    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    pub fn normal(&self) -> Normal {
        self.normal
    }

    /// Returns a plane per port, or `None` for a channel that was not added.
    pub fn planes(&self, channel: ChannelIndex) -> Option<&[Plane]> {
        Some(&self.channels.get(&channel)?.planes)
    }

    pub fn method(&self) -> Method {
        self.method
    }

    pub fn set_method(&mut self, method: Method) {
        self.method = method;
        self.averagers = AveragerMap::default();
    }

    /// Adds a channel with at least one port. All ports must lie on this surface's grid.
    pub fn add_channel(&mut self, channel: ChannelIndex, ports: Per<PortIndex, Port>) {
        let gains = ports.iter().map(|port| port.gain).collect();
        let planes = ports.into_iter().map(|port| port.plane).collect();
        self.channels.insert(channel, PortFields { planes, gains });
    }

    /// Returns `None` for a channel that was not added.
    pub fn evaluator(&mut self, channel: ChannelIndex) -> Option<Evaluator<'_>> {
        let fields = self.channels.get(&channel)?;
        Some(Evaluator::new(fields, self.normal, self.method, &mut self.averagers))
    }
}
