//! Reads results back: a result folder, or anyone's table of limits.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::codebook::describes_a_beam;
use crate::finding::Finding;
use crate::limits::BeamLimit;
use crate::pipeline::MANIFEST;
use crate::problem::{Problem, Problems, Result};
use crate::table::{Column, Heading, OWN_OUTPUT, Origin, Row, Sheet, Use, Vocabulary, read_file};
use crate::units::Dbm;

const LIMIT_COLUMNS: &[Column] = &[
    Column::BAND.or_else("the band in the caption"),
    Column::MODULE.or_absent(),
    Column::BEAM,
    Column::PAIRED,
    Column::required("input_power_limit_dbm", &["inputpowerlimit", "limitdbm", "powerlimitdbm"]),
];

/// The other columns of `limits.csv`, `envelope.csv` and the table of `pdchar pairs`.
const STEPS_TO_A_LIMIT: &[&str] = &[
    "unrounded_dbm",
    "scaling_factor",
    "pd_w_m2",
    "worst_channel",
    "worst_surface",
    "worst_phase_deg",
    "correction_db",
    "provisional",
    "area_cm2",
    "design_target_w_m2",
    "sim_power_dbm",
    "delta_min_group",
    "x_mm",
    "y_mm",
    "z_mm",
    "turn_deg",
    "at_edge",
    "variant",
    "variants",
    "in_codebook",
];

fn other_use(heading: &Heading) -> Option<Use> {
    describes_a_beam(heading).or_else(|| Use::harmless_among(heading, STEPS_TO_A_LIMIT, OWN_OUTPUT))
}

/// A table of limits, with each beam and pair once.
pub(crate) struct Listed {
    pub limits: Vec<BeamLimit>,
    /// Notes on reading it.
    pub findings: Vec<Finding>,
}

/// Reads a result folder, a folder with an envelope, or a table.
pub(crate) fn read_limits(path: &Path) -> Result<Listed, Problems> {
    // Without a project, a caption can name only a band, by its number.
    let sheets = Sheet::read_all(&Origin::new(table_of_limits(path)), LIMIT_COLUMNS, Some(&Vocabulary::default()))?;
    let mut listed = Listed { limits: Vec::new(), findings: Vec::new() };
    let mut seen = HashMap::new();
    for sheet in &sheets {
        sheet.each(|row| {
            let limit = beam_limit(row)?;
            match seen.insert(limit.key(), (limit.input_power_limit, row.line())) {
                None => listed.limits.push(limit),
                Some((earlier, _)) if earlier == limit.input_power_limit => {}
                Some((_, line)) => {
                    let cause = format!("this beam has another limit on line {line}");
                    return Err(row.problem(cause, "keep one row per beam and per pair"));
                }
            }
            Ok(())
        })?;
        for finding in sheet.findings.iter().cloned().chain(sheet.unread(LIMIT_COLUMNS, &other_use)?) {
            if !listed.findings.contains(&finding) {
                listed.findings.push(finding);
            }
        }
    }
    Ok(listed)
}

fn table_of_limits(path: &Path) -> PathBuf {
    if !path.is_dir() {
        return path.to_owned();
    }
    let envelope = path.join("envelope.csv");
    if envelope.exists() { envelope } else { path.join("limits.csv") }
}

fn beam_limit(row: Row) -> Result<BeamLimit> {
    // A table need not name modules, and an empty name agrees with any.
    const ANY_MODULE: &str = "";
    Ok(BeamLimit {
        band: row.name("band")?.to_owned(),
        module: row.text("module").unwrap_or(ANY_MODULE).to_owned(),
        beam_id: row.beam_id()?,
        paired_with: row.partner()?,
        input_power_limit: Dbm(row.need("input_power_limit_dbm", row.number("input_power_limit_dbm")?)?),
        provisional: false,
    })
}

/// A complete result folder.
pub(super) struct Stored {
    folder: PathBuf,
    pub manifest: Value,
}

impl Stored {
    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let incomplete = |cause: &str| {
            Problem::new(cause, "give the folder that `pdchar run` wrote, or run it again").in_file(path.display())
        };
        let bytes =
            read_file(&path).map_err(|_| incomplete("the file is missing, so this is no complete result folder"))?;
        let manifest: Value = serde_json::from_slice(&bytes).map_err(|_| incomplete("the file is damaged"))?;
        if manifest["format"] != 1 {
            let cause = "these results are in a format that this version does not know";
            return Err(Problem::new(cause, "use a newer pdchar").in_file(path.display()));
        }
        if !manifest["pd"].is_object() {
            return Err(incomplete("this run has no PD Char of its own"));
        }
        Ok(Self { folder: folder.to_owned(), manifest })
    }

    /// One of its tables, provided that it is as the run wrote it.
    pub fn table(&self, name: &str, columns: &[&'static str]) -> Result<Sheet> {
        let columns: Vec<Column> = columns.iter().map(|name| Column::required(name, &[])).collect();
        let sheet = Sheet::read(&Origin::new(self.folder.join(name)), &columns)?;
        if self.manifest["outputs"][name] != sheet.digest.to_string() {
            return Err(Problem::new("the file has changed since the run", "run again").in_file(&sheet.name));
        }
        Ok(sheet)
    }
}
