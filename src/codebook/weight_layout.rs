//! Finds the columns of a codebook that hold the weights.

use indexmap::IndexMap;

use super::weight_headings::{WeightHeading, WeightPart, parse_heading};
use super::weight_units::{MagnitudeUnit, PhaseUnit};
use crate::problem::{Result, quoted};
use crate::table::{Column, Heading, Sheet};

pub(super) const PORTS: Column = Column::optional("ports", &["port", "antfeed", "portname", "portid", "portno"]);
pub(super) const POWER: Column = Column::optional("relative_power", &[]).or_per_port();
pub(super) const POWER_DB: Column =
    Column::optional("relative_power_db", &["amplitudedb", "magnitudedb"]).or_per_port();
pub(super) const AMPLITUDE: Column = Column::optional("amplitude", &["magnitude"]).or_per_port();
pub(super) const PHASE: Column = Column::optional("phase_deg", &["phase"]).or_per_port();
pub(super) const PHASE_RAD: Column = Column::optional("phase_rad", &[]).or_per_port();

/// The positions and units of a column of magnitudes and of its column of phases.
#[derive(Clone, Copy)]
pub(super) struct WeightColumns {
    pub magnitude: usize,
    pub magnitude_unit: MagnitudeUnit,
    pub phase: usize,
    pub phase_unit: PhaseUnit,
}

/// How a table arranges its weights.
pub(super) enum WeightLayout {
    NoWeights,
    /// The column `ports` names one or several ports in each row, and these two columns list their values.
    PortList(WeightColumns),
    /// Each port has two columns. The key is the port's name.
    ColumnsPerPort(IndexMap<String, WeightColumns>),
}

/// Returns the meaning of a heading, or `None` if its column is not read as weights.
fn weight_heading(sheet: &Sheet, heading: &Heading) -> Option<WeightHeading> {
    let part = match heading.column {
        Some("relative_power") => WeightPart::Magnitude(MagnitudeUnit::Power),
        Some("relative_power_db") => WeightPart::Magnitude(MagnitudeUnit::Decibels),
        Some("amplitude") => WeightPart::Magnitude(MagnitudeUnit::Unspecified),
        Some("phase_rad") => WeightPart::Phase(PhaseUnit::Radians),
        // This column also matches the heading `Phase`, which has no unit.
        Some("phase_deg") => parse_heading(heading).map_or(WeightPart::Phase(PhaseUnit::Degrees), |parsed| parsed.part),
        Some(_) => return None,
        None => return parse_heading(heading).filter(|parsed| heading.is_unknown() && is_substitute(sheet, parsed)),
    };
    Some(WeightHeading { part, port: None })
}

/// Returns whether a nonstandard heading takes the place of a standard column that the table lacks.
/// Next to `relative_power`, for example, `Gain (dB)` is the gain of the beam and not a weight.
fn is_substitute(sheet: &Sheet, heading: &WeightHeading) -> bool {
    let standard_columns: &[Column] = match heading.part {
        WeightPart::Magnitude(_) => &[POWER, POWER_DB, AMPLITUDE],
        WeightPart::Phase(_) => &[PHASE, PHASE_RAD],
    };
    let fits_the_layout = sheet.has(PORTS.name) == heading.port.is_none();
    fits_the_layout && !standard_columns.iter().any(|column| sheet.has(column.name))
}

/// Describes for the user how a nonstandard heading is read.
pub(super) fn describe_heading(sheet: &Sheet, heading: &Heading) -> Option<String> {
    let WeightHeading { part, port } = weight_heading(sheet, heading)?;
    let description = match part {
        WeightPart::Magnitude(MagnitudeUnit::Power) => "relative power",
        WeightPart::Magnitude(MagnitudeUnit::Voltage) => "relative voltage",
        WeightPart::Magnitude(MagnitudeUnit::Decibels) => "relative power in dB",
        WeightPart::Magnitude(MagnitudeUnit::Attenuation) => "attenuation in dB",
        WeightPart::Magnitude(MagnitudeUnit::Unspecified) => "amplitude",
        WeightPart::Phase(PhaseUnit::Degrees) => "phase in degrees",
        WeightPart::Phase(PhaseUnit::Radians) => "phase in radians",
        WeightPart::Phase(PhaseUnit::Code) => "phase shifter's code",
        WeightPart::Phase(PhaseUnit::Unspecified) => "phase",
    };
    Some(port.map_or_else(|| description.to_owned(), |port| format!("{description} of port {port}")))
}

/// The positions and units of all columns whose headings fit one port, or fit the list of ports.
#[derive(Default)]
struct CandidateColumns {
    magnitudes: Vec<(usize, MagnitudeUnit)>,
    phases: Vec<(usize, PhaseUnit)>,
}

impl CandidateColumns {
    fn positions(&self) -> impl Iterator<Item = usize> {
        let magnitudes = self.magnitudes.iter().map(|&(position, _)| position);
        magnitudes.chain(self.phases.iter().map(|&(position, _)| position))
    }

    /// Fails unless there is exactly one column of each kind. The message starts with `subject`.
    fn exactly_one_each(&self, sheet: &Sheet, subject: &str) -> Result<WeightColumns> {
        if let (&[(magnitude, magnitude_unit)], &[(phase, phase_unit)]) = (&self.magnitudes[..], &self.phases[..]) {
            return Ok(WeightColumns { magnitude, magnitude_unit, phase, phase_unit });
        }
        let headings: Vec<String> = self.positions().map(|position| quoted(&sheet.headings[position].text)).collect();
        let found = if headings.is_empty() { "neither".to_owned() } else { headings.join(", ") };
        let cause = format!("{subject} one column of powers and one of phases; the header has {found}");
        Err(sheet.problem(cause, "head them relative_power or gain (dB), and phase_deg or phase_rad"))
    }
}

impl WeightLayout {
    pub fn of(sheet: &Sheet) -> Result<Self> {
        let mut for_all_ports = CandidateColumns::default();
        let mut per_port = IndexMap::<String, CandidateColumns>::new();
        for (position, heading) in sheet.headings.iter().enumerate() {
            let Some(WeightHeading { part, port }) = weight_heading(sheet, heading) else { continue };
            let candidates = port.map_or(&mut for_all_ports, |port| per_port.entry(port).or_default());
            match part {
                WeightPart::Magnitude(unit) => candidates.magnitudes.push((position, unit)),
                WeightPart::Phase(unit) => candidates.phases.push((position, unit)),
            }
        }
        if sheet.rows().any(|row| row.text(PORTS.name).is_some()) {
            return Ok(Self::PortList(for_all_ports.exactly_one_each(sheet, "the ports need")?));
        }
        if for_all_ports.positions().any(|position| sheet.rows().any(|row| row.text_at(position).is_some())) {
            return Err(sheet.problem("there are weights, but no ports", "add the column ports"));
        }
        let mut ports = IndexMap::new();
        for (port, candidates) in per_port {
            let columns = candidates.exactly_one_each(sheet, &format!("port {port} needs"))?;
            ports.insert(port, columns);
        }
        Ok(if ports.is_empty() { Self::NoWeights } else { Self::ColumnsPerPort(ports) })
    }
}
