//! The promise itself: after a slip no limit is higher than before, or the verdict is not `compliant`.

use std::cell::RefCell;
use std::collections::BTreeMap;

use num_complex::Complex64;
use pdchar::{Characterization, Verdict};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::phrases::{OtherUnit, harmful_text, harmless_text, heading, other_unit};
use crate::support::*;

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

#[derive(Clone, Copy, Debug)]
enum Place {
    Title,
    Note,
    Remarks,
}

fn places() -> impl Strategy<Value = Place> {
    select(&[Place::Title, Place::Note, Place::Remarks][..])
}

#[derive(Clone, Debug)]
enum Slip {
    Rename {
        table: Index,
        column: Index,
        heading: String,
    },
    DropColumn {
        table: Index,
        column: Index,
    },
    AddColumn {
        table: Index,
        heading: String,
        value: f64,
    },
    /// In every table that has the unit, under a title that mentions W/m2 or not.
    OtherUnit {
        unit: OtherUnit,
        has_title: bool,
    },
    DropMeasurement(Index),
    /// All readings are half of what they should be, and a text says why.
    Halve {
        text: String,
        place: Place,
    },
    /// By a decimal point, a unit, or a power that was not the one written.
    SpoilMeasurement {
        row: Index,
        by_db: f64,
        is_in_the_power: bool,
    },
    RescaleWeights {
        factor: f64,
        only: Option<Index>,
    },
    Spoil {
        files: &'static str,
        spoiler: usize,
    },
    /// One of `MISTYPED`.
    Mistype(Index),
}

/// Both projects have a state `open`, and end in a state `held` with these lines.
const STATES_AND_BACKOFFS: &str = "surfaces = { QTM0 = ['right'] }\n\
    [[pd.backoff]]\nband = 'n261'\nbeams = [2, '3+131']\ndb = 1.5\nreason = 'A second source.'\n\
    [[pd.backoff]]\nmodule = 'QTM0'\nstate = 'held'\ndb = 0.5\nreason = 'A margin for the sensor.'";

/// Each text of those lines, and what a user might type instead.
const MISTYPED: &[(&str, &str)] = &[
    ("db = 1.5", "db = -1.5"),
    ("db = 1.5", "db = '1.5'"),
    ("db = 1.5", "dB = 1.5"),
    ("db = 1.5", "db = 1,5"),
    ("db = 0.5", ""),
    ("beams =", "beam ="),
    ("[2, '3+131']", "['2, 3+131']"),
    ("[2, '3+131']", "[2, '3+130']"),
    ("[2, '3+131']", "[22, '3+131']"),
    ("[2, '3+131']", "[]"),
    ("band = 'n261'", "band = 'n260'"),
    ("band = 'n261'", ""),
    ("state = 'held'", "state = 'hand'"),
    ("state = 'held'", ""),
    ("[[pd.backoff]]\nband", "[[pd.backoffs]]\nband"),
    ("[[pd.backoff]]\nband", "[[backoff]]\nband"),
    ("QTM0 = ['right']", "QTM1 = ['right']"),
    ("['right']", "['rigth']"),
    ("['right']", "[]"),
    ("surfaces = { QTM0 = ['right'] }", ""),
    ("[pd.states.open]", "[pd.state.open]"),
];

fn slips() -> impl Strategy<Value = Slip> {
    let index = any::<Index>;
    let factor = prop_oneof![1e-3..0.99, 1.3..1e3];
    // A smaller error cannot be told from the scatter between measurements.
    let by_db = prop_oneof![-30.0..-4.0, 4.0..30.0];
    let files = select(&["", "port2", "port6_high", "mid_back", "port3_low_right"][..]);
    prop_oneof![
        3 => (index(), index(), heading()).prop_map(|(table, column, heading)| Slip::Rename { table, column, heading }),
        2 => (index(), index()).prop_map(|(table, column)| Slip::DropColumn { table, column }),
        1 => (index(), heading(), 0.1..50.0).prop_map(|(table, heading, value)| Slip::AddColumn { table, heading, value }),
        2 => (other_unit(), any::<bool>()).prop_map(|(unit, has_title)| Slip::OtherUnit { unit, has_title }),
        1 => index().prop_map(Slip::DropMeasurement),
        3 => (harmful_text(), places()).prop_map(|(text, place)| Slip::Halve { text, place }),
        3 => (index(), by_db, any::<bool>())
            .prop_map(|(row, by_db, is_in_the_power)| Slip::SpoilMeasurement { row, by_db, is_in_the_power }),
        1 => (factor, prop::option::of(index())).prop_map(|(factor, only)| Slip::RescaleWeights { factor, only }),
        2 => index().prop_map(Slip::Mistype),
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

fn give_other_unit(rows: &mut Cells, unit: &OtherUnit, has_title: bool) {
    let Some(column) = rows[0].iter().position(|heading| heading.ends_with(unit.ending)) else { return };
    rows[0][column] = rows[0][column].replace(unit.ending, &unit.new_ending);
    for row in &mut rows[1..] {
        convert(&mut row[column], |value| unit.convert(value));
    }
    if has_title {
        rows.insert(0, vec!["FCC limit 10 W/m2".to_owned()]);
    }
}

// The columns of lab.csv.
const POWER: usize = 5;
const MEASURED: usize = 6;

fn add_text(rows: &mut Cells, text: &str, place: Place) {
    match place {
        Place::Title => rows.insert(0, vec![format!("\"{text}\"")]),
        Place::Note => rows.push(vec![format!("\"Note: {text}\"")]),
        Place::Remarks => {
            rows[0].push("Remarks".to_owned());
            rows[1..].iter_mut().for_each(|row| row.push(format!("\"{text}\"")));
        }
    }
}

impl Slip {
    fn make(&self, scratch: &Scratch, tables: &[&str]) {
        match *self {
            Self::Rename { table, column, ref heading } => {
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
            Self::AddColumn { table, ref heading, value } => {
                edit_table(scratch, tables[table.index(tables.len())], |rows| {
                    for (index, row) in rows.iter_mut().enumerate() {
                        row.push(if index == 0 { heading.to_owned() } else { value.to_string() });
                    }
                })
            }
            Self::OtherUnit { ref unit, has_title } => {
                for table in tables {
                    edit_table(scratch, table, |rows| give_other_unit(rows, unit, has_title));
                }
            }
            Self::DropMeasurement(row) => edit_table(scratch, "lab.csv", |rows| {
                rows.remove(1 + row.index(rows.len() - 1));
            }),
            Self::Halve { ref text, place } => edit_table(scratch, "lab.csv", |rows| {
                for row in &mut rows[1..] {
                    convert(&mut row[MEASURED], |w_m2| w_m2 / 2.0);
                }
                add_text(rows, text, place);
            }),
            Self::SpoilMeasurement { row, by_db, is_in_the_power } => edit_table(scratch, "lab.csv", |rows| {
                let row = row.get_mut(&mut rows[1..]);
                if is_in_the_power {
                    convert(&mut row[POWER], |dbm| dbm + by_db);
                } else {
                    convert(&mut row[MEASURED], |w_m2| w_m2 * 10f64.powf(by_db / 10.0));
                }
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
            Self::Mistype(which) => {
                let (meant, typed) = which.get(MISTYPED);
                scratch.edit("device.toml", meant, typed);
            }
        }
    }
}

fn limits(result: &Characterization) -> BTreeMap<(Option<&str>, u32, Option<u32>), f64> {
    let lowest = result.limits.iter().map(|limit| (None, limit));
    let all = lowest.chain(result.state_limits.iter().map(|limit| (limit.state.as_deref(), limit)));
    all.map(|(state, limit)| ((state, limit.beam_id, limit.paired_with), limit.input_power_limit.0)).collect()
}

/// One validation lies 0.6 dB above the other, so that the limits rise if that one is spoilt unseen.
fn measure(scratch: &Scratch) {
    scratch.play_laboratory(0.6);
    edit_table(scratch, "lab.csv", |rows| convert(&mut rows[1][MEASURED], |w_m2| 1.15 * w_m2));
}

/// `scratch` holds a finished project, whose tables are `tables`.
fn assert_safe_or_loud(scratch: &Scratch, tables: &[&str], cases: u32) {
    let project = scratch.path("device.toml");
    let sound = pdchar::characterize(&project).unwrap();
    assert_eq!(sound.verdict, Verdict::Compliant);
    let files = scratch.snapshot(".");
    let outcomes = RefCell::new(Vec::new());
    let outcome = runner(cases).run(&slips(), |slip| {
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
        assert!(outcomes.borrow().iter().filter(|found| **found == outcome).count() >= 5, "too few are {outcome:?}");
    }
}

#[test]
fn no_slip_in_a_project_of_fields_raises_a_limit_in_silence() {
    let scratch = Scratch::example();
    let powers: String = (1..=8).map(|port| format!("n261,{port},1\n")).collect();
    scratch.write("power.csv", format!("band,port,incident_w\n{powers}"));
    scratch.edit("device.toml", "power_dbm = 30.0", "power = 'power.csv'");
    scratch.append(&format!("[pd.states.open]\n[pd.states.held]\n{STATES_AND_BACKOFFS}"));
    scratch.append("[[accept]]\ncode = 'peak-at-edge'\nwhere = 'right held'\nreason = 'The planes are small.'");
    measure(&scratch);
    assert_safe_or_loud(&scratch, &["codebook.csv", "lab.csv", "power.csv"], 110);
}

#[test]
fn no_slip_in_a_project_of_densities_raises_a_limit_in_silence() {
    // Here the states differ in their densities too, so both tables have a column state.
    let scratch = Scratch::example();
    scratch.add_a_lid();
    scratch.run().exits(0);
    scratch.write("pd.csv", scratch.read("out/pd.csv"));
    scratch.use_table("pd.csv");
    for folder in ["open", "closed"] {
        std::fs::remove_dir_all(scratch.path(folder)).unwrap();
    }
    scratch.append("[pd.states.open]\n[pd.states.closed]\n[pd.states.held]\nexports_of = 'open'");
    scratch.append(STATES_AND_BACKOFFS);
    measure(&scratch);
    assert_safe_or_loud(&scratch, &["codebook.csv", "lab.csv", "pd.csv"], 450);
}

#[test]
fn no_true_and_harmless_text_raises_an_alarm() {
    let scratch = Scratch::example_as_a_table();
    measure(&scratch);
    let sound = scratch.read("lab.csv");
    let outcome = runner(150).run(&(harmless_text(), places()), |(text, place)| {
        scratch.write("lab.csv", &sound);
        edit_table(&scratch, "lab.csv", |rows| add_text(rows, &text, place));
        let result = pdchar::characterize(scratch.path("device.toml")).unwrap();
        prop_assert_eq!(result.verdict, Verdict::Compliant, "{:?}", result.findings);
        Ok(())
    });
    outcome.unwrap();
}
