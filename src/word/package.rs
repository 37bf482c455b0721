//! A Word file is a zip archive, called a package. It holds parts, their content types and their relationships.

use std::io::{Cursor, Read, Write};

use indexmap::IndexMap;
use roxmltree::{Document, Node};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use super::xml::{self, DECLARATION, RELATIONSHIPS, XmlEdits, unreadable};
use crate::problem::{Problem, Result, decoding};
use crate::table::linked_part;

const TYPES: &str = "[Content_Types].xml";
const RELS_NAMESPACE: &str = "http://schemas.openxmlformats.org/package/2006/relationships";

/// No real template comes near this size when it is unpacked. The value is our choice.
const MAX_UNPACKED_BYTES: u64 = 256 << 20;

#[derive(Clone, Debug, Default)]
pub(super) struct Package {
    parts: IndexMap<String, Vec<u8>>,
}

/// A link from one part to another inside the package.
pub(super) struct Relationship {
    pub id: String,
    /// The last segment of the relationship's type, such as `header`.
    pub kind: String,
    pub part: String,
}

/// Returns the name of the part that lists a part's relationships. An empty name stands for the package.
pub(super) fn relationships_part(part: &str) -> String {
    let file = part.rsplit('/').next().unwrap_or(part);
    linked_part(part, &format!("_rels/{file}.rels"))
}

impl Package {
    pub fn of(parts: &[(&str, &str)]) -> Self {
        Self { parts: parts.iter().map(|(name, text)| ((*name).to_owned(), text.as_bytes().to_vec())).collect() }
    }

    pub fn unpack(bytes: &[u8]) -> Result<Self> {
        decoding("Word", || {
            let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
            let mut package = Self::default();
            let mut bytes_left = MAX_UNPACKED_BYTES;
            for index in 0..archive.len() {
                let file = archive.by_index(index).map_err(unreadable)?;
                let name = file.name().map_err(unreadable)?.replace('\\', "/");
                let mut content = Vec::new();
                bytes_left -= file.take(bytes_left).read_to_end(&mut content).map_err(unreadable)? as u64;
                if bytes_left == 0 {
                    return Err(Problem::new("the template is far too large", "remove its pictures, or compress them"));
                }
                if !name.ends_with('/') {
                    package.parts.insert(name, content);
                }
            }
            Ok(package)
        })
    }

    /// Returns the zip archive. Its dates are fixed, so that the same inputs give the same file.
    pub fn pack(&self) -> Result<Vec<u8>> {
        let failed = |error: &dyn std::fmt::Display| Problem::internal("write the document", error);
        let dated = SimpleFileOptions::default().last_modified_time(DateTime::default());
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in &self.parts {
            let is_picture = name.ends_with(".png") || name.ends_with(".jpg");
            let options = if is_picture {
                dated.compression_method(CompressionMethod::Stored)
            } else {
                dated.compression_method(CompressionMethod::Deflated).compression_level(Some(2))
            };
            writer.start_file(name, options).map_err(|error| failed(&error))?;
            writer.write_all(content).map_err(|error| failed(&error))?;
        }
        Ok(writer.finish().map_err(|error| failed(&error))?.into_inner())
    }

    /// The names of parts ignore case.
    fn position(&self, part: &str) -> Option<usize> {
        self.parts.keys().position(|name| name.eq_ignore_ascii_case(part))
    }

    pub fn has(&self, part: &str) -> bool {
        self.position(part).is_some()
    }

    pub fn text(&self, part: &str) -> Result<&str> {
        let position = self.position(part).ok_or_else(|| unreadable(format!("{part} is missing")))?;
        str::from_utf8(&self.parts[position]).map_err(|_| unreadable(format!("{part} is not UTF-8")))
    }

    fn set(&mut self, part: &str, content: Vec<u8>) {
        match self.position(part) {
            Some(position) => self.parts[position] = content,
            None => drop(self.parts.insert(part.to_owned(), content)),
        }
    }

    pub fn parse(&self, part: &str) -> Result<Document<'_>> {
        xml::parse(part, self.text(part)?)
    }

    /// Applies the edits that `change` makes. It is given the part's root element.
    pub fn edit(&mut self, part: &str, change: impl FnOnce(Node, &mut XmlEdits)) -> Result<()> {
        self.try_edit(part, |root, edits| {
            change(root, edits);
            Ok(())
        })
    }

    /// Works like `edit`, for a `change` that may fail or that returns a value.
    pub fn try_edit<T>(&mut self, part: &str, change: impl FnOnce(Node, &mut XmlEdits) -> Result<T>) -> Result<T> {
        let mut edits = XmlEdits::default();
        let outcome = change(self.parse(part)?.root_element(), &mut edits)?;
        self.apply(part, edits)?;
        Ok(outcome)
    }

    /// Applies edits that were made for a part's present text.
    pub fn apply(&mut self, part: &str, edits: XmlEdits) -> Result<()> {
        self.set(part, edits.applied_to(self.text(part)?).into_bytes());
        Ok(())
    }

    /// Every part that is XML must be well formed, and every relationship must lead to a part.
    pub fn check(&self) -> Result<()> {
        for (name, content) in &self.parts {
            // Word writes UTF-8, but custom parts that it only stores may be UTF-16.
            let is_utf16 = content.starts_with(&[0xFF, 0xFE]) || content.starts_with(&[0xFE, 0xFF]);
            if (name.ends_with(".xml") || name.ends_with(".rels")) && !is_utf16 {
                self.parse(name)?;
            }
            if let Some(link) = self.relationships(name)?.iter().find(|link| !self.has(&link.part)) {
                return Err(unreadable(format!("{} is missing", link.part)));
            }
        }
        Ok(())
    }

    pub fn relationships(&self, part: &str) -> Result<Vec<Relationship>> {
        let listing = relationships_part(part);
        if !self.has(&listing) {
            return Ok(Vec::new());
        }
        let mut relationships = Vec::new();
        for link in self.parse(&listing)?.root_element().children() {
            if let (Some(id), Some(kind), Some(target)) =
                (link.attribute("Id"), link.attribute("Type"), link.attribute("Target"))
                && link.attribute("TargetMode") != Some("External")
                && !target.starts_with('#')
            {
                let kind = kind.rsplit('/').next().unwrap_or(kind).to_owned();
                relationships.push(Relationship { id: id.to_owned(), kind, part: linked_part(part, target) });
            }
        }
        Ok(relationships)
    }

    pub fn content_type(&self, part: &str) -> Result<Option<String>> {
        let types = self.parse(TYPES)?;
        let entry = types.descendants().find(|entry| names_part(*entry, part));
        Ok(entry.and_then(|entry| entry.attribute("ContentType")).map(str::to_owned))
    }

    pub fn set_content_type(&mut self, part: &str, content_type: &str) -> Result<()> {
        let entry = format!(r#"<Override PartName="/{}" ContentType="{content_type}"/>"#, xml::escaped(part));
        self.edit(TYPES, |types, edits| match types.children().find(|entry| names_part(*entry, part)) {
            Some(earlier) => edits.replace(earlier.range(), entry),
            None => edits.append(types, &entry),
        })
    }

    /// Adds a part under an unused name beside the part `from`, and a relationship from that part to the new one.
    pub fn add(&mut self, from: &str, new: NewPart) -> Result<Relationship> {
        let listing = relationships_part(from);
        if !self.has(&listing) {
            self.set(&listing, format!(r#"{DECLARATION}<Relationships xmlns="{RELS_NAMESPACE}"/>"#).into_bytes());
        }
        let NewPart { kind, extension, content_type, content } = new;
        let folder = if kind == "image" { "media/" } else { "" };
        let mut number = 0;
        let (id, target) = loop {
            number += 1;
            let id = format!("pdchar-{kind}{number}");
            let target = format!("{folder}{id}.{extension}");
            let is_id_taken = self.text(&listing)?.contains(&format!("\"{id}\""));
            if !is_id_taken && !self.has(&linked_part(from, &target)) {
                break (id, target);
            }
        };
        let link = format!(r#"<Relationship Id="{id}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>"#);
        self.edit(&listing, |root, edits| edits.append(root, &link))?;
        let part = linked_part(from, &target);
        self.set_content_type(&part, &content_type)?;
        self.set(&part, content);
        Ok(Relationship { id, kind: kind.to_owned(), part })
    }
}

fn names_part(entry: Node, part: &str) -> bool {
    entry.attribute("PartName").is_some_and(|name| name.trim_start_matches('/').eq_ignore_ascii_case(part))
}

pub(super) struct NewPart {
    /// The kind of the relationship that will lead to the part.
    pub kind: &'static str,
    pub extension: &'static str,
    pub content_type: String,
    pub content: Vec<u8>,
}

impl NewPart {
    /// Returns a header, a footer or a part of styles, with the element `root` around `inner`.
    pub fn wordprocessing(kind: &'static str, root: &str, inner: &str) -> Self {
        let content = format!(r#"{DECLARATION}<w:{root} xmlns:w="{}">{inner}</w:{root}>"#, xml::WORD);
        Self { kind, extension: "xml", content_type: word_content_type(kind), content: content.into_bytes() }
    }
}

pub(super) fn word_content_type(kind: &str) -> String {
    format!("application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml")
}
