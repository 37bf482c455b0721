//! The layout for the far fields of any other solver: named columns in CSV or Parquet.

use std::fmt::Write;

use indexmap::IndexMap;
use num_complex::Complex64;

use crate::field::far::{Axes, FarBlock, FarField, Listed, MOST_DIRECTIONS, Sample, folded, too_many_directions};
use crate::field::formats::columns::Column;
use crate::field::formats::component::{Component, FieldColumn, Measure, radians_per, real_value};
use crate::field::formats::named_rows::{FrequencyColumn, NamedRows, names, set_once};
use crate::field::formats::neutral_headings::{self, Heading, after, piece_and_unit, unit};
use crate::problem::{Problem, Result, quoted};

const HEADER: &str = "theta_deg,phi_deg,freq_ghz,etheta_re,etheta_im,ephi_re,ephi_im";

const ANGLES: [&str; 2] = ["theta", "phi"];

/// What a heading means.
enum FarHeading {
    /// θ is axis 0, and φ axis 1.
    Angle {
        axis: usize,
        unit: String,
    },
    Field(FieldColumn),
    /// As it would be read among near fields, which gives the frequency.
    Other(Heading),
}

impl FarHeading {
    fn parse(as_written: &str, position: usize) -> Self {
        let text = neutral_headings::plain(as_written).replace(['θ', 'Θ'], "theta").replace(['φ', 'Φ'], "phi");
        for (axis, angle) in ANGLES.iter().enumerate() {
            // HFSS calls it rETheta.
            for component in [format!("e{angle}"), format!("re{angle}")] {
                if let Some((piece, unit)) = piece_and_unit(&text, &component) {
                    let heading = as_written.trim().to_owned();
                    return Self::Field(FieldColumn { measure: Measure::Far, axis, piece, position, heading, unit });
                }
            }
            // Anything else after the name, as in `theta_index`, makes it another column.
            let unit = after(&text, angle).map(unit);
            if let Some(unit) = unit.filter(|unit| unit.is_empty() || radians_per(unit).is_some()) {
                return Self::Angle { axis, unit };
            }
        }
        Self::Other(Heading::parse(as_written, position))
    }
}

/// A near field may be listed with its angles beside its coordinates.
pub(super) fn are_its_names(names: &[String]) -> bool {
    let mut has_angle = [false; 2];
    for (position, name) in names.iter().enumerate() {
        match FarHeading::parse(name, position) {
            FarHeading::Angle { axis, .. } => has_angle[axis] = true,
            FarHeading::Other(Heading::Coordinate { .. }) => return false,
            FarHeading::Field(_) | FarHeading::Other(_) => {}
        }
    }
    has_angle == [true; 2]
}

pub(super) fn is_header(line: &str) -> bool {
    are_its_names(&names(line))
}

/// What a file's columns mean.
struct Meaning {
    angles_deg: [Column; 2],
    components: [Component; 2],
    frequency: Option<FrequencyColumn>,
}

impl Meaning {
    fn of(names: &[String]) -> Result<Self> {
        let mut angles_deg = [None; 2];
        let mut frequency = None;
        let mut field_columns = Vec::new();
        for (position, name) in names.iter().enumerate() {
            match FarHeading::parse(name, position) {
                FarHeading::Angle { axis, unit } => {
                    set_once(&mut angles_deg[axis], angle(name, &unit, position)?, name)?
                }
                FarHeading::Field(column) => field_columns.push(column),
                FarHeading::Other(Heading::Frequency(unit)) => {
                    set_once(&mut frequency, FrequencyColumn::new(name, unit, position)?, name)?;
                }
                FarHeading::Other(_) => {}
            }
        }
        let [Some(theta), Some(phi)] = angles_deg else {
            return Err(Problem::new("a column is missing for theta or phi", "export theta_deg and phi_deg"));
        };
        let component = |axis: usize| {
            let own: Vec<&FieldColumn> = field_columns.iter().filter(|column| column.axis == axis).collect();
            Component::of(&own)?.ok_or_else(|| {
                let cause =
                    format!("the columns do not give the complex E{}: they are {}", ANGLES[axis], names.join(", "));
                Problem::new(cause, format!("export the field with its phase, and not the gain, as in {HEADER}"))
            })
        };
        Ok(Self { angles_deg: [theta, phi], components: [component(0)?, component(1)?], frequency })
    }

    /// The columns that are read.
    fn positions(&self) -> Vec<usize> {
        let mut columns = self.angles_deg.to_vec();
        columns.extend(self.components.iter().flat_map(|component| component.columns()));
        let positions = columns.iter().map(|column| column.position);
        positions.chain(self.frequency.map(|column| column.position)).collect()
    }

    /// The bits of the frequency in GHz, since a float cannot be a key.
    fn frequency_key(&self, row: &[Complex64]) -> Result<Option<u64>> {
        self.frequency.map(|column| column.ghz_in(row).map(f64::to_bits)).transpose()
    }

    fn sample(&self, row: &[Complex64], line: usize) -> Result<Sample> {
        Ok(Sample {
            theta_deg: real_value(row, self.angles_deg[0])?,
            phi_deg: real_value(row, self.angles_deg[1])?,
            value: [self.components[0].value_in(row)?, self.components[1].value_in(row)?],
            line: Some(line),
        })
    }

    /// A column of whole values may as well be of magnitudes. Only the values tell.
    fn check_phase(&self, samples: &[Sample]) -> Result<()> {
        let has_whole = self.components.iter().any(|component| component.is_whole());
        if has_whole && samples.iter().flat_map(|sample| sample.value).all(|part| part.im == 0.0) {
            let cause = "no value has an imaginary part, and a magnitude has no phase";
            return Err(Problem::new(cause, format!("export the complex field, as in {HEADER}")));
        }
        Ok(())
    }
}

fn angle(name: &str, unit: &str, position: usize) -> Result<Column> {
    let Some(radians) = radians_per(unit) else {
        let cause = format!("column {} does not say degrees or radians", quoted(name));
        return Err(Problem::new(cause, "name it as in theta_deg or Phi (rad)"));
    };
    Ok(Column { position, scale: radians.to_degrees() })
}

/// Counts the rows of each frequency without keeping any.
fn check_size(rows: &NamedRows, meaning: &Meaning) -> Result<()> {
    if rows.most_rows() <= MOST_DIRECTIONS {
        return Ok(());
    }
    let mut counts = IndexMap::<Option<u64>, usize>::new();
    rows.each(&meaning.positions(), |row, _| {
        let count = counts.entry(meaning.frequency_key(row)?).or_default();
        *count += 1;
        if *count > MOST_DIRECTIONS { Err(too_many_directions()) } else { Ok(()) }
    })
}

pub(super) fn read(rows: NamedRows) -> Result<Vec<FarBlock>> {
    let meaning = Meaning::of(&rows.names).map_err(|problem| rows.at_header(problem))?;
    check_size(&rows, &meaning)?;
    let mut by_frequency = IndexMap::<Option<u64>, Vec<Sample>>::new();
    rows.each(&meaning.positions(), |row, line| {
        by_frequency.entry(meaning.frequency_key(row)?).or_default().push(meaning.sample(row, line)?);
        Ok(())
    })?;
    let mut blocks = Vec::new();
    for (bits, samples) in by_frequency {
        meaning.check_phase(&samples)?;
        blocks.push(FarBlock::bare(bits.map(f64::from_bits), folded(Listed { samples, axes: Axes::MODEL })?));
    }
    Ok(blocks)
}

/// Far fields, each with its frequency in GHz, as CSV in this layout under a one-line note on what they are.
pub(crate) fn write_csv(note: &str, fields: &[(f64, FarField)]) -> String {
    let mut text = format!("# {note}\n{HEADER}\n");
    for (ghz, field) in fields {
        for direction in 0..field.sphere.len() {
            let [theta_deg, phi_deg] = field.sphere.angles_deg(direction);
            // Writing to a string cannot fail.
            let _ = write!(text, "{theta_deg},{phi_deg},{ghz}");
            for part in field.at(direction) {
                let _ = write!(text, ",{:.5e},{:.5e}", part.re, part.im);
            }
            text.push('\n');
        }
    }
    text
}
