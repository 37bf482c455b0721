//! Picks the sheets, or the encoding and the delimiter, under which a file has the wanted header.

use std::cmp::Reverse;

use super::cells::{RawRow, Reading};
use super::column::Column;
use super::file::readings;
use super::free_text::FreeText;
use super::header::{Header, heads_remarks};
use super::number::is_number;
use super::origin::Origin;
use super::stacked::KEY_KINDS;
use super::vocabulary::Vocabulary;
use crate::problem::{Problem, Result, quoted};
use crate::units::{normalized, stated_powers};

pub(super) struct Chosen {
    /// There is at least one.
    pub sheets: Vec<(Reading, Header)>,
    pub other_sheets: Vec<OtherSheet>,
}

/// A sheet that was passed over, where the user named none.
#[derive(Clone, Debug)]
pub(crate) struct OtherSheet {
    pub origin: Origin,
    /// Why it does no harm, if it does none.
    pub harmless: Option<&'static str>,
    /// The rows of a sheet that holds only text, such as a cover.
    pub(super) text: Vec<FreeText>,
}

pub(super) fn choose(
    bytes: &[u8],
    origin: &Origin,
    columns: &[Column],
    vocabulary: Option<&Vocabulary>,
    find_header: &dyn Fn(&[RawRow]) -> Option<Header>,
) -> Result<Chosen> {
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
        if let Some(header) = find_header(&reading.rows) {
            candidates.push((reading, header));
        }
    }
    let is_a_whole_sheet = |(reading, header): &(Reading, Header)| reading.sheet.is_some() && header.missing.is_empty();
    if candidates.iter().filter(|candidate| is_a_whole_sheet(candidate)).count() > 1 {
        candidates.retain(is_a_whole_sheet);
        refuse_sheets_alike(&candidates, vocabulary)?;
    } else {
        candidates.sort_by_cached_key(|(reading, header)| {
            (header.missing.len(), Reverse(header.matched), Reverse(sense(reading, origin, vocabulary)))
        });
        candidates.truncate(1);
    }
    let Some((reading, header)) = candidates.first() else {
        return Err(Problem::new("the file is empty", "check that this is the right file"));
    };
    if !header.missing.is_empty() || header.matched == 0 {
        return Err(missing_columns(reading, header, columns));
    }
    other_sheets.retain(|other| candidates.iter().all(|(reading, _)| reading.sheet != other.origin.sheet));
    Ok(Chosen { sheets: candidates, other_sheets })
}

/// How many of the cells beyond ASCII make sense in an assumed encoding: as units and signs, or as known words.
fn sense(reading: &Reading, origin: &Origin, vocabulary: Option<&Vocabulary>) -> usize {
    if reading.assumed_encoding.is_none() {
        return 0;
    }
    let makes_sense = |text: &&str| {
        normalized(text).chars().all(|character| character.is_ascii() || "°δ±".contains(character))
            || heads_remarks(text)
            || origin.declared.ignores(text)
            || origin.declared.name_for(text).is_some()
            || vocabulary.is_some_and(|vocabulary| vocabulary.knows(text))
    };
    reading.rows.iter().flat_map(RawRow::filled).filter(|text| !text.is_ascii()).filter(makes_sense).count()
}

fn sheets(readings: &[Reading], origin: &Origin) -> Vec<OtherSheet> {
    let is_own_workbook = readings.first().is_some_and(|first| first.sheet.as_deref() == Some("verdict"));
    let mut sheets = Vec::new();
    for reading in readings {
        let Some(name) = &reading.sheet else { continue };
        let has_figures = |text: &str| is_number(text) || !stated_powers(text).is_empty();
        let own_origin = origin.with_sheet(Some(name.clone()));
        let mut text = Vec::new();
        let harmless = if origin.declared.ignores(name) {
            Some("ignored by the project")
        } else if is_own_workbook {
            Some("pdchar's own output")
        } else if !reading.rows.iter().any(|row| row.filled().any(has_figures)) {
            text.extend(reading.rows.iter().map(|row| FreeText::of_row(&own_origin.to_string(), row)));
            Some("it holds no figures")
        } else {
            None
        };
        sheets.push(OtherSheet { origin: own_origin, harmless, text });
    }
    sheets
}

/// Several sheets are read only if each is for a band, module or channel of its own. Else one may be an old copy.
fn refuse_sheets_alike(sheets: &[(Reading, Header)], vocabulary: Option<&Vocabulary>) -> Result<()> {
    let mut subjects = Vec::new();
    for (reading, header) in sheets {
        let Some(vocabulary) = vocabulary else { break };
        let titles = reading.rows[..header.row].iter().flat_map(RawRow::filled);
        let named = vocabulary.named_in(reading.sheet.as_deref().into_iter().chain(titles));
        let subject = KEY_KINDS.map(|kind| named.only(kind).map(str::to_owned));
        if !named.is_empty() && !subjects.contains(&subject) {
            subjects.push(subject);
        }
    }
    let names: Vec<&str> = sheets.iter().filter_map(|(reading, _)| reading.sheet.as_deref()).collect();
    let Some(first) = names.first().filter(|_| subjects.len() < sheets.len()) else { return Ok(()) };
    Err(Problem::new(
        format!("several sheets could be this table: {}", names.join(", ")),
        format!("name the one to read, as in {}, or list others under `ignore`", quoted(&format!("book.xlsx#{first}"))),
    ))
}

fn missing_columns(reading: &Reading, header: &Header, columns: &[Column]) -> Problem {
    let seen: Vec<String> = header.headings.iter().take(16).map(|heading| quoted(&heading.text)).collect();
    let all = || columns.iter().take(3).map(|column| column.name).collect();
    let missing = if header.missing.is_empty() { all() } else { header.missing.clone() };
    let cause = format!("the column {} is missing; the header has {}", missing.join(", "), seen.join(", "));
    let mut remedy = "add the column, or rename the one that holds it: in the file, with `columns` in a project, \
        or with --column of `pdchar sar`"
        .to_owned();
    if reading.assumed_encoding.is_some() {
        remedy += "; if the headings look wrong, state the `encoding`";
    }
    Problem::new(cause, remedy).at_line(reading.rows[header.row].line)
}
