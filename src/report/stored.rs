//! Reads results back: a result folder, or anyone's table of limits.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::codebook::describes_a_beam;
use crate::finding::Finding;
use crate::limits::BeamLimit;
use crate::pipeline::MANIFEST;
use crate::problem::{Problem, Problems, Result};
use crate::table::{Column, Heading, OWN_OUTPUT, Origin, Sheet, Use, read_file};
use crate::units::Dbm;

const LIMIT_COLUMNS: &[Column] = &[
    Column::BAND,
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

/// The limits of a result folder, of a folder with an envelope, or of a table, and notes on reading it.
pub(crate) fn read_limits(path: &Path) -> Result<(Vec<BeamLimit>, Vec<Finding>), Problems> {
    let in_folder = || {
        Some(path.join("envelope.csv")).filter(|envelope| envelope.exists()).unwrap_or_else(|| path.join("limits.csv"))
    };
    let sheet = Sheet::read(&Origin::new(if path.is_dir() { in_folder() } else { path.to_owned() }), LIMIT_COLUMNS)?;
    let mut seen = HashMap::new();
    let rows = sheet.each(|row| {
        let listed = BeamLimit {
            band: row.name("band")?.to_owned(),
            module: row.text("module").unwrap_or_default().to_owned(),
            beam_id: row.need("beam_id", row.whole("beam_id")?)?,
            paired_with: row.partner()?,
            input_power_limit: row.need("input_power_limit_dbm", row.number("input_power_limit_dbm")?.map(Dbm))?,
            provisional: false,
        };
        match seen.insert(listed.key(), (listed.input_power_limit, row.line())) {
            Some((limit, line)) if limit != listed.input_power_limit => Err(row
                .problem(format!("this beam has another limit on line {line}"), "keep one row per beam and per pair")),
            Some(_) => Ok(None),
            None => Ok(Some(listed)),
        }
    })?;
    let findings = [sheet.findings.clone(), sheet.unread(LIMIT_COLUMNS, &other_use)?].concat();
    Ok((rows.into_iter().flatten().collect(), findings))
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
            return Err(Problem::new(
                "these results are in a format that this version does not know",
                "use a newer pdchar",
            )
            .in_file(path.display()));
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
