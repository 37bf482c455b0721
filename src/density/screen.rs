//! A quick, approximate mean for every turn at every node of the lattice, and its highest crests.

use pulp::Simd;

use super::correlation::{Tap, correlate};
use super::lattice::{Lattice, coverages, taps};
use super::parabola::Parabola;
use super::region::{Maxima, Region, any_is};
use super::simd::{Vector, vectorized};
use super::weights::Separable;
use super::window::{Centres, Focus, Window};
use crate::field::{Grid, LANES, Samples};

// These four are our choices. A test holds the result to a search by brute force.

/// At the plane's edge a node can be this far below the best placement beside it.
const NODE_MARGIN: f32 = 0.75;

/// The screen's error differs between crests by much less than this.
const SCREEN_MARGIN: f64 = 0.98;

/// Covers that error, and what a mean can rise between nodes.
const NARROWING_MARGIN: f32 = 0.95;

const MOST_CRESTS: usize = 40;

/// How many nodes are held to the floor at once.
const SKIPPED: usize = 8;

/// The index of the turn by 0°. It reaches least far, so it fits wherever another does.
pub(super) const UPRIGHT: usize = 0;

/// A turn at which the window fits on the plane.
pub(super) struct Turn {
    pub turn_deg: f64,
    pub outline_mm: Vec<[f64; 2]>,
    /// The lowest and highest centre along `u` and along `v`.
    pub centres_mm: Centres,
    taps: Vec<Tap>,
    /// The nodes within half a cell of a centre at which it fits.
    nodes: Region,
}

/// A placement whose mean is higher than that of its neighbours at the same turn.
#[derive(Clone, Copy)]
pub(super) struct Crest {
    pub value: f64,
    /// An index into the screen's turns.
    pub turn: usize,
    pub centre_mm: [f64; 2],
}

pub(super) struct Screen {
    pub lattice: Lattice,
    pub turns: Vec<Turn>,
    /// Of the window, at any turn.
    reach_mm: f64,
    /// The cells' means, which become running sums down each column.
    sums: Separable,
    /// Per node, the mean at the turn that was screened last.
    means: Samples,
    maxima: Maxima,
    /// Highest first.
    crests: Vec<Crest>,
}

impl Screen {
    /// The window must fit upright.
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Self {
        let lattice = Lattice::new(grid, area_cm2);
        let sums = lattice.cell_means(grid);
        let mut turns = Vec::new();
        for (turn_deg, coverage) in window.turns_deg().zip(coverages(window)) {
            let Some(centres_mm) = window.centres_mm(grid, area_cm2, turn_deg) else { continue };
            turns.push(Turn {
                turn_deg,
                outline_mm: window.centred_outline_mm(area_cm2, turn_deg),
                centres_mm,
                taps: taps(coverage, sums.stride),
                nodes: lattice.nodes_near(centres_mm),
            });
        }
        Self {
            lattice,
            turns,
            reach_mm: window.farthest_reach_mm(area_cm2),
            means: Samples::zeros(sums.out.len() + LANES),
            sums,
            maxima: Maxima::default(),
            crests: Vec::new(),
        }
    }

    /// `None` if no turn has a node. The ring gives every node the neighbours that `interpolated` reads.
    fn cells_of(&self, per_turn: &[Region]) -> Option<Region> {
        let nodes = per_turn.iter().filter(|nodes| !nodes.is_empty()).cloned().reduce(|all, own| all.joined(&own))?;
        Some(self.lattice.cells_under(&nodes.with_ring(), self.reach_mm))
    }

    fn focus_of(&self, per_turn: Vec<Region>) -> Option<Focus> {
        Some(Focus { samples: self.sums.samples_of(&self.cells_of(&per_turn)?), per_turn })
    }

    /// Its regions are of nodes. The window must fit upright at these centres.
    pub fn focus(&self, centres: Centres) -> Focus {
        let nodes = self.lattice.nodes_near(centres);
        let per_turn = self.turns.iter().map(|turn| turn.nodes.overlap(&nodes)).collect();
        let cells = self.lattice.cells_under(&nodes.with_ring(), self.reach_mm);
        Focus { samples: self.sums.samples_of(&cells), per_turn }
    }

    /// Gives each turn that has nodes to `work`, with its means on them and on a ring around them.
    fn each_turn(&mut self, density: &[f32], focus: &Focus, mut work: impl FnMut(&mut Self, usize, &Region)) {
        let Some(cells) = self.cells_of(&focus.per_turn) else { return };
        self.sums.apply(density, &cells);
        vectorized!(add_down_columns(&mut self.sums.out, self.sums.stride, &cells));
        for (turn, nodes) in focus.per_turn.iter().enumerate().filter(|(_, nodes)| !nodes.is_empty()) {
            correlate(&self.sums.out, &self.turns[turn].taps, self.sums.stride, &nodes.with_ring(), &mut self.means);
            work(self, turn, nodes);
        }
    }

    /// Without the nodes around which the mean of `ceiling` stays well under `floor`. `None` if that leaves none.
    pub fn narrowed(&mut self, ceiling: &[f32], focus: &Focus, floor: f32) -> Option<Focus> {
        let mut per_turn = vec![Region::EMPTY; self.turns.len()];
        self.each_turn(ceiling, focus, |screen, turn, nodes| {
            // The ring counts, since at the plane's edge the best placement may lie between it and a node.
            screen.maxima.scan(&screen.means, screen.sums.stride, &nodes.with_ring());
            if let Some(high) = screen.maxima.reaching(NARROWING_MARGIN * floor, &nodes.with_ring()) {
                per_turn[turn] = high.moved_into(nodes);
            }
        });
        self.focus_of(per_turn)
    }

    /// The crests near the best one, highest first.
    pub fn crests(&mut self, density: &[f32], focus: &Focus) -> &[Crest] {
        self.crests.clear();
        self.each_turn(density, focus, Self::gather_crests);
        &self.crests
    }

    /// Those at which a turn's crests may lie, and whose samples the focus has.
    pub fn centres(&self, turn: usize, focus: &Focus) -> Centres {
        let near_nodes = self.lattice.centres_near(&focus.per_turn[turn]);
        let allowed = self.turns[turn].centres_mm;
        [0, 1].map(|axis| near_nodes[axis].map(|end_mm| end_mm.clamp(allowed[axis][0], allowed[axis][1])))
    }

    fn gather_crests(&mut self, turn: usize, nodes: &Region) {
        // Taken out, so that the compiler sees that nothing else changes in the loop.
        let mut crests = std::mem::take(&mut self.crests);
        // No mean is below zero.
        let mut best = crests.first().map_or(0.0, |crest| crest.value);
        for row in nodes.rows.clone() {
            let floor = NODE_MARGIN * best as f32;
            let mut from = nodes.columns.start;
            while let Some(column) = self.next_crest(from, row, nodes, floor) {
                let crest = self.interpolated(turn, column, row);
                best = best.max(crest.value);
                if crest.value >= SCREEN_MARGIN * best {
                    crests.push(crest);
                }
                from = column + 1;
            }
            // On a flat density, rounding makes crests everywhere.
            if crests.len() > 8 * MOST_CRESTS {
                keep_best(&mut crests, SCREEN_MARGIN, MOST_CRESTS);
            }
        }
        keep_best(&mut crests, SCREEN_MARGIN, MOST_CRESTS);
        self.crests = crests;
    }

    /// The next node of a row that reaches `floor` and tops its four neighbours among `nodes`.
    /// Of two equal ones, the first does.
    #[inline(always)]
    fn next_crest(&self, from: usize, row: usize, nodes: &Region, floor: f32) -> Option<usize> {
        let stride = self.sums.stride;
        let line = &self.means[row * stride..][..nodes.columns.end];
        // Most of a row is under the floor, and is passed a vector at a time.
        let reaches = |chunk: &[f32]| any_is(chunk, |mean| mean >= floor);
        let (chunks, remainder) = line[from..].as_chunks::<SKIPPED>();
        let skipped = chunks.iter().take_while(|chunk| !reaches(&chunk[..])).count();
        if skipped == chunks.len() && !reaches(remainder) {
            return None;
        }
        let from = from + skipped * SKIPPED;
        let rest = &line[from..];
        let mut left = if from == nodes.columns.start { f32::MIN } else { self.means[row * stride + from - 1] };
        for (offset, &mean) in rest.iter().enumerate() {
            // Few nodes top the two beside them, so only those are held to the rows above and below.
            if mean >= floor && mean > left && rest.get(offset + 1).is_none_or(|&right| mean >= right) {
                let at = row * stride + from + offset;
                let tops_previous_row = row == nodes.rows.start || mean > self.means[at - stride];
                let tops_next_row = row + 1 == nodes.rows.end || mean >= self.means[at + stride];
                if tops_previous_row && tops_next_row {
                    return Some(from + offset);
                }
            }
            left = mean;
        }
        None
    }

    /// The top of the biquadratic through a node and its neighbours, where the window fits.
    fn interpolated(&self, turn: usize, column: usize, row: usize) -> Crest {
        let stride = self.sums.stride;
        let mean = |i: usize, j: usize| f64::from(self.means[(row + j - 1) * stride + column + i - 1]);
        let in_column = |i: usize| Parabola([mean(i, 0), mean(i, 1), mean(i, 2)]);
        let in_row = |j: usize| Parabola([mean(0, j), mean(1, j), mean(2, j)]);
        let columns = [in_column(0), in_column(1), in_column(2)];
        let rows = [in_row(0), in_row(1), in_row(2)];
        let along_u = |v| Parabola::across(columns, v);
        let along_v = |u| Parabola::across(rows, u);

        // From here on, `u` and `v` are in cells from the node.
        let pitch_mm = self.lattice.pitch_mm;
        let [node_u_mm, node_v_mm] = self.lattice.node_mm(column, row);
        let [u_centres_mm, v_centres_mm] = self.turns[turn].centres_mm;
        let u_range = u_centres_mm.map(|mm| ((mm - node_u_mm) / pitch_mm).clamp(-1.0, 1.0));
        let v_range = v_centres_mm.map(|mm| ((mm - node_v_mm) / pitch_mm).clamp(-1.0, 1.0));
        let mut u = 0.0;
        let mut v = 0f64.clamp(v_range[0], v_range[1]);
        for _ in 0..2 {
            u = along_u(v).summit(u_range);
            v = along_v(u).summit(v_range);
        }
        Crest { value: along_v(u).at(v), turn, centre_mm: [node_u_mm + u * pitch_mm, node_v_mm + v * pitch_mm] }
    }
}

#[inline(always)]
fn add_down_columns<S: Simd>(simd: S, values: &mut [f32], stride: usize, cells: &Region) {
    for column in cells.columns.clone().step_by(S::F32_LANES) {
        let mut sum = Vector::splat(simd, 0.0);
        for row in cells.rows.clone() {
            sum = sum + Vector::load(simd, values, row * stride + column);
            sum.store(values, row * stride + column);
        }
    }
}

/// Sorts the crests, and drops those below `margin` times the best or past the first `most`.
pub(super) fn keep_best(crests: &mut Vec<Crest>, margin: f64, most: usize) {
    crests.sort_by(|a, b| b.value.total_cmp(&a.value));
    let Some((best, others)) = crests.split_first() else { return };
    let near = others.iter().take_while(|crest| crest.value >= margin * best.value).count();
    crests.truncate(most.min(near + 1));
}
