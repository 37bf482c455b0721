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
const NOT_CHECKED: &str = "The faces were not checked, since a module's position or a surface's normal is unknown.";

pub(super) fn check(exports: &SurveyedExports, findings: &mut Findings) {
    check_distances(exports, findings);
    let device = exports.workload.device;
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
        let gap_mm = housing.gap_mm(&surveyed.survey.grid);
        let stated_mm = device.shape.distance_mm(&surveyed.unit.face(device).name);
        if (gap_mm - stated_mm).abs() > SAME_PLANE_MM + SAME_PLACE_MM {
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

    /// A wrong position would hide a face that is near the module.
    fn check_position(&self, findings: &mut Findings) {
        if let Some((stated_mm, strongest_mm)) = self.layout.stated_position_mm.zip(self.layout.strongest_mm)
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
            let Some(distance_mm) = self.layout.distance_to_side_mm(face).filter(|&mm| mm <= NEAR_FACE_MM) else {
                continue;
            };
            let name = self.place(&format!(" {}", all.face_name(self.device, face)));
            let place = format!("{name} (facing {}, {distance_mm:.0} mm away)", direction_text(face));
            findings.record(kinds::FACE_NOT_EVALUATED, place, NO_SURFACE);
        }
    }

    fn has_surface_on(&self, face: DVec3) -> bool {
        let faces_it = |outward: &Option<DVec3>| outward.is_some_and(|outward| is_same_direction(outward, face));
        self.layout.outward.indexed().any(|(surface, outward)| faces_it(outward) && self.stands_for_its_face(surface))
    }

    /// A farther plane that is only reported says nothing of the exposure at the face itself.
    fn stands_for_its_face(&self, surface: SurfaceIndex) -> bool {
        let device = self.device;
        let name = &device.module_of(&device.codebook.sections[self.section]).surfaces[surface].name;
        let role_in = |state| device.simulated_surface_role(state, self.section, self.state, surface);
        device.shape.is_at_evaluation_distance(name)
            || device.states.indices().any(|state| role_in(state) == SurfaceRole::SetsLimits)
    }
}
