//! One evaluation plane of a module, with each port's field on it.

use std::sync::Arc;

use indexmap::IndexMap;

use super::evaluator::{Averagers, Evaluator, Method};
use crate::density::Normal;
use crate::field::{Grid, Plane};
use crate::index::{ChannelIndex, Per, PortIndex};

pub(crate) struct Port {
    pub plane: Plane,
    /// What its field is multiplied by to be at full power.
    pub gain: f64,
}

/// The ports on one channel. The engine takes the planes as one slice.
struct Fields {
    planes: Vec<Plane>,
    gains: Per<PortIndex, f64>,
}

pub(crate) struct Surface {
    grid: Arc<Grid>,
    normal: Normal,
    method: Method,
    averagers: Averagers,
    channels: IndexMap<ChannelIndex, Fields>,
}

impl Surface {
    pub fn new(grid: Arc<Grid>, normal: Normal, method: Method) -> Self {
        Self { grid, normal, method, averagers: Averagers::default(), channels: IndexMap::new() }
    }

    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    pub fn normal(&self) -> Normal {
        self.normal
    }

    /// A plane per port; `None` for a channel that was not added.
    pub fn planes(&self, channel: ChannelIndex) -> Option<&[Plane]> {
        Some(&self.channels.get(&channel)?.planes)
    }

    pub fn method(&self) -> Method {
        self.method
    }

    pub fn set_method(&mut self, method: Method) {
        self.method = method;
        self.averagers = Averagers::default();
    }

    /// There is at least one port, and all lie on this surface's grid.
    pub fn add_channel(&mut self, channel: ChannelIndex, ports: Per<PortIndex, Port>) {
        let gains = ports.iter().map(|port| port.gain).collect();
        let planes = ports.into_iter().map(|port| port.plane).collect();
        self.channels.insert(channel, Fields { planes, gains });
    }

    /// `None` for a channel that was not added.
    pub fn evaluator(&mut self, channel: ChannelIndex) -> Option<Evaluator<'_>> {
        let fields = self.channels.get(&channel)?;
        Some(Evaluator::new(&fields.planes, &fields.gains, self.normal, self.method, &mut self.averagers))
    }
}
