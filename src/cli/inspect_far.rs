//! `pdchar inspect` on a far field, or on an index of them.

use serde_json::{Value, json};

use super::console::Console;
use super::listing::Listing;
use super::status::{Finish, Status};
use crate::field::ExportFormat;
use crate::field::formats::far::IndexedPort;
use crate::finding::counted;
use crate::setup::{FarContent, InspectedFar};
use crate::table::significant;

pub(super) fn show(content: &FarContent, is_json: bool, console: &Console) -> Finish {
    if is_json {
        console.json(&as_json(content))?;
    } else {
        console.prose(in_words(content))?;
    }
    Ok(Status::Done)
}

/// Of several far fields the one of the highest directivity comes first, and all are under `blocks`.
fn as_json(content: &FarContent) -> Value {
    match content {
        FarContent::Index(ports) => json!({ "format": ExportFormat::HfssIndex.name(), "ports": ports }),
        FarContent::Fields(blocks) => {
            // Reversed, since `max_by` takes the last of equals.
            let mut value = json!(blocks.iter().rev().max_by(|a, b| a.directivity_dbi.total_cmp(&b.directivity_dbi)));
            value["blocks"] = json!(blocks);
            value
        }
    }
}

fn in_words(content: &FarContent) -> String {
    match content {
        FarContent::Index(ports) => index(ports),
        FarContent::Fields(blocks) => blocks.iter().map(far_field).collect::<Vec<_>>().join("\n"),
    }
}

fn far_field(block: &InspectedFar) -> String {
    let mut listing = Listing::default();
    listing.add_origin(block.format, block.fields, block.freq_ghz, block.block.as_deref());
    listing.add("directions", format!("{}: {}", block.points, block.grid));
    if block.phase_centre_mm != [0.0; 3] {
        listing.add("phase centre", format!("{:.3?} mm", block.phase_centre_mm));
    }
    if let Some(watts) = block.incident_w {
        listing.add("incident", format!("{} W", significant(watts, 4)));
    }
    listing.add("radiated", format!("{} W", significant(block.radiated_w, 4)));
    let direction = format!("theta {}°, phi {}°", block.peak_theta_deg, block.peak_phi_deg);
    listing.add("directivity", format!("{:.2} dBi, at {direction}", block.directivity_dbi));
    if let Some(dbi) = block.realized_gain_dbi {
        listing.add("realized gain", format!("{dbi:.2} dBi"));
    }
    listing.add("peak EIRP", format!("{:.2} dBm (as exported)", block.peak_eirp_dbm));
    listing.into_text()
}

fn index(ports: &[IndexedPort]) -> String {
    let mut listing = Listing::default();
    listing.add_origin(
        ExportFormat::HfssIndex.name(),
        &format!("the files of {}", counted(ports.len(), "port")),
        None,
        None,
    );
    for port in ports {
        let mut text = format!("{} in {}, centred at {:.3?} mm", port.name, port.file, port.centre_mm);
        for drive in &port.drives {
            text += &format!("; {} W at {} GHz", drive.incident_w, drive.freq_ghz);
        }
        listing.add("port", text.replace(char::is_control, " "));
    }
    listing.into_text()
}
