//! `pdchar inspect`.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::console::Console;
use super::inspect_far;
use super::listing::Listing;
use super::patterns;
use super::status::{Finish, Status};
use super::values::{one_of, within};
use crate::density::{AREAS_CM2, Metric, Normal, Window};
use crate::field::{Convention, Phasors, Slice, TimeFactor};
use crate::setup::{Inspected, Inspection, Request, inspect};
use crate::table::significant;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// An export that holds E and H, or the E file and the H file; or a far field, or an index of them
    #[arg(required = true, num_args = 1..=2, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print JSON; of several frequencies the worst comes first, and all are under "blocks"
    #[arg(long)]
    json: bool,
    /// The definition of local density
    #[arg(long, default_value = "total", value_parser = one_of::<Metric>())]
    metric: Metric,
    /// The averaging window
    #[arg(long, default_value = "square", value_parser = one_of::<Window>())]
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
    /// Only this one of a file's blocks: a Feko request, a COMSOL solution, a Sim4Life snapshot, or a number as in #2
    #[arg(long, value_name = "NAME")]
    block: Option<String>,
    /// Whether the export holds peak or RMS values
    #[arg(long, default_value = "peak", value_parser = one_of::<Phasors>())]
    phasors: Phasors,
    /// The export's time factor: exp(+jwt) or exp(-jwt)
    #[arg(long, default_value = "exp(+jwt)", allow_hyphen_values = true, value_parser = str::parse::<TimeFactor>)]
    time_factor: TimeFactor,
}

pub(super) fn run(arguments: Arguments, console: &Console) -> Finish {
    let Arguments { files, json, metric, window, area_cm2, normal, slice, freq_ghz, block, phasors, time_factor } =
        arguments;
    let files = patterns::expanded(&files)?;
    if files.len() > 2 {
        return Err(patterns::too_many(&files, "give one export, or the E file and the H file").into());
    }
    let convention = Convention { phasors, time_factor };
    let request = Request { files, metric, window, area_cm2, normal, slice, freq_ghz, block, convention };
    let blocks = match inspect(&request)? {
        Inspection::Near(blocks) => blocks,
        Inspection::Far(content) => return inspect_far::show(&content, json, console),
    };
    if json {
        console.json(&as_json(&request, &blocks))?;
    } else {
        let paragraphs: Vec<String> = blocks.iter().map(|block| in_words(&request, block)).collect();
        console.prose(paragraphs.join("\n"))?;
    }
    let has_warnings = blocks.iter().any(|block| !block.warnings.is_empty());
    Ok(if console.denies_warnings && has_warnings { Status::Failed } else { Status::Done })
}

/// The density by which blocks are ranked.
fn rank_w_m2(block: &Inspected) -> f64 {
    match (block.peak_average_w_m2, block.peak_local_w_m2) {
        (Some(average), _) => average,
        (None, Some(local)) => local,
        // E or H alone has no density, so all its blocks rank alike.
        (None, None) => 0.0,
    }
}

fn as_json(request: &Request, blocks: &[Inspected]) -> Value {
    // Reversed, since `max_by` takes the last of equals.
    let worst = blocks.iter().rev().max_by(|a, b| rank_w_m2(a).total_cmp(&rank_w_m2(b)));
    let mut value = json!(worst);
    value["metric"] = json!(request.metric);
    value["window"] = json!(request.window);
    value["area_cm2"] = json!(request.area_cm2);
    value["blocks"] = json!(blocks);
    value
}

fn in_words(request: &Request, block: &Inspected) -> String {
    let mut listing = Listing::default();
    list_contents(block, &mut listing);
    list_densities(request, block, &mut listing);
    if let Some(outcome) = block.physics {
        match block.apparent_freq_ghz {
            Some(ghz) => listing.add("physics", format!("{outcome}, at about {} GHz", significant(ghz, 3))),
            None => listing.add("physics", outcome),
        }
    }
    for note in &block.notes {
        listing.add("note", note);
    }
    for warning in &block.warnings {
        listing.add("warning", warning);
    }
    listing.into_text()
}

fn list_contents(block: &Inspected, listing: &mut Listing) {
    listing.add_origin(block.format, block.fields, block.freq_ghz, block.block.as_deref());
    let mut points = format!("{}, {}", block.points, block.shape);
    if let Some([x, y, z]) = block.lines {
        points += &format!(" of {x} x {y} x {z}");
    }
    listing.add("points", points);
    if let Some(plane) = &block.plane {
        listing.add("plane", plane);
    }
}

fn list_densities(request: &Request, block: &Inspected, listing: &mut Listing) {
    let Request { metric, window, area_cm2, .. } = request;
    if let Some(watts) = block.net_power_w {
        listing.add("net power", format!("{} W", significant(watts, 4)));
    }
    if let Some(peak) = block.peak_local_w_m2 {
        listing.add("peak local", format!("{} W/m² ({metric}, as exported)", significant(peak, 6)));
    }
    if let Some(peak) = block.peak_average_w_m2
        && let Some(centre) = block.peak_position_mm
    {
        let peak = significant(peak, 6);
        listing.add("peak average", format!("{peak} W/m² over {area_cm2} cm² ({window}), centred at {centre:?} mm"));
    }
    if let Some(reason) = &block.no_average {
        listing.add("no average", reason);
    }
}
