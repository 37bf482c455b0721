//! The peak mean over a rotating square or a circle.
//!
//! Every turn is screened at every node of an even lattice, whatever the mesh. The crests that
//! come close to the best are then integrated exactly and moved to their tops.

use std::ops::Range;
use std::sync::LazyLock;

use super::polygon::{Integrator, cell_weights};
use super::simd::{Maxima, Region, TILE, Tap, correlate, widened};
use super::weights::{Separable, Weights};
use super::window::{Peak, Placement, Window, side_mm};
use crate::field::{Grid, LANES, Samples};

/// Lattice cells per side. With this fraction the upright edges cut their cells with the same
/// error as turned ones do on average, so that the screen favours no turn.
const CELLS_PER_SIDE: f64 = 16.42;

/// Cells from a node to beyond any window near it.
const REACH: usize = 13;

/// At the plane's edge a node can be this far below the best placement beside it.
const NODE_MARGIN: f32 = 0.75;

/// The screen's error differs between crests by much less than this.
const SCREEN_MARGIN: f64 = 0.98;

const MOST_CRESTS: usize = 40;
const MOST_POLISHED: usize = 4;

/// How much of each cell around a node a window covers, as a share of the window.
type Coverage = [[f64; 2 * REACH]; 2 * REACH];

fn coverages(window: Window) -> Vec<Coverage> {
    let lines: Vec<f64> =
        (0..=2 * REACH).map(|line| (line as f64 - REACH as f64) * side_mm(1.0) / CELLS_PER_SIDE).collect();
    let cover = |turn_deg| {
        let mut coverage = [[0.0; 2 * REACH]; 2 * REACH];
        let outline = window.outline_mm(1.0, Placement { turn_deg, ..Placement::default() });
        cell_weights(&outline, &lines, &lines, |i, j, corners| {
            coverage[j][i] = corners.as_flattened().iter().sum::<f64>() / 100.0
        });
        coverage
    };
    window.turns_deg().map(cover).collect()
}

/// All of every cell that a square centred within half a cell of the node can enter.
fn envelope() -> Coverage {
    let gap = |cell: usize| (cell as f64 + 0.5 - REACH as f64).abs() - 1.0;
    let entered = |i, j| gap(i).max(0.0).hypot(gap(j).max(0.0)) <= CELLS_PER_SIDE / 2f64.sqrt();
    std::array::from_fn(|j| std::array::from_fn(|i| f64::from(entered(i, j)) / CELLS_PER_SIDE.powi(2)))
}

/// On sums along rows, only the cells where the coverage changes take part.
fn taps(coverage: &Coverage, stride: usize) -> Vec<Tap> {
    let mut taps = Vec::new();
    for (j, row) in coverage.iter().enumerate() {
        let at = |i: usize| row.get(i).copied().unwrap_or(0.0);
        let changes = (0..=row.len()).map(|i| (j * stride + i, (at(i.wrapping_sub(1)) - at(i)) as f32));
        taps.extend(changes.filter(|(_, change)| change.abs() > 1e-9));
    }
    taps
}

struct Turn {
    turn_deg: f64,
    outline: Vec<[f64; 2]>,
    taps: Vec<Tap>,
    centres_mm: [[f64; 2]; 2],
    /// The nodes within half a cell of a centre at which it fits.
    nodes: Region,
}

#[derive(Clone, Copy)]
struct Crest {
    value: f64,
    turn: usize,
    centre_mm: [f64; 2],
}

pub(super) struct Turned {
    grid: Grid,
    area_mm2: f64,
    pitch_mm: f64,
    turns: Vec<Turn>,
    envelope: Vec<Tap>,
    /// The cells' means, added up along each row. Node (0, 0) is the plane's first corner.
    row_sums: Separable,
    screened: Samples,
    maxima: Maxima,
    crests: Vec<Crest>,
}

impl Turned {
    pub fn new(grid: &Grid, window: Window, area_cm2: f64) -> Self {
        static SQUARES: LazyLock<Vec<Coverage>> = LazyLock::new(|| coverages(Window::Rotating));
        static CIRCLE: LazyLock<Vec<Coverage>> = LazyLock::new(|| coverages(Window::Circle));
        let pitch_mm = side_mm(area_cm2) / CELLS_PER_SIDE;
        let ([[u0, _], [v0, _]], [columns, rows]) =
            (grid.bounds_mm(), grid.size_mm().map(|size| (size / pitch_mm) as usize));
        let edge = |start: f64, cell: usize| start + (cell as f64 - REACH as f64) * pitch_mm;
        let rows = (0..rows + 2 * REACH + TILE - 4)
            .map(|j| Weights::integral(&grid.v_mm, edge(v0, j), edge(v0, j + 1), 1.0 / pitch_mm));
        let columns = (0..columns + 2 * REACH - 4)
            .map(|i| Weights::integral(&grid.u_mm, edge(u0, 0), edge(u0, i), 1.0 / pitch_mm));
        let row_sums =
            Separable::new(&rows.collect::<Vec<_>>(), &columns.collect::<Vec<_>>(), grid.v_mm.len(), grid.stride());

        let turn = |(turn_deg, coverage): (f64, &Coverage)| {
            let centres_mm = window.centres_mm(grid, area_cm2, turn_deg)?;
            let nodes = |start: f64, [low, high]: [f64; 2]| {
                ((low - start) / pitch_mm).round() as usize..((high - start) / pitch_mm).round() as usize + 1
            };
            let outline = window.outline_mm(area_cm2, Placement { turn_deg, ..Placement::default() });
            let nodes = Region { columns: nodes(u0, centres_mm[0]), rows: nodes(v0, centres_mm[1]) };
            Some(Turn { turn_deg, outline, taps: taps(coverage, row_sums.stride), centres_mm, nodes })
        };
        let coverages = if window == Window::Circle { &CIRCLE } else { &SQUARES };
        Self {
            grid: grid.clone(),
            area_mm2: 100.0 * area_cm2,
            pitch_mm,
            turns: window.turns_deg().zip(coverages.iter()).filter_map(turn).collect(),
            envelope: taps(&envelope(), row_sums.stride),
            screened: Samples::zeros(row_sums.out.len() + LANES),
            row_sums,
            maxima: Maxima::default(),
            crests: Vec::new(),
        }
    }

    /// Leaves the crests near the best one, highest first.
    fn screen(&mut self, density: &[f32]) {
        let (stride, whole) = (self.row_sums.stride, self.row_sums.whole.clone());
        self.row_sums.apply(density, &whole);
        self.crests.clear();
        let mut contenders = self.turns[0].nodes.clone();
        for index in 0..self.turns.len() {
            if let (1, Some(upright)) = (index, self.crests.first()) {
                // Whole vectors, since the scan would otherwise see what an earlier density left there.
                let whole = Region { rows: contenders.rows.clone(), columns: widened(&contenders.columns, LANES) };
                correlate(&self.row_sums.out, &self.envelope, stride, &whole, &mut self.screened);
                self.maxima.scan(&self.screened, stride, &contenders);
                contenders =
                    self.maxima.reaching((SCREEN_MARGIN * upright.value) as f32, &contenders).unwrap_or(contenders);
            }
            let turn = &self.turns[index];
            let common = |a: &Range<usize>, b: &Range<usize>| a.start.max(b.start)..a.end.min(b.end);
            let nodes = Region {
                rows: common(&turn.nodes.rows, &contenders.rows),
                columns: common(&turn.nodes.columns, &contenders.columns),
            };
            if !nodes.rows.is_empty() && !nodes.columns.is_empty() {
                let with_ring = Region {
                    rows: nodes.rows.start - 1..nodes.rows.end + 1,
                    columns: nodes.columns.start - 1..nodes.columns.end + 1,
                };
                correlate(&self.row_sums.out, &turn.taps, stride, &with_ring, &mut self.screened);
                self.gather_crests(index, &nodes);
            }
        }
    }

    fn gather_crests(&mut self, turn: usize, nodes: &Region) {
        let (stride, values) = (self.row_sums.stride, &self.screened[..]);
        let mut best = self.crests.first().map_or(0.0, |crest| crest.value);
        for j in nodes.rows.clone() {
            let (row, floor) = (&values[j * stride..][nodes.columns.clone()], NODE_MARGIN * best as f32);
            if !row.iter().fold(false, |any, &value| any | (value >= floor)) {
                continue;
            }
            for (offset, &value) in row.iter().enumerate() {
                let (i, at) = (nodes.columns.start + offset, j * stride + nodes.columns.start + offset);
                let is_crest = value >= floor
                    && (j == nodes.rows.start || value > values[at - stride])
                    && (j + 1 == nodes.rows.end || value >= values[at + stride])
                    && (offset == 0 || value > row[offset - 1])
                    && row.get(offset + 1).is_none_or(|&right| value >= right);
                if is_crest {
                    let crest = self.interpolated(turn, i, j);
                    best = best.max(crest.value);
                    self.crests.extend(Some(crest).filter(|crest| crest.value >= SCREEN_MARGIN * best));
                }
            }
            if self.crests.len() > 8 * MOST_CRESTS {
                keep_best(&mut self.crests, SCREEN_MARGIN, MOST_CRESTS);
            }
        }
        keep_best(&mut self.crests, SCREEN_MARGIN, MOST_CRESTS);
    }

    /// The top of the biquadratic through a node and its neighbours, where the window fits.
    fn interpolated(&self, turn: usize, i: usize, j: usize) -> Crest {
        let value = |di: usize, dj: usize| f64::from(self.screened[(j + dj - 1) * self.row_sums.stride + i + di - 1]);
        let [[u0, _], [v0, _]] = self.grid.bounds_mm();
        let node_mm = [u0 + i as f64 * self.pitch_mm, v0 + j as f64 * self.pitch_mm];
        let [u_range, v_range] = [0, 1].map(|axis| {
            self.turns[turn].centres_mm[axis].map(|mm| ((mm - node_mm[axis]) / self.pitch_mm).clamp(-1.0, 1.0))
        });
        let along_u = |v| [0, 1, 2].map(|di| parabola([value(di, 0), value(di, 1), value(di, 2)], v));
        let along_v = |u| [0, 1, 2].map(|dj| parabola([value(0, dj), value(1, dj), value(2, dj)], u));
        let (mut u, mut v) = (0.0, 0f64.clamp(v_range[0], v_range[1]));
        for _ in 0..2 {
            u = vertex(along_u(v), u_range);
            v = vertex(along_v(u), v_range);
        }
        Crest {
            value: parabola(along_v(u), v),
            turn,
            centre_mm: [node_mm[0] + u * self.pitch_mm, node_mm[1] + v * self.pitch_mm],
        }
    }

    pub fn estimate(&mut self, density: &[f32]) -> f64 {
        self.screen(density);
        self.crests.first().map_or(0.0, |crest| crest.value)
    }

    pub fn peak(&mut self, density: &[f32]) -> Peak {
        self.screen(density);
        let [u_range, v_range] = self.turns[0].centres_mm;
        let mut crests = self.crests.clone();
        crests.extend(crests.is_empty().then_some(Crest { value: 0.0, turn: 0, centre_mm: [u_range[0], v_range[0]] }));
        let integrator = Integrator::new(&self.grid, density);
        let exact = |crest: Crest| Crest {
            value: (integrator.integral(&self.turns[crest.turn].outline, crest.centre_mm) / self.area_mm2).max(0.0),
            ..crest
        };
        crests.iter_mut().for_each(|crest| *crest = exact(*crest));
        keep_best(&mut crests, 0.995, MOST_POLISHED);
        crests.iter_mut().for_each(|crest| *crest = self.polished(*crest, exact));
        keep_best(&mut crests, 0.0, 1);
        let Crest { value, turn, centre_mm: [u_mm, v_mm] } = crests[0];
        Peak { value, placement: Placement { u_mm, v_mm, turn_deg: self.turns[turn].turn_deg } }
    }

    /// Moves a crest uphill along one axis at a time, until that gains next to nothing.
    fn polished(&self, mut best: Crest, exact: impl Fn(Crest) -> Crest) -> Crest {
        const MOST_ROUNDS: usize = 12;
        let mut step = self.pitch_mm / 3.0;
        for _ in 0..MOST_ROUNDS {
            let before = best;
            for (axis, [low, high]) in self.turns[best.turn].centres_mm.into_iter().enumerate() {
                let (start, centre) = (best, best.centre_mm[axis]);
                let moved = |by: f64| {
                    let mut crest = start;
                    crest.centre_mm[axis] = (centre + by).clamp(low, high);
                    if crest.centre_mm == start.centre_mm { start } else { exact(crest) }
                };
                let (back, on) = (moved(-step), moved(step));
                let top = moved(step * vertex([back.value, start.value, on.value], [-1.0, 1.0]));
                best = [back, on, top]
                    .into_iter()
                    .fold(best, |best, crest| if crest.value > best.value { crest } else { best });
            }
            if best.value <= before.value * (1.0 + 2e-5) && step < self.pitch_mm / 4.0 {
                break;
            }
            let travelled =
                (0..2).map(|axis| (best.centre_mm[axis] - before.centre_mm[axis]).abs()).fold(0.0, f64::max);
            step = travelled.clamp(step / 3.0, step);
        }
        best
    }
}

/// Sorts the crests, and drops those below `margin` times the best or past the first `most`.
fn keep_best(crests: &mut Vec<Crest>, margin: f64, most: usize) {
    crests.sort_by(|a, b| b.value.total_cmp(&a.value));
    let near = crests.iter().skip(1).take_while(|crest| crest.value >= margin * crests[0].value).count();
    crests.truncate(most.min(near + 1));
}

/// At `t`, the parabola with these values at -1, 0 and 1.
fn parabola([a, b, c]: [f64; 3], t: f64) -> f64 {
    b + 0.5 * t * (c - a + t * (a - 2.0 * b + c))
}

/// Where that parabola is highest within a range.
fn vertex(values: [f64; 3], [low, high]: [f64; 2]) -> f64 {
    let bend = values[0] - 2.0 * values[1] + values[2];
    if bend < 0.0 {
        (0.5 * (values[0] - values[2]) / bend).clamp(low, high)
    } else if parabola(values, high) > parabola(values, low) {
        high
    } else {
        low
    }
}
