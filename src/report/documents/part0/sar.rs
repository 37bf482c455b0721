//! The chapter on the SAR Char, and the appendix of its measurements.

use indexmap::IndexMap;

use crate::project::ChapterName;
use crate::report::docx::blocks::{
    TableBuilder, appendix, chapter, highlighted_if, introduction, paragraph, plain, section,
};
use crate::report::docx::phrases::{as_given, capitalized, fixed, listed, or_dash};
use crate::report::equations::Equation;
use crate::report::wording;
use crate::sar::{Dsi, Mass, Plimit, SarChar, SarMeasurement, trunk_limit_w_kg};
use crate::units::Dbm;
use crate::word::{Inline, WordBlock, text};

pub(super) fn characterization(sar: &SarChar) -> Vec<WordBlock> {
    let explained = " lists the device states, and the exposure conditions on whose measurements each one rests.";
    let states = vec![introduction("dsis", explained), device_states(sar)];
    let mut sections = section(ChapterName::SarStates, "Device states", states);
    sections.extend(section(ChapterName::SarTarget, "SAR design target", vec![plain(targets(sar))]));
    sections.extend(section(ChapterName::SarChar, "SAR Char", sar_char(sar)));
    chapter(ChapterName::Sar, "SAR characterization", sections)
}

fn sar_char(sar: &SarChar) -> Vec<WordBlock> {
    let is_set_by_another_dsi = |cell: &Plimit| {
        let (governing, _) = &sar.measurements[cell.governing];
        !sar.rules.dsis.iter().any(|dsi| dsi.name == cell.dsi && dsi.may_use(governing))
    };
    let mut text = text![
        Inline::reference("derived"),
        " is the SAR Char. A value is the lowest Plimit among the measurements of its band and DSI",
    ];
    if sar.limits.iter().any(is_set_by_another_dsi) {
        text.extend(text![", unless it is marked: then a further rule of ", Inline::reference("dsis")]);
        text.push(" takes it from another DSI".into());
    }
    text.push(". All are rounded down to 0.1 dB. The appendix lists the measurements.".into());
    let mut blocks = vec![
        plain("SAR is proportional to power. So a measurement at the power P, with a duty cycle of 1:N, allows:"),
        Equation::Plimit.block(),
        paragraph(text),
        marked_per_dsi(sar, "derived", "SAR Char: Plimit (dBm)", |cell| Some(cell.rounded), is_set_by_another_dsi),
    ];
    blocks.extend(stated_powers(sar));
    blocks
}

fn device_states(sar: &SarChar) -> WordBlock {
    let rule = |dsi: &Dsi| {
        let mut sentences = Vec::new();
        sentences.extend(dsi.same_as.iter().map(|other| format!("The same as DSI {other}.")));
        if !dsi.no_higher_than.is_empty() {
            sentences.push(format!("No higher than DSI {}.", listed(&dsi.no_higher_than)));
        }
        let fallback = dsi.fallback.iter().map(wording::sar_selection);
        sentences.extend(fallback.map(|rows| format!("A band that was not measured in this state takes {rows}.")));
        sentences.join(" ")
    };
    TableBuilder::new("dsis", "Device states", &sar.rules.dsis)
        .column("DSI", |dsi| dsi.name.clone())
        .column("Description", |dsi| or_dash(dsi.description.as_ref()))
        .column("Exposure conditions", |dsi| capitalized(&dsi.covers.exposures.join(", ")))
        .column("Further rule", |dsi| rule(dsi))
        .build()
}

fn targets(sar: &SarChar) -> String {
    let mut targets = Vec::new();
    for (mass, target_w_kg) in Mass::BOTH.into_iter().zip(sar.rules.targets_w_kg) {
        if sar.measurements.iter().any(|(row, _)| row.mass == mass) {
            targets.push(format!("{} W/kg over {} g", fixed(target_w_kg, 2), mass.grams()));
        }
    }
    // Debug formatting keeps the zero of 4.0, as the rules print it.
    let [limit_1g_w_kg, limit_10g_w_kg] = sar.rules.limits_w_kg;
    let trunk_limit_w_kg = trunk_limit_w_kg(limit_10g_w_kg);
    let part = if trunk_limit_w_kg < limit_10g_w_kg { " of an extremity" } else { "" };
    let mut text =
        format!("The SAR limit is {limit_1g_w_kg:?} W/kg over 1 g, and {limit_10g_w_kg:?} W/kg over 10 g{part}.");
    text += &format!(" SAR_design_target is {}.", listed(targets));
    if sar.has_trunk_rows_over_10_g() {
        let target = fixed(sar.rules.trunk_target_10g_w_kg, 2);
        text +=
            &format!(" Over 10 g of the head or trunk it is {target} W/kg, for a limit of {trunk_limit_w_kg:?} W/kg.");
    }
    if let Some(uncertainty) = sar.rules.total_uncertainty {
        let uncertainty = as_given(uncertainty.0);
        text +=
            &format!(" This leaves room for the total uncertainty of the device, {uncertainty} dB, below the limit.");
    }
    text
}

/// Returns a table of one power, with a row per antenna and band, and a column per DSI.
fn per_dsi(sar: &SarChar, label: &str, caption: &str, power: impl Fn(&Plimit) -> Option<Dbm>) -> WordBlock {
    marked_per_dsi(sar, label, caption, power, |_| false)
}

fn marked_per_dsi(
    sar: &SarChar,
    label: &str,
    caption: &str,
    power: impl Fn(&Plimit) -> Option<Dbm>,
    is_marked: impl Fn(&Plimit) -> bool,
) -> WordBlock {
    let mut powers = sar.limits.iter().flat_map(|cell| [power(cell), cell.pmax]).flatten();
    let are_tenths = powers.all(|Dbm(power_dbm)| (10.0 * power_dbm - (10.0 * power_dbm).round()).abs() < 1e-6);
    let decimals = if are_tenths { 1 } else { 2 };
    // Each transmitter has a cell per DSI, in the order of the DSIs.
    let mut table = TableBuilder::new(label, caption, sar.limits.chunks(sar.rules.dsis.len()))
        .column("Antenna", |cells| cells[0].antenna.clone())
        .column("Band", |cells| cells[0].band.clone());
    for (index, dsi) in sar.rules.dsis.iter().enumerate() {
        let cell = |cell: &Plimit| highlighted_if(is_marked(cell), fixed(power(cell).map(|power| power.0), decimals));
        table = table.column(format!("DSI {}", dsi.name), |cells| cell(&cells[index]));
    }
    table.column("Pmax", |cells| pmax(cells, decimals)).build()
}

/// Formats a transmitter's Pmax, as a range if it differs between DSIs.
fn pmax(cells: &[Plimit], decimals: usize) -> String {
    let powers_dbm = || cells.iter().filter_map(|cell| Some(cell.pmax?.0));
    let [lowest, highest] = [f64::min, f64::max].map(|pick| fixed(powers_dbm().reduce(pick), decimals));
    if lowest == highest { lowest } else { format!("{lowest} to {highest}") }
}

fn stated_powers(sar: &SarChar) -> Vec<WordBlock> {
    let mut blocks = Vec::new();
    let mut bounds = vec!["the Plimit of the SAR Char"];
    if sar.limits.iter().any(|cell| cell.chosen.is_some()) {
        bounds.push("the chosen Plimit");
        blocks.push(introduction("chosen", " gives the Plimit that was chosen for the device."));
        blocks.push(per_dsi(sar, "chosen", "Chosen Plimit (dBm)", |cell| cell.chosen));
    }
    if sar.limits.iter().any(|cell| cell.pmax.is_some()) {
        bounds.push("Pmax");
    }
    if bounds.len() > 1 {
        let lowest = format!(", is the lowest of {}.", listed(bounds));
        blocks.push(paragraph(text!["The highest time-averaged power, in ", Inline::reference("in force"), lowest]));
        blocks.push(per_dsi(sar, "in force", "Highest time-averaged power (dBm)", |cell| Some(cell.in_force)));
    }
    if let Some(margin) = sar.rules.reserve_margin {
        let how = format!(", lies {} dB below Plimit, and never above Pmax.", as_given(margin.0));
        blocks.push(paragraph(text!["The reserve power, in ", Inline::reference("reserve"), how]));
        blocks.push(per_dsi(sar, "reserve", "Reserve power (dBm)", |cell| cell.reserve));
    }
    blocks
}

/// Lists the measurements, in a table per DSI, exposure condition and averaging mass.
pub(super) fn all_measurements(sar: &SarChar) -> Vec<WordBlock> {
    let mut tables = IndexMap::<_, Vec<usize>>::new();
    for (index, (row, _)) in sar.measurements.iter().enumerate() {
        tables.entry((&row.dsi, &row.exposure, row.mass)).or_default().push(index);
    }
    let dsi_order = |name: &Option<String>| sar.rules.dsis.iter().position(|dsi| Some(&dsi.name) == name.as_ref());
    tables.sort_by_cached_key(|(dsi, ..), _| dsi_order(dsi));

    let mut blocks = vec![paragraph(text![
        "Each row's Plimit follows from equation ",
        Equation::Plimit.reference(),
        ". One that is marked sets a value of ",
        Inline::reference("derived"),
        "."
    ])];
    for ((dsi, exposure, mass), rows) in tables {
        let state = match dsi {
            Some(dsi) => format!("DSI {dsi}"),
            None => "Any DSI".to_owned(),
        };
        blocks.push(measurements(sar, format!("{state}, {exposure}: SAR over {} g", mass.grams()), rows));
    }
    appendix(ChapterName::SarMeasurements, "SAR measurements", blocks)
}

/// `rows` are indices into all measurements.
fn measurements(sar: &SarChar, caption: String, rows: Vec<usize>) -> WordBlock {
    let row = |&index: &usize| -> &SarMeasurement { &sar.measurements[index].0 };
    let plimit = |&index: &usize| {
        let (_, plimit) = sar.measurements[index];
        highlighted_if(sar.limits.iter().any(|cell| cell.governing == index), fixed(plimit.0, 2))
    };
    let duty_cycle = |period: f64| format!("1:{}", as_given((100.0 * period).round() / 100.0));
    TableBuilder::new("", caption, rows)
        .column("Antenna", |index| or_dash(&row(index).antenna))
        .column("Band", |index| row(index).band.clone())
        .column("Mode", |index| or_dash(&row(index).mode))
        .column("Service", |index| or_dash(&row(index).signal.service))
        .column("Freq. (MHz)", |index| as_given(row(index).signal.frequency_mhz))
        .column("Channel", |index| or_dash(&row(index).channel))
        .column("BW (MHz)", |index| or_dash(&row(index).signal.bandwidth))
        .column("RBs", |index| or_dash(&row(index).signal.resource_blocks))
        .column("Position", |index| or_dash(capitalized(&row(index).position)))
        .column("Spacing (mm)", |index| as_given(row(index).spacing_mm))
        .column("Power (dBm)", |index| fixed(row(index).power.0, 2))
        .column("Duty cycle", |index| duty_cycle(row(index).period))
        .column("SAR (W/kg)", |index| fixed(row(index).sar_w_kg, if row(index).sar_w_kg < 0.001 { 5 } else { 3 }))
        .column("Plimit (dBm)", plimit)
        .build()
}
