//! What was simulated, and how.

use indexmap::IndexSet;

use super::blocks::{TableBuilder, figure, numbered_labels, plain, section, with_references};
use super::phrases::{as_given, capitalized, listed, or_dash};
use crate::codebook::Beam;
use crate::device::Band;
use crate::problem::Result;
use crate::project::ChapterName;
use crate::report::contents::PdReport;
use crate::report::wording;
use crate::word::WordBlock;

const UNFOLDED_HEIGHT_CM: f64 = 10.8;

pub(crate) fn method(pd: &PdReport) -> Vec<WordBlock> {
    std::iter::once(simulation(pd)).chain(wording::density_method(pd.results.pd)).map(plain).collect()
}

/// A run from a table of densities has no maps.
pub(crate) fn worst_case_maps(pd: &PdReport) -> Result<Vec<WordBlock>> {
    let mut blocks = Vec::new();
    let maps = &pd.figures.unfolded_maps;
    let labels = numbered_labels("unfolded", maps.len());
    if !maps.is_empty() {
        let before = "The beam or beam pair with the lowest limit in each band and module is shown in ";
        let lines = if pd.device.has_housing() {
            "dashed lines are the edges of the housing"
        } else {
            "thin lines mark where the other surfaces cross"
        };
        let after = format!(
            ". The surfaces are unfolded, and each is seen from outside. The outline is the averaging area at its \
             peak, and {lines}."
        );
        blocks.push(with_references(before, &labels, &after));
    }
    for ((_, map), label) in maps.iter().zip(labels) {
        let caption = format!("Simulated PD of {}, the module's worst case", map.caption);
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
    let areas = match &wording::averaging_areas_cm2(pd.results.pd)[..] {
        [only] => format!("{} cm²", as_given(*only)),
        several => format!(
            "each area that has an exposure limit on that channel. These areas are {} cm²",
            listed(several.iter().map(|&area_cm2| as_given(area_cm2)))
        ),
    };
    let mut text = format!(
        "The PD of every beam and beam pair is simulated on each evaluation surface and channel, with an input power \
         of {powers} at each active antenna port, and averaged over {areas}."
    );
    if let Some(step_mm) = pd.results.grids.values().map(|grid| grid.largest_step_mm()).reduce(f64::max) {
        text += &format!(" The samples of the fields lie up to {step_mm:.2} mm apart.");
    }
    text
}

pub(crate) fn codebook(pd: &PdReport) -> Vec<WordBlock> {
    let device = pd.device;
    let labels = numbered_labels("codebook", device.codebook.sections.len());
    let explained = ". A beam and the one that it is paired with may transmit at the same time.";
    let has_pairs = device.codebook.beams.iter().any(|beam| beam.paired_with.is_some());
    let ending = if has_pairs { explained } else { "." };
    let introduction = with_references("The beams that each module can form are listed in ", &labels, ending);
    let mut blocks = vec![introduction];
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
    section(ChapterName::Codebook, "Codebook", blocks)
}

/// Returns the number of ports that a beam drives. That is all that the document reveals of its weights.
fn feeds(beam: &Beam) -> Option<f64> {
    let driven = beam.weights.iter().filter(|weight| weight.relative_power > 0.0).count();
    if driven > 0 { Some(driven as f64) } else { beam.feeds.map(f64::from) }
}
