//! Finds the columns of a table of simulated densities that hold values: one for all surfaces, or one for each.

use super::measured_columns::names_a_result;
use crate::codebook::describes_a_beam;
use crate::device::Device;
use crate::finding::Finding;
use crate::finding::about_tables::SURFACE_COLUMN_NOT_READ;
use crate::names::standard_surface;
use crate::problem::{Result, quoted};
use crate::table::{ColumnUse, Heading, PDCHAR_OUTPUT, Sheet};
use crate::units::{DensityUnit, HeadingToken, density_unit, tokens};

pub(super) struct ValueColumn {
    pub position: usize,
    pub w_m2_per_unit: f64,
    /// The surface is `None` if each row names one.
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
            && let Some(ColumnUse::Surface(surface)) = other_use(sheet, heading, device)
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

pub(super) fn other_use(sheet: &Sheet, heading: &Heading, device: &Device) -> Option<ColumnUse> {
    if is_ratio(heading, device) {
        return Some(ColumnUse::Harmless("a ratio to the worst surface"));
    }
    if names_a_result(heading) {
        return Some(ColumnUse::Harmless("measured, not simulated"));
    }
    if !sheet.has("surface")
        && let Some(surface) = surface_of(heading, device)
    {
        return Some(ColumnUse::Surface(surface));
    }
    const POSITIONS: [&str; 5] = ["x_mm", "y_mm", "z_mm", "turn_deg", "at_edge"];
    describes_a_beam(heading).or_else(|| ColumnUse::harmless_among(heading, &POSITIONS, PDCHAR_OUTPUT))
}

/// Whether a column holds ratios to the worst surface, which filed tables also head with the surfaces' names. Every
/// word of the heading must fit that meaning, since a `Duty ratio` is something else.
pub(super) fn is_ratio(heading: &Heading, device: &Device) -> bool {
    const RATIO: [&str; 3] = ["ratio", "ratios", "maxratio"];
    const BESIDE_IT: [&str; 16] = [
        "max", "maximum", "worst", "case", "surface", "surfaces", "side", "s", "pd", "to", "of", "the", "out", "all",
        "beams", "at",
    ];
    let words = |text: &str| -> Vec<String> {
        let word = |token| if let HeadingToken::Word(word) = token { Some(word) } else { None };
        tokens(text).into_iter().filter_map(word).collect()
    };
    let says_ratio = |text: &str| words(text).iter().any(|word| RATIO.contains(&word.as_str()));
    let has_unit = |text: &str| matches!(density_unit(text), DensityUnit::Known { .. });
    let surface_words: Vec<String> =
        device.modules.iter().flat_map(|module| module.surface_names()).flat_map(words).collect();
    let is_expected = |word: &String| {
        let is_of_a_surface = standard_surface(word).is_some() || surface_words.contains(word);
        RATIO.contains(&word.as_str()) || BESIDE_IT.contains(&word.as_str()) || is_of_a_surface
    };
    let is_under_ratio = says_ratio(&heading.above) && !has_unit(&heading.above);
    let is_called_a_ratio = says_ratio(&heading.text) || is_under_ratio;
    heading.renamed.is_none()
        && !has_unit(&heading.text)
        && is_called_a_ratio
        && words(&heading.text).iter().all(is_expected)
}

/// Returns the surface that a heading such as `Back (W/m2)` or `pd_back_w_m2` names.
fn surface_of(heading: &Heading, device: &Device) -> Option<String> {
    let stem = heading.stem();
    let words = stem.split(['_', ' ']).filter(|word| !word.eq_ignore_ascii_case("pd"));
    let name = words.collect::<Vec<_>>().join(" ");
    let mut listed =
        device.modules.iter().filter_map(|module| Some(&module.surfaces[module.find_surface(&name).ok()?]));
    listed.next().map(|surface| surface.name.as_str()).or_else(|| standard_surface(&name)).map(str::to_owned)
}

/// Warns of a further column of densities in a table that has a column per surface.
pub(super) fn density_without_surface(sheet: &Sheet) -> Option<Finding> {
    if sheet.has("surface") {
        return None;
    }
    let position = sheet.position("pd_w_m2")?;
    let place = format!("{}, column {}", sheet.name, quoted(&sheet.headings[position].text));
    Some(SURFACE_COLUMN_NOT_READ.at(place, "This column names no surface, and was not read."))
}
