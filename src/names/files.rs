//! Turns users' names into file names that are valid on every operating system.

use std::collections::HashMap;

/// Returns a name that is safe as a part of a file name. A name that had to change gets a hash, so it stays distinct.
pub(crate) fn file_safe(name: &str) -> String {
    // We chose this length so that several names fit in the 255 bytes of one file name.
    const MAX_BYTES: usize = 48;
    let is_safe = |c: char| c.is_alphanumeric() || c == '_' || c == '-';
    let mut safe: String = name.chars().map(|c| if is_safe(c) { c } else { '_' }).collect();
    safe.truncate(safe.floor_char_boundary(MAX_BYTES));
    if safe == name && !safe.is_empty() && !safe.starts_with('-') {
        return safe;
    }
    with_hash(safe.trim_start_matches('-'), name)
}

/// Like `file_safe`, but for a name that stands alone, which must not be a Windows device name. That holds on every
/// system, since results from a cluster are opened on Windows.
pub(crate) fn folder_safe(name: &str) -> String {
    let safe = file_safe(name);
    if is_device_name(&safe) { with_hash(&safe, name) } else { safe }
}

fn with_hash(safe: &str, name: &str) -> String {
    const HASH_DIGITS: usize = 6;
    let hash = blake3::hash(name.as_bytes()).to_hex();
    format!("{safe}_{}", &hash[..HASH_DIGITS])
}

/// Keeps the file names in one folder distinct, also on Windows and macOS, which ignore case.
#[derive(Default)]
pub(crate) struct DistinctFileNames {
    counts: HashMap<String, usize>,
}

impl DistinctFileNames {
    /// Returns `name`, or `name.2` the second time. That cannot collide with another name, as `file_safe` leaves no
    /// dot.
    pub fn distinct(&mut self, name: &str) -> String {
        let count = self.counts.entry(name.to_lowercase()).or_default();
        *count += 1;
        if *count == 1 { name.to_owned() } else { format!("{name}.{count}") }
    }
}

/// Whether Windows takes a file of this name for a device, whatever its extension.
pub(crate) fn is_device_name(name: &str) -> bool {
    const PORT_NUMBERS: &str = "123456789¹²³";
    let stem = name.split_once('.').map_or(name, |(stem, _)| stem).trim_end().to_ascii_uppercase();
    let port_number = stem.strip_prefix("COM").or_else(|| stem.strip_prefix("LPT"));
    match port_number {
        Some(number) => number.chars().count() == 1 && PORT_NUMBERS.contains(number),
        None => ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_leave_its_folder_or_collide() {
        assert_eq!(file_safe("모듈_0"), "모듈_0");
        assert!(!file_safe("../x").contains(['.', '/']));
        assert_ne!(file_safe("a/b"), file_safe("a:b"));
    }

    #[test]
    fn only_a_name_that_stands_alone_avoids_the_devices_of_windows() {
        assert_eq!(file_safe("AUX"), "AUX");
        assert!(folder_safe("AUX").starts_with("AUX_"));
        assert_eq!(folder_safe("auxiliary"), "auxiliary");
    }
}
