//! Comparisons of tables of limits.

use super::*;

fn limit(module: &str, beam_id: u32, paired_with: Option<u32>, dbm: f64) -> BeamLimit {
    let band = "n261".to_owned();
    BeamLimit {
        band,
        module: module.into(),
        beam_id,
        paired_with,
        state: None,
        input_power_limit: Dbm(dbm),
        backoff_db: 0.0,
        provisional: false,
    }
}

#[test]
fn changes_come_largest_first_after_the_beams_of_one_table() {
    let reference = [
        limit("QTM0", 1, None, 1.2),
        limit("QTM0", 2, None, 1.0),
        limit("QTM0", 1, Some(129), 0.0),
        limit("QTM0", 3, None, 1.0),
        limit("QTM0", 4, None, 1.0),
    ];
    let other = [
        limit("0", 1, None, 1.21),
        limit("", 2, None, 1.0),
        limit("QTM0", 129, Some(1), -2.0),
        limit("QTM1", 3, None, 1.0),
        limit("QTM0", 4, None, 1.0),
    ];
    let listed = |changes: Vec<LimitChange>| -> Vec<(u32, Option<Db>)> {
        changes.iter().map(|change| (change.row.beam_id, change.rise())).collect()
    };
    assert_eq!(listed(changes(&reference, &other)), [(3, None), (3, None), (1, Some(Db(-2.0))), (1, Some(Db(0.01)))]);
    assert_eq!(listed(changes(&other[..2], &reference[..2])), [(1, Some(Db(-0.01)))]);
}

#[test]
fn the_envelope_is_the_lowest_and_provisional_if_any_variant_is() {
    let provisional = BeamLimit { provisional: true, ..limit("QTM0", 1, None, 3.0) };
    let variants = [
        vec![limit("QTM0", 1, None, 2.0), limit("QTM0", 2, None, 1.0)],
        vec![provisional],
        vec![limit("QTM0", 1, None, 1.5), limit("QTM0", 2, None, 1.0)],
    ];
    let summary = |lowest: &LowestLimit| {
        (lowest.row.input_power_limit.0, lowest.row.provisional, lowest.variant, lowest.variants)
    };
    assert_eq!(envelope(&variants).iter().map(summary).collect::<Vec<_>>(), [(1.5, true, 2, 3), (1.0, false, 0, 2)]);
}

#[test]
fn a_surface_sets_a_modules_limits_if_it_does_in_any_band() {
    let face = |name: &str, sets_limits| ModuleSurface { name: name.to_owned(), sets_limits };
    let mut module = Module::new("QTM0", Vec::new());
    module.add_band(BandIndex::new(0), Module::new("QTM0", vec![face("back", true), face("top", false)]));
    module.add_band(BandIndex::new(1), Module::new("QTM0", vec![face("top", true), face("back", false)]));
    module.add_band(BandIndex::new(2), Module::new("QTM0", vec![face("left", false), face("top", true)]));

    let all: Vec<(&str, bool)> = module.surfaces.iter().map(|face| (face.name.as_str(), face.sets_limits)).collect();
    assert_eq!(all, [("back", true), ("top", true), ("left", false)]);
    assert!(module.in_band(BandIndex::new(1)).surface_names().eq(["top", "back"]));
}
