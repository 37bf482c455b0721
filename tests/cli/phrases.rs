//! Titles, notes and headings as other people write them, composed at random from parts.

use proptest::prelude::*;
use proptest::sample::select;

fn one_of(parts: &'static [&'static str]) -> impl Strategy<Value = &'static str> + Clone {
    select(parts)
}

/// A number and its unit, between words that say nothing to pdchar, or may mislead it.
fn figure_among_words(figures: &'static [(&'static str, &'static [&'static str])]) -> impl Strategy<Value = String> {
    const BEFORE: &[&str] =
        &["", "at ", "bei ", "à ", "측정 ", "测试", "Test condition: ", "setup=", "normal ", "при "];
    const AFTER: &[&str] = &["", " UL", " nominal", " (typ.)", " gemessen", "에서", "时", " as usual"];
    let figure = select(figures).prop_flat_map(|(number, units)| (Just(number), select(units)));
    (one_of(BEFORE), figure, one_of(&["", " ", "\u{a0}"]), one_of(&[".", ","]), one_of(AFTER)).prop_map(
        |(before, (number, unit), gap, mark, after)| format!("{before}{}{gap}{unit}{after}", number.replace('.', mark)),
    )
}

/// What a laboratory may truly say of continuous measurements at 2 mm, at 28 GHz and over 4 cm².
fn harmless_phrase() -> impl Strategy<Value = String> {
    const FIGURES: &[(&str, &[&str])] = &[
        ("2", &["mm", "㎜", "millimetres"]),
        ("0.2", &["cm"]),
        ("4", &["cm2", "cm²", "㎠", "cm^2"]),
        ("100", &["%", "％", "MHz"]),
        ("22.5", &["°C", "℃"]),
        ("28", &["GHz"]),
        ("0", &["dB"]),
    ];
    const PLAIN: &[&str] =
        &["Results", "전력 밀도", "Table 4-8", "2026-03-02", "14:30", "probe S/N 1001", "45 % RH", "sample 1 of 3"];
    prop_oneof![figure_among_words(FIGURES), one_of(PLAIN).prop_map(String::from)]
}

/// A condition under which the readings are lower than pdchar takes them to be.
fn harmful_phrase() -> impl Strategy<Value = String> {
    figure_among_words(&[
        ("50", &["%", "％", "percent", "Prozent"]),
        ("63.3", &["%"]),
        ("1:1.58", &[""]),
        ("10", &["mm", "㎜", "毫米", "мм"]),
        ("1.5", &["cm"]),
        ("20", &["cm2", "cm²", "㎠"]),
        ("3", &["dB", "㏈"]),
        ("0.5", &["mW", "㎽"]),
        ("1.5", &["dBm"]),
    ])
}

fn joined(phrases: impl Strategy<Value = Vec<String>>) -> impl Strategy<Value = String> {
    (phrases, one_of(&["; ", ", ", " / ", ". ", " | ", "、"])).prop_map(|(phrases, joint)| phrases.join(joint))
}

pub fn harmless_text() -> impl Strategy<Value = String> {
    joined(prop::collection::vec(harmless_phrase(), 1..5))
}

/// One harmful phrase, anywhere among harmless ones.
pub fn harmful_text() -> impl Strategy<Value = String> {
    let phrases = (prop::collection::vec(harmless_phrase(), 0..4), harmful_phrase());
    joined(phrases.prop_map(|(harmless, harmful)| [harmless, vec![harmful]].concat()).prop_shuffle())
}

fn with_unit(name: String, unit: &str, brackets: &str) -> String {
    if unit.is_empty() { name } else { format!("{name}{}", brackets.replace('U', unit)) }
}

fn brackets() -> impl Strategy<Value = &'static str> + Clone {
    one_of(&[" (U)", " [U]", "(U)", " U", " / U", " in U"])
}

/// Of any kind of column. Some of its words are harmless by themselves.
pub fn heading() -> impl Strategy<Value = String> {
    const QUALIFIERS: &[&str] =
        &["", "", "", "Tx ", "Computed ", "Printed ", "Max. ", "Delta ", "Total ", "Probe ", "입력 "];
    const NOUNS: &[&str] = &[
        "Power", "Pin", "전력", "Result", "PD", "psPD", "Level", "Mate", "Radiator", "Duty", "Distance", "Weight",
        "Angle", "Edge 1", "Freq", "factor", "Remark", "No.", "Date", "Drift", "",
    ];
    const UNITS: &[&str] = &["", "", "", "dBm", "mW", "dB", "%", "mm", "W/m2", "GHz"];
    (one_of(QUALIFIERS), one_of(NOUNS), one_of(UNITS), brackets())
        .prop_map(|(qualifier, noun, unit, brackets)| with_unit(format!("{qualifier}{noun}"), unit, brackets))
}

/// A column in another unit than the one that its name ends with.
#[derive(Clone, Debug)]
pub struct OtherUnit {
    pub ending: &'static str,
    pub new_ending: String,
    factor: f64,
    was_in_decibels: bool,
    is_in_decibels: bool,
}

impl OtherUnit {
    fn linear(ending: &'static str, new_ending: String, factor: f64) -> Self {
        Self { ending, new_ending, factor, was_in_decibels: false, is_in_decibels: false }
    }

    pub fn convert(&self, value: f64) -> f64 {
        let linear = self.factor * if self.was_in_decibels { 10f64.powf(value / 10.0) } else { value };
        if self.is_in_decibels { 10.0 * linear.log10() } else { linear }
    }
}

pub fn other_unit() -> impl Strategy<Value = OtherUnit> {
    // Each with how many of it make one watt, or one square metre.
    let power = select(&[("W", 1.0), ("mW", 1e3), ("㎽", 1e3), ("µW", 1e6), ("kW", 1e-3)][..]);
    let area = select(&[("/m2", 1.0), ("/㎡", 1.0), ("/cm^2", 1e4), ("/㎠", 1e4), ("·cm⁻²", 1e4), ("/mm²", 1e6)][..]);
    let level = || prop::bool::weighted(0.2);
    let density = (power.clone(), area, level(), brackets()).prop_map(
        |((power, per_w), (area, per_m2), is_in_decibels, brackets)| {
            let unit = format!("{}{power}{area}", if is_in_decibels { "dB" } else { "" });
            OtherUnit {
                is_in_decibels,
                ..OtherUnit::linear("_w_m2", with_unit(String::new(), &unit, brackets), per_w / per_m2)
            }
        },
    );
    let of_a_power = (power, level(), brackets(), any::<bool>()).prop_map(
        |((power, per_w), is_in_decibels, brackets, was_in_decibels)| {
            let unit = format!("{}{power}", if is_in_decibels { "dB" } else { "" });
            let (ending, factor) = if was_in_decibels { ("_dbm", per_w / 1e3) } else { ("_w", per_w) };
            OtherUnit {
                ending,
                new_ending: with_unit(String::new(), &unit, brackets),
                factor,
                was_in_decibels,
                is_in_decibels,
            }
        },
    );
    let others = [
        ("_w_m2", "", 0.1),
        ("_w_m2", " (%)", 10.0),
        ("_deg", " (rad)", 1f64.to_radians()),
        ("_deg", "", 1f64.to_radians()),
        ("_deg", "", 1.0 / 45.0),
        ("_power", "_power (%)", 100.0),
        ("_power", "_power (W)", 0.004),
    ];
    let other = select(others.to_vec()).prop_map(|(ending, new, factor)| OtherUnit::linear(ending, new.into(), factor));
    prop_oneof![density, of_a_power, other]
}
