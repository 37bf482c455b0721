//! The promise itself: after a slip no limit is higher than before, or the verdict is not `compliant`.

use std::cell::RefCell;
use std::collections::BTreeMap;

use num_complex::Complex64;
use pdchar::{Characterization, Verdict};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::support::*;

/// Headings as other people write them, of every kind of column.
const HEADINGS: &[&str] = &[
    "Tx Power (dBm)",
    "Pin",
    "입력 전력",
    "Result",
    "PD",
    "Level (dB)",
    "Mate",
    "Radiator",
    "Duty (%)",
    "Distance (mm)",
    "Weight",
    "Angle",
    "Edge 1 (W/m2)",
    "Freq (GHz)",
    "Probe factor",
    "",
    "Remark",
    "No.",
    "Date",
];

/// A column's unit, another that it may be given in, and the conversion.
type Conversion = (&'static str, &'static str, fn(f64) -> f64);

const CONVERSIONS: &[Conversion] = &[
    ("_w_m2", " (mW/cm2)", |value| value / 10.0),
    ("_w_m2", " (㎽/㎠)", |value| value / 10.0),
    ("_w_m2", " [mW·cm⁻²]", |value| value / 10.0),
    ("_w_m2", " (W/cm^2)", |value| value / 1e4),
    ("_w_m2", " (kW/m2)", |value| value / 1e3),
    ("_w_m2", " (dBW/m2)", |value| 10.0 * value.log10()),
    ("_w_m2", " (%)", |value| value * 10.0),
    ("_w_m2", "", |value| value / 10.0),
    ("_dbm", " (mW)", |value| 10f64.powf(value / 10.0)),
    ("_dbm", " (dBW)", |value| value - 30.0),
    ("_deg", " (rad)", f64::to_radians),
    ("_deg", "", f64::to_radians),
    ("_deg", "", |value| value / 45.0),
    ("_power", "_power (%)", |value| value * 100.0),
    ("_power", "_power (W)", |value| value * 0.004),
    ("incident_w", "incident (mW)", |value| value * 1e3),
];

type Spoiler = fn(Complex64, Complex64) -> (Complex64, Complex64);

const SPOILERS: &[Spoiler] = &[
    |e, h| (e.conj(), h.conj()),
    |e, h| (e, h.conj()),
    |e, h| (e.re.into(), h.re.into()),
    |e, h| (e.norm().into(), h.norm().into()),
    |e, h| (e, h / 2f64.sqrt()),
    |e, h| (e / 2f64.sqrt(), h),
    |e, h| (e, h * Complex64::i()),
    |e, h| (e, h * 4e-7 * std::f64::consts::PI),
    |e, h| (e / 1e3, h / 1e3),
    |e, h| (h, e),
];

#[derive(Clone, Debug)]
enum Slip {
    Rename {
        table: Index,
        column: Index,
        heading: &'static str,
    },
    DropColumn {
        table: Index,
        column: Index,
    },
    AddColumn {
        table: Index,
        heading: &'static str,
        value: f64,
    },
    /// In every table that has the unit, under a title that mentions W/m2 or not.
    OtherUnit {
        conversion: usize,
        has_title: bool,
    },
    DropMeasurement(Index),
    RescaleWeights {
        factor: f64,
        only: Option<Index>,
    },
    Spoil {
        files: &'static str,
        spoiler: usize,
    },
}

fn slips() -> impl Strategy<Value = Slip> {
    let index = any::<Index>;
    let factor = prop_oneof![1e-3..0.99, 1.3..1e3];
    let files = select(&["", "port2", "port6_high", "mid_back", "port3_low_right"][..]);
    prop_oneof![
        3 => (index(), index(), select(HEADINGS)).prop_map(|(table, column, heading)| Slip::Rename { table, column, heading }),
        2 => (index(), index()).prop_map(|(table, column)| Slip::DropColumn { table, column }),
        1 => (index(), select(HEADINGS), 0.1..50.0).prop_map(|(table, heading, value)| Slip::AddColumn { table, heading, value }),
        2 => (0..CONVERSIONS.len(), any::<bool>()).prop_map(|(conversion, has_title)| Slip::OtherUnit { conversion, has_title }),
        1 => index().prop_map(Slip::DropMeasurement),
        1 => (factor, prop::option::of(index())).prop_map(|(factor, only)| Slip::RescaleWeights { factor, only }),
        1 => (files, 0..SPOILERS.len()).prop_map(|(files, spoiler)| Slip::Spoil { files, spoiler }),
    ]
}

/// The header, then the rows.
type Cells = Vec<Vec<String>>;

fn edit_table(scratch: &Scratch, name: &str, change: impl FnOnce(&mut Cells)) {
    let mut rows: Cells = scratch.read(name).lines().map(|line| line.split(',').map(Into::into).collect()).collect();
    change(&mut rows);
    scratch.write(name, rows.iter().map(|row| row.join(",") + "\n").collect::<String>());
}

/// A cell may hold a list.
fn convert(cell: &mut String, conversion: impl Fn(f64) -> f64) {
    let items = cell.split(';').filter_map(|item| item.parse().ok()).map(|value| conversion(value).to_string());
    *cell = items.collect::<Vec<_>>().join(";");
}

fn give_other_unit(rows: &mut Cells, (unit, other, conversion): Conversion, has_title: bool) {
    let Some(column) = rows[0].iter().position(|heading| heading.ends_with(unit)) else { return };
    rows[0][column] = rows[0][column].replace(unit, other);
    for row in &mut rows[1..] {
        convert(&mut row[column], conversion);
    }
    if has_title {
        rows.insert(0, vec!["FCC limit 10 W/m2".to_owned()]);
    }
}

impl Slip {
    fn make(&self, scratch: &Scratch, tables: &[&str]) {
        match *self {
            Self::Rename { table, column, heading } => {
                edit_table(scratch, tables[table.index(tables.len())], |rows| {
                    *column.get_mut(&mut rows[0]) = heading.to_owned()
                });
            }
            Self::DropColumn { table, column } => edit_table(scratch, tables[table.index(tables.len())], |rows| {
                let column = column.index(rows[0].len());
                for row in rows {
                    row.remove(column);
                }
            }),
            Self::AddColumn { table, heading, value } => {
                edit_table(scratch, tables[table.index(tables.len())], |rows| {
                    for (index, row) in rows.iter_mut().enumerate() {
                        row.push(if index == 0 { heading.to_owned() } else { value.to_string() });
                    }
                })
            }
            Self::OtherUnit { conversion, has_title } => {
                for table in tables {
                    edit_table(scratch, table, |rows| give_other_unit(rows, CONVERSIONS[conversion], has_title));
                }
            }
            Self::DropMeasurement(row) => edit_table(scratch, "lab.csv", |rows| {
                rows.remove(1 + row.index(rows.len() - 1));
            }),
            Self::RescaleWeights { factor, only } => edit_table(scratch, "codebook.csv", |rows| {
                let column = rows[0].iter().position(|heading| heading == "relative_power").unwrap();
                let beams = &mut rows[1..];
                let chosen = only.map_or(0..beams.len(), |beam| beam.index(beams.len())..beam.index(beams.len()) + 1);
                for row in &mut beams[chosen] {
                    convert(&mut row[column], |power| factor * power);
                }
            }),
            Self::Spoil { files, spoiler } => scratch.spoil(files, SPOILERS[spoiler]),
        }
    }
}

fn limits(result: &Characterization) -> BTreeMap<(u32, Option<u32>), f64> {
    result.limits.iter().map(|limit| ((limit.beam_id, limit.paired_with), limit.input_power_limit.0)).collect()
}

/// `scratch` holds a finished project, whose tables are `tables`.
fn assert_safe_or_loud(scratch: &Scratch, tables: &[&str], cases: u32) {
    let project = scratch.path("device.toml");
    let sound = pdchar::characterize(&project).unwrap();
    assert_eq!(sound.verdict, Verdict::Compliant);
    let files = scratch.snapshot(".");
    let outcomes = RefCell::new(Vec::new());
    let default = Config::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { default.cases } else { cases };
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 20, ..default };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&slips(), |slip| {
        for (name, bytes) in &files {
            if std::fs::read(scratch.path(name)).unwrap() != *bytes {
                scratch.write(name, bytes);
            }
        }
        slip.make(scratch, tables);
        let result = pdchar::characterize(&project).ok();
        outcomes.borrow_mut().push(result.as_ref().map(|result| result.verdict));
        if let Some(result) = result.filter(|result| result.verdict == Verdict::Compliant) {
            let now = limits(&result);
            for (beam, before_dbm) in limits(&sound) {
                // A beam that has lost its limit may use any power. One step of rounding is allowed.
                prop_assert!(now.get(&beam).is_some_and(|now_dbm| *now_dbm < before_dbm + 0.011), "{beam:?}");
            }
        }
        Ok(())
    });
    outcome.unwrap();
    for outcome in [None, Some(Verdict::Provisional), Some(Verdict::Compliant)] {
        assert!(outcomes.borrow().iter().filter(|own| **own == outcome).count() >= 5, "too few are {outcome:?}");
    }
}

#[test]
fn no_slip_in_a_project_of_fields_raises_a_limit_in_silence() {
    let scratch = Scratch::example();
    let powers: String = (1..=8).map(|port| format!("n261,{port},1\n")).collect();
    scratch.write("power.csv", format!("band,port,incident_w\n{powers}"));
    scratch.edit("device.toml", "power_dbm = 30.0", "power = 'power.csv'");
    scratch.play_laboratory(0.7);
    assert_safe_or_loud(&scratch, &["codebook.csv", "lab.csv", "power.csv"], 80);
}

#[test]
fn no_slip_in_a_project_of_densities_raises_a_limit_in_silence() {
    let scratch = Scratch::example();
    scratch.run().exits(0);
    scratch.write("pd.csv", scratch.read("out/pd.csv"));
    scratch.use_table("pd.csv");
    std::fs::remove_dir_all(scratch.path("fields")).unwrap();
    std::fs::create_dir(scratch.path("fields")).unwrap();
    scratch.play_laboratory(0.7);
    assert_safe_or_loud(&scratch, &["codebook.csv", "lab.csv", "pd.csv"], 220);
}
