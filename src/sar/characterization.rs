//! The SAR Char: Plimit per antenna, band and device state (DSI).

use indexmap::IndexMap;

use super::formulas::plimit;
use super::inputs::{Measurement, Stated, dsi_key};
use crate::finding::{Finding, Severity};
use crate::names::key;
use crate::problem::{Problem, Problems, Result};
use crate::units::{Db, Dbm};

const STEP: Db = Db(0.1);

/// A value rounded to the nearest 0.1 dB, from inputs that were rounded too, may be this much too high.
const ROUNDED_UP: Db = Db(0.055);

/// Some of the measurements. An empty list of positions allows any.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub(crate) struct Selection {
    pub dsi: Option<String>,
    pub exposures: Vec<String>,
    pub positions: Vec<String>,
    pub spacing_mm: Option<f64>,
}

impl Selection {
    fn holds(&self, row: &Measurement) -> bool {
        let among = |names: &[String], name: &str| names.iter().any(|listed| key(listed) == key(name));
        among(&self.exposures, &row.exposure)
            && (self.positions.is_empty() || among(&self.positions, &row.position))
            && self.spacing_mm.is_none_or(|spacing| row.spacing_mm == Some(spacing))
            && self.dsi.as_deref().zip(row.dsi.as_deref()).is_none_or(|(wanted, own)| dsi_key(wanted) == own)
    }
}

#[derive(Clone, Debug, serde::Serialize)]
pub(crate) struct Dsi {
    pub name: String,
    pub covers: Selection,
    /// For a band that has no measurement of its own in this state.
    pub fallback: Option<Selection>,
    pub same_as: Option<String>,
    pub no_higher_than: Vec<String>,
    #[serde(skip)]
    pub line: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Rules {
    /// For 1 g, then 10 g.
    pub targets_w_kg: [Option<f64>; 2],
    pub reserve_margin: Option<Db>,
    pub dsis: Vec<Dsi>,
    pub file: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Plimit {
    pub antenna: String,
    pub band: String,
    pub dsi: String,
    pub unrounded: Dbm,
    pub rounded: Dbm,
    /// Index of the measurement that sets it.
    pub governing: usize,
    pub pmax: Option<Dbm>,
    pub chosen: Option<Dbm>,
    /// The lowest of Plimit, the chosen value and Pmax.
    pub in_force: Dbm,
    pub reserve: Option<Dbm>,
}

#[derive(Debug)]
pub(crate) struct Characterization {
    pub rules: Rules,
    /// Each with its own Plimit.
    pub measurements: Vec<(Measurement, Dbm)>,
    pub limits: Vec<Plimit>,
    pub findings: Vec<Finding>,
}

impl Rules {
    fn problem(&self, dsi: &Dsi, cause: String, remedy: &str) -> Problem {
        Problem::new(cause, remedy).in_file(&self.file).at_line(dsi.line)
    }

    /// The DSI itself and all that bound it, directly or through others.
    fn bounding<'a>(&'a self, dsi: &'a Dsi, path: &mut Vec<&'a str>, found: &mut Vec<&'a Dsi>) -> Result<()> {
        if path.contains(&dsi.name.as_str()) {
            let cause = format!("the DSI rules loop: {} -> {}", path.join(" -> "), dsi.name);
            return Err(self.problem(dsi, cause, "let one of these DSIs stand on its own measurements"));
        }
        if found.iter().any(|known| known.name == dsi.name) {
            return Ok(());
        }
        found.push(dsi);
        path.push(&dsi.name);
        for name in dsi.same_as.iter().chain(&dsi.no_higher_than) {
            let other = self.dsis.iter().find(|other| dsi_key(&other.name) == dsi_key(name));
            let unknown = || {
                self.problem(
                    dsi,
                    format!("DSI {} refers to DSI {name}, which is not declared", dsi.name),
                    "declare it, or correct the name",
                )
            };
            self.bounding(other.ok_or_else(unknown)?, path, found)?;
        }
        path.pop();
        Ok(())
    }
}

fn row_problem(row: &Measurement, cause: String, remedy: &str) -> Problem {
    Problem::new(cause, remedy).in_file(&row.file).at_line(row.line)
}

/// The one stated power that applies to a cell.
fn stated_for(stated: &[Stated], cell: &Plimit) -> Result<Option<Dbm>> {
    let mut applying = stated.iter().filter(|stated| stated.applies_to(cell));
    let Some(first) = applying.next() else { return Ok(None) };
    match applying.find(|other| other.power != first.power) {
        Some(other) => Err(other
            .problem(format!("{} already has another value, on line {}", cell.name(), first.line), "keep one of them")),
        None => Ok(Some(first.power)),
    }
}

impl Stated {
    fn applies_to(&self, cell: &Plimit) -> bool {
        key(&self.band) == key(&cell.band)
            && self.antenna.as_ref().is_none_or(|antenna| *antenna == key(&cell.antenna))
            && self.dsi.as_ref().is_none_or(|dsi| *dsi == dsi_key(&cell.dsi))
    }

    fn problem(&self, cause: String, remedy: &str) -> Problem {
        Problem::new(cause, remedy).in_file(&self.file).at_line(self.line)
    }
}

impl Plimit {
    pub fn transmitter(&self) -> String {
        format!("{} {}", self.antenna, self.band).trim().to_owned()
    }

    fn name(&self) -> String {
        format!("{}, DSI {}", self.transmitter(), self.dsi)
    }
}

pub(crate) fn characterize(
    rules: Rules,
    rows: Vec<Measurement>,
    pmax: &[Stated],
    chosen: &[Stated],
) -> Result<Characterization, Problems> {
    let bounds = Problems::gather(rules.dsis.iter().map(|dsi| {
        let mut found = Vec::new();
        rules.bounding(dsi, &mut Vec::new(), &mut found).map(|()| found)
    }))?;
    let measurements = Problems::gather(rows.into_iter().map(|row| {
        let grams = row.mass.grams();
        let target = rules.targets_w_kg[row.mass as usize];
        let target = target.ok_or_else(|| {
            row_problem(&row, format!("there is no design target for {grams} g"), "give it under [sar]")
        })?;
        if !rules
            .dsis
            .iter()
            .any(|dsi| dsi.covers.holds(&row) || dsi.fallback.as_ref().is_some_and(|rows| rows.holds(&row)))
        {
            let state = row.dsi.as_ref().map_or(String::new(), |dsi| format!(" in DSI {dsi}"));
            return Err(row_problem(
                &row,
                format!("no DSI covers the exposure {}{state}", row.exposure),
                "correct the row, or add the exposure to a DSI's `covers`",
            ));
        }
        let own = plimit(row.power, row.period, row.sar_w_kg, target);
        Ok((row, own))
    }))?;
    let mut transmitters = IndexMap::<_, Vec<usize>>::new();
    for (index, (row, _)) in measurements.iter().enumerate() {
        transmitters.entry((key(&row.antenna), key(&row.band))).or_default().push(index);
    }

    let (mut problems, mut limits, mut gaps) = (Problems::default(), Vec::new(), indexmap::IndexSet::new());
    for members in transmitters.values() {
        let first = &measurements[members[0]].0;
        let among = |selection: &Selection| {
            members.iter().copied().filter(|&index| selection.holds(&measurements[index].0)).collect::<Vec<_>>()
        };
        let mut own_rows = |dsi: &Dsi| {
            let rows = Some(among(&dsi.covers))
                .filter(|rows| !rows.is_empty())
                .or_else(|| dsi.fallback.as_ref().map(among))
                .unwrap_or_default();
            if rows.is_empty() && !dsi.covers.exposures.is_empty() {
                let cause = format!(
                    "{} has no measurement for DSI {} ({})",
                    first.band,
                    dsi.name,
                    dsi.covers.exposures.join(", ")
                );
                return Err(row_problem(first, cause, "add the measurements, or give the DSI a `fallback`"));
            }
            let unmeasured = dsi
                .covers
                .exposures
                .iter()
                .filter(|exposure| rows.iter().all(|&index| key(&measurements[index].0.exposure) != key(exposure)));
            gaps.extend(unmeasured.map(|exposure| {
                format!("{} {}, DSI {}: {exposure}", first.antenna, first.band, dsi.name).trim().to_owned()
            }));
            Ok(rows)
        };
        for (dsi, bounding) in rules.dsis.iter().zip(&bounds) {
            let rows = problems.keep(Problems::gather(bounding.iter().map(|dsi| own_rows(dsi)))).unwrap_or_default();
            let Some(governing) =
                rows.concat().into_iter().min_by(|&a, &b| measurements[a].1.0.total_cmp(&measurements[b].1.0))
            else {
                continue;
            };
            let (unrounded, rounded) = (measurements[governing].1, measurements[governing].1.rounded_down(STEP));
            let (antenna, band, dsi) = (first.antenna.clone(), first.band.clone(), dsi.name.clone());
            let mut cell = Plimit {
                antenna,
                band,
                dsi,
                unrounded,
                rounded,
                governing,
                pmax: None,
                chosen: None,
                in_force: rounded,
                reserve: None,
            };
            (cell.pmax, cell.chosen) =
                (problems.keep(stated_for(pmax, &cell)).flatten(), problems.keep(stated_for(chosen, &cell)).flatten());
            if let Some(table) = pmax.first().filter(|_| !pmax.iter().any(|stated| stated.applies_to(&cell))) {
                problems.push(
                    Problem::new(format!("{} has no Pmax", cell.transmitter()), "add its row").in_file(&table.file),
                );
            }
            let capped = |power: f64| Dbm(cell.pmax.map_or(power, |pmax| power.min(pmax.0)));
            let allowed = cell.chosen.map_or(rounded.0, |chosen| chosen.0.min(rounded.0));
            (cell.in_force, cell.reserve) =
                (capped(allowed), rules.reserve_margin.map(|margin| capped(allowed - margin.0)));
            limits.push(cell);
        }
    }
    if problems.is_empty() {
        for stated in pmax.iter().chain(chosen).filter(|stated| !limits.iter().any(|cell| stated.applies_to(cell))) {
            problems.push(stated.problem(
                format!("this row for {} matches no measured antenna, band and DSI", stated.band),
                "correct its names, or add the measurements",
            ));
        }
    }
    let findings = review(&limits, &Vec::from_iter(gaps));
    problems.or(Characterization { rules, measurements, limits, findings })
}

fn review(limits: &[Plimit], gaps: &[String]) -> Vec<Finding> {
    let (mut findings, mut rounded_up) = (Vec::new(), Vec::new());
    for (cell, chosen) in limits.iter().filter_map(|cell| Some((cell, cell.chosen?))) {
        let excess = chosen.above(cell.unrounded);
        if excess > ROUNDED_UP {
            let message = format!(
                "The chosen Plimit, {} dBm, is {:.2} dB above what the measurements allow. Choose {:.1} dBm or less.",
                chosen.0, excess.0, cell.rounded.0
            );
            findings.push(Finding::error("plimit-too-high", cell.name(), message));
        } else if excess.0 > 1e-9 {
            rounded_up.push(cell.name());
        }
    }
    let message =
        "The chosen Plimit was rounded to the nearest 0.1 dB, which here is up. Choose the value in plimit_dbm.";
    findings.extend(Finding::grouped(Severity::Warning, "plimit-rounded-up", &rounded_up, message));
    let message = "The DSI covers this exposure, but the band has no measurement of it. Add one, or make sure that it is excluded.";
    findings.extend(Finding::grouped(Severity::Warning, "exposure-unmeasured", gaps, message));
    findings
}
