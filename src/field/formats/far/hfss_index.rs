//! Reads the index of HFSS's element patterns as text (`eep.txt`), and as the JSON that PyAEDT writes.

use serde_json::Value;

use super::index::{IndexedPort, source_lacks};
use crate::names::key;
use crate::problem::{Problem, Result, damaged};

/// The first line of the text index, reduced to letters by `key`.
const TEXT_HEADER: &str = "sourcenamefilenamexyz";

pub(super) fn is_text(text: &str) -> bool {
    text.trim_start().lines().next().is_some_and(|line| key(line) == TEXT_HEADER)
}

pub(super) fn is_json(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains("\"element_pattern\"")
}

/// Reads the text index. Each line under its header gives a port's name, its file without the extension, and x, y and z
/// in metres.
pub(super) fn read_text(text: &str) -> Result<Vec<IndexedPort>> {
    let filled_lines = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
    let port = |(index, line): (usize, &str)| text_port(line).map_err(|problem| problem.at_line(index + 1));
    filled_lines.skip(1).map(port).collect()
}

fn text_port(line: &str) -> Result<IndexedPort> {
    let words: Vec<&str> = line.split_whitespace().collect();
    // The fields are counted from the end, since a name may contain blanks.
    let Some((name, [file, x, y, z])) = words.split_last_chunk().filter(|(name, _)| !name.is_empty()) else {
        let cause = "the line is not a source's name, its file, and x, y and z";
        return Err(Problem::new(cause, "export the element patterns again"));
    };
    let file = if file.to_lowercase().ends_with(".ffd") { (*file).to_owned() } else { format!("{file}.ffd") };
    IndexedPort::new(&name.join(" "), &file, &[x, y, z])
}

pub(super) fn read_json(text: &str) -> Result<Vec<IndexedPort>> {
    let root: Value = serde_json::from_str(text).map_err(|error| damaged("JSON", &error).at_line(error.line()))?;
    let Some(patterns) = root["element_pattern"].as_object() else {
        return Err(damaged("JSON", "element_pattern lists no sources"));
    };
    patterns.iter().map(|(name, entry)| json_port(name, entry)).collect()
}

fn json_port(name: &str, entry: &Value) -> Result<IndexedPort> {
    let file = entry["file_name"].as_str().ok_or_else(|| source_lacks(name, "a file_name"))?;
    let location = entry["location"].as_array().ok_or_else(|| source_lacks(name, "a location"))?;
    let location: Vec<String> = location.iter().map(as_text).collect();
    let mut port = IndexedPort::new(name, file, &location.iter().map(String::as_str).collect::<Vec<_>>())?;
    match &entry["incident_power"] {
        Value::Null => {}
        Value::Object(by_frequency) => {
            // An index that was made from eep.txt has no powers.
            for (frequency, watts) in by_frequency.iter().filter(|(_, watts)| !watts.is_null()) {
                port.add_drive(frequency, &as_text(watts))?;
            }
        }
        _ => return Err(source_lacks(name, "an incident_power by frequency")),
    }
    Ok(port)
}

/// Returns a value as text, since numbers are written both with and without quotation marks.
fn as_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
