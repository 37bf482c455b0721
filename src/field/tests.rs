//! Finding a plane and its mesh lines from points at any angle.

use glam::{DMat3, DVec3, EulerRot};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::export::ExportPoints;
use super::{Frame, Grid, MeshLayout};
use crate::problem::Result;
use crate::random::SeededRandom;

fn listed(points_mm: &[DVec3]) -> ExportPoints {
    let six_digits = |mm: f64| format!("{mm:.5e}").parse().unwrap();
    let xyz_mm = points_mm.iter().map(|point| point.to_array().map(six_digits)).collect();
    ExportPoints::List { xyz_mm, lines: (1..=points_mm.len() as u32).collect() }
}

fn found_grid(points_mm: &[DVec3]) -> Result<Grid> {
    let points = listed(points_mm);
    Ok(MeshLayout::of(&points)?.gather_map(&points, None, None)?.grid.as_ref().clone())
}

/// Returns the nodes of the mesh with these steps, row by row.
fn mesh(frame: Frame, u_steps_mm: &[f64], v_steps_mm: &[f64]) -> Vec<DVec3> {
    let lines = |steps_mm: &[f64]| Vec::from_iter((0..=steps_mm.len()).map(|line| steps_mm[..line].iter().sum()));
    let u_mm: Vec<f64> = lines(u_steps_mm);
    let row = |v| Vec::from_iter(u_mm.iter().map(|&u| frame.global_point_mm(DVec3::new(u, v, 0.0))));
    lines(v_steps_mm).into_iter().flat_map(row).collect()
}

fn turned_frame([x_deg, y_deg, z_deg]: [f64; 3], origin_mm: [f64; 3]) -> Frame {
    let axes = DMat3::from_euler(EulerRot::XYZ, x_deg.to_radians(), y_deg.to_radians(), z_deg.to_radians());
    Frame { origin_mm: origin_mm.into(), axes }
}

/// Round angles put many points on common coordinates, and tiny ones make a plane look as if it lay across an axis.
fn angle_deg() -> impl Strategy<Value = f64> {
    prop_oneof![-180.0..180.0, (-12..12).prop_map(|steps| 15.0 * f64::from(steps)), Just(0.0), -0.3..0.3]
}

fn steps_mm() -> impl Strategy<Value = Vec<f64>> {
    prop_oneof![prop::collection::vec(0.2..3.0, 8..40), (8..40usize).prop_map(|steps| vec![1.0; steps])]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(63195),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_shuffled_and_rounded_mesh_is_found_at_any_angle(
        angles_deg in [angle_deg(), angle_deg(), angle_deg()],
        origin_mm in [-150.0..150.0, -150.0..150.0, -150.0..150.0],
        u_steps_mm in steps_mm(),
        v_steps_mm in steps_mm(),
    ) {
        let mut points_mm = mesh(turned_frame(angles_deg, origin_mm), &u_steps_mm, &v_steps_mm);
        let in_order = found_grid(&points_mm).unwrap();
        SeededRandom::new().shuffle(&mut points_mm);
        let grid = found_grid(&points_mm).unwrap();
        prop_assert!(grid.same_as(&in_order), "{grid} against {in_order}");
        prop_assert_eq!(grid.points().count(), points_mm.len());
        for point_mm in points_mm {
            let [u, v] = grid.coordinates_mm(point_mm);
            let nearest = |lines: &[f64], at: f64| {
                let by_distance = |a: &&f64, b: &&f64| (*a - at).abs().total_cmp(&(*b - at).abs());
                *lines.iter().min_by(by_distance).unwrap()
            };
            let node_mm = grid.position_mm(nearest(&grid.u_mm, u), nearest(&grid.v_mm, v));
            // Within the rounding that is allowed for, a plane counts as lying across an axis.
            prop_assert!(node_mm.distance(point_mm) < 0.025, "{point_mm} on {grid}");
        }
    }
}

#[test]
fn points_off_the_plane_or_off_the_mesh_are_refused_with_how_far_off_they_are() {
    for angles_deg in [[30.0, 20.0, 50.0], [0.0, 45.0, 0.0], [0.0, 0.0, 30.0], [0.0; 3]] {
        let frame = turned_frame(angles_deg, [11.0, -7.0, 23.0]);
        let sound = mesh(frame, &[1.0; 20], &[1.5; 12]);
        let refusal = |change: &dyn Fn(&mut Vec<DVec3>)| {
            let mut points_mm = sound.clone();
            change(&mut points_mm);
            found_grid(&points_mm).unwrap_err().to_string()
        };
        let sideways = refusal(&|points| points[100] += 0.3 * frame.axes.x_axis);
        assert!(sideways.contains("no rectangular mesh") && sideways.contains("0.300 mm from"), "{sideways}");
        assert!(sideways.contains("line 101"), "{sideways}");
        let lifted = refusal(&|points| points[100] += 0.2 * frame.axes.z_axis);
        assert!(lifted.contains("not a plane") && lifted.contains("0.200 mm from"), "{lifted}");
        // A cylinder of radius 100 mm has a sagitta of about 10² / 200 mm over a chord of 20 mm.
        let bend =
            |point: &mut DVec3| *point += (frame.local_point_mm(*point).x - 10.0).powi(2) / 200.0 * frame.axes.z_axis;
        let curved = refusal(&|points| points.iter_mut().for_each(bend));
        assert!(curved.contains("not a plane") && curved.contains("0.500 mm from"), "{curved}");
        for kept in [sound.len() - 1, sound.len() - 30, 100] {
            let cut_off = refusal(&|points| points.truncate(kept));
            assert!(cut_off.contains("the grid has holes"), "{cut_off}");
        }
        assert!(refusal(&|points| points.truncate(21)).contains("a line"));
    }
}
