//! `[[pd.far_fields]]` and `[pd.coverage]`: each module's far fields, and the power that its hardware gives.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::document::{Section, Value};
use super::exports::{Covered, convention, source_names};
use super::far_index::{Indexes, file_of};
use super::far_unit::{FarBand, FarSource, FarUnit};
use super::modules::per_band;
use super::power::{Drive, Export};
use super::tables::Tables;
use super::template::{Filling, Name, Template};
use crate::coverage::Transmitter;
use crate::device::Device;
use crate::field::{Convention, Quantity};
use crate::finding::{Finding, Severity};
use crate::index::{BandIndex, ChannelIndex, Per, SectionIndex};
use crate::names::Kind;
use crate::problem::Problem;
use crate::units::Dbm;

const KEYS: &[&str] =
    &["path", "index", "block", "power_dbm", "power_w", "power", "bands", "modules", "phasors", "time_factor"];

const DUTY_CYCLES_PCT: RangeInclusive<f64> = 0.0..=100.0;

const NO_FAR_FIELDS: &str = "No [[pd.far_fields]] covers this band, so it has limits but no coverage.";

/// Where the files are named.
enum Origin {
    Path(Template),
    Index(Template, Indexes),
}

/// One `[[pd.far_fields]]`.
struct FarFields<'a> {
    own: Value<'a>,
    origin: Origin,
    block: Option<Template>,
    per_beam: bool,
    /// `None` leaves the power to the files or the index.
    drive: Option<Drive>,
    convention: Convention,
    bands: Covered,
    modules: Covered,
}

fn template(value: Value) -> Option<Template> {
    let template = Template::read(value)?;
    if template.has(Name::Surface) || template.has_field() || template.has_part() {
        return value.refuse("cannot hold {surface}, {field} or {part}", "name one file per port, of the whole sphere");
    }
    Some(template)
}

impl<'a> FarFields<'a> {
    fn read(value: Value<'a>, common: Convention, device: &Device, tables: &mut Tables) -> Option<Self> {
        let section = value.section(KEYS)?;
        let block = match section.get("block") {
            Some(block) => Some(template(block)?),
            None => None,
        };
        let origin = match (section.get("path"), section.get("index")) {
            (Some(path), None) => Origin::Path(template(path)?),
            (None, Some(index)) => Origin::Index(template(index)?, Indexes::default()),
            _ => return value.refuse("needs either path or index", "give a pattern, or HFSS's list of the files"),
        };
        let (Origin::Path(pattern) | Origin::Index(pattern, _)) = &origin;
        let has = |name: Name| pattern.has(name) || block.as_ref().is_some_and(|block| block.has(name));
        let per_beam = has(Name::Beam);
        match origin {
            Origin::Path(_) if per_beam == has(Name::Port) => {
                let remedy = "say whether each file holds one port or one beam; if it holds several, put that in block";
                return value.refuse("needs either {port} or {beam} in its path", remedy);
            }
            Origin::Index(..) if per_beam => return value.refuse("has {beam}, but an index lists ports", "use path"),
            _ => {}
        }
        let drive =
            if Drive::is_stated(&section) { Some(Drive::read(&section, per_beam, device, tables)?) } else { None };
        Some(Self {
            own: value,
            origin,
            block,
            per_beam,
            drive,
            convention: convention(&section, common),
            bands: Covered::read(&section, "bands", Kind::Band, device.band_names()),
            modules: Covered::read(&section, "modules", Kind::Module, device.module_names()),
        })
    }

    fn covers(&self, section: SectionIndex, device: &Device) -> bool {
        let section = &device.codebook.sections[section];
        self.bands.includes(&device.bands[section.band].name) && self.modules.includes(&device.module_of(section).name)
    }

    fn unit(&mut self, index: SectionIndex, device: &Device, tables: &mut Tables) -> Option<FarUnit> {
        let section = &device.codebook.sections[index];
        let names = source_names(self.own, device.codebook.beams.within(section.beams), self.per_beam);
        let mut channels = Per::default();
        for channel in device.bands[section.band].channels.indices() {
            // All are looked up before any failure counts, so that each records its own mistake.
            let sources: Vec<_> = names.iter().map(|name| self.source(index, channel, name, device, tables)).collect();
            channels.push(sources.into_iter().collect::<Option<_>>()?);
        }
        let unit = FarUnit {
            section: index,
            line: self.own.line(),
            convention: self.convention,
            per_beam: self.per_beam,
            names: names.into(),
            channels,
        };
        self.check_sources_differ(&unit)?;
        (!unit.names.is_empty()).then_some(unit)
    }

    fn source(
        &mut self,
        section: SectionIndex,
        channel: ChannelIndex,
        name: &str,
        device: &Device,
        tables: &mut Tables,
    ) -> Option<FarSource> {
        let section = &device.codebook.sections[section];
        let band = &device.bands[section.band];
        let filling = Filling {
            band: &band.name,
            module: &device.module_of(section).name,
            channel: &band.channels[channel].name,
            ghz: band.channels[channel].ghz,
            source: name,
            // `template` has refused these three.
            surface: "",
            quantity: Quantity::E,
            is_imaginary: false,
        };
        let document = self.own.document;
        let export = Export { band: section.band, module: section.module, channel, name, per_beam: self.per_beam };
        let stated_w = document.keep(self.drive.as_ref().map(|drive| drive.incident_w(device, export)).transpose())?;
        let block = self.block.as_ref().map(|block| block.filled(filling));
        match &mut self.origin {
            Origin::Path(pattern) => {
                let path = tables.resolve(&pattern.filled(filling));
                Some(FarSource { path, block, stated_w, indexed_w: None, centre_mm: None })
            }
            Origin::Index(pattern, indexes) => {
                let index = tables.resolve(&pattern.filled(filling));
                let port = document.keep(indexes.port(&index, name, tables))?;
                let indexed_w = port.incident_w(filling.ghz);
                Some(FarSource {
                    path: file_of(port, &index),
                    block,
                    stated_w,
                    indexed_w,
                    centre_mm: Some(port.centre_mm),
                })
            }
        }
    }

    /// A format may give two names one spelling. An index may put one pattern at several places.
    fn check_sources_differ(&self, unit: &FarUnit) -> Option<()> {
        let mut first_ports = HashMap::new();
        for (channel, port, source) in unit.sources().filter(|(.., source)| source.centre_mm.is_none()) {
            if let Some(earlier) = first_ports.insert((channel, &source.path, &source.block), port) {
                let noun = unit.source_noun();
                return self.own.refuse(
                    format!("would read {noun}s {} and {} from one far field", unit.names[earlier], unit.names[port]),
                    format!("let path or block tell them apart with {{{noun}}}"),
                );
            }
        }
        Some(())
    }
}

/// Empty without far fields, and after a mistake: that has been recorded, and the near fields can still be checked.
pub(super) fn read(pd: &Section, device: &Device, tables: &mut Tables) -> Vec<FarBand> {
    let bands = match (pd.get("far_fields"), pd.get("coverage")) {
        (Some(list), _) => bands(list, pd, device, tables),
        (None, Some(coverage)) => coverage.refuse("needs far fields", "add [[pd.far_fields]], or remove [pd.coverage]"),
        (None, None) => None,
    };
    bands.into_iter().flatten().collect()
}

fn bands(list: Value, pd: &Section, device: &Device, tables: &mut Tables) -> Option<Vec<FarBand>> {
    let common = convention(pd, Convention::OWN);
    let transmitters = transmitters(pd, device);
    // All are read before any failure counts, so that each records its own mistakes.
    let all: Vec<_> = list.items().into_iter().map(|value| FarFields::read(value, common, device, tables)).collect();
    let mut all = all.into_iter().collect::<Option<Vec<FarFields>>>()?;
    let transmitters = transmitters?;

    let mut bands = Vec::new();
    let mut left_out = Vec::new();
    for (band, own) in device.bands.indexed() {
        let sections: Vec<SectionIndex> = device.codebook.sections_in(band).collect();
        if !sections.iter().any(|&section| all.iter().any(|entry| entry.covers(section, device))) {
            left_out.push(own.name.clone());
            continue;
        }
        let units: Vec<_> = sections.iter().map(|&section| unit(list, &mut all, section, device, tables)).collect();
        let Some(transmitter) = transmitters[band] else {
            return pd.get("coverage")?.refuse(format!("has no max_power_dbm for {}", own.name), "add that band");
        };
        bands.push(FarBand { band, transmitter, units: units.into_iter().collect::<Option<_>>()? });
    }
    tables.report(Finding::grouped(Severity::Note, "no-far-fields", &left_out, NO_FAR_FIELDS));
    Some(bands)
}

/// From the one entry that is for this section. Coverage without one of a band's modules would mislead.
fn unit(
    list: Value,
    all: &mut [FarFields],
    section: SectionIndex,
    device: &Device,
    tables: &mut Tables,
) -> Option<FarUnit> {
    let mut covering: Vec<&mut FarFields> = all.iter_mut().filter(|entry| entry.covers(section, device)).collect();
    if let [only] = &mut covering[..] {
        return only.unit(section, device, tables);
    }
    let name = device.section_name(&device.codebook.sections[section]);
    let cause = format!("{} [[pd.far_fields]] cover {name}", covering.len());
    list.keep(Err(Problem::new(
        cause,
        "let exactly one cover each module of the band, with the keys bands and modules",
    )))
}

/// `None` for a band that a table of powers by band leaves out.
fn transmitters(pd: &Section, device: &Device) -> Option<Per<BandIndex, Option<Transmitter>>> {
    let coverage = pd.need("coverage", "a [pd.coverage] with max_power_dbm, which far fields need")?;
    let coverage = coverage.section(&["max_power_dbm", "duty_cycle_pct"])?;
    let duty_cycle_pct = coverage.get("duty_cycle_pct").map_or(Some(100.0), duty_cycle_pct);
    let max_power = coverage.need("max_power_dbm", "the most that the hardware gives per port")?;
    let mut transmitters = Per::default();
    for stated in per_band(Some(max_power), &device.bands)? {
        transmitters.push(match stated {
            Some(dbm) => {
                Some(Transmitter { max_power: Dbm(dbm.within(Dbm::PLAUSIBLE)?), duty_cycle_pct: duty_cycle_pct? })
            }
            None => None,
        });
    }
    Some(transmitters)
}

fn duty_cycle_pct(value: Value) -> Option<f64> {
    let percent = value.within(DUTY_CYCLES_PCT)?;
    if percent <= 1.0 {
        return value.refuse(format!("is {percent}, as a fraction would be"), "give it in percent, as in 75");
    }
    Some(percent)
}
