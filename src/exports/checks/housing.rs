//! Holds the planes against the housing. A plane that lies too far out, and a face without one, both raise the limits.

use glam::DVec3;

use super::surveyed::SurveyedExports;
use crate::device::{Device, DeviceLayout, Housing, ModuleLayout, SurfaceRole};
use crate::exports::locate::locate_modules;
use crate::field::{SAME_PLACE_MM, SAME_PLANE_MM, direction_text, is_same_direction, vector_text};
use crate::finding::{Findings, about_exports as kinds};
use crate::index::{SectionIndex, StateIndex, SurfaceIndex};

/// A face within this distance of a module needs a surface. It is our choice.
const NEAR_FACE_MM: f64 = 25.0;

const OTHER_DISTANCE: &str = "A plane does not lie at its stated distance from the housing.";
const NO_SURFACE: &str = "A face of the housing within 25 mm of a module was not evaluated for it.";
const ELSEWHERE: &str = "A module's stated position lies over 25 mm from where its fields are strongest.";
const OUTSIDE: &str = "A module's stated position lies outside the housing.";
const NOT_CHECKED: &str = "The faces were not checked, since a module's position or a surface's normal is unknown.";

pub(super) fn check(exports: &SurveyedExports, findings: &mut Findings) {
    let device = exports.workload.device;
    if !device.has_housing() {
        return;
    }
    check_distances(exports, findings);
    let layout = locate_modules(exports.workload, exports.units);
    for (&(section, state), module) in layout.modules.iter().filter(|(_, module)| module.housing.is_some()) {
        let module = HousedModule { device, section, state, layout: module };
        module.check_position(findings);
        module.check_faces(&layout, findings);
    }
}

fn check_distances(exports: &SurveyedExports, findings: &mut Findings) {
    let device = exports.workload.device;
    for surveyed in exports.units {
        let Some(housing) = device.housing_in(surveyed.unit.state) else { continue };
        let grid = &surveyed.survey.grid;
        let stated_mm = device.shape.distance_mm(&surveyed.unit.face(device).name);
        // A plane that is askew may have its distance at one edge of its face, and lie too far out at the module.
        let mut gaps_mm = std::iter::once(housing.gap_mm(grid)).chain(housing.widest_gap_to_face_mm(grid));
        if let Some(gap_mm) = gaps_mm.find(|gap_mm| (gap_mm - stated_mm).abs() > SAME_PLANE_MM + SAME_PLACE_MM) {
            let side = if gap_mm < -SAME_PLACE_MM { "inside" } else { "outside" };
            let name = exports.plane_name(surveyed.unit);
            let place = format!("{name} ({:.2} mm {side}, for {stated_mm} mm)", gap_mm.abs());
            findings.record(kinds::DISTANCE_DIFFERS, place, OTHER_DISTANCE);
        }
    }
}

/// One band and module in a simulation that has a housing.
struct HousedModule<'a> {
    device: &'a Device,
    section: SectionIndex,
    state: Option<StateIndex>,
    layout: &'a ModuleLayout,
}

impl HousedModule<'_> {
    /// Returns a place such as `n261 QTM0 left`, with the state if there is one.
    fn place(&self, ending: &str) -> String {
        let name = self.device.section_name(&self.device.codebook.sections[self.section]);
        self.device.in_state(format!("{name}{ending}"), self.state)
    }

    fn check_position(&self, findings: &mut Findings) {
        let Some((stated_mm, housing)) = self.layout.stated_position_mm.zip(self.layout.housing) else { return };
        let outside_mm = stated_mm.distance(housing.nearest_point_mm(stated_mm));
        if outside_mm > SAME_PLANE_MM {
            findings.record(kinds::POSITION_DIFFERS, format!("{} (by {outside_mm:.1} mm)", self.place("")), OUTSIDE);
        } else if let Some(strongest_mm) = self.layout.strongest_mm
            && stated_mm.distance(strongest_mm) > NEAR_FACE_MM
        {
            let place = format!("{} (strongest at {} mm)", self.place(""), vector_text(strongest_mm, 0));
            findings.record(kinds::POSITION_DIFFERS, place, ELSEWHERE);
        }
    }

    fn check_faces(&self, all: &DeviceLayout, findings: &mut Findings) {
        if self.layout.position_mm().is_none() || self.layout.outward.iter().any(Option::is_none) {
            return findings.record(kinds::FACES_NOT_CHECKED, self.place(""), NOT_CHECKED);
        }
        for face in Housing::FACES.into_iter().filter(|&face| !self.has_surface_on(face)) {
            let Some(distance_mm) = self.distance_if_near_mm(face) else { continue };
            let name = self.place(&format!(" {}", all.face_name(self.device, face)));
            let place = format!("{name} (facing {}, {distance_mm:.0} mm away)", direction_text(face));
            findings.record(kinds::FACE_NOT_EVALUATED, place, NO_SURFACE);
        }
    }

    /// The fields count beside the stated position, so that a slip in that position cannot hide a face.
    fn distance_if_near_mm(&self, face: DVec3) -> Option<f64> {
        let housing = self.layout.housing?;
        let positions_mm = self.layout.stated_position_mm.into_iter().chain(self.layout.strongest_mm);
        positions_mm.map(|at_mm| housing.distance_to_side_mm(at_mm, face)).find(|&mm| mm <= NEAR_FACE_MM)
    }

    fn has_surface_on(&self, face: DVec3) -> bool {
        let faces_it = |outward: &Option<DVec3>| outward.is_some_and(|outward| is_same_direction(outward, face));
        self.layout.outward.indexed().any(|(surface, outward)| faces_it(outward) && self.stands_for_its_face(surface))
    }

    /// A farther plane says nothing of the exposure at the face itself, unless a state keeps people that far away.
    fn stands_for_its_face(&self, surface: SurfaceIndex) -> bool {
        let device = self.device;
        let name = &device.module_of(&device.codebook.sections[self.section]).surfaces[surface].name;
        let sets_limits_in = |state: StateIndex| {
            let is_listed_by_state = device.states[state].surfaces.contains_key(&self.section);
            device.simulated_surface_role(state, self.section, self.state, surface) == SurfaceRole::SetsLimits
                && (is_listed_by_state || !device.shape.is_a_farther_plane(name))
        };
        device.shape.is_at_evaluation_distance(name) || device.states.indices().any(sets_limits_in)
    }
}
