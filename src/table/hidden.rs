//! A worksheet's hidden rows and columns and the comments on its cells, which calamine does not report.

use std::collections::HashMap;
use std::io::{BufReader, Cursor};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;
use zip::result::ZipResult;

use super::cells::{Appearance, Comment};
use crate::problem::{Problem, Result, damaged};

/// An element's attributes, by their names without a namespace.
type Attributes = HashMap<String, String>;

fn unreadable(error: impl std::fmt::Display) -> Problem {
    damaged("XLSX", error)
}

/// The zip archive that an XLSX file is.
pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// By a sheet's name, the part that holds it.
    sheet_parts: HashMap<String, String>,
}

impl<'a> Package<'a> {
    /// Unpacks nothing yet.
    pub fn open(bytes: &'a [u8]) -> ZipResult<Self> {
        Ok(Self { archive: ZipArchive::new(Cursor::new(bytes))?, sheet_parts: HashMap::new() })
    }

    /// Must come before any question about a sheet.
    pub fn find_sheets(&mut self) -> Result<()> {
        let roots = self.relationships("")?;
        let is_workbook = |link: &&Attributes| link.get("Type").is_some_and(|kind| kind.ends_with("/officeDocument"));
        let workbook = match roots.iter().find(is_workbook).and_then(|link| link.get("Target")) {
            Some(target) => linked_part("", target),
            None => return Err(unreadable("it names no workbook")),
        };
        let links = self.relationships(&workbook)?;
        for sheet in self.elements(&workbook, "sheet")? {
            let link = links.iter().find(|link| link.get("Id") == sheet.get("id"));
            if let Some((name, target)) = sheet.get("name").zip(link.and_then(|link| link.get("Target"))) {
                self.sheet_parts.insert(name.clone(), linked_part(&workbook, target));
            }
        }
        Ok(())
    }

    /// As the archive states it. The zip reader refuses a part that turns out to be longer.
    pub fn unpacked_bytes(&mut self) -> Result<u64> {
        let mut total: u64 = 0;
        for index in 0..self.archive.len() {
            total = total.saturating_add(self.archive.by_index_raw(index).map_err(unreadable)?.size());
        }
        Ok(total)
    }

    /// `ending` is in small letters.
    pub fn parts_ending_in(&self, ending: &str) -> Vec<String> {
        let names = (0..self.archive.len()).filter_map(|index| self.name_of(index));
        names.filter(|name| name.to_ascii_lowercase().ends_with(ending)).collect()
    }

    pub fn find_hidden(&mut self, sheet: &str, appearance: &mut Appearance) -> Result<()> {
        let part = self.part_of(sheet)?;
        let mut line = 0;
        self.visit(&part, &["row", "col"], |element, attributes| {
            let whole = |name: &str| attributes.get(name).and_then(|text| text.parse::<usize>().ok());
            let has_no_size = |name: &str| attributes.get(name).is_some_and(|text| text.parse() == Ok(0.0));
            let is_hidden = attributes.get("hidden").is_some_and(|flag| flag == "1" || flag == "true");
            if element == "row" {
                // A row without a number follows the one before.
                line = whole("r").unwrap_or(line + 1);
                if is_hidden || has_no_size("ht") {
                    appearance.hidden_lines.push(line);
                }
            } else if let Some((first, last)) = whole("min").zip(whole("max"))
                && (is_hidden || has_no_size("width"))
            {
                appearance.hidden_columns.push(first.saturating_sub(1)..=last.saturating_sub(1));
            }
        })
    }

    pub fn comments(&mut self, sheet: &str) -> Result<Vec<Comment>> {
        let part = self.part_of(sheet)?;
        // A sheet without comments or drawings has no links.
        if self.index_of(&part_with_links(&part)).is_none() {
            return Ok(Vec::new());
        }
        let links = self.relationships(&part)?;
        let is_to_comments = |link: &&Attributes| link.get("Type").is_some_and(|kind| kind.ends_with("/comments"));
        let Some(target) = links.iter().find(is_to_comments).and_then(|link| link.get("Target")) else {
            return Ok(Vec::new());
        };
        let mut comments: Vec<Comment> = Vec::new();
        self.each_event(&linked_part(&part, target), |event| {
            match (event, comments.last_mut()) {
                (Event::Start(element), _) if element.local_name().as_ref() == "comment" => {
                    let cell = attributes(element)?.remove("ref").ok_or_else(|| unreadable("a comment has no cell"))?;
                    comments.push(Comment { cell, text: String::new() });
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

    /// The links of a part, or of the package itself for an empty name.
    fn relationships(&mut self, part: &str) -> Result<Vec<Attributes>> {
        self.elements(&part_with_links(part), "Relationship")
    }

    fn elements(&mut self, part: &str, name: &str) -> Result<Vec<Attributes>> {
        let mut found = Vec::new();
        self.visit(part, &[name], |_, attributes| found.push(attributes))?;
        Ok(found)
    }

    pub fn visit(&mut self, part: &str, names: &[&str], mut each: impl FnMut(&str, Attributes)) -> Result<()> {
        self.each_event(part, |event| {
            if let Event::Start(element) | Event::Empty(element) = event
                && names.contains(&element.local_name().as_ref())
            {
                each(element.local_name().as_ref(), attributes(element)?);
            }
            Ok(())
        })
    }

    /// Some writers use backslashes.
    fn name_of(&self, index: usize) -> Option<String> {
        Some(self.archive.name_for_index(index)?.ok()?.replace('\\', "/"))
    }

    /// The names of parts ignore case.
    fn index_of(&self, part: &str) -> Option<usize> {
        (0..self.archive.len()).find(|&index| self.name_of(index).is_some_and(|name| name.eq_ignore_ascii_case(part)))
    }

    fn each_event(&mut self, part: &str, mut each: impl FnMut(&Event) -> Result<()>) -> Result<()> {
        let index = self.index_of(part).ok_or_else(|| unreadable(format!("{part} is missing")))?;
        let file = self.archive.by_index(index).map_err(unreadable)?;
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(file));
        let mut buffer = Vec::new();
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(unreadable)? {
                Event::Eof => return Ok(()),
                event => each(&event)?,
            }
        }
    }
}

fn part_with_links(part: &str) -> String {
    let file = part.rsplit_once('/').map_or(part, |(_, file)| file);
    linked_part(part, &format!("_rels/{file}.rels"))
}

fn attributes(element: &BytesStart) -> Result<Attributes> {
    let mut all = Attributes::new();
    for attribute in element.attributes() {
        let attribute = attribute.map_err(unreadable)?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(unreadable)?;
        all.insert(attribute.key.local_name().as_ref().to_owned(), value.into_owned());
    }
    Ok(all)
}

/// The part of an Office file that a link leads to. A target is relative to its part's folder, unless it starts
/// with a slash.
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
