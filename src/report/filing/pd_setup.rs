//! The sections on what was simulated, and against which target.

use indexmap::IndexSet;

use super::parts::{Columns, NONE, as_given, capitalized, fixed, listed, paragraph, plain, references, section};
use super::sources::Sources;
use crate::codebook::{Beam, Section};
use crate::limits::{Band, Channel, Criterion, Device, Module, Regime};
use crate::problem::Result;
use crate::report::method;
use crate::report::pd_figures::UNFOLDED;
use crate::report::pd_part::PdPart;
use crate::word::{Block, Span, text};

const FACES: [&str; 6] = ["front", "back", "left", "right", "top", "bottom"];

const UNFOLDED_CM: f64 = 10.8;

/// Those of all modules, with the faces of a handset in their usual order.
pub(super) fn surface_names(device: &Device) -> Vec<&str> {
    let names: IndexSet<&str> = device.modules.iter().flat_map(Module::surface_names).collect();
    let mut names = Vec::from_iter(names);
    names.sort_by_key(|name| face_order(name));
    names
}

fn face_order(name: &str) -> usize {
    FACES.iter().position(|face| face.eq_ignore_ascii_case(name)).unwrap_or(FACES.len())
}

/// A table with a row per band and module, which starts with their names.
pub(super) fn per_section<'a>(device: &'a Device, label: &str, caption: &str) -> Columns<&'a Section> {
    Columns::new(label, caption, &device.codebook.sections)
        .with("Band", |section| device.bands[section.band].name.clone())
        .with("Module", |section| device.modules[section.module].name.clone())
}

/// One label per band and module, for a table of this kind.
pub(super) fn section_labels(device: &Device, kind: &str) -> Vec<String> {
    (0..device.codebook.sections.len()).map(|index| format!("{kind} {index}")).collect()
}

pub(super) fn surfaces(sources: &Sources, part: &PdPart) -> Vec<Block> {
    let device = part.device;
    let mut names = surface_names(device);
    // Where all are faces of a handset, a reviewer looks for the others too.
    if names.iter().all(|name| face_order(name) < FACES.len()) {
        let unnamed = FACES.into_iter().filter(|face| names.iter().all(|name| !name.eq_ignore_ascii_case(face)));
        names.extend(Vec::from_iter(unnamed));
        names.sort_by_key(|name| face_order(name));
    }
    let mut table = per_section(device, "surfaces", "Evaluation surfaces");
    for name in names {
        table = table.with(capitalized(name), |section| {
            match device.module_of(section).surfaces.iter().find(|face| face.name == name) {
                Some(face) if face.sets_limits => "Yes",
                Some(_) => "Reported",
                None => "No",
            }
        });
    }
    let distance = sources.project.particulars.evaluation_distance_mm.map(as_given);
    let mut words = text![
        "The limits rest on the PD at ",
        Span::given_or_blank(distance, "Evaluation distance"),
        " mm from the device, on the surfaces that ",
        Span::to("surfaces"),
        " marks with Yes for each module.",
    ];
    let mut faces = device.codebook.sections.iter().flat_map(|section| &device.module_of(section).surfaces);
    if faces.any(|face| !face.sets_limits) {
        words.push(" A surface marked Reported was evaluated as well, but does not enter the limits.".into());
    }
    vec![section("Evaluation surfaces"), paragraph(words), table.done()]
}

pub(super) fn method(sources: &Sources, part: &PdPart) -> Result<Vec<Block>> {
    let device = part.device;
    let mut blocks = vec![section("Method"), plain(simulation(part))];
    blocks.extend(method::of_densities(part.pd).into_iter().map(plain));
    let mut figures = Vec::new();
    for own in &device.codebook.sections {
        let Some(entry) = part.analysis.derivation.lowest(own.entries) else { continue };
        let caption = format!("Simulated PD of {}, the module's worst case", device.entry_name(entry));
        figures.extend(sources.plot(&part.file_name(UNFOLDED, entry), caption, UNFOLDED_CM)?);
    }
    if !figures.is_empty() {
        let labels: Vec<String> = figures.iter().map(|figure| figure.label.clone()).collect();
        let how = ". The surfaces are unfolded, and each is seen from outside. The outline is the averaging area \
            at its peak, and thin lines mark where the other surfaces cross.";
        let what = "The beam or beam pair with the lowest limit in each band and module is shown in ";
        blocks.push(paragraph([text![what], references(&labels), text![how]].concat()));
    }
    blocks.extend(figures.into_iter().map(Block::Figure));
    Ok(blocks)
}

fn simulation(part: &PdPart) -> String {
    let device = part.device;
    let bands: IndexSet<_> = device.codebook.sections.iter().map(|section| section.band).collect();
    let bands: Vec<&Band> = bands.into_iter().map(|band| &device.bands[band]).collect();
    let power = |band: &Band| format!("{} dBm", as_given(band.sim_power.0));
    let powers = match &bands[..] {
        [first, others @ ..] if others.iter().all(|band| band.sim_power == first.sim_power) => power(first),
        _ => listed(bands.iter().map(|band| format!("{} in {}", power(band), band.name))),
    };
    let area = as_given(device.rules.area_cm2);
    let mut text = format!(
        "The PD of every beam and beam pair is simulated on each evaluation surface and channel, with an input power \
         of {powers} at each active antenna port, and averaged over {area} cm²."
    );
    if let Some(step_mm) = part.analysis.grids.values().map(|grid| grid.largest_step_mm()).reduce(f64::max) {
        text += &format!(" The samples of the fields lie up to {step_mm:.2} mm apart.");
    }
    text
}

pub(super) fn codebook(part: &PdPart) -> Vec<Block> {
    let device = part.device;
    let labels = section_labels(device, "codebook");
    let explained = ". A beam and the one that it is paired with may transmit at the same time.";
    let has_pairs = device.codebook.beams.iter().any(|beam| beam.paired_with.is_some());
    let ending = if has_pairs { explained } else { "." };
    let words = [text!["The beams that each module can form are listed in "], references(&labels), text![ending]];
    let mut blocks = vec![section("Codebook"), paragraph(words.concat())];
    for (own, label) in device.codebook.sections.iter().zip(labels) {
        let caption = format!("Codebook of {}", device.section_name(own));
        let table = Columns::new(label, caption, device.codebook.beams.within(own.beams))
            .with("Beam ID", |beam| beam.id.to_string())
            .with("Antenna type", |beam| capitalized(&beam.ant_type))
            .with("Polarization", |beam| beam.group.clone())
            .with("Paired with", |beam| beam.paired_with.map_or(NONE.to_owned(), |id| id.to_string()))
            .with("Feeds", |beam| as_given(feeds(beam)));
        blocks.push(table.folded());
    }
    blocks
}

/// How many ports a beam drives, but not which, nor how.
fn feeds(beam: &Beam) -> Option<f64> {
    let driven = beam.weights.iter().filter(|weight| weight.relative_power > 0.0).count();
    if driven > 0 { Some(driven as f64) } else { beam.feeds.map(f64::from) }
}

fn source_of_limit(regime: Regime) -> &'static str {
    match regime {
        Regime::Fcc => "the FCC limit for the general population (47 CFR 1.1310)",
        Regime::FccOccupational => "the FCC limit for occupational exposure (47 CFR 1.1310)",
        Regime::Icnirp => "the ICNIRP 2020 reference level for local exposure of the general public",
        Regime::IcnirpOccupational => "the ICNIRP 2020 reference level for local occupational exposure",
    }
}

pub(super) fn target(part: &PdPart) -> Vec<Block> {
    let device = part.device;
    let rules = &device.rules;
    let mut blocks = vec![section("PD design target")];
    let limit = format!("The exposure limit PD_limit is {}.", source_of_limit(rules.regime));
    match rules.total_uncertainty {
        Some(uncertainty) => {
            let uncertainty = as_given(uncertainty.0);
            blocks.push(plain(format!(
                "{limit} The design target keeps the total uncertainty of the device, U = {uncertainty} dB, below it:"
            )));
            let relation = if rules.stated_target_w_m2.is_some() { "≤" } else { "=" };
            let formula = text![format!("PD_design_target {relation} PD_limit × 10"), Span::Exponent("−U/10".into())];
            blocks.push(Block::Equation { label: "target".to_owned(), formula });
        }
        None => blocks.push(plain(format!("{limit} The design target is stated for the device."))),
    }
    let mut rows: Vec<(&Band, &Channel, Criterion)> = Vec::new();
    for band in &device.bands {
        for channel in &band.channels {
            rows.extend(rules.criteria(channel.ghz).into_iter().map(|criterion| (band, channel, criterion)));
        }
    }
    if let [(.., first), others @ ..] = &rows[..]
        && others.iter().all(|(.., criterion)| criterion == first)
    {
        let [limit, target] = [first.limit_w_m2, first.target_w_m2].map(|value| fixed(value, 2));
        let area = as_given(first.area_cm2);
        blocks.push(plain(format!(
            "With PD_limit = {limit} W/m², PD_design_target is {target} W/m² over {area} cm², in every band."
        )));
        return blocks;
    }
    let table = Columns::new("targets", "PD design targets", rows)
        .with("Band", |(band, ..)| band.name.clone())
        .with("Channel", |(_, channel, _)| capitalized(&channel.name))
        .with("Frequency (GHz)", |(_, channel, _)| as_given(channel.ghz))
        .with("Averaging area (cm²)", |(.., criterion)| as_given(criterion.area_cm2))
        .with("PD_limit (W/m²)", |(.., criterion)| fixed(criterion.limit_w_m2, 2))
        .with("PD_design_target (W/m²)", |(.., criterion)| fixed(criterion.target_w_m2, 2));
    blocks.push(paragraph(text![Span::to("targets"), " gives both for each channel and averaging area."]));
    blocks.push(table.done());
    blocks
}
