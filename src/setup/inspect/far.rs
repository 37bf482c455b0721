//! What a file of far fields holds, or an index of such files.

use serde::Serialize;

use super::request::Request;
use crate::field::far::FarBlock;
use crate::field::formats::far::{IndexedPort, is_far_field, is_index, parse_far, parse_index};
use crate::problem::{Problem, Result};
use crate::units::{Db, Dbm};

pub(crate) enum FarContent {
    Fields(Vec<InspectedFar>),
    Index(Vec<IndexedPort>),
}

/// One far field, as it was exported.
#[derive(Serialize)]
pub(crate) struct InspectedFar {
    pub format: &'static str,
    pub fields: &'static str,
    pub freq_ghz: Option<f64>,
    pub block: Option<String>,
    /// Those of the grid, after a direction that the file gives twice has been counted once.
    pub points: usize,
    pub grid: String,
    pub radiated_w: f64,
    pub directivity_dbi: f64,
    pub peak_eirp_dbm: f64,
    pub peak_theta_deg: f64,
    pub peak_phi_deg: f64,
    /// These two only where the file records the incident power.
    pub incident_w: Option<f64>,
    pub realized_gain_dbi: Option<f64>,
    pub phase_centre_mm: [f64; 3],
}

/// `None` for a file that is not about far fields, whose bytes are left as they are.
pub(super) fn content(bytes: &mut Vec<u8>, request: &Request) -> Result<Option<FarContent>> {
    let is_an_index = is_index(bytes);
    if !is_an_index && !is_far_field(bytes) {
        return Ok(None);
    }
    if request.files.len() > 1 {
        return Err(Problem::new("this is about far fields, which have no file of H", "inspect it alone"));
    }
    if is_an_index {
        return Ok(Some(FarContent::Index(parse_index(bytes)?)));
    }
    if request.slice.is_some() || request.normal.is_some() {
        return Err(Problem::new("a far field has no plane", "remove --slice and --normal"));
    }
    let export = parse_far(bytes)?;
    let blocks = export.matching(request.freq_ghz, request.block.as_deref())?;
    let described = blocks.into_iter().map(|block| describe(export.format.name(), block, request));
    Ok(Some(FarContent::Fields(described.collect::<Result<_>>()?)))
}

fn describe(format: &'static str, block: &FarBlock, request: &Request) -> Result<InspectedFar> {
    let field = block.field.get()?.converted_from(request.convention);
    let strongest = field.strongest();
    let peak_w = field.eirp_w(strongest);
    let radiated_w = field.radiated_w();
    let [peak_theta_deg, peak_phi_deg] = field.sphere.angles_deg(strongest);
    Ok(InspectedFar {
        format,
        fields: "far field",
        freq_ghz: block.freq_ghz,
        block: block.name.clone(),
        points: field.sphere.len(),
        grid: field.sphere.to_string(),
        radiated_w,
        directivity_dbi: Db::from_ratio(peak_w / radiated_w).0,
        peak_eirp_dbm: Dbm::from_milliwatts(1e3 * peak_w).0,
        peak_theta_deg,
        peak_phi_deg,
        incident_w: block.incident_w,
        realized_gain_dbi: block.incident_w.map(|incident_w| Db::from_ratio(peak_w / incident_w).0),
        phase_centre_mm: block.centre_mm,
    })
}
