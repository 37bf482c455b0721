//! The rows of a codebook table as beams.

use super::beam::{Beam, MOST_BEAMS, too_many_beams};
use super::layout::{AMPLITUDE, Layout, PHASE, PHASE_RAD, PORTS, POWER, POWER_DB, read_as};
use super::listing::{PairRow, merged, settle};
use super::scale::{Amplitude, Stated};
use super::scope::Scope;
use super::weights::weights;
use crate::finding::Finding;
use crate::names::key;
use crate::problem::{Problems, Result};
use crate::table::{Column, Heading, Row, Sheet, Use};

const ANT_TYPE: Column = Column::optional("ant_type", &["antennatype", "type"]).key().or_else("one type per module");
const GROUP: Column = Column::optional(
    "group",
    &["antgroup", "antennagroup", "antgroupantpolarization", "polarization", "polarisation", "pol"],
)
.key()
.or_else("the two beams of a pair differ in polarization");
const FEEDS: Column = Column::optional(
    "feeds",
    &["ofantfeed", "ofantfeeds", "offeed", "offeeds", "nooffeed", "nooffeeds", "numberoffeeds", "numoffeed", "feedno"],
);

/// In an index, the file that holds a beam's weights.
const SOURCES: Column = Column::optional("sources_file", &["pdcharcodebookname"]);

pub(crate) const COLUMNS: &[Column] = &[
    Column::BAND.or_else("the band that the project states, or its only one"),
    Column::MODULE.or_else("the module that the project states, or its only one"),
    Column::BEAM,
    Column::PAIRED.or_else("no partner"),
    ANT_TYPE,
    GROUP,
    FEEDS,
    PORTS,
    POWER,
    POWER_DB,
    AMPLITUDE,
    PHASE,
    PHASE_RAD,
    SOURCES,
];

/// Our choice, for a table with a row per port.
const MOST_ROWS_PER_BEAM: usize = 64;

const RENORMALIZED: &str = "Prad_Renorm";
const NOT_RENORMALIZED: &str = "Prad_Renorm is not applied: limits refer to the incident power per port. \
    Remove the column once you have checked that.";
const WATTS_OR_VOLTS: &str = "Amplitude is in watts in a modal design and in volts in a terminal one, and was read as \
    watts. State amplitude = \"watts\" or \"volts\" beside `codebook`.";

const PAIR_ROWS: &str = "Rows such as 0+128 only name a pair. Its weights are those of its two beams, at every phase.";

pub(crate) fn other_use(sheet: &Sheet, heading: &Heading) -> Option<Use> {
    if let Some(meaning) = read_as(sheet, heading) {
        return Some(Use::Read(meaning.into()));
    }
    Use::harmless_among(heading, &[RENORMALIZED], "not applied, which has a warning of its own")
}

/// For other tables, which may repeat what the codebook says of a beam.
pub(crate) fn describes_a_beam(heading: &Heading) -> Option<Use> {
    let is_repeated = [ANT_TYPE, GROUP, FEEDS].iter().any(|column| column.is_spelt(&heading.text));
    (is_repeated || key(&heading.text) == "antenna").then_some(Use::Harmless("the codebook decides this"))
}

/// What one table lists.
#[derive(Default)]
pub(crate) struct Listed {
    pub beams: Vec<Beam>,
    /// Beams that still lack their weights, each with the file that has them.
    pub indexed: Vec<(Beam, String)>,
    pub pairs: Vec<PairRow>,
    pub findings: Vec<Finding>,
    /// Of the rows that were left out. The others still serve to check the rest of the project.
    pub problems: Problems,
}

pub(crate) fn listed(sheet: &Sheet, scope: &Scope, stated: Stated) -> Result<Listed> {
    let is_row_per_port = has_a_row_per_port(sheet);
    let rows_per_beam = if is_row_per_port { MOST_ROWS_PER_BEAM } else { 1 };
    if sheet.rows().len() > rows_per_beam * MOST_BEAMS * scope.bands.len().max(1) {
        return Err(too_many_beams().in_file(&sheet.name));
    }
    let layout = Layout::of(sheet)?;
    if sheet.has(SOURCES.name) && !matches!(layout, Layout::Bare) {
        return Err(sheet.problem("there are both weights and files of sources", "keep one of them"));
    }
    // Only of Ansys 5G Wizard codebooks is it known that "Amplitude" mostly holds power.
    let assumes_watts = stated.amplitude.is_none() && sheet.has(AMPLITUDE.name) && sheet.has_heading("Ant_Feed");
    let stated = if assumes_watts { Stated { amplitude: Some(Amplitude::Watts), ..stated } } else { stated };

    let reader = Reader { scope, layout, stated, is_row_per_port };
    let mut listed = Listed::default();
    let mut problems = Problems::default();
    problems.keep(sheet.each(|row| reader.add(row, &mut listed)));
    if is_row_per_port {
        listed.beams = merged(listed.beams, &mut problems);
    }
    let has_idle_ports = is_row_per_port || matches!(reader.layout, Layout::PerPort(_));
    listed.beams.retain_mut(|beam| problems.keep(settle(beam, has_idle_ports)).is_some());
    listed.findings = doubts(sheet, scope, &listed.beams, assumes_watts);
    if !listed.pairs.is_empty() {
        listed.findings.push(Finding::note("pair-rows", &sheet.name, PAIR_ROWS));
    }
    Ok(Listed { problems, ..listed })
}

fn doubts(sheet: &Sheet, scope: &Scope, beams: &[Beam], assumes_watts: bool) -> Vec<Finding> {
    let mut findings = Vec::new();
    if sheet.has_heading(RENORMALIZED) {
        findings.push(Finding::warning("column-not-applied", &sheet.name, NOT_RENORMALIZED));
    }
    // 0 and 1 are the same in either unit.
    let mut weights = beams.iter().flat_map(|beam| &beam.weights);
    if assumes_watts && weights.any(|weight| ![0.0, 1.0].contains(&weight.relative_power)) {
        findings.push(Finding::warning("amplitude-unit", &sheet.name, WATTS_OR_VOLTS));
    }
    findings.extend(scope.merged_modules(sheet));
    findings
}

/// Under the plural `ports`, an ID that stands twice is a slip. One that is left empty goes on from the row above.
fn has_a_row_per_port(sheet: &Sheet) -> bool {
    let is_one_port = |row: Row| row.text(PORTS.name).is_none_or(|ports| !ports.contains([';', ',']));
    let may_repeat = !sheet.has_heading(PORTS.name) || sheet.rows().any(|row| row.continues("beam_id"));
    sheet.has(PORTS.name) && may_repeat && sheet.rows().all(is_one_port)
}

struct Reader<'a> {
    scope: &'a Scope<'a>,
    layout: Layout,
    stated: Stated,
    is_row_per_port: bool,
}

impl Reader<'_> {
    fn add(&self, row: Row, listed: &mut Listed) -> Result<()> {
        if row.continues("beam_id") && !self.is_row_per_port {
            return Err(row.missing("beam_id"));
        }
        let band = self.scope.band_of(row)?;
        if let Some(ids) = row.written_pair() {
            listed.pairs.push(PairRow { band, ids, file: row.sheet.name.clone(), line: row.line() });
            return Ok(());
        }
        let module = self.scope.module_of(row, row.text(SOURCES.name))?;
        let beam = Beam {
            ant_type: row.text("ant_type").map_or_else(String::new, str::to_lowercase),
            group: row.text("group").map_or_else(String::new, group),
            paired_with: row.partner()?,
            is_pairing_stated: row.sheet.has("paired_with"),
            feeds: row.whole("feeds")?,
            weights: weights(row, &self.layout, self.stated)?,
            ..Beam::bare(band, module, row.beam_id()?, row.sheet.name.clone(), row.line())
        };
        if row.sheet.has(SOURCES.name) {
            listed.indexed.push((beam, row.name(SOURCES.name)?.to_owned()));
        } else {
            listed.beams.push(beam);
        }
        Ok(())
    }
}

/// `AG0(V)` and `ag 0` are `AG0`.
fn group(text: &str) -> String {
    if let Some(rest) = key(text).strip_prefix("ag") {
        let number: String = rest.chars().take_while(char::is_ascii_digit).collect();
        if !number.is_empty() {
            return format!("AG{number}");
        }
    }
    text.to_uppercase()
}
