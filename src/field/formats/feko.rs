//! Altair Feko near fields (.efe, .hfe): blocks of `#Key: value` lines and rows in metres.

use std::collections::HashMap;

use super::columns::{Columns, not_cartesian};
use super::rows::Lines;
use crate::field::export::{Export, checked_count};
use crate::names::key;
use crate::problem::{Result, quoted};
use crate::units::parse_frequency_ghz;

pub(super) fn recognises(head: &str) -> bool {
    head.contains("##file type") || head.contains("#no. of x samples")
}

/// Whether a U or V vector points along this axis of the model.
fn along(vector: &str, axis: usize) -> bool {
    let parts = vector.split(|c: char| "(), ".contains(c)).filter_map(|part| part.parse::<f64>().ok());
    parts.enumerate().all(|(index, part)| if index == axis { part > 0.0 } else { part.abs() < 1e-9 })
}

pub(super) fn read(mut lines: Lines) -> Result<Export> {
    let mut export = Export { format: "feko", blocks: Vec::new(), local_frame: false };
    loop {
        let (mut keys, mut labels) = (HashMap::new(), Vec::new());
        while let Some(line) = lines.next_heading()? {
            match line.split_once(':') {
                _ if line.starts_with("**") => {}
                _ if !line.starts_with('#') => {
                    return Err(lines.problem(
                        format!("{} is neither a header line nor a row", quoted(&line)),
                        "export the file again",
                    ));
                }
                Some((name, value)) => drop(keys.insert(key(name), (value.trim().to_owned(), lines.number))),
                None if labels.is_empty() => labels = line.split('"').skip(1).step_by(2).map(str::to_owned).collect(),
                None => {}
            }
        }
        if keys.is_empty() {
            return lines.finish().map(|()| export);
        }
        let value = |name: &str| keys.get(name).map(|(value, _)| value.as_str());
        if let Some((system, line)) = keys.get("coordinatesystem").filter(|(system, _)| key(system) != "cartesian") {
            return Err(not_cartesian(&system.to_lowercase()).at_line(*line));
        }
        let is_total_field = |kind: &str| ["electricfieldvalues", "magneticfieldvalues"].contains(&key(kind).as_str());
        if let Some(kind) = value("resulttype").filter(|kind| !is_total_field(kind)) {
            return Err(lines.problem(
                format!("the result type is {}, not the total E or H field", quoted(kind)),
                "request the electric and magnetic near field",
            ));
        }
        let counts = ["x", "y", "z"]
            .map(|axis| value(&format!("noof{axis}samples")).and_then(|count| count.parse::<u64>().ok()));
        let (Some(ghz), [Some(x), Some(y), Some(z)]) = (value("frequency").and_then(parse_frequency_ghz), counts)
        else {
            return Err(lines.problem(
                "the block lacks its frequency or its numbers of samples, as if it were cut off",
                "export the file again",
            ));
        };
        let count =
            checked_count([x, y, z].map(|count| count as f64)).map_err(|problem| problem.at_line(lines.number))?;
        let labels: Vec<_> =
            labels.into_iter().map(|name| (name.clone(), (name.len() == 1).then(|| "m".to_owned()))).collect();
        let columns = Columns::by_name(&labels).map_err(|problem| problem.at_line(lines.number))?;
        let rows = columns.read(&mut lines)?;
        rows.expect(count, &lines)?;
        export.local_frame |=
            !value("uvector").is_none_or(|u| along(u, 0)) || !value("vvector").is_none_or(|v| along(v, 1));
        let name = value("requestname").map(|request| match value("configurationname") {
            Some(configuration) => format!("{configuration}/{request}"),
            None => request.to_owned(),
        });
        export.blocks.extend(rows.blocks(Some(ghz), name.as_deref()));
    }
}
