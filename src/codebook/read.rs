//! The rows of a codebook table as beams.

use indexmap::{IndexMap, IndexSet};

use super::beam::{Beam, MOST_BEAMS, Weight, too_many_beams};
use crate::finding::Finding;
use crate::index::{BandIndex, ModuleIndex, TypedIndex};
use crate::names::{Kind, key, name_key};
use crate::problem::{Problems, Result, quoted};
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

pub(crate) const COLUMNS: &[Column] = &[
    Column::BAND.or_else("the band that the project states, or its only one"),
    Column::MODULE.or_else("the module that the project states, or its only one"),
    Column::BEAM,
    Column::PAIRED.or_else("no partner"),
    ANT_TYPE,
    GROUP,
    FEEDS,
    Column::optional("ports", &["port", "antfeed"]),
    Column::optional("relative_power", &[]),
    Column::optional("amplitude", &[]),
    Column::optional("phase_deg", &["phase"]),
];

/// Our choice: beyond this a value is no ratio to full power.
const MOST_RELATIVE_POWER: f64 = 1e6;

const RENORMALIZED: &str = "Prad_Renorm";

pub(crate) fn other_use(heading: &Heading) -> Option<Use> {
    Use::harmless_among(heading, &[RENORMALIZED], "not applied, which has a warning of its own")
}

/// For other tables, which may repeat what the codebook says of a beam.
pub(crate) fn describes_a_beam(heading: &Heading) -> Option<Use> {
    let is_repeated = [ANT_TYPE, GROUP, FEEDS].iter().any(|column| column.is_spelt(&heading.text));
    (is_repeated || key(&heading.text) == "antenna").then_some(Use::Harmless("the codebook decides this"))
}

/// The project's names, and the band and module that it states for one file.
pub(crate) struct Scope<'a> {
    pub bands: &'a [&'a str],
    pub modules: &'a [&'a str],
    pub band: Option<BandIndex>,
    pub module: Option<ModuleIndex>,
}

pub(crate) fn beams(sheet: &Sheet, scope: &Scope, findings: &mut Vec<Finding>, problems: &mut Problems) -> Vec<Beam> {
    if sheet.has_heading(RENORMALIZED) {
        let message = "Prad_Renorm is not applied: limits refer to the incident power per port. \
            Remove the column once you have checked that.";
        findings.push(Finding::warning("column-not-applied", &sheet.name, message));
    }
    if problems.keep(check_header(sheet, scope)).is_none() {
        return Vec::new();
    }
    findings.extend(merged_modules(sheet, scope));
    sheet.rows().filter_map(|row| problems.keep(beam(row, scope))).collect()
}

/// The module that the project states stands for any name in the file, so it would stand for two as well.
fn merged_modules(sheet: &Sheet, scope: &Scope) -> Option<Finding> {
    let stated = scope.modules[scope.module?.position()];
    let mut names_by_band = IndexMap::<Option<String>, IndexMap<String, &str>>::new();
    for row in sheet.rows() {
        let name = row.text("module")?;
        let known = Kind::Module.position(name, scope.modules.iter().copied()).map(|index| scope.modules[index]);
        let band = row.text("band").map(|band| Kind::Band.essence(band));
        names_by_band.entry(band).or_default().insert(name_key(known.unwrap_or(name)), name);
    }
    let names: IndexSet<String> =
        names_by_band.values().find(|names| names.len() > 1)?.values().map(|name| quoted(name)).collect();
    let message = format!(
        "The file names the modules {}, and all were read as {stated}. Give each module its own file or its own name.",
        Vec::from_iter(names).join(", ")
    );
    Some(Finding::warning("modules-merged", &sheet.name, message))
}

fn check_header(sheet: &Sheet, scope: &Scope) -> Result<()> {
    if sheet.rows().len() > MOST_BEAMS * scope.bands.len().max(1) {
        return Err(too_many_beams().in_file(&sheet.name));
    }
    need_member(sheet, "band", scope.band.is_some() || scope.bands.len() == 1)?;
    need_member(sheet, "module", scope.module.is_some() || scope.modules.len() == 1)?;
    // Only in Ansys 5G Wizard codebooks is it known that "Amplitude" holds power.
    if sheet.has("amplitude") && (sheet.has("relative_power") || !sheet.has_heading("Ant_Feed")) {
        return Err(sheet.problem(
            "the column amplitude could hold voltage or power",
            "give the power, in one column named relative_power",
        ));
    }
    Ok(())
}

fn need_member(sheet: &Sheet, column: &str, is_known_otherwise: bool) -> Result<()> {
    if sheet.has(column) || is_known_otherwise {
        return Ok(());
    }
    let remedy =
        format!("add the column, or state it in the project: codebook = [{{ path = \"...\", {column} = \"...\" }}]");
    Err(sheet.problem(format!("the column {column} is missing, and the project has several"), remedy))
}

/// The row's band or module.
fn member<I: TypedIndex>(row: Row, kind: Kind, column: &str, names: &[&str], stated: Option<I>) -> Result<I> {
    if !row.sheet.has(column) {
        // Without a stated one, `check_header` has made sure that there is only one.
        return Ok(stated.unwrap_or(I::new(0)));
    }
    let text = row.name(column)?;
    match (kind.find(text, names.iter().copied()).map(I::new), stated) {
        (Ok(found), Some(stated)) if found != stated => Err(row.problem(
            format!("the {column} is {text}, but the project states {} for this file", names[stated.position()]),
            "correct one of them",
        )),
        // Ansys 5G Wizard names modules as the solver's model does.
        (Err(_), Some(stated)) if kind == Kind::Module => Ok(stated),
        (found, _) => found.map_err(|problem| row.locate(problem)),
    }
}

fn beam(row: Row, scope: &Scope) -> Result<Beam> {
    if row.continues("beam_id") {
        return Err(row.missing("beam_id"));
    }
    let weights = weights(row)?;
    let feeds = feeds(row, &weights)?;
    Ok(Beam {
        band: member(row, Kind::Band, "band", scope.bands, scope.band)?,
        module: member(row, Kind::Module, "module", scope.modules, scope.module)?,
        id: row.need("beam_id", row.whole("beam_id")?)?,
        ant_type: row.text("ant_type").map_or_else(String::new, str::to_lowercase),
        group: row.text("group").map_or_else(String::new, group),
        paired_with: row.partner()?,
        is_pairing_stated: row.sheet.has("paired_with"),
        feeds,
        weights,
        file: row.sheet.name.clone(),
        line: row.line(),
    })
}

fn feeds(row: Row, weights: &[Weight]) -> Result<Option<u32>> {
    let listed = weights.len() as u32;
    match row.whole("feeds")? {
        None if listed == 0 => Ok(None),
        None => Ok(Some(listed)),
        Some(feeds) if feeds > 0 && (listed == 0 || listed == feeds) => Ok(Some(feeds)),
        Some(feeds) => {
            Err(row.problem(format!("feeds is {feeds}, but the beam lists {listed} ports"), "make them agree"))
        }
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

fn weights(row: Row) -> Result<Vec<Weight>> {
    let ports: Vec<&str> = row.list("ports").into_iter().map(port_name).collect();
    let powers = row.numbers(if row.sheet.has("amplitude") { "amplitude" } else { "relative_power" })?;
    let phases = row.numbers("phase_deg")?;
    if ports.len() != powers.len() || ports.len() != phases.len() {
        let cause = format!(
            "the weights do not match the ports: {} ports, {} relative_power, {} phase_deg",
            ports.len(),
            powers.len(),
            phases.len()
        );
        return Err(row.problem(cause, "give one relative_power and one phase_deg per port, separated by ;"));
    }
    let mut weights = Vec::new();
    for (index, port) in ports.iter().enumerate() {
        if port.is_empty() || ports[..index].contains(port) {
            return Err(row.problem(format!("port \"{port}\" is empty or listed twice"), "list each port once"));
        }
        weights.push(Weight { port: (*port).to_owned(), relative_power: powers[index], phase_deg: phases[index] });
    }
    let is_out_of_range = powers.iter().any(|power| !(0.0..=MOST_RELATIVE_POWER).contains(power));
    let is_switched_off = !powers.is_empty() && powers.iter().all(|&power| power == 0.0);
    if is_out_of_range || is_switched_off {
        let cause = "relative_power is negative, huge, or zero on every port";
        return Err(row.problem(cause, "give linear powers, with 1 for full power"));
    }
    Ok(weights)
}

/// A spreadsheet may have turned port 2 into 2.0.
fn port_name(text: &str) -> &str {
    text.strip_suffix(".0").filter(|whole| whole.parse::<u32>().is_ok()).unwrap_or(text)
}
