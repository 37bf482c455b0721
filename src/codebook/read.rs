//! The rows of a codebook table as beams.

use indexmap::{IndexMap, IndexSet};

use super::{Beam, MOST_BEAMS, Weight, too_many_beams};
use crate::finding::Finding;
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
    pub band: Option<usize>,
    pub module: Option<usize>,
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
    let stated = scope.modules[scope.module?];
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
    for (column, stated, names) in [("band", scope.band, scope.bands), ("module", scope.module, scope.modules)] {
        if !sheet.has(column) && stated.is_none() && names.len() != 1 {
            let remedy = format!(
                "add the column, or state it in the project: codebook = [{{ path = \"...\", {column} = \"...\" }}]"
            );
            return Err(sheet.problem(format!("the column {column} is missing, and the project has several"), remedy));
        }
    }
    // Only in Ansys 5G Wizard codebooks is it known that "Amplitude" holds power.
    if sheet.has("amplitude") && (sheet.has("relative_power") || !sheet.has_heading("Ant_Feed")) {
        return Err(sheet.problem(
            "the column amplitude could hold voltage or power",
            "give the power, in one column named relative_power",
        ));
    }
    Ok(())
}

fn member(row: Row, kind: Kind, column: &str, names: &[&str], stated: Option<usize>) -> Result<usize> {
    if !row.sheet.has(column) {
        return Ok(stated.unwrap_or(0));
    }
    let text = row.name(column)?;
    match (kind.find(text, names.iter().copied()), stated) {
        (Ok(found), Some(stated)) if found != stated => Err(row.problem(
            format!("the {column} is {text}, but the project states {} for this file", names[stated]),
            "correct one of them",
        )),
        // Ansys 5G Wizard names modules as the solver's model does.
        (Err(_), Some(stated)) if kind == Kind::Module => Ok(stated),
        (found, _) => found.map_err(|problem| row.locate(problem)),
    }
}

fn beam(row: Row, scope: &Scope) -> Result<Beam> {
    if row.continues("beam_id") {
        row.need("beam_id", None::<u32>)?;
    }
    let weights = weights(row)?;
    let feeds = row.whole("feeds")?;
    if let Some(feeds) = feeds.filter(|&feeds| feeds == 0 || !weights.is_empty() && feeds as usize != weights.len()) {
        return Err(
            row.problem(format!("feeds is {feeds}, but the beam lists {} ports", weights.len()), "make them agree")
        );
    }
    Ok(Beam {
        band: member(row, Kind::Band, "band", scope.bands, scope.band)?,
        module: member(row, Kind::Module, "module", scope.modules, scope.module)?,
        id: row.need("beam_id", row.whole("beam_id")?)?,
        ant_type: row.text("ant_type").unwrap_or_default().to_lowercase(),
        group: row.text("group").map(group).unwrap_or_default(),
        paired_with: row.partner()?,
        is_pairing_stated: row.sheet.has("paired_with"),
        feeds: feeds.or((!weights.is_empty()).then_some(weights.len() as u32)),
        weights,
        file: row.sheet.name.clone(),
        line: row.line(),
    })
}

/// `AG0(V)` and `ag 0` are `AG0`.
fn group(text: &str) -> String {
    let number: String =
        key(text).strip_prefix("ag").unwrap_or_default().chars().take_while(char::is_ascii_digit).collect();
    if number.is_empty() { text.to_uppercase() } else { format!("AG{number}") }
}

fn weights(row: Row) -> Result<Vec<Weight>> {
    let ports = row.list("ports");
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
    // A spreadsheet may have turned port 2 into 2.0.
    let ports: Vec<&str> = ports
        .iter()
        .map(|port| port.strip_suffix(".0").filter(|whole| whole.parse::<u32>().is_ok()).unwrap_or(port))
        .collect();
    if let Some(index) =
        (0..ports.len()).find(|&index| ports[index].is_empty() || ports[..index].contains(&ports[index]))
    {
        return Err(row.problem(format!("port \"{}\" is empty or listed twice", ports[index]), "list each port once"));
    }
    if powers.iter().any(|power| !(0.0..=1e6).contains(power))
        || !powers.is_empty() && powers.iter().all(|&power| power == 0.0)
    {
        return Err(row.problem(
            "relative_power is negative, huge, or zero on every port",
            "give linear powers, with 1 for full power",
        ));
    }
    let each = ports.into_iter().zip(powers).zip(phases);
    Ok(each
        .map(|((port, relative_power), phase_deg)| Weight { port: port.to_owned(), relative_power, phase_deg })
        .collect())
}
