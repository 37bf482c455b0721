//! `pdchar inspect`.

use std::path::PathBuf;

use serde_json::json;

use super::console::Console;
use super::{Finish, Status, within};
use crate::density::{AREAS_CM2, Metric, Normal, Window};
use crate::field::{Convention, Phasors, Slice, TimeFactor};
use crate::pipeline::{Inspected, Request, inspect};
use crate::table::significant;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// An export that holds E and H, or the E file and the H file
    #[arg(required = true, num_args = 1..=2, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print JSON; of several frequencies the worst comes first, and all are under "blocks"
    #[arg(long)]
    json: bool,
    /// The definition of local density
    #[arg(long, default_value = "total")]
    metric: Metric,
    /// The averaging window
    #[arg(long, default_value = "square")]
    window: Window,
    /// The averaging area
    #[arg(long, default_value_t = 4.0, value_name = "A", value_parser = within(AREAS_CM2))]
    area_cm2: f64,
    /// The outward normal, as in +z; every metric but total needs it
    #[arg(long, allow_hyphen_values = true)]
    normal: Option<Normal>,
    /// A plane of a volume, as in z=5mm
    #[arg(long)]
    slice: Option<Slice>,
    /// Only this one of a file's frequencies
    #[arg(long, value_name = "GHZ", value_parser = within(1e-6..=1e4))]
    freq_ghz: Option<f64>,
    /// Only this one of a file's blocks: a Feko request, a COMSOL solution or a Sim4Life snapshot
    #[arg(long, value_name = "NAME")]
    block: Option<String>,
    /// Whether the export holds peak or RMS values
    #[arg(long, default_value = "peak")]
    phasors: Phasors,
    /// The export's time factor: exp(+jwt) or exp(-jwt)
    #[arg(long, default_value = "exp(+jwt)", allow_hyphen_values = true, value_parser = str::parse::<TimeFactor>)]
    time_factor: TimeFactor,
}

pub(super) fn run(arguments: Arguments, console: &Console) -> Finish {
    let Arguments { files, json, metric, window, area_cm2, normal, slice, freq_ghz, block, phasors, time_factor } =
        arguments;
    let convention = Convention { phasors, time_factor };
    let request = Request { files, metric, window, area_cm2, normal, slice, freq_ghz, block, convention };
    let all = inspect(&request)?;
    if json {
        let peak = |block: &Inspected| block.peak_average_w_m2.or(block.peak_local_w_m2).unwrap_or(0.0);
        let mut value = json!(all.iter().rev().max_by(|a, b| peak(a).total_cmp(&peak(b))));
        for (key, setting) in [
            ("metric", json!(metric)),
            ("window", json!(window)),
            ("area_cm2", json!(area_cm2)),
            ("blocks", json!(all)),
        ] {
            value[key] = setting;
        }
        console.json(&value)?;
    } else {
        console.result(all.iter().map(|block| in_words(&request, block)).collect::<Vec<_>>().join("\n").as_bytes())?;
    }
    Ok(if console.denies_warnings && all.iter().any(|block| !block.warnings.is_empty()) {
        Status::Failed
    } else {
        Status::Done
    })
}

fn in_words(request: &Request, block: &Inspected) -> String {
    let counts = block.lines.map_or(String::new(), |[x, y, z]| format!(" of {x} x {y} x {z}"));
    let average = block.peak_average_w_m2.zip(block.peak_position_mm);
    let lines = [
        ("format", Some(block.format.to_owned())),
        ("holds", Some(block.fields.to_owned())),
        ("frequency", block.freq_ghz.map(|ghz| format!("{ghz} GHz"))),
        ("block", block.block.clone()),
        ("points", Some(format!("{}, {}{counts}", block.points, block.shape))),
        ("plane", block.plane.clone()),
        ("net power", block.net_power_w.map(|watts| format!("{} W", significant(watts, 4)))),
        (
            "peak local",
            block
                .peak_local_w_m2
                .map(|peak| format!("{} W/m² ({}, as exported)", significant(peak, 6), request.metric)),
        ),
        (
            "peak average",
            average.map(|(peak, at)| {
                format!(
                    "{} W/m² over {} cm² ({}), centred at {at:?} mm",
                    significant(peak, 6),
                    request.area_cm2,
                    request.window
                )
            }),
        ),
        ("no average", block.no_average.clone()),
        (
            "physics",
            block.physics.map(|outcome| match block.apparent_freq_ghz {
                Some(ghz) => format!("{outcome}, at about {} GHz", significant(ghz, 3)),
                None => outcome.to_owned(),
            }),
        ),
    ];
    let notes = block.notes.iter().map(|note| ("note", Some(note.clone())));
    let warnings = block.warnings.iter().map(|warning| ("warning", Some(warning.clone())));
    lines
        .into_iter()
        .chain(notes)
        .chain(warnings)
        .filter_map(|(name, text)| Some(format!("{name:<13} {}\n", text?)))
        .collect()
}
