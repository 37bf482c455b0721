//! `[[pd.scans]]`: the laboratory's scan of each validated beam. A scan is only shown, and changes no limit.

use std::path::Path;

use super::surfaces::{FRAME_KEYS, frame};
use super::table_declaration::{DECLARATION_KEYS, TableDeclaration};
use super::table_loader::{TableLoader, TableSchema};
use super::toml_reader::{TomlSection, TomlValue};
use crate::density::{DensityMap, Metric, Placement, Window};
use crate::device::Device;
use crate::field::{Frame, plane_of_points};
use crate::finding::Finding;
use crate::finding::about_project::SCAN_DIFFERS;
use crate::limits::{PdMeasurement, Purpose};
use crate::model::Method;
use crate::names::NameKind;
use crate::problem::{Problem, Problems, Result};
use crate::table::{Column, ColumnUse, Heading, Row, Sheet};
use crate::units::Db;
use crate::word::Picture;

/// These keys say which validation a scan is of.
const CASE_KEYS: [&str; 5] = ["band", "beam_id", "surface", "channel", "state"];

const AXES: [&str; 3] = ["x_mm", "y_mm", "z_mm"];
const DENSITY: &str = "pd_w_m2";

// A measuring system names the local density sPD, in each metric of IEC/IEEE 63195.
const TOTAL: Column = Column::required(DENSITY, &["powerdensity", "measuredpd", "spd", "spdtot", "spdtotal"]);
const NORMAL: Column = Column::required(DENSITY, &["powerdensity", "measuredpd", "spd", "spdn"]);
const MODULUS: Column = Column::required(DENSITY, &["powerdensity", "measuredpd", "spd", "spdmod"]);

/// A scan agrees this well with the value that was read from it. The value is our choice.
const SAME_READING: Db = Db(1.0);

/// A file with any other extension is read as a table.
const PICTURE_EXTENSIONS: [&str; 9] = ["png", "jpg", "jpeg", "bmp", "gif", "tif", "tiff", "svg", "pdf"];

#[derive(Debug)]
pub(crate) struct Scan {
    /// The position of its validation among the project's measurements.
    pub measurement: usize,
    pub content: ScanContent,
    pub file: String,
}

#[derive(Clone, Debug)]
pub(crate) enum ScanContent {
    Picture(Picture),
    /// The local density, scaled to a duty cycle of 100 % as its measurement is.
    Map(DensityMap),
}

pub(super) fn read(
    list: Option<TomlValue>,
    device: &Device,
    method: Method,
    measurements: &[PdMeasurement],
    tables: &mut TableLoader,
) -> Vec<Scan> {
    // After another mistake, the validation that a scan names may not have been read.
    let Some(list) = list.filter(|list| !list.document.has_problems()) else { return Vec::new() };
    let mut scans: Vec<Scan> = Vec::new();
    for value in list.items() {
        let Some(scan) = scan(value, device, method, measurements, tables) else { continue };
        if scans.iter().any(|earlier| earlier.measurement == scan.measurement) {
            value.refuse::<()>("has two scans of one validation", "keep one of them");
        }
        scans.push(scan);
    }
    scans
}

fn scan(
    value: TomlValue,
    device: &Device,
    method: Method,
    measurements: &[PdMeasurement],
    tables: &mut TableLoader,
) -> Option<Scan> {
    let declaration = TableDeclaration::read(value, &[&DECLARATION_KEYS[..], &CASE_KEYS, &FRAME_KEYS].concat())?;
    let Some(section) = &declaration.section else {
        return value.refuse("does not say which beam it is of", "write { path = \"...\", beam_id = 18 }");
    };
    let measurement = validation(section, device, measurements)?;
    let path = tables.resolve(&declaration.pattern);
    let file = path.display().to_string();
    if is_a_picture(&path) {
        if let Some(of_a_table) = FRAME_KEYS.iter().find_map(|key| section.get(key)) {
            return of_a_table.refuse("cannot move a picture", "remove it, or give the scan as a table");
        }
        let picture = value.document.keep(tables.read_picture(&path))?;
        return Some(Scan { measurement, content: ScanContent::Picture(picture), file });
    }
    let schema = TableSchema { columns: &columns(method.metric), other_use: &other_use, device: None };
    let sheets = tables.read_file(value, &declaration.origin(path), schema)?;
    let [sheet] = &sheets[..] else {
        return value
            .refuse(format!("names {file}, which holds several tables"), "keep one scan in it, or name a sheet");
    };
    let map = value.document.keep(density_map(sheet, frame(section), &measurements[measurement], method.window))?;
    tables.report(disagreement(&map, &measurements[measurement], method.window, &file));
    Some(Scan { measurement, content: ScanContent::Map(map), file })
}

fn columns(metric: Metric) -> Vec<Column> {
    let density = match metric {
        Metric::Total | Metric::TotalPlus => TOTAL,
        Metric::NormalPlus => NORMAL,
        Metric::ModulusPlus => MODULUS,
    };
    AXES.map(|axis| Column::optional(axis, &[])).into_iter().chain([density]).collect()
}

fn other_use(_: &Sheet, heading: &Heading) -> Option<ColumnUse> {
    let is_a_density = [TOTAL, NORMAL, MODULUS].iter().any(|column| column.is_spelt(&heading.text));
    is_a_density.then_some(ColumnUse::Harmless("in another metric than the project's"))
}

fn is_a_picture(path: &Path) -> bool {
    path.extension().is_some_and(|found| PICTURE_EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

/// Returns the first validation that fits the keys. Any others that fit must repeat it.
fn validation(section: &TomlSection, device: &Device, measurements: &[PdMeasurement]) -> Option<usize> {
    let value = section.value;
    let id = section.need("beam_id", "the beam that was scanned")?.name()?;
    let name = |key: &str| section.optional(key, TomlValue::name);
    let [band, surface, channel, state] = [name("band")?, name("surface")?, name("channel")?, name("state")?];
    let state = value.keep(state.map(|name| device.find_state(name)).transpose())?;
    let is_named = |kind: NameKind, stated: Option<&str>, actual: &str| {
        stated.is_none_or(|stated| kind.position(stated, [actual].into_iter()).is_some())
    };
    let fits = |measurement: &PdMeasurement| {
        let entry = measurement.entry;
        measurement.purpose == Purpose::Validation
            && device.beam(entry).id.to_string() == id
            && is_named(NameKind::Band, band, &device.band(entry).name)
            && is_named(NameKind::Surface, surface, &measurement.surface)
            && is_named(NameKind::Channel, channel, device.channel_name(entry, measurement.channel))
            && state.zip(measurement.state).is_none_or(|(stated, actual)| device.states[stated].exports_of == actual)
    };
    let Some(first) = measurements.iter().position(fits) else {
        let complaint = format!("has a scan of beam {id} that matches no validation");
        return value.refuse(complaint, "correct its keys, or add its measurement");
    };
    if measurements.iter().any(|other| fits(other) && !other.is_of_the_same_case(&measurements[first])) {
        let complaint = format!("has a scan of beam {id} that matches several validations");
        return value.refuse(complaint, "add the band, surface, channel or state that tells them apart");
    }
    Some(first)
}

fn density_map(
    sheet: &Sheet,
    given_in: Option<Frame>,
    measurement: &PdMeasurement,
    window: Window,
) -> Result<DensityMap, Problems> {
    const REMEDY: &str = "give one density at each point of a flat, rectangular grid that holds the averaging area";
    if AXES.iter().filter(|axis| sheet.has(axis)).count() < 2 {
        return Err(sheet.problem("the positions are missing", "give two or three of x_mm, y_mm and z_mm").into());
    }
    let (xyz_mm, read_w_m2): (Vec<[f64; 3]>, Vec<f64>) = sheet.each(sample)?.into_iter().unzip();
    let lines = sheet.rows().map(|row| row.line() as u32).collect();
    let located = |problem| Problem { remedy: REMEDY.to_owned(), ..problem }.in_file(&sheet.name);
    let (grid, points) = plane_of_points(xyz_mm, lines, given_in).map_err(located)?;
    window.check_fit(&grid, measurement.area_cm2).map_err(located)?;
    let to_full_duty = 100.0 / measurement.duty_cycle_pct;
    Ok(DensityMap { grid, values_w_m2: points.into_iter().map(|point| to_full_duty * read_w_m2[point]).collect() })
}

/// A scan in another unit, of another beam or cut off would be filed as evidence that it is not.
fn disagreement(scan: &DensityMap, measurement: &PdMeasurement, window: Window, file: &str) -> Option<Finding> {
    let averaged = scan.averaged(window, measurement.area_cm2);
    let [u_mm, v_mm] = averaged.peak_mm();
    let peak_w_m2 = averaged.largest();
    if Db::from_ratio(peak_w_m2 / measurement.measured_w_m2).0.abs() > SAME_READING.0 {
        let place = format!("{file} ({peak_w_m2:.2} against {:.2} W/m²)", measurement.measured_w_m2);
        return Some(SCAN_DIFFERS.at(place, "The scan's peak spatial average is over 1 dB from the measured value."));
    }
    let is_at_the_edge = window.touches_edge(&scan.grid, measurement.area_cm2, Placement { u_mm, v_mm, turn_deg: 0.0 });
    is_at_the_edge.then(|| SCAN_DIFFERS.at(file, "The scan ends at its peak, as if it were cut off."))
}

fn sample(row: Row) -> Result<([f64; 3], f64)> {
    let mut position_mm = [0.0; 3];
    for (coordinate_mm, axis) in position_mm.iter_mut().zip(AXES).filter(|(_, axis)| row.sheet.has(axis)) {
        *coordinate_mm = row.need(axis, row.number(axis)?)?;
    }
    let value = row.need(DENSITY, row.number(DENSITY)?)?;
    if value < 0.0 {
        return Err(row.problem(format!("the density is {value}"), "give linear values, none below zero"));
    }
    Ok((position_mm, value * row.sheet.density_scale(row.need(DENSITY, row.sheet.position(DENSITY))?)?))
}
