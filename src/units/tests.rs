//! Tests of the quantities that are found in free text.

use super::{Quantity, Subject, Unit, quantities, written_quantities};

/// Returns the values of a text's quantities in this unit. A quantity of another dimension fails the test.
#[track_caller]
fn values(text: &str, unit: Unit) -> Vec<f64> {
    let rounded = |quantity: &Quantity| (quantity.value_in(unit).expect(text) * 1e3).round() / 1e3;
    quantities(text).iter().map(rounded).collect()
}

#[test]
fn a_quantity_is_found_in_any_spelling_and_language() {
    for text in ["at -10dBm per port", "Input power (dBm): −10", "0,1 mW", "power_dbm = -10", "−40 ㏈W", ".1 mW"] {
        assert_eq!(values(text, Unit::Dbm), [-10.0], "{text}");
    }
    let lengths =
        ["PD10mm", "1 cm", "距离10毫米处", "10mm에서", "１０㎜", "à 10 millimètres", "QTM0-10mm", "d\t10\tmm"];
    let more_lengths = ["10-mm gap", "Distance [mm]\t10", "Distance: 10", "на 10 мм", "10мм时", "10[mm]"];
    for text in lengths.into_iter().chain(more_lengths) {
        assert_eq!(values(text, Unit::Millimetres), [10.0], "{text}");
    }
    let ratios = ["1:2", "Rapport cyclique 1/2", "Duty 10:20", "1 : 2"];
    for text in ratios.into_iter().chain(["50% UL", "duty cycle 0.5", "50 per cent", "占空比50％"]) {
        assert_eq!(values(text, Unit::Percent), [50.0], "{text}");
    }
    for text in ["4cm ² avg.", "4 ㎠", "400 mm^2", "2 cm x 2 cm", "20×20 mm", "4 sq. cm", "2x2cm"] {
        assert_eq!(values(text, Unit::SQUARE_CENTIMETRES), [4.0], "{text}");
    }
    for text in ["27925 MHz", "27,925 GHz", "27 925 MHz", "27,925 MHz"] {
        assert_eq!(values(text, Unit::Ghz), [27.925], "{text}");
    }
    assert_eq!(values("Duty 1:1,58", Unit::Percent), [63.291]);
    assert_eq!(values("limit 1 mW/cm²", Unit::WATTS_PER_M2), [10.0]);
}

#[test]
fn numbers_share_the_unit_that_follows_them() {
    assert_eq!(values("10 ± 0.1 mm", Unit::Millimetres), [10.0, 0.1]);
    assert_eq!(values("at 10 and 2 mm", Unit::Millimetres), [10.0, 2.0]);
    assert_eq!(values("10/2 mm", Unit::Millimetres), [10.0, 2.0]);
    assert_eq!(values("sample 1 of 3 / 2 mm", Unit::Millimetres), [2.0]);
    assert_eq!(values("2026-03-02-2mm", Unit::Millimetres), [2.0]);
    assert!(quantities("27.5 - 28.35 GHz").iter().map(|end| end.is_end_of_range).eq([true, true]));
}

#[test]
fn names_dates_and_times_are_not_quantities() {
    let names = ["n261 mm-wave", "SM-G981W", "n261 M", "BW 100M", "Table 2 (W/m2)", "S2 W/m2", "test 2 w/o cover"];
    let times = ["14:30", "09:05:33", "2026-03-02 1:10", "1:15 pm", "IEC/IEEE 63195-1:2022", "Table 2: 24 beams"];
    let counts = ["1 in 3", "Power class 3", "page 1/2", "on 1/2/2026", "Results (W/m2) 1 of 3"];
    for text in names.into_iter().chain(times).chain(counts) {
        assert_eq!(quantities(text), [], "{text}");
    }
}

#[test]
fn a_label_serves_one_quantity_of_its_dimension_in_its_clause() {
    use Subject::*;
    let subjects = |text: &str| quantities(text).iter().map(|quantity| quantity.subject).collect::<Vec<_>>();
    assert_eq!(subjects("45 % RH, 50% UL"), [Some(Humidity), None]);
    assert_eq!(subjects("50 % / RH 45 %"), [None, Some(Humidity)]);
    assert_eq!(subjects("45 % RH 50 %"), [Some(Humidity), None]);
    assert_eq!(subjects("duty 50 % humidity n/a"), [Some(DutyCycle)]);
    assert_eq!(subjects("相对湿度40-60%"), [Some(Humidity), Some(Humidity)]);
    assert_eq!(subjects("40~60 % rel. humidity"), [Some(Humidity), Some(Humidity)]);
    assert_eq!(subjects("Ambient 22 °C / 45 %"), [None, Some(Humidity)]);
    assert_eq!(subjects("Ambient 22 °C / 50 % UL"), [None, None]);
    assert_eq!(subjects("Uncertainty 1.5 dB (k=2, 95 %)"), [Some(Uncertainty); 2]);
    assert_eq!(subjects("3 dB step attenuator"), [None]);
    assert_eq!(subjects("Uncertainty (k=2): 1.5 dB"), [Some(Uncertainty)]);
    assert_eq!(subjects("scan at 10 mm, 2 mm step"), [None, Some(Step)]);
}

#[test]
fn a_quantity_is_quoted_as_it_was_typed() {
    let written: Vec<String> =
        written_quantities("４㎠ 평균, at −3 dBm, d (mm): 5").into_iter().map(|(_, text)| text).collect();
    assert_eq!(written, ["４㎠", "−3 dBm", "(mm): 5"]);
}
