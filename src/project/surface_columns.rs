//! Which columns of a table of densities hold values: one for all surfaces, or one for each.

use super::measurements::MEASURED;
use crate::codebook::describes_a_beam;
use crate::finding::Finding;
use crate::limits::Device;
use crate::names::standard_surface;
use crate::problem::{Result, quoted};
use crate::table::{Heading, OWN_OUTPUT, Sheet, Use};
use crate::units::{DensityUnit, density_unit, normalized};

pub(super) struct ValueColumn {
    pub position: usize,
    pub w_m2_per_unit: f64,
    /// `None` where each row names its own.
    pub surface: Option<String>,
}

pub(super) fn value_columns(sheet: &Sheet, device: &Device) -> Result<Vec<ValueColumn>> {
    let column =
        |position, surface| Ok(ValueColumn { position, w_m2_per_unit: sheet.density_scale(position)?, surface });
    if sheet.has("surface") {
        let missing =
            || sheet.problem("the column pd_w_m2 is missing", "add the column, or rename the one that holds it");
        return Ok(vec![column(sheet.position("pd_w_m2").ok_or_else(missing)?, None)?]);
    }
    let mut columns = Vec::new();
    for (position, heading) in sheet.headings.iter().enumerate() {
        if heading.is_unknown()
            && let Some(Use::Surface(surface)) = other_use(sheet, heading, device)
        {
            columns.push(column(position, Some(surface))?);
        }
    }
    if columns.is_empty() {
        return Err(sheet.problem(
            "there is neither a column surface nor a column per surface",
            "add surface and pd_w_m2, or headings such as Back (W/m2)",
        ));
    }
    Ok(columns)
}

pub(super) fn other_use(sheet: &Sheet, heading: &Heading, device: &Device) -> Option<Use> {
    if is_ratio(heading) {
        return Some(Use::Harmless("a ratio to the worst surface"));
    }
    if MEASURED.is_spelt(&heading.text) {
        return Some(Use::Harmless("measured, not simulated"));
    }
    if !sheet.has("surface")
        && let Some(surface) = surface_of(heading, device)
    {
        return Some(Use::Surface(surface));
    }
    const POSITIONS: [&str; 5] = ["x_mm", "y_mm", "z_mm", "turn_deg", "at_edge"];
    describes_a_beam(heading).or_else(|| Use::harmless_among(heading, &POSITIONS, OWN_OUTPUT))
}

/// Filed tables repeat the surfaces' names over their ratios to the worst.
fn is_ratio(heading: &Heading) -> bool {
    let says_ratio = |text: &str| {
        normalized(text).split(|c: char| !c.is_alphabetic()).any(|word| ["ratio", "ratios", "maxratio"].contains(&word))
    };
    let has_unit = |text: &str| matches!(density_unit(text), DensityUnit::Known { .. });
    let is_under_ratio = says_ratio(&heading.above) && !has_unit(&heading.above);
    heading.renamed.is_none() && !has_unit(&heading.text) && (says_ratio(&heading.text) || is_under_ratio)
}

/// The surface that a heading such as `Back (W/m2)` or `pd_back_w_m2` names.
fn surface_of(heading: &Heading, device: &Device) -> Option<String> {
    let stem = heading.stem();
    let words = stem.split(['_', ' ']).filter(|word| !word.eq_ignore_ascii_case("pd"));
    let name = words.collect::<Vec<_>>().join(" ");
    let mut listed =
        device.modules.iter().filter_map(|module| Some(&module.surfaces[module.find_surface(&name).ok()?]));
    listed.next().map(|surface| surface.name.as_str()).or_else(|| standard_surface(&name)).map(str::to_owned)
}

/// In a table with a column per surface, one more column of densities belongs to none.
pub(super) fn density_without_surface(sheet: &Sheet) -> Option<Finding> {
    if sheet.has("surface") {
        return None;
    }
    let position = sheet.position("pd_w_m2")?;
    let place = format!("{}, column {}", sheet.name, quoted(&sheet.headings[position].text));
    let message = "This column names no surface, and was not read. Name its surface, or list it under `ignore`.";
    Some(Finding::warning("column-not-read", place, message))
}
