//! The zip archive that a Word file is: its parts, their types, and the links between them.

use std::io::{Cursor, Read, Write};

use indexmap::IndexMap;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use super::xml::{self, DECLARATION, Edits, RELATIONSHIPS, unreadable};
use crate::problem::{Problem, Result, decoding};
use crate::table::linked_part;

const TYPES: &str = "[Content_Types].xml";
const LINKS_NAMESPACE: &str = "http://schemas.openxmlformats.org/package/2006/relationships";

/// Unpacked. No template comes near it. Our choice.
const LARGEST_BYTES: u64 = 256 << 20;

#[derive(Clone, Debug, Default)]
pub(super) struct Package {
    parts: IndexMap<String, Vec<u8>>,
}

/// From one part to another inside the package.
pub(super) struct Link {
    pub id: String,
    /// The last word of its type, as in `header`.
    pub kind: String,
    pub part: String,
}

/// The part that lists a part's links; the package's own for an empty name.
fn links_part(part: &str) -> String {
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
            let mut room = LARGEST_BYTES;
            for index in 0..archive.len() {
                let file = archive.by_index(index).map_err(unreadable)?;
                let name = file.name().map_err(unreadable)?.replace('\\', "/");
                let mut content = Vec::new();
                room -= file.take(room).read_to_end(&mut content).map_err(unreadable)? as u64;
                if room == 0 {
                    return Err(Problem::new("the template is far too large", "remove its pictures, or compress them"));
                }
                if !name.ends_with('/') {
                    package.parts.insert(name, content);
                }
            }
            Ok(package)
        })
    }

    /// With a fixed date, so that the same inputs give the same file.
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

    /// `change` is given the part's root element.
    pub fn edit<T>(&mut self, part: &str, change: impl FnOnce(roxmltree::Node, &mut Edits) -> Result<T>) -> Result<T> {
        let text = self.text(part)?;
        let mut edits = Edits::default();
        let outcome = change(xml::parse(part, text)?.root_element(), &mut edits)?;
        self.set(part, edits.applied_to(text).into_bytes());
        Ok(outcome)
    }

    /// Every part that is XML must be well formed, and every link must lead to a part.
    pub fn check(&self) -> Result<()> {
        for (name, content) in &self.parts {
            // Word's own parts are UTF-8; those that it only carries along may be UTF-16.
            let is_utf16 = content.starts_with(&[0xFF, 0xFE]) || content.starts_with(&[0xFE, 0xFF]);
            if (name.ends_with(".xml") || name.ends_with(".rels")) && !is_utf16 {
                xml::parse(name, self.text(name)?)?;
            }
            if let Some(link) = self.links(name)?.iter().find(|link| self.position(&link.part).is_none()) {
                return Err(unreadable(format!("{} is missing", link.part)));
            }
        }
        Ok(())
    }

    pub fn links(&self, part: &str) -> Result<Vec<Link>> {
        let listing = links_part(part);
        if self.position(&listing).is_none() {
            return Ok(Vec::new());
        }
        let mut links = Vec::new();
        for link in xml::parse(&listing, self.text(&listing)?)?.root_element().children() {
            if let (Some(id), Some(kind), Some(target)) =
                (link.attribute("Id"), link.attribute("Type"), link.attribute("Target"))
                && link.attribute("TargetMode") != Some("External")
                && !target.starts_with('#')
            {
                let kind = kind.rsplit('/').next().unwrap_or(kind).to_owned();
                links.push(Link { id: id.to_owned(), kind, part: linked_part(part, target) });
            }
        }
        Ok(links)
    }

    pub fn content_type(&self, part: &str) -> Result<Option<String>> {
        let types = xml::parse(TYPES, self.text(TYPES)?)?;
        let own = types.descendants().find(|entry| names_part(*entry, part));
        Ok(own.and_then(|entry| entry.attribute("ContentType")).map(str::to_owned))
    }

    pub fn set_content_type(&mut self, part: &str, content_type: &str) -> Result<()> {
        let entry = format!(r#"<Override PartName="/{}" ContentType="{content_type}"/>"#, xml::escaped(part));
        self.edit(TYPES, |types, edits| {
            match types.children().find(|entry| names_part(*entry, part)) {
                Some(earlier) => edits.replace(earlier.range(), entry),
                None => edits.append(types, &entry),
            }
            Ok(())
        })
    }

    /// Adds a part beside `from`, under a name that is free, and links to it.
    pub fn add(&mut self, from: &str, new: NewPart) -> Result<Link> {
        let listing = links_part(from);
        if self.position(&listing).is_none() {
            self.set(&listing, format!(r#"{DECLARATION}<Relationships xmlns="{LINKS_NAMESPACE}"/>"#).into_bytes());
        }
        let NewPart { kind, extension, content_type, content } = new;
        let folder = if kind == "image" { "media/" } else { "" };
        let mut number = 0;
        let (id, target) = loop {
            number += 1;
            let id = format!("pdchar-{kind}{number}");
            let target = format!("{folder}{id}.{extension}");
            let is_id_taken = self.text(&listing)?.contains(&format!("\"{id}\""));
            if !is_id_taken && self.position(&linked_part(from, &target)).is_none() {
                break (id, target);
            }
        };
        let link = format!(r#"<Relationship Id="{id}" Type="{RELATIONSHIPS}/{kind}" Target="{target}"/>"#);
        self.edit(&listing, |links, edits| {
            edits.append(links, &link);
            Ok(())
        })?;
        let part = linked_part(from, &target);
        self.set_content_type(&part, &content_type)?;
        self.set(&part, content);
        Ok(Link { id, kind: kind.to_owned(), part })
    }
}

fn names_part(entry: roxmltree::Node, part: &str) -> bool {
    entry.attribute("PartName").is_some_and(|name| name.trim_start_matches('/').eq_ignore_ascii_case(part))
}

pub(super) struct NewPart {
    /// As in `Link`.
    pub kind: &'static str,
    pub extension: &'static str,
    pub content_type: String,
    pub content: Vec<u8>,
}

impl NewPart {
    /// A header, a footer or the styles, with this root element around `inner`.
    pub fn of_word(kind: &'static str, root: &str, inner: &str) -> Self {
        let content = format!(r#"{DECLARATION}<w:{root} xmlns:w="{}">{inner}</w:{root}>"#, xml::WORD);
        Self { kind, extension: "xml", content_type: word_type(kind), content: content.into_bytes() }
    }
}

pub(super) fn word_type(kind: &str) -> String {
    format!("application/vnd.openxmlformats-officedocument.wordprocessingml.{kind}+xml")
}
