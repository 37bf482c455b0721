//! Checks where the planes lie, which way they face, and how finely they are sampled.

use glam::DVec2;
use indexmap::IndexMap;

use super::surveyed::SurveyedExports;
use crate::exports::survey::SurveyedUnit;
use crate::field::{ExportFrame, FieldKind, Grid, SAME_PLANE_MM};
use crate::finding::{Findings, about_exports as kinds};

/// A net inward flux above this share of the gross flux is more than a local eddy of the near field.
const INWARD_SHARE: f64 = 0.2;

const IN_LOCAL_FRAME: &str = "The export is in a frame of its own.";
const OTHER_PLANE: &str = "One surface of a module lies on different planes, or covers different ground, \
    from one channel or band to another.";
pub(super) const STEP_TOO_LARGE: &str =
    "The grid is coarser than a quarter wavelength, so a peak may fall between samples.";

pub(super) fn check(exports: &SurveyedExports, findings: &mut Findings) {
    for surveyed in exports.units {
        let name = || exports.plane_name(surveyed.unit);
        let grid = &surveyed.survey.grid;
        if let Some(normal) = surveyed.unit.normal.filter(|normal| normal.on(grid).is_none()) {
            let place = format!("{} ({})", name(), normal.misfit(grid));
            let cause = "The declared normal is not perpendicular to the plane.";
            findings.record(kinds::NORMAL_OFF_THE_PLANE, place, cause);
        } else if runs_against_normal(surveyed) {
            // A metric that counts only the outward flux would miss the exposure, so there it is an error.
            let counts_only_outward = exports.workload.method.metric.needs_normal();
            let kind = if counts_only_outward { kinds::INWARD_FLUX_NOT_COUNTED } else { kinds::INWARD_FLUX };
            findings.record(kind, name(), "The net flux does not run along the declared normal.");
        }
        if grid.is_coarse_at(surveyed.unit.ghz) {
            findings.record(
                kinds::COARSE_GRID,
                format!("{} ({:.2} mm)", name(), grid.largest_step_mm()),
                STEP_TOO_LARGE,
            );
        }
    }
    check_planes_agree(exports, findings);
    for export in &exports.all {
        let name = || exports.file_name(export, FieldKind::E);
        match &export.survey.frame {
            ExportFrame::Model => {}
            ExportFrame::Shifted => findings.record(kinds::ORIGIN_ADDED, name(), ExportFrame::SHIFTED),
            ExportFrame::Turned(_) => findings.record(kinds::FRAME_FROM_FILE, name(), ExportFrame::TURNED),
            ExportFrame::Local(_) if export.unit.plane.frame.is_some() => {}
            ExportFrame::Local(frame) => {
                findings.record(kinds::LOCAL_FRAME, format!("{} ({frame})", name()), IN_LOCAL_FRAME)
            }
        }
    }
}

/// Returns the whole message of the finding `local-frame`, for `pdchar inspect`.
pub(crate) fn local_frame_message() -> String {
    kinds::LOCAL_FRAME.message(IN_LOCAL_FRAME)
}

fn runs_against_normal(&SurveyedUnit { unit, survey }: &SurveyedUnit) -> bool {
    let Some(normal) = unit.normal.and_then(|normal| normal.on(&survey.grid)) else { return false };
    let mut outward = 0.0;
    let mut gross = 0.0;
    for (export, source) in survey.sources.iter().zip(&unit.sources) {
        outward += normal.sign * export.net_w / source.incident_w;
        gross += export.gross_w / source.incident_w;
    }
    is_inward(outward, gross)
}

pub(super) fn is_inward(net_outward: f64, gross: f64) -> bool {
    net_outward < -INWARD_SHARE * gross
}

/// A surface must lie on one plane in all bands, and have one extent on all channels of a band.
fn check_planes_agree(exports: &SurveyedExports, findings: &mut Findings) {
    let device = exports.workload.device;
    let mut first_of_surface = IndexMap::new();
    let mut first_in_band = IndexMap::new();
    for surveyed in exports.units {
        let SurveyedUnit { unit, survey } = surveyed;
        let module = unit.section(device).module;
        let of_surface: &SurveyedUnit =
            first_of_surface.entry((module, unit.state, &unit.face(device).name)).or_insert(surveyed);
        let in_band: &SurveyedUnit = first_in_band.entry((unit.section, unit.state, unit.surface)).or_insert(surveyed);
        let other = if !survey.grid.lies_on(&of_surface.survey.grid) {
            of_surface
        } else if !has_same_extent(&survey.grid, &in_band.survey.grid) {
            in_band
        } else {
            continue;
        };
        let describe = |shown: &SurveyedUnit| {
            format!("{}, {} ({})", exports.plane_name(shown.unit), shown.unit.channel_name(device), shown.survey.grid)
        };
        findings.record(
            kinds::PLANES_DIFFER,
            format!("{} against {}", describe(surveyed), describe(other)),
            OTHER_PLANE,
        );
    }
}

/// Whether each corner of `a` lies within a step of one of `b`, along both of the mesh directions.
fn has_same_extent(a: &Grid, b: &Grid) -> bool {
    let allowed_mm = a.largest_step_mm().max(b.largest_step_mm()) + SAME_PLANE_MM;
    let corners_mm = |grid: &Grid| grid.corners_mm().map(|corner_mm| DVec2::from(a.coordinates_mm(corner_mm)));
    let is_a_corner_of_b = |at_mm: DVec2| corners_mm(b).iter().any(|other| other.abs_diff_eq(at_mm, allowed_mm));
    corners_mm(a).into_iter().all(is_a_corner_of_b)
}
