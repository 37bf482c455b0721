//! An antenna module, and the surfaces on which its power density is evaluated.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::index::{BandIndex, Per, SurfaceIndex, TypedIndex};
use crate::names::NameKind;
use crate::problem::Result;

/// A surface at which a module is evaluated, such as the plane 2 mm behind the device.
#[derive(Clone, Debug)]
pub(crate) struct ModuleSurface {
    pub name: String,
    /// A surface that sets no limits, such as a plane at 10 mm, is only reported.
    pub sets_limits: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Module {
    pub name: String,
    /// The centre of the module, if the project states it. The modules of `by_band` do not repeat it.
    pub position_mm: Option<DVec3>,
    /// The surfaces that set limits come first. If the surfaces differ by band, this is their union, in no order.
    pub surfaces: Per<SurfaceIndex, ModuleSurface>,
    /// The module with the surfaces of each band, or nothing if all bands have the same surfaces.
    /// A `SurfaceIndex` always refers to the surfaces of one band.
    pub by_band: BTreeMap<BandIndex, Module>,
}

impl Module {
    pub fn new(name: &str, surfaces: Vec<ModuleSurface>) -> Self {
        Self { name: name.to_owned(), position_mm: None, surfaces: surfaces.into(), by_band: BTreeMap::new() }
    }

    pub fn add_band(&mut self, band: BandIndex, in_band: Self) {
        for face in &in_band.surfaces {
            match self.surfaces.find(|known| known.name == face.name) {
                Some(known) => self.surfaces[known].sets_limits |= face.sets_limits,
                None => self.surfaces.push(face.clone()),
            }
        }
        self.by_band.insert(band, in_band);
    }

    pub fn in_band(&self, band: BandIndex) -> &Self {
        self.by_band.get(&band).unwrap_or(self)
    }

    pub fn surface_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.surfaces.iter().map(|surface| surface.name.as_str())
    }

    pub fn find_surface(&self, text: &str) -> Result<SurfaceIndex> {
        NameKind::Surface.find(text, self.surface_names()).map(SurfaceIndex::new)
    }
}
