//! Exports that were written from each format's description, all of one field.

use super::shared;
use crate::support::*;

/// Given with the files, to six digits.
const PEAK_W_M2: f64 = 1159.94;

fn inspect(words: &str) -> Ran {
    let mut command = std::process::Command::new(PROGRAM);
    finish(command.args(["inspect", "--json"]).args(words.split(' ')).current_dir(shared("slips/files")))
}

#[test]
#[ignore = "reads ../shared"]
fn each_gives_the_known_peak() {
    let cases = [
        "feko_origin_E.txt feko_origin_H.txt --slice z=4mm",
        "feko_primed_E.txt feko_primed_H.txt",
        "feko_same_names_E.txt feko_same_names_H.txt --block 1",
        "feko_same_names_E.txt feko_same_names_H.txt --block #1",
        "int32_E.mat int32_H.mat",
        "comsol_port_sweep.txt --block PortName=1",
        "comsol_port_sweep.txt --block port=1",
    ];
    for words in cases {
        let found = inspect(words).exits(0).json();
        let peak_w_m2 = found["peak_average_w_m2"].as_f64().unwrap();
        assert!((peak_w_m2 / PEAK_W_M2 - 1.0).abs() < 1e-5, "{words}: {peak_w_m2}");
        assert_eq!(found["blocks"].as_array().unwrap().len(), 1, "{words}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn rivals_are_named_and_can_be_chosen() {
    inspect("feko_same_names_E.txt feko_same_names_H.txt").exits(2).says("#2 (C1/Back");
    inspect("comsol_two_interfaces.txt").exits(2).says("emw2").says("--block");
    assert_eq!(inspect("comsol_two_interfaces.txt --block emw").exits(0).json()["block"], "emw, freq=28");
}
