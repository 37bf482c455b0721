//! Which columns of a codebook hold the weights: lists beside a column of ports, or two columns per port.

use indexmap::IndexMap;

use super::headings::{Meaning, Quantity, meaning};
use super::scale::{PhaseUnit, SizeUnit};
use crate::problem::{Result, quoted};
use crate::table::{Column, Heading, Sheet};

pub(super) const PORTS: Column = Column::optional("ports", &["port", "antfeed", "portname", "portid", "portno"]);
pub(super) const POWER: Column = Column::optional("relative_power", &[]).or_per_port();
pub(super) const POWER_DB: Column =
    Column::optional("relative_power_db", &["amplitudedb", "magnitudedb"]).or_per_port();
pub(super) const AMPLITUDE: Column = Column::optional("amplitude", &["magnitude"]).or_per_port();
pub(super) const PHASE: Column = Column::optional("phase_deg", &["phase"]).or_per_port();
pub(super) const PHASE_RAD: Column = Column::optional("phase_rad", &[]).or_per_port();

#[derive(Clone, Copy)]
pub(super) struct WeightColumns {
    pub size: usize,
    pub size_unit: SizeUnit,
    pub phase: usize,
    pub phase_unit: PhaseUnit,
}

pub(super) enum Layout {
    /// The table has no weights.
    Bare,
    /// A list of ports in each row, or one port.
    Listed(WeightColumns),
    /// By the name of the port.
    PerPort(IndexMap<String, WeightColumns>),
}

/// For a heading with weights that are read.
fn meaning_in(sheet: &Sheet, heading: &Heading) -> Option<Meaning> {
    let quantity = match heading.column {
        Some("relative_power") => Quantity::Size(SizeUnit::Power),
        Some("relative_power_db") => Quantity::Size(SizeUnit::Decibels),
        Some("amplitude") => Quantity::Size(SizeUnit::Unstated),
        Some("phase_rad") => Quantity::Phase(PhaseUnit::Radians),
        // It may be a bare `Phase`.
        Some("phase_deg") => meaning(heading).map_or(Quantity::Phase(PhaseUnit::Degrees), |own| own.quantity),
        Some(_) => return None,
        None => return meaning(heading).filter(|own| heading.is_unknown() && stands_in(sheet, own)),
    };
    Some(Meaning { quantity, port: None })
}

/// Beside `relative_power`, a `Gain (dB)` is the beam's, and no weight.
fn stands_in(sheet: &Sheet, meaning: &Meaning) -> bool {
    let named: &[Column] = match meaning.quantity {
        Quantity::Size(_) => &[POWER, POWER_DB, AMPLITUDE],
        Quantity::Phase(_) => &[PHASE, PHASE_RAD],
    };
    let fits_the_layout = sheet.has(PORTS.name) == meaning.port.is_none();
    fits_the_layout && !named.iter().any(|column| sheet.has(column.name))
}

/// What an unknown heading is read as, in words.
pub(super) fn read_as(sheet: &Sheet, heading: &Heading) -> Option<String> {
    let Meaning { quantity, port } = meaning_in(sheet, heading)?;
    let what = match quantity {
        Quantity::Size(SizeUnit::Power) => "relative power",
        Quantity::Size(SizeUnit::Voltage) => "relative voltage",
        Quantity::Size(SizeUnit::Decibels) => "relative power in dB",
        Quantity::Size(SizeUnit::Attenuation) => "attenuation in dB",
        Quantity::Size(SizeUnit::Unstated) => "amplitude",
        Quantity::Phase(PhaseUnit::Degrees) => "phase in degrees",
        Quantity::Phase(PhaseUnit::Radians) => "phase in radians",
        Quantity::Phase(PhaseUnit::Code) => "phase shifter's code",
        Quantity::Phase(PhaseUnit::Unstated) => "phase",
    };
    Some(match port {
        Some(port) => format!("{what} of port {port}"),
        None => what.to_owned(),
    })
}

/// The columns that were found for one port, or for all.
#[derive(Default)]
struct Found {
    sizes: Vec<(usize, SizeUnit)>,
    phases: Vec<(usize, PhaseUnit)>,
}

impl Found {
    fn columns(&self, sheet: &Sheet, whose: &str) -> Result<WeightColumns> {
        if let (&[(size, size_unit)], &[(phase, phase_unit)]) = (&self.sizes[..], &self.phases[..]) {
            return Ok(WeightColumns { size, size_unit, phase, phase_unit });
        }
        let positions = self.sizes.iter().map(|(at, _)| *at).chain(self.phases.iter().map(|(at, _)| *at));
        let headings: Vec<String> = positions.map(|position| quoted(&sheet.headings[position].text)).collect();
        let found = if headings.is_empty() { "neither".to_owned() } else { headings.join(", ") };
        let cause = format!("{whose} one column of powers and one of phases; the header has {found}");
        Err(sheet.problem(cause, "head them relative_power or gain (dB), and phase_deg or phase_rad"))
    }
}

impl Layout {
    pub fn of(sheet: &Sheet) -> Result<Self> {
        let mut for_all = Found::default();
        let mut per_port = IndexMap::<String, Found>::new();
        for (position, heading) in sheet.headings.iter().enumerate() {
            let Some(Meaning { quantity, port }) = meaning_in(sheet, heading) else { continue };
            let found = match port {
                Some(port) => per_port.entry(port).or_default(),
                None => &mut for_all,
            };
            match quantity {
                Quantity::Size(unit) => found.sizes.push((position, unit)),
                Quantity::Phase(unit) => found.phases.push((position, unit)),
            }
        }
        let has_ports = sheet.rows().any(|row| row.text(PORTS.name).is_some());
        if has_ports {
            return Ok(Self::Listed(for_all.columns(sheet, "the ports need")?));
        }
        let mut positions = for_all.sizes.iter().map(|(at, _)| *at).chain(for_all.phases.iter().map(|(at, _)| *at));
        if positions.any(|position| sheet.rows().any(|row| row.text_at(position).is_some())) {
            return Err(sheet.problem("there are weights, but no ports", "add the column ports"));
        }
        let mut ports = IndexMap::new();
        for (port, found) in per_port {
            let columns = found.columns(sheet, &format!("port {port} needs"))?;
            ports.insert(port, columns);
        }
        Ok(if ports.is_empty() { Self::Bare } else { Self::PerPort(ports) })
    }
}
