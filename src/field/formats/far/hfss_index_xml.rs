//! Reads the index of HFSS's element patterns as XML. It has a `Source` for each port, with its file, position and
//! powers.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::index::{IndexedPort, source_lacks};
use crate::problem::{Problem, Result, damaged};

pub(super) fn recognises(text: &str) -> bool {
    text.trim_start().starts_with('<') && text.contains("<ElementPatterns")
}

fn unreadable(error: impl std::fmt::Display) -> Problem {
    damaged("XML", error)
}

pub(super) fn read(text: &str) -> Result<Vec<IndexedPort>> {
    let mut reader = Reader::from_str(text);
    ports(&mut reader).map_err(|problem| {
        let read_so_far = text.bytes().take(reader.buffer_position() as usize);
        problem.at_line(1 + read_so_far.filter(|&byte| byte == b'\n').count())
    })
}

fn ports(reader: &mut Reader<&[u8]>) -> Result<Vec<IndexedPort>> {
    let mut ports = Vec::new();
    while let Some(element) = next_element_within("ElementPatterns", reader)? {
        if element.local_name().as_ref() == "Source" {
            ports.push(source(&attribute(&element, "name")?, reader)?);
        }
    }
    Ok(ports)
}

/// Returns the next element that opens at any depth, or `None` once `parent` has closed.
fn next_element_within<'a>(parent: &str, reader: &mut Reader<&'a [u8]>) -> Result<Option<BytesStart<'a>>> {
    loop {
        match reader.read_event().map_err(unreadable)? {
            Event::Start(element) => return Ok(Some(element)),
            Event::End(element) if element.local_name().as_ref() == parent => return Ok(None),
            Event::Eof => return Err(unreadable(format!("{parent} has no end"))),
            _ => {}
        }
    }
}

fn source(name: &str, reader: &mut Reader<&[u8]>) -> Result<IndexedPort> {
    let mut file = None;
    let mut location = None;
    let mut frequency = String::new();
    let mut drives = Vec::new();
    while let Some(element) = next_element_within("Source", reader)? {
        match element.local_name().as_ref() {
            "Filename" => file = Some(content(&element, reader)?),
            "ReferenceLocation" => location = Some(content(&element, reader)?),
            "Power" => frequency = attribute(&element, "Freq")?,
            "IncidentPower" => drives.push((frequency.clone(), content(&element, reader)?)),
            _ => {}
        }
    }
    let file = file.ok_or_else(|| source_lacks(name, "a Filename"))?;
    let location = location.ok_or_else(|| source_lacks(name, "a ReferenceLocation"))?;
    let mut port = IndexedPort::new(name, &file, &location.split(',').collect::<Vec<_>>())?;
    for (frequency, watts) in drives {
        port.add_drive(&frequency, &watts)?;
    }
    Ok(port)
}

fn attribute(element: &BytesStart, name: &str) -> Result<String> {
    let Some(attribute) = element.try_get_attribute(name).map_err(unreadable)? else {
        return Err(unreadable(format!("{} has no {name}", element.local_name().as_ref())));
    };
    Ok(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(unreadable)?.into_owned())
}

fn content(element: &BytesStart, reader: &mut Reader<&[u8]>) -> Result<String> {
    let escaped = reader.read_text(element.name()).map_err(unreadable)?;
    Ok(quick_xml::escape::unescape(&escaped).map_err(unreadable)?.into_owned())
}
