//! Altair Feko near fields (.efe, .hfe): blocks of `#Key: value` lines and rows in metres.

use std::collections::HashMap;

use super::columns::{Columns, not_cartesian};
use super::rows::Lines;
use crate::field::export::{Export, Frame, checked_count};
use crate::names::key;
use crate::problem::{Problem, Result, quoted};
use crate::units::parse_frequency_ghz;

pub(super) fn recognises(head: &str) -> bool {
    head.contains("##file type") || head.contains("#no. of x samples")
}

struct Stated {
    value: String,
    line: usize,
}

/// What stands above the rows of one block.
#[derive(Default)]
struct Header {
    /// By `names::key` of what precedes the colon.
    keys: HashMap<String, Stated>,
    labels: Vec<String>,
}

impl Header {
    fn read(lines: &mut Lines) -> Result<Self> {
        let mut header = Self::default();
        while let Some(line) = lines.next_heading()? {
            if line.starts_with("**") {
                continue;
            }
            if !line.starts_with('#') {
                let cause = format!("{} is neither a header line nor a row", quoted(&line));
                return Err(lines.problem(cause, "export the file again"));
            }
            if let Some((name, value)) = line.split_once(':') {
                header.keys.insert(key(name), Stated { value: value.trim().to_owned(), line: lines.number });
            } else if header.labels.is_empty() {
                header.labels = line.split('"').skip(1).step_by(2).map(str::to_owned).collect();
            }
        }
        Ok(header)
    }

    fn value(&self, name: &str) -> Option<&str> {
        self.keys.get(name).map(|stated| stated.value.as_str())
    }

    /// Refuses all but the total E or H on a Cartesian grid.
    fn check_kind(&self) -> Result<()> {
        if let Some(system) = self.keys.get("coordinatesystem").filter(|system| key(&system.value) != "cartesian") {
            return Err(not_cartesian(&system.value.to_lowercase()).at_line(system.line));
        }
        let is_total_field = |kind: &str| ["electricfieldvalues", "magneticfieldvalues"].contains(&key(kind).as_str());
        match self.value("resulttype") {
            Some(kind) if !is_total_field(kind) => Err(Problem::new(
                format!("the result type is {}, not the total E or H field", quoted(kind)),
                "request the electric and magnetic near field",
            )),
            _ => Ok(()),
        }
    }

    fn frequency_ghz(&self) -> Result<f64> {
        self.value("frequency").and_then(parse_frequency_ghz).ok_or_else(cut_off)
    }

    fn point_count(&self) -> Result<usize> {
        let samples = |axis: &str| self.value(&format!("noof{axis}samples"))?.parse::<u64>().ok();
        let counts = ["x", "y", "z"].into_iter().map(|axis| samples(axis).map(|count| count as f64));
        checked_count(counts.collect::<Option<Vec<f64>>>().ok_or_else(cut_off)?)
    }

    fn columns(&self) -> Result<Columns> {
        let with_unit = |name: &String| {
            let is_coordinate = key(name).len() == 1;
            (name.clone(), is_coordinate.then(|| "m".to_owned()))
        };
        Columns::by_name(&self.labels.iter().map(with_unit).collect::<Vec<_>>())
    }

    /// As in `(0.0, 0.0, 4.0E-03)`.
    fn vector(&self, name: &str) -> Result<Option<[f64; 3]>> {
        let Some(stated) = self.keys.get(name) else { return Ok(None) };
        let parts = stated.value.split(['(', ')', ',', ' ']).filter(|part| !part.is_empty());
        let numbers: Option<Vec<f64>> =
            parts.map(|part| part.parse().ok().filter(|number: &f64| number.abs() < 1e9)).collect();
        match numbers.as_deref() {
            Some(&[x, y, z]) => Ok(Some([x, y, z])),
            _ => Err(Problem::new(format!("{} is not a vector", quoted(&stated.value)), "export the file again")
                .at_line(stated.line)),
        }
    }

    /// Whether its U or V vector differs from the model's x or y.
    fn is_turned(&self) -> Result<bool> {
        let is_along = |vector: [f64; 3], axis: usize| {
            (0..3).all(|part| if part == axis { vector[part] > 0.0 } else { vector[part].abs() < 1e-9 })
        };
        let is_u_turned = self.vector("uvector")?.is_some_and(|u| !is_along(u, 0));
        let is_v_turned = self.vector("vvector")?.is_some_and(|v| !is_along(v, 1));
        Ok(is_u_turned || is_v_turned)
    }

    fn name(&self) -> Option<String> {
        let request = self.value("requestname")?;
        Some(match self.value("configurationname") {
            Some(configuration) => format!("{configuration}/{request}"),
            None => request.to_owned(),
        })
    }
}

fn cut_off() -> Problem {
    Problem::new(
        "the block lacks its frequency or its numbers of samples, as if it were cut off",
        "export the file again",
    )
}

pub(super) fn read(mut lines: Lines) -> Result<Export> {
    let mut export = Export { format: "feko", blocks: Vec::new(), frame: Frame::Model };
    loop {
        let header = Header::read(&mut lines)?;
        if header.keys.is_empty() {
            lines.finish()?;
            return Ok(export);
        }
        let last_header_line = lines.number;
        add_block(&header, &mut lines, &mut export).map_err(|problem| problem.at_line(last_header_line))?;
    }
}

fn add_block(header: &Header, lines: &mut Lines, export: &mut Export) -> Result<()> {
    header.check_kind()?;
    let ghz = header.frequency_ghz()?;
    let count = header.point_count()?;
    let columns = header.columns()?;
    let mut rows = columns.read(lines)?;
    rows.expect(count, lines)?;
    if header.is_turned()? {
        export.frame = Frame::Local("turned axes".to_owned());
    } else if let Some(origin_m) = header.vector("origin")?.filter(|origin| *origin != [0.0; 3]) {
        for point_mm in &mut rows.xyz_mm {
            *point_mm = [0, 1, 2].map(|axis| point_mm[axis] + 1e3 * origin_m[axis]);
        }
        if export.frame == Frame::Model {
            export.frame = Frame::Shifted;
        }
    }
    export.blocks.extend(rows.blocks(Some(ghz), header.name().as_deref()));
    Ok(())
}
