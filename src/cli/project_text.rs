//! The text of the project file that `pdchar init` writes.

use indexmap::IndexSet;

use crate::project::Template;
use crate::setup::{Discovery, FieldsEntry, FoundBand, FoundModule, FoundSurface};

const FRAME: &str = include_str!("templates/device.toml");
const SAMPLE: &str = include_str!("templates/sample.toml");
const COVERAGE: &str = include_str!("templates/coverage.toml");
const SAR: &str = include_str!("templates/sar.toml");

const COVERAGE_TITLE: &str =
    "# Optional. Far fields show what the limits cost in range, and `pdchar design` needs them.";

const DRIVE: &str = "power_dbm = 30.0               # the incident power per port in the solver; it has no default
# Instead, give it in watts as power_w, or per port as a table under power.";

/// What no export records.
pub(super) const TO_FILL_IN: [&str; 4] = ["sim_power_dbm", "total_uncertainty_db", "txagc_uncertainty_db", "power_dbm"];

pub(super) fn example() -> String {
    let device = SAMPLE.replace("{coverage}", &format!("{COVERAGE_TITLE}\n{COVERAGE}"));
    framed("Example: four crossed dipoles (simulated)", &device) + SAR
}

pub(super) fn blank() -> String {
    without_values(framed("My handset", &SAMPLE.replace("{coverage}", &commented_coverage()))) + SAR
}

/// Indented, so that it stands apart from the keys that must be filled in.
fn commented_coverage() -> String {
    let lines = COVERAGE.lines().map(|line| format!("#   {line}").trim_end().to_owned() + "\n");
    format!("{COVERAGE_TITLE}\n{}", lines.collect::<String>())
}

/// `prefix` leads from the project to the folder of exports.
pub(super) fn discovered(found: &Discovery, prefix: &str) -> String {
    let mut sections = Vec::from_iter(unused_exports(found, prefix));
    sections.extend(found.bands.iter().map(band));
    let surfaces: Vec<String> = found.surfaces.iter().map(surface).collect();
    let heading = "[pd.surfaces]                  # outward normals, inferred from the direction of the net flux";
    sections.push(format!("{heading}\n{}", surfaces.join("\n")));
    sections.extend(found.modules.iter().map(module));
    sections.push(commented_coverage().trim_end().to_owned());
    sections.extend(found.entries.iter().map(|entry| fields(entry, &Template::escaped(prefix))));
    without_values(framed("My handset", &(sections.join("\n\n") + "\n")))
}

fn unused_exports(found: &Discovery, prefix: &str) -> Option<String> {
    const TITLE: &str =
        "# These files could not be used. Each is a warning until the project reads it, or its line is deleted.";
    let line = |(file, reason): (&String, &String)| {
        format!("    {},  # {}\n", quoted(&format!("{prefix}{file}")), reason.replace(char::is_control, " "))
    };
    let lines: String = found.log.unused_exports().map(line).collect();
    (!lines.is_empty()).then(|| format!("{TITLE}\nunused_exports = [\n{lines}]"))
}

fn framed(name: &str, device: &str) -> String {
    FRAME.replace("{name}", &quoted(name)).replace("{device}", device)
}

/// Powers and uncertainties have no defaults, and a template's values would act as such.
fn without_values(mut text: String) -> String {
    for key in TO_FILL_IN {
        text = text.replace(&format!("\n{key} ="), &format!("\n# {key} ="));
    }
    text
}

fn quoted(text: &str) -> String {
    toml::Value::from(text).to_string()
}

fn key(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-');
    if is_bare { name.to_owned() } else { quoted(name) }
}

fn list(names: &IndexSet<String>) -> String {
    format!("[{}]", names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", "))
}

fn band(band: &FoundBand) -> String {
    let mut channels = Vec::new();
    for (name, ghz) in &band.channels {
        match ghz {
            Some(ghz) => channels.push(format!("{} = {ghz:?}", key(name))),
            None => channels.push(format!("{} = ?", key(name))),
        }
    }
    let mark = if band.lacks_a_frequency() { "# " } else { "" };
    format!("[pd.bands.{}]\n{mark}channels_ghz = {{ {} }}", key(&band.name), channels.join(", "))
}

fn surface(surface: &FoundSurface) -> String {
    let normal = surface.normal.map(|normal| quoted(&normal.to_string()));
    let file = quoted(&surface.file);
    let value = match (normal, surface.file == surface.name) {
        (Some(normal), true) => normal,
        (Some(normal), false) => format!("{{ normal = {normal}, file = {file} }}"),
        (None, true) => "{}".to_owned(),
        (None, false) => format!("{{ file = {file} }}"),
    };
    let line = format!("{} = {value}", key(&surface.name));
    format!("{line:30} # {}", whereabouts(surface))
}

pub(super) fn whereabouts(surface: &FoundSurface) -> String {
    let planes = surface.planes.join(", ");
    match surface.normal {
        _ if planes.is_empty() => "its plane is unknown".to_owned(),
        Some(_) => format!("at {planes}"),
        None => format!("at {planes}; the flux shows no normal"),
    }
}

fn module(module: &FoundModule) -> String {
    let surfaces = if let Some(common) = module.common_surfaces() {
        list(common)
    } else {
        let each: Vec<String> =
            module.surfaces.iter().map(|(band, own)| format!("{} = {}", key(band), list(own))).collect();
        format!("{{ {} }}", each.join(", "))
    };
    format!("[pd.modules.{}]\nsurfaces = {surfaces}", key(&module.name))
}

fn fields(entry: &FieldsEntry, prefix: &str) -> String {
    let mut lines =
        vec!["[[pd.fields]]".to_owned(), format!("path = {}", quoted(&format!("{prefix}{}", entry.pattern)))];
    for (name, covered) in [("bands", &entry.bands), ("modules", &entry.modules), ("surfaces", &entry.surfaces)] {
        if !covered.is_empty() {
            lines.push(format!("{name} = {}", list(covered)));
        }
    }
    lines.push(DRIVE.to_owned());
    lines.join("\n")
}
