use std::fs;

use super::assess;
use super::assessment::apply_rules;
use crate::evaluate::{EvaluationOptions, evaluate};
use crate::limits::{BuiltInRegime, Derivation, PdRules, Regime};
use crate::project::Project;

/// Copies the simulated handset's near fields into a scratch folder, so that a test can delete them.
fn handset_under(regime: BuiltInRegime) -> (tempfile::TempDir, Project) {
    let scratch = tempfile::tempdir().unwrap();
    for file in ["simdata/handset", "codebooks/reference-handset"].into_iter().flat_map(walkdir::WalkDir::new) {
        let from = file.unwrap().into_path();
        let to = scratch.path().join(&from);
        if from.is_dir() {
            fs::create_dir_all(to).unwrap();
        } else {
            fs::copy(from, to).unwrap();
        }
    }
    let path = scratch.path().join("simdata/handset/device.toml");
    let text = fs::read_to_string(&path).unwrap().replace("[pd]", &format!("[pd]\nregime = \"{regime}\""));
    fs::write(&path, text).unwrap();
    (scratch, Project::load(&path).unwrap())
}

fn limits_dbm(derivation: &Derivation) -> Vec<f64> {
    derivation.limits.iter().map(|limit| limit.unrounded.0).collect()
}

#[test]
fn one_evaluation_is_judged_under_fcc_and_icnirp_without_reading_an_export_again() {
    let (scratch, project) = handset_under(BuiltInRegime::Icnirp);
    let pd = project.pd.as_ref().unwrap();
    let entries = pd.device.codebook.entries.span();
    let evaluation = evaluate(&pd.workload(), entries, EvaluationOptions::default()).unwrap();
    scratch.close().unwrap();

    let peaks = evaluation.densities(&pd.workload(), entries);
    let [fcc, icnirp] = [BuiltInRegime::Fcc, BuiltInRegime::Icnirp].map(|regime| {
        let judged = apply_rules(
            pd,
            &PdRules { regime: Regime::built_in(regime, 4.0), ..pd.rules.clone() },
            &peaks,
            &mut Vec::new(),
        )
        .unwrap();
        let (_scratch, project) = handset_under(regime);
        let whole_run = assess(&project, EvaluationOptions::default(), None).unwrap().pd.unwrap();
        assert_eq!(limits_dbm(&judged.derivation), limits_dbm(&whole_run.derivation), "{regime}");
        judged.derivation.limits
    });

    // At 28 GHz both average over 4 cm², so where one channel governs, the limits differ by (55 / f^0.177) / 10.
    let mut compared = 0;
    for (entry, limit) in fcc.indexed().filter(|(entry, limit)| limit.worst.channel == icnirp[*entry].worst.channel) {
        let ghz = pd.device.band(entry).channels[limit.worst.channel].ghz;
        if ghz < 30.0 {
            let expected_db = 10.0 * (55.0 / ghz.powf(0.177) / 10.0).log10();
            assert!((icnirp[entry].unrounded.0 - limit.unrounded.0 - expected_db).abs() < 1e-9);
            compared += 1;
        }
    }
    assert!(compared > 10, "{compared}");
}

#[test]
fn an_evaluation_that_lacks_an_area_of_the_rules_is_refused() {
    let (_scratch, project) = handset_under(BuiltInRegime::Fcc);
    let pd = project.pd.as_ref().unwrap();
    let entries = pd.device.codebook.entries.span();
    let peaks =
        evaluate(&pd.workload(), entries, EvaluationOptions::default()).unwrap().densities(&pd.workload(), entries);
    let icnirp = PdRules { regime: Regime::built_in(BuiltInRegime::Icnirp, 4.0), ..pd.rules.clone() };
    let problems = apply_rules(pd, &icnirp, &peaks, &mut Vec::new()).err().unwrap();
    assert!(problems.to_string().contains("no density over 1 cm2"), "{problems}");
}
