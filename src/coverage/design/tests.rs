use std::collections::HashSet;

use super::choose::{Chooser, Shortlist, WORTHWHILE_DB};
use super::neighbourhood::neighbours;
use super::sample::{Levels, Sample};
use super::setting::{Setting, Shifter};
use crate::dice::Dice;
use crate::field::far::Sphere;
use crate::units::{Db, Dbm};

#[test]
fn every_setting_comes_once_and_its_neighbours_are_among_them() {
    for (bits, ports, count) in [(3, 4, 820), (1, 4, 40), (2, 1, 1), (4, 2, 18)] {
        let shifter = Shifter { bits };
        let all = shifter.every_setting(ports);
        let distinct: HashSet<&Setting> = all.iter().collect();
        assert_eq!([all.len(), distinct.len(), shifter.setting_count(ports) as usize], [count; 3]);
        for setting in &all {
            assert_eq!(shifter.setting(setting.states()).as_ref(), Some(setting));
            assert!(neighbours(setting, shifter).iter().all(|other| distinct.contains(other)));
        }
    }
}

/// The mean of 3 cos²θ + sin θ cos φ over the sphere is 1.
#[test]
fn the_sample_of_any_grid_has_about_as_many_directions_and_keeps_a_mean() {
    // Its directions lie up to half a cell from the middle of their blocks.
    const SAMPLING_DB: f64 = 0.01;
    for steps in [30, 36, 90, 180] {
        let sphere = Sphere::regular(steps);
        let sample = Sample::new(&sphere, 2);
        assert!((1200..2200).contains(&sample.directions.len()), "{sphere}: {}", sample.directions.len());
        let gain = |direction: usize| {
            let [theta, phi] = sphere.angles_deg(direction).map(f64::to_radians);
            Db(3.0 * theta.cos().powi(2) + theta.sin() * phi.cos()).ratio()
        };
        let gains = sample.gains(&vec![Vec::from_iter((0..sphere.len()).map(gain)); 2]);
        let mean_db = sample.rise_db(&gains.at(Dbm(-10.0)), &gains.at(Dbm(0.0))) - 10.0;
        assert!(mean_db.abs() < 1e-4, "the weights add up to 1");
        let isotropic = sample.gains(&vec![vec![1.0; sphere.len()]; 2]);
        let mean_db = sample.rise_db(&isotropic.at(Dbm(-10.0)), &gains.at(Dbm(0.0))) - 10.0;
        assert!((mean_db - 1.0).abs() < SAMPLING_DB, "{sphere}: {mean_db}");
    }
}

/// The chooser corrects what each candidate would add. Here every swap is worked out afresh.
#[test]
fn no_single_swap_improves_on_the_choice() {
    let sample = Sample::new(&Sphere::regular(9), 2);
    let mut dice = Dice::new();
    let mut random = || Levels(sample.no_beam().0.iter().map(|_| 0.01 * dice.below(4000) as f32 - 20.0).collect());
    let fixed = random();
    let mut lists =
        [3, 5].map(|wanted| Shortlist { candidates: (0..40).map(|_| random()).collect(), wanted, chosen: Vec::new() });
    let mean_db = |lists: &[Shortlist]| {
        let chosen = lists.iter().flat_map(|list| list.chosen.iter().map(|&own| &list.candidates[own]));
        sample.rise_db(&fixed, &fixed.clone().with(chosen))
    };
    let mut chooser = Chooser::new(&sample, &mut lists, fixed.clone());
    chooser.fill();
    chooser.improve();
    let chosen_db = mean_db(&lists);
    for list in 0..lists.len() {
        assert_eq!(HashSet::<&usize>::from_iter(&lists[list].chosen).len(), lists[list].wanted);
        for place in 0..lists[list].wanted {
            let present = lists[list].chosen[place];
            for other in 0..lists[list].candidates.len() {
                lists[list].chosen[place] = other;
                assert!(mean_db(&lists) <= chosen_db + WORTHWHILE_DB);
            }
            lists[list].chosen[place] = present;
        }
    }
}

/// An even beam is the best alone, but two that each cover half are the best two.
#[test]
fn swaps_undo_a_greedy_choice() {
    let sample = Sample::new(&Sphere::regular(18), 1);
    let halves = |even_dbm: f32, odd_dbm: f32| {
        Levels((0..sample.no_beam().0.len()).map(|index| if index % 2 == 0 { even_dbm } else { odd_dbm }).collect())
    };
    let candidates = vec![halves(6.0, 6.0), halves(10.0, 0.0), halves(0.0, 10.0)];
    let mut lists = [Shortlist { candidates, wanted: 2, chosen: Vec::new() }];
    Chooser::new(&sample, &mut lists, sample.no_beam()).fill();
    assert_eq!(lists[0].chosen[0], 0);
    Chooser::new(&sample, &mut lists, sample.no_beam()).improve();
    lists[0].chosen.sort();
    assert_eq!(lists[0].chosen, [1, 2]);
}
