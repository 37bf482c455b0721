//! Whether each file holds the field that it is given as.

use std::collections::HashMap;

use super::exports::Exports;
use crate::field::{Agreement, Quantity, same_frequency};
use crate::finding::Findings;

pub(in crate::pipeline) const OTHER_FREQUENCY: &str =
    "The file's frequency differs from the channel's. Export the channel's frequency, or correct channels_ghz.";
pub(in crate::pipeline) const DUPLICATE: &str = "The same content is given for two ports, beams, channels or surfaces. \
    Export each with its own excitation and frequency, and check the path's placeholders.";
pub(super) const ZERO_PATCH: &str = "A patch of the plane is exactly zero, as CST writes it outside the model or \
    inside metal. Enlarge the solved region so that it holds the whole plane.";

pub(super) fn check(exports: &Exports, findings: &mut Findings) {
    let mut first_with_content = HashMap::new();
    for export in &exports.all {
        let traits = export.traits;
        let channel_ghz = export.unit.ghz;
        for quantity in Quantity::BOTH {
            let name = || exports.file_name(export, quantity);
            if let Some(ghz) = traits.file_ghz[quantity].filter(|&ghz| !same_frequency(ghz, channel_ghz)) {
                findings.warn(
                    "frequency-differs",
                    format!("{} ({ghz} GHz for {channel_ghz} GHz)", name()),
                    OTHER_FREQUENCY,
                );
            }
            let (first, first_quantity) =
                *first_with_content.entry(traits.fingerprints[quantity]).or_insert((export, quantity));
            if !std::ptr::eq(first, export) {
                findings.warn(
                    "duplicate-field",
                    format!("{} = {}", name(), exports.path(first, first_quantity)),
                    DUPLICATE,
                );
            }
            if let Some(position_mm) = traits.zero_patch_mm[quantity] {
                findings.warn("zero-patch", format!("{} at {position_mm:?} mm", name()), ZERO_PATCH);
            }
        }
        if let Agreement::Broken(slip) = traits.agreement {
            findings.warn("fields-disagree", exports.file_name(export, Quantity::H), slip.message());
        }
    }
}
