//! The opening chapters: the device, and how it controls its power.

use crate::project::{Filing, NUMBER, Project};
use crate::report::docx::blocks::{TableBuilder, introduction, paragraph, plain};
use crate::report::docx::device::{description, figures, modules};
use crate::report::docx::phrases::{listed, or_dash};
use crate::word::{Inline, WordBlock, text};

const TIME_AVERAGING: &str = "The exposure limits hold for an average over time. The device's modem keeps account of \
    the power that it has sent during the averaging time, and controls its transmitters so that the average stays \
    within stored limits. For a short while it may send above them. This report determines those limits.";

const THE_THREE_PARTS: &str = "This report is the first of three parts. Part 0 characterizes the device, and derives \
    the limits. Part 1 shows that the device complies with the exposure limits when it sends steadily at those powers, \
    alone and together with its other radios. Part 2 shows that the power control holds the average while the power, \
    the band, the antenna and the state of the device change.";

const OTHER_TESTS: &str = "Compliance at those powers, and the working of the power control, are shown separately.";

pub(super) fn device_under_test(project: &Project) -> Vec<WordBlock> {
    let mut blocks = vec![purpose(project)];
    blocks.extend(description(project, Filing::Part0));
    blocks.extend(all_bands(project));
    blocks.extend(project.pd.iter().flat_map(|pd| modules(&pd.device)));
    blocks.extend(figures(project));
    blocks
}

fn purpose(project: &Project) -> WordBlock {
    let mut text = "This report determines the highest time-averaged powers at which the device meets its design \
        targets for RF exposure."
        .to_owned();
    if project.sar.is_some() {
        text += " The SAR Char gives that power, Plimit, for each band and device state that is assessed by SAR.";
    }
    if project.pd.is_some() {
        text += " The PD Char gives it, as input.power.limit, for each beam and beam pair of the mmWave modules.";
    }
    plain(text)
}

fn all_bands(project: &Project) -> [WordBlock; 2] {
    let table = TableBuilder::new("bands", "Bands", &project.details.bands)
        .column("Band", |band| band.name.clone())
        .column("Range (MHz)", |band| Inline::text_or_blank(band.range_mhz.clone(), "Range"))
        .column("Antennas", |band| or_dash(listed(&band.antennas)))
        .column("Characterized in", |band| band.characterized_in.unwrap_or("Not in this report"));
    [introduction("bands", " lists the bands, and where this report characterizes each."), table.build()]
}

pub(super) fn time_averaging(project: &Project) -> Vec<WordBlock> {
    vec![plain(TIME_AVERAGING), plain(if project.details.is_for_the_fcc { THE_THREE_PARTS } else { OTHER_TESTS })]
}

pub(super) fn cites_the_simulation_report(project: &Project) -> WordBlock {
    let cited = &project.details.simulation;
    paragraph(text![
        format!("The PD Char rests on the {}, number ", cited.title),
        Inline::text_or_blank(cited.value_of(NUMBER), "Simulation report number"),
        ", revision ",
        Inline::text_or_blank(cited.value_of("revision"), "Revision"),
        ". That report describes the model, and gives the simulated PD of every beam on every surface and channel.",
    ])
}
