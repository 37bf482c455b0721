//! Picks the sheet or the delimiter under which a file has the wanted header.

use super::cells::Reading;
use super::column::Column;
use super::file::readings;
use super::header::{self, Header};
use super::number::is_number;
use super::origin::Origin;
use crate::problem::{Problem, Result, quoted};
use crate::units::stated_powers;

pub(super) struct Chosen {
    pub reading: Reading,
    pub header: Header,
    pub other_sheets: Vec<OtherSheet>,
}

/// A sheet that was passed over, where the user named none.
#[derive(Clone, Debug)]
pub(crate) struct OtherSheet {
    pub origin: Origin,
    /// Why it does no harm, if it does none.
    pub harmless: Option<&'static str>,
}

pub(super) fn choose(bytes: &[u8], origin: &Origin, columns: &[Column]) -> Result<Chosen> {
    let mut readings = readings(bytes, origin)?;
    for reading in &mut readings {
        reading.rows.retain(|row| row.filled().next().is_some());
    }
    readings.retain(|reading| !reading.rows.is_empty());
    let mut other_sheets = sheets(&readings, origin);
    let is_ignored = |sheet: &String| origin.sheet.is_none() && origin.declared.ignores(sheet);
    readings.retain(|reading| !reading.sheet.as_ref().is_some_and(is_ignored));

    let mut candidates = Vec::new();
    for reading in readings {
        if let Some(header) = header::find(&reading.rows, columns, &origin.declared) {
            candidates.push((reading, header));
        }
    }
    candidates.sort_by_key(|(_, header)| (header.missing.len(), std::cmp::Reverse(header.matched)));
    refuse_several_sheets(&candidates)?;
    let Some((reading, header)) = candidates.into_iter().next() else {
        return Err(Problem::new("the file is empty", "check that this is the right file"));
    };
    if !header.missing.is_empty() || header.matched == 0 {
        return Err(missing_columns(&reading, &header, columns));
    }
    other_sheets.retain(|other| other.origin.sheet != reading.sheet);
    Ok(Chosen { reading, header, other_sheets })
}

fn sheets(readings: &[Reading], origin: &Origin) -> Vec<OtherSheet> {
    let is_own_workbook = readings.first().is_some_and(|first| first.sheet.as_deref() == Some("verdict"));
    let mut sheets = Vec::new();
    for reading in readings {
        let Some(name) = &reading.sheet else { continue };
        let has_figures = |text: &str| is_number(text) || !stated_powers(text).is_empty();
        let harmless = if origin.declared.ignores(name) {
            Some("ignored by the project")
        } else if is_own_workbook {
            Some("pdchar's own output")
        } else if !reading.rows.iter().any(|row| row.filled().any(has_figures)) {
            Some("it holds no figures")
        } else {
            None
        };
        sheets.push(OtherSheet { origin: origin.with_sheet(Some(name.clone())), harmless });
    }
    sheets
}

fn refuse_several_sheets(candidates: &[(Reading, Header)]) -> Result<()> {
    let complete = candidates.iter().filter(|(_, header)| header.missing.is_empty());
    let names: Vec<&str> = complete.filter_map(|(reading, _)| reading.sheet.as_deref()).collect();
    let [first, _, ..] = names[..] else { return Ok(()) };
    Err(Problem::new(
        format!("several sheets could be this table: {}", names.join(", ")),
        format!("name the one to read, as in {}", quoted(&format!("book.xlsx#{first}"))),
    ))
}

fn missing_columns(reading: &Reading, header: &Header, columns: &[Column]) -> Problem {
    let seen: Vec<String> = header.headings.iter().take(16).map(|heading| quoted(&heading.text)).collect();
    let all = || columns.iter().map(|column| column.name).collect();
    let missing = if header.missing.is_empty() { all() } else { header.missing.clone() };
    let cause = format!("the column {} is missing; the header has {}", missing.join(", "), seen.join(", "));
    let mut remedy =
        "add the column, or rename the one that holds it, in the file or with `columns` in the project".to_owned();
    if reading.legacy_encoding {
        remedy += "; if the headings look wrong, state the `encoding`";
    }
    Problem::new(cause, remedy).at_line(reading.rows[header.row].line)
}
