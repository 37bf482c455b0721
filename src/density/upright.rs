//! The exact peak of the mean over an upright square, among all its placements.
//!
//! As a function of the square's position, the mean of a bilinear density is a quadratic spline
//! in each direction. A spline never exceeds its control points, which bounds every placement.

use std::ops::Range;

use super::simd::{Maxima, Region, position_of_largest};
use super::weights::{Separable, Weights};
use super::window::{Peak, Placement};
use crate::field::{Grid, SAME_PLACE_MM};

/// No placement exceeds the peak by more than this share (0.0001 dB), which is well above the
/// rounding of 32-bit sums.
pub(super) const TOLERANCE: f32 = 2.5e-5;

/// The cheap bound covers the placements within this share of the side at once.
const GROUP_LENGTH: f64 = 0.08;

/// The square's positions along one direction.
struct Travel {
    /// Positions of its centre at which an edge crosses a mesh line.
    knots: Vec<f64>,
    /// Where each knot's value lies between the two control points around it.
    blends: Vec<f32>,
    /// Runs of the intervals between knots.
    groups: Vec<Range<usize>>,
    /// Per group, the mean at its middle.
    middles: Vec<(usize, Vec<f32>)>,
}

impl Travel {
    /// Also gives the weights of the control points, and per group weights that none of its placements exceeds.
    fn new(lines: &[f64], side_mm: f64) -> (Self, Vec<Weights>, Vec<Weights>) {
        let half = side_mm.min(lines[lines.len() - 1] - lines[0]) / 2.0;
        let (low, high) = (lines[0] + half, lines[lines.len() - 1] - half);
        let crossings = lines.iter().flat_map(|line| [line - half, line + half]);
        let mut knots: Vec<f64> =
            crossings.filter(|knot| knot - low > SAME_PLACE_MM && high - knot > SAME_PLACE_MM).chain([low]).collect();
        knots.sort_by(f64::total_cmp);
        knots.dedup_by(|later, earlier| *later - *earlier < SAME_PLACE_MM);
        knots.push(high);

        let mean = |centre: f64| Weights::integral(lines, centre - half, centre + half, 0.5 / half);
        let at_knots: Vec<Weights> = knots.iter().map(|&knot| mean(knot)).collect();
        let intervals = knots.len() - 1;
        let mut controls = vec![at_knots[0].clone()];
        for k in 0..intervals {
            let (middle, ends) = (mean(knots[k].midpoint(knots[k + 1])), &at_knots[k..k + 2]);
            controls.push(Weights::merged(ends, |line| {
                2.0 * middle.at(line) - ends[0].at(line).midpoint(ends[1].at(line))
            }));
        }
        controls.push(at_knots[intervals].clone());
        let inner = knots.windows(3).map(|three| ((three[1] - three[0]) / (three[2] - three[0])) as f32);
        let blends = [0.0].into_iter().chain(inner).chain([1.0]).collect();

        let mut groups: Vec<Range<usize>> = Vec::new();
        for k in 0..intervals {
            match groups.last_mut() {
                Some(group) if knots[k] - knots[group.start] < GROUP_LENGTH * side_mm => group.end = k + 1,
                _ => groups.push(k..k + 1),
            }
        }
        let envelope = |group: &Range<usize>| {
            let (ends, inner) = (&at_knots[group.start..=group.end], &controls[group.start + 1..=group.end]);
            Weights::merged(ends, |line| ends.iter().chain(inner).fold(0.0, |top, weights| weights.at(line).max(top)))
        };
        let envelopes = groups.iter().map(envelope).collect();
        let middles = groups.iter().map(|group| mean(knots[group.start].midpoint(knots[group.end])));
        let middles = middles
            .map(|weights| (weights.first, weights.values.iter().map(|&weight| weight as f32).collect()))
            .collect();
        (Self { knots, blends, groups, middles }, controls, envelopes)
    }

    /// The control points of these groups.
    fn controls(&self, groups: &Range<usize>) -> Range<usize> {
        self.groups[groups.start].start..self.groups[groups.end - 1].end + 2
    }

    /// Three control points as the Bézier form of the interval that they govern.
    fn bezier(&self, interval: usize, [a, b, c]: [f32; 3]) -> [f32; 3] {
        [a + (b - a) * self.blends[interval], b, b + (c - b) * self.blends[interval + 1]]
    }

    fn position_mm(&self, at: (usize, f32)) -> f64 {
        self.knots[at.0] + f64::from(at.1) * (self.knots[at.0 + 1] - self.knots[at.0])
    }
}

pub(super) struct Upright {
    u: Travel,
    v: Travel,
    bounds: Separable,
    controls: Separable,
    maxima: Maxima,
    strip: Vec<f32>,
    stride: usize,
}

impl Upright {
    pub fn new(grid: &Grid, side_mm: f64) -> Self {
        let ((u, u_controls, u_envelopes), (v, v_controls, v_envelopes)) =
            (Travel::new(&grid.u_mm, side_mm), Travel::new(&grid.v_mm, side_mm));
        let (rows, stride) = (grid.v_mm.len(), grid.stride());
        let (bounds, controls) = (
            Separable::new(&v_envelopes, &u_envelopes, rows, stride),
            Separable::new(&v_controls, &u_controls, rows, stride),
        );
        Self { u, v, bounds, controls, maxima: Maxima::default(), strip: Vec::new(), stride }
    }

    /// The control points of the placements that the cheap bound cannot rule out.
    fn contenders(&mut self, density: &[f32]) -> Region {
        let groups = self.bounds.whole.clone();
        self.bounds.apply(density, &groups);
        self.maxima.scan(&self.bounds.out, self.bounds.stride, &groups);
        let (row, column) = (
            position_of_largest(&self.maxima.rows, &groups.rows),
            position_of_largest(&self.maxima.columns, &groups.columns),
        );
        let ((first_row, down), (first_column, across)) = (&self.v.middles[row], &self.u.middles[column]);
        self.strip.clear();
        self.strip.resize(across.len(), 0.0);
        for (j, weight) in down.iter().enumerate() {
            let line = &density[(first_row + j) * self.stride + first_column..];
            self.strip.iter_mut().zip(line).for_each(|(sum, value)| *sum += weight * value);
        }
        let attained: f32 = self.strip.iter().zip(across).map(|(sum, weight)| sum * weight).sum();
        let groups = self.maxima.reaching(attained * (1.0 - TOLERANCE), &groups).unwrap_or(groups);
        Region { rows: self.v.controls(&groups.rows), columns: self.u.controls(&groups.columns) }
    }

    pub fn peak(&mut self, density: &[f32]) -> Peak {
        let region = self.contenders(density);
        self.controls.apply(density, &region);
        self.maxima.scan(&self.controls.out, self.controls.stride, &region);

        let around = |maxima: &[f32], range: &Range<usize>| {
            position_of_largest(maxima, range).clamp(range.start + 1, range.end - 2) - 1
        };
        let mut best = Best { value: -1.0, u: (0, 0.0), v: (0, 0.0) };
        self.patch(around(&self.maxima.rows, &region.rows), around(&self.maxima.columns, &region.columns))
            .climb(&mut best);
        if let Some(high) = self.maxima.reaching(best.to_beat(), &region) {
            let intervals = |high: &Range<usize>, all: &Range<usize>| {
                high.start.saturating_sub(2).max(all.start)..high.end.min(all.end - 2)
            };
            for row in intervals(&high.rows, &region.rows) {
                for column in intervals(&high.columns, &region.columns) {
                    let can_win = |maxima: &[f32]| maxima[..3].iter().any(|&top| top > best.to_beat());
                    if can_win(&self.maxima.rows[row..]) && can_win(&self.maxima.columns[column..]) {
                        self.patch(row, column).search(&mut best);
                    }
                }
            }
        }
        let placement = Placement { u_mm: self.u.position_mm(best.u), v_mm: self.v.position_mm(best.v), turn_deg: 0.0 };
        Peak { value: best.value.max(0.0).into(), placement }
    }

    fn patch(&self, row: usize, column: usize) -> Patch {
        let line = |j: usize| {
            let controls = &self.controls.out[(row + j) * self.controls.stride + column..][..3];
            self.u.bezier(column, [controls[0], controls[1], controls[2]])
        };
        let [a, b, c] = transposed([line(0), line(1), line(2)]);
        let net = transposed([self.v.bezier(row, a), self.v.bezier(row, b), self.v.bezier(row, c)]);
        Patch { net, u: (column, 0.0), v: (row, 0.0), size: 1.0 }
    }
}

/// The highest mean found, at an interval and a share of it in each direction.
struct Best {
    value: f32,
    u: (usize, f32),
    v: (usize, f32),
}

impl Best {
    fn to_beat(&self) -> f32 {
        self.value * (1.0 + TOLERANCE)
    }
}

/// A biquadratic in Bézier form, `net[v][u]`, over a square part of one pair of intervals.
struct Patch {
    net: [[f32; 3]; 3],
    u: (usize, f32),
    v: (usize, f32),
    size: f32,
}

fn transposed([a, b, c]: [[f32; 3]; 3]) -> [[f32; 3]; 3] {
    [[a[0], b[0], c[0]], [a[1], b[1], c[1]], [a[2], b[2], c[2]]]
}

fn value_at([a, b, c]: [f32; 3], t: f32) -> f32 {
    a + t * (2.0 * (b - a) + t * (a - b + c - b))
}

fn summit([a, b, c]: [f32; 3]) -> f32 {
    if b > a && b > c { (b - a) / (b - a + b - c) } else { f32::from(c > a) }
}

fn halves([a, b, c]: [f32; 3]) -> [[f32; 3]; 2] {
    let (left, right) = (0.5 * (a + b), 0.5 * (b + c));
    let middle = 0.5 * (left + right);
    [[a, left, middle], [middle, right, c]]
}

/// The net cut in two along its inner index, each half transposed.
fn split([a, b, c]: [[f32; 3]; 3]) -> [[[f32; 3]; 3]; 2] {
    let (a, b, c) = (halves(a), halves(b), halves(c));
    [transposed([a[0], b[0], c[0]]), transposed([a[1], b[1], c[1]])]
}

impl Patch {
    /// Goes uphill along one direction at a time. This finds the top, and `search` proves it.
    fn climb(&self, best: &mut Best) {
        let along = |[a, b, c]: [[f32; 3]; 3], t: f32| [value_at(a, t), value_at(b, t), value_at(c, t)];
        let (mut u, mut v) = (0.5, 0.5);
        for _ in 0..2 {
            u = summit(along(transposed(self.net), v));
            v = summit(along(self.net, u));
        }
        let value = value_at(along(self.net, u), v);
        if value > best.value {
            *best = Best { value, u: (self.u.0, self.u.1 + u * self.size), v: (self.v.0, self.v.1 + v * self.size) };
        }
    }

    fn can_win(&self, best: &Best) -> bool {
        self.net.as_flattened().iter().fold(false, |wins, &control| wins | (control > best.to_beat()))
    }

    fn search(&self, best: &mut Best) {
        // Each halving brings the net four times closer to the surface; past this, rounding rules.
        const SMALLEST: f32 = 1.0 / 1024.0;
        if !self.can_win(best) || self.size < SMALLEST {
            return;
        }
        let [top, _, bottom] = self.net;
        if self.size == 1.0 || [top[0], top[2], bottom[0], bottom[2]].iter().any(|&corner| corner > best.value) {
            self.climb(best);
        }
        let size = self.size / 2.0;
        for (i, half) in split(self.net).into_iter().enumerate() {
            for (j, net) in split(half).into_iter().enumerate() {
                let (u, v) = ((self.u.0, self.u.1 + i as f32 * size), (self.v.0, self.v.1 + j as f32 * size));
                Self { net, u, v, size }.search(best);
            }
        }
    }
}
