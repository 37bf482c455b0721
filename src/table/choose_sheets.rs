//! Picks the worksheets, or the encoding and the delimiter, in which a file has the wanted header.

use std::cmp::Reverse;

use super::cells::{RawRow, RawSheet};
use super::column::Column;
use super::formats::raw_sheets;
use super::free_text::FreeText;
use super::header::{HeaderFinder, TableHeader};
use super::heading::is_remark_heading;
use super::number::is_number;
use super::origin::TableOrigin;
use super::vocabulary::{KEY_KINDS, Vocabulary};
use crate::problem::{Problem, Result, quoted};
use crate::units::{normalized, stated_powers};

/// A worksheet or text file that is read, with the header of its first table.
pub(super) struct ChosenSheet {
    pub origin: TableOrigin,
    pub raw: RawSheet,
    pub header: TableHeader,
    /// The hash of the whole file.
    pub digest: blake3::Hash,
    pub is_named_by_user: bool,
    pub skipped_sheets: Vec<OtherSheet>,
}

/// A worksheet that was not read, in a workbook for which the user named no sheet.
#[derive(Clone, Debug)]
pub(crate) struct OtherSheet {
    pub origin: TableOrigin,
    /// The reason why no result depends on this worksheet, if none does.
    pub harmless: Option<&'static str>,
    /// The rows of a worksheet that holds only text, such as a cover.
    pub(super) text: Vec<FreeText>,
}

/// Returns every worksheet that has the required columns, or the one best way to split a text file.
pub(super) fn choose_sheets(
    bytes: &[u8],
    origin: &TableOrigin,
    finder: &impl HeaderFinder,
    vocabulary: Option<&Vocabulary>,
) -> Result<Vec<ChosenSheet>> {
    let mut sheets = raw_sheets(bytes, origin)?;
    for sheet in &mut sheets {
        sheet.rows.retain(|row| row.filled().next().is_some());
    }
    sheets.retain(|sheet| !sheet.rows.is_empty());
    let mut skipped = as_skipped(&sheets, origin);
    let is_ignored = |name: &String| origin.sheet.is_none() && origin.declared.ignores(name);
    sheets.retain(|sheet| !sheet.name.as_ref().is_some_and(is_ignored));

    let with_header = |sheet: RawSheet| finder.find(&sheet.rows).map(|header| (sheet, header));
    let mut candidates = Vec::from_iter(sheets.into_iter().filter_map(with_header));
    let is_usable_worksheet =
        |(sheet, header): &(RawSheet, TableHeader)| sheet.name.is_some() && header.missing.is_empty();
    if candidates.iter().filter(|candidate| is_usable_worksheet(candidate)).count() > 1 {
        candidates.retain(is_usable_worksheet);
        check_sheets_differ(&candidates, vocabulary)?;
    } else {
        candidates.sort_by_cached_key(|(sheet, header)| {
            (header.missing.len(), Reverse(header.matched), Reverse(encoding_score(sheet, origin, vocabulary)))
        });
        candidates.truncate(1);
    }
    let Some((sheet, header)) = candidates.first() else {
        return Err(Problem::new("the file is empty", "check that this is the right file"));
    };
    if !header.is_complete() {
        return Err(missing_columns(sheet, header, finder.columns()));
    }
    skipped.retain(|other| candidates.iter().all(|(sheet, _)| sheet.name != other.origin.sheet));
    let digest = blake3::hash(bytes);
    let chosen = |(raw, header): (RawSheet, TableHeader)| ChosenSheet {
        origin: origin.with_sheet(raw.name.clone()),
        raw,
        header,
        digest,
        is_named_by_user: origin.sheet.is_some(),
        skipped_sheets: skipped.clone(),
    };
    Ok(candidates.into_iter().map(chosen).collect())
}

/// Counts the non-ASCII cells that are plausible in the assumed encoding: units, symbols and known words.
fn encoding_score(sheet: &RawSheet, origin: &TableOrigin, vocabulary: Option<&Vocabulary>) -> usize {
    if sheet.assumed_encoding.is_none() {
        return 0;
    }
    let is_plausible = |text: &&str| {
        normalized(text).chars().all(|character| character.is_ascii() || "°δ±".contains(character))
            || is_remark_heading(text)
            || origin.declared.mentions(text)
            || vocabulary.is_some_and(|vocabulary| vocabulary.contains(text))
    };
    sheet.rows.iter().flat_map(RawRow::filled).filter(|text| !text.is_ascii()).filter(is_plausible).count()
}

/// Describes every worksheet as it is reported if it ends up unread.
fn as_skipped(sheets: &[RawSheet], file: &TableOrigin) -> Vec<OtherSheet> {
    let is_pdchar_output = sheets.first().is_some_and(|first| first.name.as_deref() == Some("verdict"));
    let mut skipped = Vec::new();
    for sheet in sheets {
        let Some(name) = &sheet.name else { continue };
        let has_numbers = |text: &str| is_number(text) || !stated_powers(text).is_empty();
        let origin = file.with_sheet(Some(name.clone()));
        let mut text = Vec::new();
        let harmless = if file.declared.ignores(name) {
            Some("ignored by the project")
        } else if is_pdchar_output {
            Some("pdchar's own output")
        } else if !sheet.rows.iter().any(|row| row.filled().any(has_numbers)) {
            text.extend(sheet.rows.iter().map(|row| FreeText::of_row(&origin.to_string(), row)));
            Some("it holds no figures")
        } else {
            None
        };
        skipped.push(OtherSheet { origin, harmless, text });
    }
    skipped
}

/// Refuses several worksheets unless each names a different band, module or channel. One might be an old copy.
fn check_sheets_differ(sheets: &[(RawSheet, TableHeader)], vocabulary: Option<&Vocabulary>) -> Result<()> {
    let mut distinct_keys = Vec::new();
    for (sheet, header) in sheets {
        let Some(vocabulary) = vocabulary else { break };
        let titles = sheet.rows[..header.rows.end - 1].iter().flat_map(RawRow::filled);
        let named = vocabulary.named_in(sheet.name.as_deref().into_iter().chain(titles));
        let keys = KEY_KINDS.map(|kind| named.only(kind).map(str::to_owned));
        if !named.is_empty() && !distinct_keys.contains(&keys) {
            distinct_keys.push(keys);
        }
    }
    let names: Vec<&str> = sheets.iter().filter_map(|(sheet, _)| sheet.name.as_deref()).collect();
    let Some(first) = names.first().filter(|_| distinct_keys.len() < sheets.len()) else { return Ok(()) };
    Err(Problem::new(
        format!("several sheets could be this table: {}", names.join(", ")),
        format!("name the one to read, as in {}, or list others under `ignore`", quoted(&format!("book.xlsx#{first}"))),
    ))
}

fn missing_columns(sheet: &RawSheet, header: &TableHeader, columns: &[Column]) -> Problem {
    let seen: Vec<String> = header.headings.iter().take(16).map(|heading| quoted(&heading.text)).collect();
    let first_columns = || columns.iter().take(3).map(|column| column.name).collect();
    let missing = if header.missing.is_empty() { first_columns() } else { header.missing.clone() };
    let cause = format!("the column {} is missing; the header has {}", missing.join(", "), seen.join(", "));
    let mut remedy = "add the column, or rename the one that holds it: in the file, with `columns` in a project, \
        or with --column of `pdchar sar`"
        .to_owned();
    if sheet.assumed_encoding.is_some() {
        remedy += "; if the headings look wrong, state the `encoding`";
    }
    Problem::new(cause, remedy).at_line(sheet.rows[header.rows.end - 1].line)
}
