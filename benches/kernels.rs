//! Each fast path beside its plain twin, on one core: `cargo bench --bench kernels`.
//!
//! The kernels are not part of the library's public interface, so their source is included here.

#![allow(dead_code, unused_imports)]

#[path = "../src"]
mod source {
    pub(crate) mod density;
    pub(crate) mod field;
    pub(crate) mod finding;
    pub(crate) mod names;
    pub(crate) mod problem;
    pub(crate) mod table;
    pub(crate) mod units;
    // The tests of these modules come along, unused.
    pub(crate) mod mutations;
    pub(crate) mod random;
}

use divan::{Bencher, black_box};
use num_complex::Complex64;
use source::density::{Averager, DensityEngine, DensityMap, Metric, Normal, Window, plain};
use source::field::Plane;
use source::field::dipole::{Dipole, square_grid};
use source::field::formats::{rows, seven_digits};
use source::{density, field, finding, mutations, names, problem, random, table, units};

const UP: Normal = Normal { axis: 2, sign: 1.0 };
const WINDOWS: [Window; 3] = [Window::Square, Window::Rotating, Window::Circle];
const AREA_CM2: f64 = 4.0;

fn main() {
    divan::main();
}

/// Eight ports of a 1x4 dual-polarized array, under a plane with this many points a side.
fn ports(points: usize, step_mm: f64) -> Vec<Plane> {
    let grid = square_grid(2, 4.0, points, step_mm);
    let port = |index: u8| {
        let direction = if index < 4 { [0.8, 0.6, 0.0] } else { [-0.6, 0.8, 0.0] };
        let position_mm = [5.0 * f64::from(index % 4) - 7.5, 0.0, 0.0];
        Dipole { position_mm, direction, freq_ghz: 28.0, radiated_w: 1.0 }.on(&grid)
    };
    (0..8).map(port).collect()
}

/// Four ports of one polarization, steered by a phase step.
fn beam(first_port: usize) -> Vec<(usize, Complex64)> {
    (0..4).map(|index| (first_port + index, Complex64::cis(0.8 * index as f64))).collect()
}

/// A plane of the reference handset's size.
fn handset() -> Vec<Plane> {
    ports(51, 1.2)
}

mod local_density_of_a_pair {
    use super::*;

    #[divan::bench]
    fn fast(bencher: Bencher) {
        let planes = handset();
        let mut engine = DensityEngine::new(&planes, Metric::Total, UP);
        bencher.bench_local(|| {
            engine.select(&beam(0), Some(&beam(4)));
            engine.local_map(30.0)
        });
    }

    #[divan::bench]
    fn plain_twin(bencher: Bencher) {
        let planes = handset();
        bencher.bench_local(|| plain::local_map(&planes, &plain::pair(&beam(0), &beam(4), 30.0), Metric::Total, UP));
    }
}

mod peak_mean {
    use super::*;

    #[divan::bench(args = WINDOWS)]
    fn fast(bencher: Bencher, window: Window) {
        let planes = handset();
        let mut engine = DensityEngine::new(&planes, Metric::Total, UP);
        let mut averager = Averager::new(&planes[0].e.grid, window, AREA_CM2).unwrap();
        engine.select(&beam(0), None);
        bencher.bench_local(|| engine.worst(&mut averager));
    }

    #[divan::bench(args = WINDOWS, sample_count = 3)]
    fn plain_twin(bencher: Bencher, window: Window) {
        let map = plain::local_map(&handset(), &beam(0), Metric::Total, UP);
        bencher.bench_local(|| plain::peak(&map, window, AREA_CM2, 20));
    }
}

mod worst_phase {
    use super::*;

    fn with_pair(
        bencher: Bencher,
        metric: Metric,
        normal: Normal,
        search: impl Fn(&mut DensityEngine, &mut Averager) -> f64,
    ) {
        let planes = handset();
        let mut engine = DensityEngine::new(&planes, metric, normal);
        let mut averager = Averager::new(&planes[0].e.grid, Window::Square, AREA_CM2).unwrap();
        bencher.bench_local(|| {
            engine.select(&beam(0), Some(&beam(4)));
            search(&mut engine, &mut averager)
        });
    }

    #[divan::bench(args = [Metric::Total, Metric::NormalPlus, Metric::TotalPlus])]
    fn fast(bencher: Bencher, metric: Metric) {
        with_pair(bencher, metric, UP, |engine, averager| engine.worst(averager).pd_w_m2);
    }

    /// All power flows inward, so that no phase is better than another.
    #[divan::bench]
    fn where_n_plus_is_zero(bencher: Bencher) {
        let down = Normal { sign: -1.0, ..UP };
        with_pair(bencher, Metric::NormalPlus, down, |engine, averager| engine.worst(averager).pd_w_m2);
    }

    #[divan::bench]
    fn every_degree(bencher: Bencher) {
        with_pair(bencher, Metric::Total, UP, |engine, averager| {
            (0..360).map(|phase| engine.at_phase(averager, phase.into()).pd_w_m2).fold(0.0, f64::max)
        });
    }
}

mod rotating_map_101_by_101 {
    use super::*;

    fn local() -> DensityMap {
        plain::local_map(&ports(101, 2.0), &beam(0), Metric::TotalPlus, UP)
    }

    #[divan::bench]
    fn fast(bencher: Bencher) {
        let map = local();
        bencher.bench_local(|| map.averaged(Window::Rotating, AREA_CM2));
    }

    #[divan::bench(sample_count = 5)]
    fn plain_twin(bencher: Bencher) {
        let map = local();
        bencher.bench_local(|| map.averaged_plainly(Window::Rotating, AREA_CM2));
    }
}

mod thousand_nfd_rows {
    use super::*;

    const WIDTH: usize = 16;

    fn text() -> String {
        format!("2679{}\n", ", -2.760000e-02, 3.360000e+01, -6.123456e-03".repeat(5)).repeat(1000)
    }

    #[divan::bench]
    fn fast(bencher: Bencher) {
        // The fast path leaves a text's last row to the other.
        let text = text() + &" ".repeat(256);
        bencher.bench_local(|| {
            let mut reader = seven_digits::BatchRowParser::new(WIDTH);
            let mut rest = black_box(text.as_bytes());
            while let Some(row) = reader.row_at(rest) {
                black_box(row.numbers);
                rest = &rest[row.bytes..];
            }
        });
    }

    #[divan::bench]
    fn plain_twin(bencher: Bencher) {
        let text = text();
        let mut values = [0.0; WIDTH];
        bencher.bench_local(|| {
            for row in black_box(&text).lines() {
                rows::parse_row_plainly(row.as_bytes(), black_box(&mut values)).unwrap();
            }
        });
    }
}
