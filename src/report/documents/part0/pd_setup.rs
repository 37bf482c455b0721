//! The sections on what was simulated, and against which target.

use indexmap::IndexSet;

use super::pd_tables::{per_section, surface_names_with_all_faces};
use crate::codebook::Beam;
use crate::device::Band;
use crate::limits::Regime;
use crate::problem::Result;
use crate::project::Project;
use crate::report::contents::PdReport;
use crate::report::docx::blocks::{
    TableBuilder, figure, introduction, numbered_labels, paragraph, plain, section, with_references,
};
use crate::report::docx::phrases::{as_given, capitalized, fixed, listed, or_dash};
use crate::report::equations::Equation;
use crate::report::wording;
use crate::word::{Inline, WordBlock, text};

const UNFOLDED_HEIGHT_CM: f64 = 10.8;

pub(super) fn surfaces(project: &Project, pd: &PdReport) -> Vec<WordBlock> {
    let device = pd.device;
    let mut table = per_section(device, "surfaces", "Evaluation surfaces");
    for name in surface_names_with_all_faces(pd) {
        table = table.column(capitalized(name), |section| {
            match device.module_of(section).surfaces.iter().find(|face| face.name == name) {
                Some(face) if face.sets_limits => "Yes",
                Some(_) => "Reported",
                None => "No",
            }
        });
    }
    let distance = project.details.evaluation_distance_mm.map(as_given);
    let mut text = text![
        "The limits rest on the PD at ",
        Inline::text_or_blank(distance, "Evaluation distance"),
        " mm from the device, on the surfaces that ",
        Inline::reference("surfaces"),
        " marks with Yes for each module.",
    ];
    let mut faces = device.codebook.sections.iter().flat_map(|section| &device.module_of(section).surfaces);
    if faces.any(|face| !face.sets_limits) {
        text.push(" A surface marked Reported was evaluated as well, but does not enter the limits.".into());
    }
    vec![section("Evaluation surfaces"), paragraph(text), table.build()]
}

pub(super) fn method(pd: &PdReport) -> Result<Vec<WordBlock>> {
    let mut blocks = vec![section("Method"), plain(simulation(pd))];
    blocks.extend(wording::density_method(pd.results.pd).into_iter().map(plain));
    // A run from a table of densities has no maps.
    let maps = &pd.figures.unfolded_maps;
    let labels = numbered_labels("unfolded", maps.len());
    if !maps.is_empty() {
        let before = "The beam or beam pair with the lowest limit in each band and module is shown in ";
        let after = ". The surfaces are unfolded, and each is seen from outside. The outline is the averaging area \
            at its peak, and thin lines mark where the other surfaces cross.";
        blocks.push(with_references(before, &labels, after));
    }
    for ((entry, map), label) in maps.iter().zip(labels) {
        let caption = format!("Simulated PD of {}, the module's worst case", pd.device.entry_name(*entry));
        blocks.push(figure(map, label, &caption, UNFOLDED_HEIGHT_CM)?);
    }
    Ok(blocks)
}

fn simulation(pd: &PdReport) -> String {
    let device = pd.device;
    let bands: IndexSet<_> = device.codebook.sections.iter().map(|section| section.band).collect();
    let bands: Vec<&Band> = bands.into_iter().map(|band| &device.bands[band]).collect();
    let power = |band: &Band| format!("{} dBm", as_given(band.sim_power.0));
    let powers = match &bands[..] {
        [first, others @ ..] if others.iter().all(|band| band.sim_power == first.sim_power) => power(first),
        _ => listed(bands.iter().map(|band| format!("{} in {}", power(band), band.name))),
    };
    let area = as_given(pd.rules.area_cm2);
    let mut text = format!(
        "The PD of every beam and beam pair is simulated on each evaluation surface and channel, with an input power \
         of {powers} at each active antenna port, and averaged over {area} cm²."
    );
    if let Some(step_mm) = pd.results.grids.values().map(|grid| grid.largest_step_mm()).reduce(f64::max) {
        text += &format!(" The samples of the fields lie up to {step_mm:.2} mm apart.");
    }
    text
}

pub(super) fn codebook(pd: &PdReport) -> Vec<WordBlock> {
    let device = pd.device;
    let labels = numbered_labels("codebook", device.codebook.sections.len());
    let explained = ". A beam and the one that it is paired with may transmit at the same time.";
    let has_pairs = device.codebook.beams.iter().any(|beam| beam.paired_with.is_some());
    let ending = if has_pairs { explained } else { "." };
    let introduction = with_references("The beams that each module can form are listed in ", &labels, ending);
    let mut blocks = vec![section("Codebook"), introduction];
    for (section, label) in device.codebook.sections.iter().zip(labels) {
        let caption = format!("Codebook of {}", device.section_name(section));
        let table = TableBuilder::new(label, caption, device.codebook.beams.within(section.beams))
            .column("Beam ID", |beam| beam.id.to_string())
            .column("Antenna type", |beam| capitalized(&beam.ant_type))
            .column("Polarization", |beam| beam.group.clone())
            .column("Paired with", |beam| or_dash(beam.paired_with))
            .column("Feeds", |beam| as_given(feeds(beam)));
        blocks.push(table.build_wrapping());
    }
    blocks
}

/// Returns the number of ports that a beam drives. That is all that the document reveals of its weights.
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

pub(super) fn design_target(pd: &PdReport) -> Vec<WordBlock> {
    let mut blocks = vec![section("PD design target")];
    let limit = format!("The exposure limit PD_limit is {}.", source_of_limit(pd.rules.regime));
    match pd.rules.total_uncertainty {
        Some(uncertainty) => {
            let uncertainty = as_given(uncertainty.0);
            blocks.push(plain(format!(
                "{limit} The design target keeps the total uncertainty of the device, U = {uncertainty} dB, below it:"
            )));
            blocks.push(Equation::DesignTarget { is_stated: pd.rules.stated_target_w_m2.is_some() }.block());
        }
        None => blocks.push(plain(format!("{limit} The design target is stated for the device."))),
    }
    let rows = pd.results.criteria();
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
    let table = TableBuilder::new("targets", "PD design targets", rows)
        .column("Band", |(band, ..)| band.name.clone())
        .column("Channel", |(_, channel, _)| capitalized(&channel.name))
        .column("Frequency (GHz)", |(_, channel, _)| as_given(channel.ghz))
        .column("Averaging area (cm²)", |(.., criterion)| as_given(criterion.area_cm2))
        .column("PD_limit (W/m²)", |(.., criterion)| fixed(criterion.limit_w_m2, 2))
        .column("PD_design_target (W/m²)", |(.., criterion)| fixed(criterion.target_w_m2, 2));
    blocks.push(introduction("targets", " gives both for each channel and averaging area."));
    blocks.push(table.build());
    blocks
}
