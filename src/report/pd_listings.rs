//! The tables of the PD Char that only the report has.

use indexmap::IndexSet;

use super::description::Listing;
use super::pd_part::PdPart;
use crate::codebook::Section;
use crate::field::Grid;
use crate::index::{BandIndex, ModuleIndex};
use crate::limits::{Face, Module};
use crate::project::{Project, Simulation, Unit};
use crate::table::{Cell, Table};

/// One surface of one module, with its first unit if it has exports.
struct SurfaceRow<'a> {
    module: String,
    face: Face,
    exported: Option<(&'a Unit, &'a Grid)>,
}

impl<'a> PdPart<'a> {
    pub fn settings(&self, project: &Project) -> Listing<'a> {
        let rules = &self.device.rules;
        let (data, method) = match self.pd.simulation {
            Simulation::Fields => ("E and H fields", Some(self.pd.method)),
            Simulation::Table { .. } => ("averaged PD from another tool", None),
        };
        let settings = vec![
            ("Device", (&project.name).into()),
            ("Regime", rules.regime.to_string().into()),
            ("Simulated data", data.into()),
            ("Metric", method.map(|method| method.metric.to_string()).into()),
            ("Window", method.map(|method| method.window.to_string()).into()),
            ("Averaging area (cm²)", Cell::exact(rules.area_cm2)),
            ("Stated design target (W/m²)", Cell::exact(rules.stated_target_w_m2)),
            ("Total uncertainty (dB)", Cell::exact(rules.total_uncertainty.map(|uncertainty| uncertainty.0))),
            ("TxAGC uncertainty (dB)", Cell::exact(rules.txagc_uncertainty.0)),
            ("delta_min per polarization group", rules.delta_min_per_group.into()),
            ("Limits rounded down to (dB)", Cell::exact(rules.round.0)),
        ];
        Listing::of_settings("Settings", "settings", settings)
    }

    fn first_export(&self, is_wanted: impl Fn(&Unit) -> bool) -> Option<(&'a Unit, &'a Grid)> {
        let units = self.pd.units();
        let index = units.find(is_wanted)?;
        Some((&units[index], &self.analysis.grids[&index]))
    }

    /// `band` is `None` for a module that is the same in all.
    fn surface_rows(&self, index: ModuleIndex, band: Option<BandIndex>, module: &Module) -> Vec<SurfaceRow<'a>> {
        let name = match band {
            Some(band) => format!("{} in {}", module.name, self.device.bands[band].name),
            None => module.name.clone(),
        };
        let is_own = |section: &Section| section.module == index && band.is_none_or(|band| band == section.band);
        let mut rows = Vec::new();
        for (surface, face) in module.surfaces.indexed() {
            let exported = self.first_export(|unit| is_own(unit.section(self.device)) && unit.surface == surface);
            rows.push(SurfaceRow { module: name.clone(), face: face.clone(), exported });
        }
        rows
    }

    pub fn surfaces(&self) -> Listing<'a> {
        let mut rows = Vec::new();
        for (index, module) in self.device.modules.indexed() {
            if module.by_band.is_empty() {
                rows.extend(self.surface_rows(index, None, module));
            }
            for (&band, in_band) in &module.by_band {
                rows.extend(self.surface_rows(index, Some(band), in_band));
            }
        }
        let normal = |row: &SurfaceRow| row.exported.and_then(|(unit, _)| unit.normal);
        let table = Table::of(
            "surfaces",
            rows,
            &[
                ("module", &|row| (&row.module).into()),
                ("surface", &|row| (&row.face.name).into()),
                ("in_limit", &|row| row.face.sets_limits.into()),
                ("normal", &|row| normal(row).map(|normal| normal.to_string()).into()),
                ("plane", &|row| row.exported.map(|(_, grid)| grid.to_string()).into()),
            ],
        );
        Listing::of("Surfaces per module", table)
    }

    pub fn targets(&self) -> Listing<'a> {
        let mut rows = Vec::new();
        for band in &self.device.bands {
            for channel in &band.channels {
                for criterion in self.device.rules.criteria(channel.ghz) {
                    rows.push((band, channel, criterion));
                }
            }
        }
        let table = Table::of(
            "design_target",
            rows,
            &[
                ("band", &|(band, ..)| (&band.name).into()),
                ("channel", &|(_, channel, _)| (&channel.name).into()),
                ("frequency_ghz", &|(_, channel, _)| Cell::exact(channel.ghz)),
                ("simulated_power_dbm", &|(band, ..)| Cell::exact(band.sim_power.0)),
                ("area_cm2", &|(.., criterion)| Cell::exact(criterion.area_cm2)),
                ("limit_w_m2", &|(.., criterion)| Cell::digits(criterion.limit_w_m2, 5)),
                ("design_target_w_m2", &|(.., criterion)| Cell::digits(criterion.target_w_m2, 5)),
            ],
        );
        Listing::of("Design targets", table)
    }

    pub fn equations(&self) -> Listing<'a> {
        let table = Table::of(
            "equations",
            &self.analysis.derivation.groups,
            &[
                ("group", &|group| group.name(self.device).into()),
                ("delta_min_db", &|group| Cell::fixed(group.delta_min.map(|delta| delta.0), 2)),
                ("condition", &|group| group.branch.condition().into()),
                ("input_power_limit", &|group| group.branch.equation().into()),
                ("correction_db", &|group| Cell::fixed(group.correction.0, 4)),
            ],
        );
        Listing::of("Equations", table)
    }

    /// A row per beam and pair, and a column per surface.
    pub fn at_the_limit(&self) -> Listing<'a> {
        let device = self.device;
        let entries = device.codebook.entries.span();
        let mut table = Table::of(
            "pd_at_limit",
            entries.iter(),
            &[
                ("band", &|&entry| (&device.band(entry).name).into()),
                ("module", &|&entry| (&device.module(entry).name).into()),
                ("beam_id", &|&entry| device.beam(entry).id.into()),
                ("paired_with", &|&entry| device.codebook.partner_id(entry).into()),
            ],
        );
        let surfaces: IndexSet<&str> = device.modules.iter().flat_map(Module::surface_names).collect();
        let mut marked = Vec::new();
        for surface in surfaces {
            let values = entries.map(|entry| self.expected_w_m2(entry, surface));
            for highest in device.codebook.sections.iter().filter_map(|section| self.highest_single(section, surface)) {
                marked.push((entries.offset_of(highest), table.columns.len()));
            }
            let column = format!("{surface} (W/m²)");
            table = table.beside(Table::of("", values, &[(&column, &|&value| Cell::fixed(value, 3))]));
        }
        let mut listing = Listing::of("Expected PD at the limit", table).per_band_and_module();
        listing.marked.extend(marked);
        listing
    }
}
