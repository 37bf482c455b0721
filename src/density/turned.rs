//! The peak mean over a turned square or a circle, with a proven bound on all its placements.
//!
//! Screens on ever finer lattices retire the placements that cannot matter. Bisection settles the rest.

use std::sync::LazyLock;

use super::bisection;
use super::contender::{Contender, Standing, TurnId, Turns, joint_centres};
use super::finder::{Finder, Focus};
use super::footprint::Footprints;
use super::goal::Goal;
use super::lattice::CellsPerSide;
use super::polygon::{Point, U, V};
use super::region::Region;
use super::screen::Screen;
use super::slopes::Slopes;
use super::window::{Centres, Peak, Window, only, side_mm};
use crate::field::Grid;

/// A lattice with more cells than this along the plane is left out, but for the first. Our choice, for the memory.
const MOST_CELLS_ACROSS: f64 = 2048.0;

/// Our choice, which limits the time. After so many halvings the result is still an upper bound, but may be loose.
const MOST_HALVINGS: usize = 200_000;

// These three are our choices, which bear only on the speed.

/// A contender spans at most this many cells of a screen that has another after it.
const CELLS_FOR_A_SCREEN: usize = 7;

/// The same in the focus of a pair, where each part costs time at every phase.
const CELLS_FOR_A_FOCUS: usize = 30;

/// The same before bisection, which is the quicker the more local the curvature is.
const CELLS_FOR_BISECTION: usize = 3;

/// From coarse to fine. The lattices are our choice, which bears on the speed and not on the guarantee.
fn footprints(window: Window) -> &'static [Footprints] {
    fn on_each_lattice(window: Window) -> [Footprints; 3] {
        [
            Footprints::with_borders(window, CellsPerSide(16)),
            // It divides the cells of the first, so the first's curvature holds on it too.
            Footprints::new(window, CellsPerSide(48)),
            // A narrower strip along the border gives bisection a lower curvature.
            Footprints::with_borders(window, CellsPerSide(96)),
        ]
    }
    static OF_SQUARES: LazyLock<[Footprints; 3]> = LazyLock::new(|| on_each_lattice(Window::Rotating));
    static OF_CIRCLE: LazyLock<[Footprints; 3]> = LazyLock::new(|| on_each_lattice(Window::Circle));
    if window == Window::Circle { &*OF_CIRCLE } else { &*OF_SQUARES }
}

pub(super) struct Turned {
    turns: Turns,
    slopes: Slopes,
    /// From coarse to fine.
    screens: Vec<Screen>,
}

impl Turned {
    /// `None` if the window fits at no turn that this search is for.
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Option<Self> {
        let turns = Turns::new(grid, window, area_cm2);
        if turns.all.is_empty() {
            return None;
        }
        let [width_mm, height_mm] = grid.size_mm();
        let sides_across = width_mm.max(height_mm) / side_mm(area_cm2);
        let mut screens = Vec::new();
        for footprints in footprints(window) {
            if screens.is_empty() || sides_across * footprints.cells.0 as f64 <= MOST_CELLS_ACROSS {
                screens.push(Screen::new(&turns, footprints));
            }
        }
        Some(Self { turns, slopes: Slopes::new(grid), screens })
    }

    fn focus_on(&self, contenders: Vec<Contender>) -> Option<Focus<Vec<Contender>>> {
        if contenders.is_empty() {
            return None;
        }
        // The coarsest screen reaches farthest.
        let samples = self.screens[0].samples_under(joint_centres(&contenders));
        Some(Focus { placements: contenders, samples })
    }

    /// The nearest centre at which the first turn fits on the plane.
    fn allowed_near(&self, centre: Point) -> Point {
        let allowed = self.turns.all[0].allowed;
        [U, V].map(|axis| centre[axis].clamp(allowed[axis][0], allowed[axis][1]))
    }
}

/// What is left of the contenders after one screen, highest bound first.
fn survivors(
    screen: &mut Screen,
    turns: &Turns,
    density: &[f32],
    contenders: &[Contender],
    most_cells: usize,
    standing: &mut Standing,
) -> Vec<Contender> {
    let mut kept = Vec::new();
    for contender in contenders {
        if standing.settles(contender.bound) {
            continue;
        }
        let screened = screen.examine(contender);
        if standing.settles(screened.contender.bound) {
            continue;
        }
        if screened.highest_estimate > standing.peak.attained {
            let centre = screen.likeliest_centre(&screened);
            let mean = turns.exact_mean(&turns.integrator(density, only(centre)), contender.turn, centre);
            standing.attain(mean, turns.placement(contender.turn, centre));
        }
        if !standing.settles(screened.contender.bound) {
            let floor = standing.acceptable_bound();
            screen.keep_parts_above(floor, &screened, most_cells, &mut kept);
            standing.retire(floor);
        }
    }
    kept.retain(|contender| !standing.settles(contender.bound));
    kept.sort_by(|one, other| other.bound.total_cmp(&one.bound));
    kept
}

impl Finder for Turned {
    type Placements = Vec<Contender>;

    fn focus(&self, centres: Centres) -> Option<Focus<Vec<Contender>>> {
        let mut contenders = Vec::new();
        for (index, turn) in self.turns.all.iter().enumerate() {
            let common = |axis: usize| {
                [centres[axis][0].max(turn.allowed[axis][0]), centres[axis][1].min(turn.allowed[axis][1])]
            };
            let centres = [common(U), common(V)];
            if centres.iter().all(|[low, high]| low <= high) {
                contenders.push(Contender::unexamined(TurnId(index), centres));
            }
        }
        self.focus_on(contenders)
    }

    fn narrowed(
        &mut self,
        ceiling: &[f32],
        focus: &Focus<Vec<Contender>>,
        floor: f32,
    ) -> Option<Focus<Vec<Contender>>> {
        self.slopes.measure(ceiling, &focus.samples);
        let screen = &mut self.screens[0];
        screen.lay_out(ceiling, &self.slopes, joint_centres(&focus.placements));
        let mut kept = Vec::new();
        for contender in &focus.placements {
            let screened = screen.examine(contender);
            screen.keep_parts_above(floor.into(), &screened, CELLS_FOR_A_FOCUS, &mut kept);
        }
        // What was shown of the ceiling's curvature does not hold for the density at a phase.
        self.focus_on(kept.iter().map(|part| Contender::unexamined(part.turn, part.centres)).collect())
    }

    fn samples_near(&self, centre: Point) -> Region {
        self.turns.samples_under(only(self.allowed_near(centre)))
    }

    fn mean_near(&mut self, density: &[f32], centre: Point) -> f64 {
        let centre = self.allowed_near(centre);
        self.turns.exact_mean(&self.turns.integrator(density, only(centre)), TurnId(0), centre)
    }

    fn peak(&mut self, density: &[f32], focus: &Focus<Vec<Contender>>, goal: Goal) -> Peak {
        let mut contenders = focus.placements.clone();
        // No mean is below zero.
        let anywhere = self.turns.placement(contenders[0].turn, contenders[0].centres.map(|[low, _]| low));
        let mut standing = Standing { goal, peak: Peak::exactly(0.0, anywhere) };
        self.slopes.measure(density, &focus.samples);
        let last = self.screens.len() - 1;
        for (index, screen) in self.screens.iter_mut().enumerate() {
            let most_cells = if index == last { CELLS_FOR_BISECTION } else { CELLS_FOR_A_SCREEN };
            screen.lay_out(density, &self.slopes, joint_centres(&contenders));
            contenders = survivors(screen, &self.turns, density, &contenders, most_cells, &mut standing);
            if contenders.is_empty() {
                return standing.peak;
            }
        }
        bisection::settle(&self.turns, density, &contenders, MOST_HALVINGS, &mut standing);
        standing.peak
    }
}
