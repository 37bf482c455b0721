//! Reads the rows of a codebook table as beams.

use super::assemble::{PairRow, finish_weights, merge_port_rows};
use super::beam::{Beam, MAX_BEAMS_PER_BAND, too_many_beams};
use super::scope::CodebookScope;
use super::weight_cells::weights_in_row;
use super::weight_layout::{AMPLITUDE, PHASE, PHASE_RAD, PORTS, POWER, POWER_DB, WeightLayout, describe_heading};
use super::weight_units::{AmplitudeUnit, WeightUnits};
use crate::finding::{Finding, about_codebooks as kinds};
use crate::names::key;
use crate::problem::{Problems, Result};
use crate::table::{Column, ColumnUse, Heading, Row, Sheet};

const ANT_TYPE: Column = Column::optional("ant_type", &["antennatype", "type"]).key().or_else("one type per module");
const GROUP: Column =
    Column::optional("group", GROUP_ALIASES).key().or_else("the two beams of a pair differ in polarization");
const GROUP_ALIASES: &[&str] =
    &["antgroup", "antennagroup", "antgroupantpolarization", "polarization", "polarisation", "pol"];
const FEEDS: Column = Column::optional("feeds", FEEDS_ALIASES);
const FEEDS_ALIASES: &[&str] =
    &["ofantfeed", "ofantfeeds", "offeed", "offeeds", "nooffeed", "nooffeeds", "numberoffeeds", "numoffeed", "feedno"];

/// A table with this column is an index: instead of weights, each row names the file that holds them.
const SOURCES_FILE: Column = Column::optional("sources_file", &["pdcharcodebookname"]);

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
    SOURCES_FILE,
];

/// This cap applies to a table with a row per port, and is pdchar's choice.
const MAX_ROWS_PER_BEAM: usize = 64;

const RENORMALIZED: &str = "Prad_Renorm";
const NOT_RENORMALIZED: &str = "Prad_Renorm is not applied: limits refer to the incident power per port.";
const WATTS_OR_VOLTS: &str =
    "Amplitude is in watts in a modal design and in volts in a terminal one, and was read as watts.";
const PAIR_ROWS: &str = "Rows such as 0+128 only name a pair. Its weights are those of its two beams, at every phase.";

/// Tells how a codebook uses a column that is not among the standard ones.
pub(crate) fn other_use(sheet: &Sheet, heading: &Heading) -> Option<ColumnUse> {
    if let Some(description) = describe_heading(sheet, heading) {
        return Some(ColumnUse::Read(description.into()));
    }
    ColumnUse::harmless_among(heading, &[RENORMALIZED], "not applied, which has a warning of its own")
}

/// Marks a column of another table as harmless if it only repeats a beam's attribute from the codebook.
pub(crate) fn describes_a_beam(heading: &Heading) -> Option<ColumnUse> {
    let is_repeated = [ANT_TYPE, GROUP, FEEDS].iter().any(|column| column.is_spelt(&heading.text));
    (is_repeated || key(&heading.text) == "antenna").then_some(ColumnUse::Harmless("the codebook decides this"))
}

/// The contents of one codebook table.
#[derive(Default)]
pub(crate) struct CodebookRows {
    pub beams: Vec<Beam>,
    /// The beams of an index, which still lack their weights, each with the name of the file that holds them.
    pub indexed: Vec<(Beam, String)>,
    pub pairs: Vec<PairRow>,
    pub findings: Vec<Finding>,
    /// The problems of the rows that were left out. The other rows still serve to check the rest of the project.
    pub problems: Problems,
}

/// Reads a codebook table. It fails as a whole only if it is too long or its header cannot be used.
pub(crate) fn read_codebook_rows(sheet: &Sheet, scope: &CodebookScope, settings: WeightUnits) -> Result<CodebookRows> {
    let is_row_per_port = has_a_row_per_port(sheet);
    let rows_per_beam = if is_row_per_port { MAX_ROWS_PER_BEAM } else { 1 };
    if sheet.rows().len() > rows_per_beam * MAX_BEAMS_PER_BAND * scope.bands.len().max(1) {
        return Err(too_many_beams().in_file(&sheet.name));
    }
    let layout = WeightLayout::of(sheet)?;
    if sheet.has(SOURCES_FILE.name) && !matches!(layout, WeightLayout::NoWeights) {
        return Err(sheet.problem("there are both weights and files of sources", "keep one of them"));
    }
    // Only in the codebooks of Ansys 5G Wizard is "Amplitude" known to hold power in most cases.
    let assumes_watts = settings.amplitude.is_none() && sheet.has(AMPLITUDE.name) && sheet.has_heading("Ant_Feed");
    let settings =
        if assumes_watts { WeightUnits { amplitude: Some(AmplitudeUnit::Watts), ..settings } } else { settings };

    let reader = CodebookRowReader { scope, layout, settings, is_row_per_port };
    let mut rows = CodebookRows::default();
    let outcome = sheet.each(|row| reader.add(row, &mut rows));
    rows.problems.keep(outcome);
    if is_row_per_port {
        rows.beams = merge_port_rows(rows.beams, &mut rows.problems);
    }
    let lists_idle_ports = is_row_per_port || matches!(reader.layout, WeightLayout::ColumnsPerPort(_));
    rows.beams.retain_mut(|beam| rows.problems.keep(finish_weights(beam, lists_idle_ports)).is_some());
    rows.findings = findings(sheet, scope, &rows, assumes_watts);
    Ok(rows)
}

fn findings(sheet: &Sheet, scope: &CodebookScope, rows: &CodebookRows, assumes_watts: bool) -> Vec<Finding> {
    // The values 0 and 1 mean the same in watts and in volts.
    let mut weights = rows.beams.iter().flat_map(|beam| &beam.weights);
    let unit_matters = weights.any(|weight| ![0.0, 1.0].contains(&weight.relative_power));
    let findings = [
        sheet.has_heading(RENORMALIZED).then(|| kinds::COLUMN_NOT_APPLIED.at(&sheet.name, NOT_RENORMALIZED)),
        (assumes_watts && unit_matters).then(|| kinds::AMPLITUDE_UNIT.at(&sheet.name, WATTS_OR_VOLTS)),
        scope.check_merged_modules(sheet),
        (!rows.pairs.is_empty()).then(|| kinds::PAIR_ROWS.at(&sheet.name, PAIR_ROWS)),
    ];
    findings.into_iter().flatten().collect()
}

/// Returns whether a beam may take several rows, one per port. Under the plural heading `ports`, a repeated beam ID is
/// taken for a mistake, unless some row continues the one above by leaving its ID empty.
fn has_a_row_per_port(sheet: &Sheet) -> bool {
    let is_one_port = |row: Row| row.text(PORTS.name).is_none_or(|ports| !ports.contains([';', ',']));
    let may_repeat = !sheet.has_heading(PORTS.name) || sheet.rows().any(|row| row.continues("beam_id"));
    sheet.has(PORTS.name) && may_repeat && sheet.rows().all(is_one_port)
}

struct CodebookRowReader<'a> {
    scope: &'a CodebookScope<'a>,
    layout: WeightLayout,
    settings: WeightUnits,
    is_row_per_port: bool,
}

impl CodebookRowReader<'_> {
    fn add(&self, row: Row, rows: &mut CodebookRows) -> Result<()> {
        if row.continues("beam_id") && !self.is_row_per_port {
            return Err(row.missing("beam_id"));
        }
        let band = self.scope.band_of(row)?;
        if let Some(ids) = row.written_pair() {
            rows.pairs.push(PairRow { band, ids, file: row.sheet.name.clone(), line: row.line() });
            return Ok(());
        }
        let module = self.scope.module_of(row, row.text(SOURCES_FILE.name))?;
        let beam = Beam {
            ant_type: row.text("ant_type").map_or_else(String::new, str::to_lowercase),
            group: row.text("group").map_or_else(String::new, normalized_group),
            paired_with: row.partner()?,
            is_pairing_stated: row.sheet.has("paired_with"),
            feeds: row.integer("feeds")?,
            weights: weights_in_row(row, &self.layout, self.settings)?,
            ..Beam::bare(band, module, row.beam_id()?, row.sheet.name.clone(), row.line())
        };
        if row.sheet.has(SOURCES_FILE.name) {
            rows.indexed.push((beam, row.name(SOURCES_FILE.name)?.to_owned()));
        } else {
            rows.beams.push(beam);
        }
        Ok(())
    }
}

/// Returns the standard spelling of a group: `AG0(V)` and `ag 0` become `AG0`, and other names become uppercase.
fn normalized_group(text: &str) -> String {
    let key = key(text);
    let number: String = key.strip_prefix("ag").unwrap_or("").chars().take_while(char::is_ascii_digit).collect();
    if number.is_empty() { text.to_uppercase() } else { format!("AG{number}") }
}
