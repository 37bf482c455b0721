//! Reads what calamine does not report from the XML of a workbook: hidden rows and columns, and cell comments.
//!
//! An XLSX file is a zip archive of *parts*, which refer to each other through *relationships* (ECMA-376, part 2).

use std::collections::HashMap;
use std::io::{BufReader, Cursor};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;
use zip::result::ZipResult;

use crate::problem::{Problem, Result, damaged};
use crate::table::cells::{CellComment, SheetAppearance};

/// An element's attributes, by their names without a namespace.
type XmlAttributes = HashMap<String, String>;

pub(super) fn unreadable(error: impl std::fmt::Display) -> Problem {
    damaged("XLSX", error)
}

/// The zip archive of an XLSX file.
pub(super) struct XlsxPackage<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// A map from each worksheet's name to the part that holds it.
    sheet_parts: HashMap<String, String>,
}

impl<'a> XlsxPackage<'a> {
    /// Opens the archive without unpacking anything.
    pub fn open(bytes: &'a [u8]) -> ZipResult<Self> {
        Ok(Self { archive: ZipArchive::new(Cursor::new(bytes))?, sheet_parts: HashMap::new() })
    }

    /// Locates the part of each worksheet. This must precede `find_hidden` and `comments`.
    pub fn find_sheets(&mut self) -> Result<()> {
        let workbook = self.related_part("", "/officeDocument")?.ok_or_else(|| unreadable("it names no workbook"))?;
        let links = self.relationships(&workbook)?;
        for sheet in self.elements(&workbook, "sheet")? {
            let link = links.iter().find(|link| link.get("Id") == sheet.get("id"));
            if let Some((name, target)) = sheet.get("name").zip(link.and_then(|link| link.get("Target"))) {
                self.sheet_parts.insert(name.clone(), linked_part(&workbook, target));
            }
        }
        Ok(())
    }

    /// Returns the unpacked size that the archive states. The zip reader refuses a part that turns out to be longer.
    pub fn unpacked_bytes(&mut self) -> Result<u64> {
        let mut total: u64 = 0;
        for index in 0..self.archive.len() {
            total = total.saturating_add(self.archive.by_index_raw(index).map_err(unreadable)?.size());
        }
        Ok(total)
    }

    /// Returns the names of the parts with this ending, which must be in lower case.
    pub fn parts_ending_in(&self, ending: &str) -> Vec<String> {
        let names = (0..self.archive.len()).filter_map(|index| self.name_of(index));
        names.filter(|name| name.to_ascii_lowercase().ends_with(ending)).collect()
    }

    pub fn find_hidden(&mut self, sheet: &str, appearance: &mut SheetAppearance) -> Result<()> {
        let part = self.part_of(sheet)?;
        let mut line = 0;
        self.visit(&part, &["row", "col"], |element, attributes| {
            let integer = |name: &str| attributes.get(name).and_then(|text| text.parse::<usize>().ok());
            let has_no_size = |name: &str| attributes.get(name).is_some_and(|text| text.parse() == Ok(0.0));
            let is_hidden = attributes.get("hidden").is_some_and(|flag| flag == "1" || flag == "true");
            if element == "row" {
                // A row without a number follows the one before.
                line = integer("r").unwrap_or(line + 1);
                if is_hidden || has_no_size("ht") {
                    appearance.hidden_lines.push(line);
                }
            } else if let Some((first, last)) = integer("min").zip(integer("max"))
                && (is_hidden || has_no_size("width"))
            {
                appearance.hidden_columns.push(first.saturating_sub(1)..=last.saturating_sub(1));
            }
        })
    }

    pub fn comments(&mut self, sheet: &str) -> Result<Vec<CellComment>> {
        let part = self.part_of(sheet)?;
        // A worksheet without comments or drawings has no relationships.
        if self.index_of(&relationships_part(&part)).is_none() {
            return Ok(Vec::new());
        }
        let Some(comments_part) = self.related_part(&part, "/comments")? else { return Ok(Vec::new()) };
        let mut comments: Vec<CellComment> = Vec::new();
        self.each_event(&comments_part, |event| {
            match (event, comments.last_mut()) {
                (Event::Start(element), _) if element.local_name().as_ref() == "comment" => {
                    let cell = attributes(element)?.remove("ref").ok_or_else(|| unreadable("a comment has no cell"))?;
                    comments.push(CellComment { cell, text: String::new() });
                }
                (Event::Text(text), Some(comment)) => comment.text += &text.xml10_content(),
                (Event::GeneralRef(entity), Some(comment)) => {
                    // The named entities are signs such as `<`, which only separate words.
                    comment.text.push(entity.resolve_char_ref().map_err(unreadable)?.unwrap_or(' '));
                }
                _ => {}
            }
            Ok(())
        })?;
        Ok(comments)
    }

    fn part_of(&self, sheet: &str) -> Result<String> {
        self.sheet_parts.get(sheet).cloned().ok_or_else(|| unreadable("a sheet is missing"))
    }

    /// Returns the relationships of a part, or those of the package itself if `part` is empty.
    fn relationships(&mut self, part: &str) -> Result<Vec<XmlAttributes>> {
        self.elements(&relationships_part(part), "Relationship")
    }

    /// Returns the target of a part's first relationship whose type has this ending.
    fn related_part(&mut self, part: &str, type_ending: &str) -> Result<Option<String>> {
        let links = self.relationships(part)?;
        let link = links.iter().find(|link| link.get("Type").is_some_and(|kind| kind.ends_with(type_ending)));
        Ok(link.and_then(|link| link.get("Target")).map(|target| linked_part(part, target)))
    }

    fn elements(&mut self, part: &str, name: &str) -> Result<Vec<XmlAttributes>> {
        let mut found = Vec::new();
        self.visit(part, &[name], |_, attributes| found.push(attributes))?;
        Ok(found)
    }

    /// Calls `visitor` with the name and the attributes of each element of a part that has one of these names.
    pub fn visit(&mut self, part: &str, names: &[&str], mut visitor: impl FnMut(&str, XmlAttributes)) -> Result<()> {
        self.each_event(part, |event| {
            if let Event::Start(element) | Event::Empty(element) = event
                && names.contains(&element.local_name().as_ref())
            {
                visitor(element.local_name().as_ref(), attributes(element)?);
            }
            Ok(())
        })
    }

    /// Returns a part's name with forward slashes. Some programs write backslashes.
    fn name_of(&self, index: usize) -> Option<String> {
        Some(self.archive.name_for_index(index)?.ok()?.replace('\\', "/"))
    }

    /// Finds a part by its name, in which case does not count.
    fn index_of(&self, part: &str) -> Option<usize> {
        (0..self.archive.len()).find(|&index| self.name_of(index).is_some_and(|name| name.eq_ignore_ascii_case(part)))
    }

    fn each_event(&mut self, part: &str, mut visitor: impl FnMut(&Event) -> Result<()>) -> Result<()> {
        let index = self.index_of(part).ok_or_else(|| unreadable(format!("{part} is missing")))?;
        let file = self.archive.by_index(index).map_err(unreadable)?;
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(file));
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(unreadable)? {
                Event::Eof => return Ok(()),
                event => visitor(&event)?,
            }
        }
    }
}

fn relationships_part(part: &str) -> String {
    let file = part.rsplit_once('/').map_or(part, |(_, file)| file);
    linked_part(part, &format!("_rels/{file}.rels"))
}

fn attributes(element: &BytesStart) -> Result<XmlAttributes> {
    let mut all = XmlAttributes::new();
    for attribute in element.attributes() {
        let attribute = attribute.map_err(unreadable)?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(unreadable)?;
        all.insert(attribute.key.local_name().as_ref().to_owned(), value.into_owned());
    }
    Ok(all)
}

/// Resolves the target of a relationship in an Office file. A target is relative to the folder of `part`, unless it
/// starts with a slash.
pub(crate) fn linked_part(part: &str, target: &str) -> String {
    let mut path: Vec<&str> = part.split('/').collect();
    path.pop();
    if target.starts_with('/') {
        path.clear();
    }
    for step in target.split('/') {
        match step {
            "" | "." => {}
            ".." => drop(path.pop()),
            name => path.push(name),
        }
    }
    path.join("/")
}
