//! The one way from a table in to a table out, with the check of its printed values.

use indexmap::{IndexMap, IndexSet};

use super::exclusion::Edition;
use super::inputs::amount_at;
use super::{exposure, lab};
use crate::finding::{Finding, Severity, counted, some_of};
use crate::names::key;
use crate::problem::{Problems, Result};
use crate::table::{Cell, Column, Figure, Row, Sheet, Table};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Calculation {
    Plimit { targets_w_kg: [Option<Figure>; 2] },
    Reported,
    Simultaneous { pd_limit_w_m2: f64 },
    Exclusion(Edition),
    Tissue,
    SystemCheck,
    Dipole,
    Uncertainty,
    Proximity,
    PowerSum,
}

/// A table with its results.
#[derive(Debug)]
pub(crate) struct Worked {
    pub table: Table,
    pub findings: Vec<Finding>,
}

impl Calculation {
    pub fn columns(self) -> &'static [Column] {
        match self {
            Self::Plimit { .. } => exposure::PLIMIT_COLUMNS,
            Self::Reported => exposure::REPORTED_COLUMNS,
            Self::Simultaneous { .. } => exposure::SIMULTANEOUS_COLUMNS,
            Self::Exclusion(_) => exposure::EXCLUSION_COLUMNS,
            Self::Tissue => lab::TISSUE_COLUMNS,
            Self::SystemCheck => lab::SYSTEM_CHECK_COLUMNS,
            Self::Dipole => lab::DIPOLE_COLUMNS,
            Self::Uncertainty => lab::UNCERTAINTY_COLUMNS,
            Self::Proximity => lab::PROXIMITY_COLUMNS,
            Self::PowerSum => lab::POWER_SUM_COLUMNS,
        }
    }

    /// The results that have a column even where no row has a value.
    fn results(self) -> &'static [&'static str] {
        match self {
            Self::Plimit { .. } => &["plimit_dbm"],
            Self::Reported => &["reported_sar_w_kg"],
            Self::Simultaneous { .. } => &["sum_w_kg", "splsr", "total_exposure_ratio"],
            Self::SystemCheck => &["sar_1w_w_kg", "delta_pct"],
            Self::Proximity => &["test_distance_mm", "final_distance_mm"],
            _ => &[],
        }
    }

    pub(super) fn lines(self, sheet: &Sheet) -> Result<Vec<Line<'_>>, Problems> {
        sheet.each(|row| {
            let mut line = Line::new(row);
            match self {
                Self::Plimit { targets_w_kg } => exposure::plimit(&mut line, targets_w_kg),
                Self::Reported => exposure::reported(&mut line),
                Self::Simultaneous { pd_limit_w_m2 } => exposure::simultaneous(&mut line, pd_limit_w_m2),
                Self::Exclusion(edition) => exposure::exclusion(&mut line, edition),
                Self::Tissue => lab::tissue(&mut line),
                Self::SystemCheck => lab::system_check(&mut line),
                Self::Dipole => lab::dipole(&mut line),
                Self::Uncertainty => lab::uncertainty(&mut line),
                Self::Proximity => lab::proximity(&mut line),
                Self::PowerSum => lab::power_sum(&mut line),
            }
            .map(|()| line)
        })
    }

    pub fn work(self, sheet: &Sheet) -> Result<Worked, Problems> {
        let lines = self.lines(sheet)?;
        if lines.iter().all(|line| line.results.is_empty() && line.flags.is_empty())
            && matches!(self, Self::Dipole | Self::PowerSum)
        {
            return Err(sheet
                .problem(
                    "no row has the inputs of this calculation",
                    "check the columns' names against `pdchar sar --help`",
                )
                .into());
        }
        let mut table = table(sheet, &lines, self.results());
        if matches!(self, Self::Uncertainty) {
            lab::append_totals(sheet, &mut table)?;
        }
        Ok(Worked { table, findings: findings(sheet, &lines) })
    }
}

/// A result, and the range that it has when each rounded input moves by half its last digit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    /// Finds the range of a formula that is monotonic in each input over so small a move.
    pub fn of(inputs: &[Figure], formula: impl Fn(&[f64]) -> f64) -> Self {
        let values: Vec<f64> = inputs.iter().map(|input| input.value).collect();
        let value = formula(&values);
        let extreme = |sign: f64| {
            let mut moved = values.clone();
            for (index, input) in inputs.iter().enumerate() {
                let mut tried = |by: f64| {
                    moved[index] = input.value + by;
                    sign * formula(&moved)
                };
                let best = [0.0, -input.half_digit, input.half_digit]
                    .map(|by| (tried(by), by))
                    .into_iter()
                    .fold((f64::MIN, 0.0), |a, b| if b.0 > a.0 { b } else { a });
                moved[index] = input.value + best.1;
            }
            formula(&moved)
        };
        Self { value, low: extreme(-1.0), high: extreme(1.0) }
    }

    pub fn highest(self, other: Self) -> Self {
        Self { value: self.value.max(other.value), low: self.low.max(other.low), high: self.high.max(other.high) }
    }
}

/// One row on its way through a calculation.
pub(super) struct Line<'a> {
    pub row: Row<'a>,
    added: IndexMap<String, Cell>,
    pub results: IndexMap<String, Estimate>,
    /// Positions of the printed columns that were compared.
    compared: Vec<usize>,
    agrees: Option<bool>,
    flags: Vec<(Severity, &'static str, String)>,
}

impl<'a> Line<'a> {
    pub fn new(row: Row<'a>) -> Self {
        Self {
            row,
            added: IndexMap::new(),
            results: IndexMap::new(),
            compared: Vec::new(),
            agrees: None,
            flags: Vec::new(),
        }
    }

    /// A measured value that may have either sign, with the rounding of its digits.
    pub fn signed(&self, column: &str) -> Result<Option<Figure>> {
        Ok(self.row.sheet.position(column).map(|position| self.row.printed_at(position)).transpose()?.flatten())
    }

    pub fn amount(&self, column: &str) -> Result<Option<Figure>> {
        Ok(self.row.sheet.position(column).map(|position| amount_at(self.row, position)).transpose()?.flatten())
    }

    /// A measured value that must be there, and above zero.
    pub fn measured(&self, column: &str) -> Result<Figure> {
        self.row.positive(column)?;
        self.row.need(column, self.amount(column)?)
    }

    /// A setting, which is exact, must be there, and above zero.
    pub fn setting(&self, column: &str) -> Result<f64> {
        Ok(self.measured(column)?.value)
    }

    /// The columns whose names end in `suffix`, other than limits and results that someone worked out.
    pub fn terms(&self, suffix: &str) -> Vec<usize> {
        let is_term = |name: String| {
            name.ends_with(&key(suffix))
                && !name.contains("limit")
                && !name.contains("target")
                && !["printed", "computed", "implied", "areascan", "sum", "total", "frame", "tuneup"]
                    .iter()
                    .any(|prefix| name.starts_with(prefix))
        };
        (0..self.row.sheet.headings.len())
            .filter(|&position| is_term(key(&self.row.sheet.headings[position].text)))
            .collect()
    }

    pub fn printed_position(&self, name: &str) -> Option<usize> {
        let wanted = key(&format!("printed_{name}"));
        self.row.sheet.headings.iter().position(|heading| key(&heading.text) == wanted)
    }

    /// The filing's own figure for a result, where it is a number.
    pub fn printed(&self, name: &str) -> Result<Option<Figure>> {
        Ok(self.printed_position(name).map(|position| self.row.printed_at(position)).transpose()?.flatten())
    }

    pub fn put(&mut self, name: &str, cell: impl Into<Cell>) {
        self.added.insert(name.to_owned(), cell.into());
    }

    /// Adds a result, and holds the printed one to it.
    pub fn result(
        &mut self,
        name: &str,
        decimals: usize,
        inputs: &[Figure],
        formula: impl Fn(&[f64]) -> f64,
    ) -> Result<f64> {
        self.record(name, decimals, Estimate::of(inputs, formula))
    }

    pub fn record(&mut self, name: &str, decimals: usize, estimate: Estimate) -> Result<f64> {
        self.record_against(name, name, decimals, estimate)
    }

    /// As `record`, where the printed column is `printed_{printed_as}`.
    pub fn record_against(&mut self, name: &str, printed_as: &str, decimals: usize, estimate: Estimate) -> Result<f64> {
        if !estimate.value.is_finite() {
            return Err(self
                .row
                .problem(format!("{name} has no finite value"), "check the row's numbers and their units"));
        }
        self.put(name, Cell::fixed(estimate.value, decimals));
        self.results.insert(name.to_owned(), estimate);
        let Some((position, text)) =
            self.printed_position(printed_as).and_then(|position| Some((position, self.row.text_at(position)?)))
        else {
            return Ok(estimate.value);
        };
        let agrees = match text.strip_prefix('<') {
            Some(bound) => estimate.low < self.row.figure_in(position, bound.trim())?.value,
            None => self.printed(printed_as)?.is_some_and(|printed| {
                let slack = printed.half_digit + 1e-9;
                (estimate.low - slack..=estimate.high + slack).contains(&printed.value)
            }),
        };
        self.compared.push(position);
        self.agrees = Some(agrees && self.agrees != Some(false));
        if !agrees {
            let message = format!(
                "printed_{printed_as} is {text}, but the inputs give {:.decimals$}. Correct the printed value or its inputs.",
                estimate.value
            );
            self.flag(Severity::Error, "disagrees", message);
        }
        Ok(estimate.value)
    }

    pub fn flag(&mut self, severity: Severity, code: &'static str, message: impl Into<String>) {
        self.flags.push((severity, code, message.into()));
    }
}

pub(super) fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

pub(super) fn table(sheet: &Sheet, lines: &[Line], always: &[&str]) -> Table {
    let results: IndexSet<&str> =
        always.iter().copied().chain(lines.iter().flat_map(|line| line.added.keys()).map(String::as_str)).collect();
    let has_printed = sheet.headings.iter().any(|heading| key(&heading.text).starts_with("printed"));
    let added: Vec<&str> = results.iter().copied().chain(["flags"]).chain(has_printed.then_some("agrees")).collect();
    let mut columns: Vec<String> = Vec::new();
    for (position, heading) in sheet.headings.iter().enumerate() {
        let mut name = if heading.text.is_empty() { format!("column_{}", position + 1) } else { heading.text.clone() };
        while added.contains(&name.as_str()) || columns.contains(&name) {
            name = format!("input_{name}");
        }
        columns.push(name);
    }
    columns.extend(added.iter().map(|&name| name.to_owned()));
    let cells = |line: &Line| {
        let given = (0..sheet.headings.len()).map(|position| {
            line.row
                .plain_number(position)
                .map_or_else(|| line.row.verbatim(position).into(), |number| Cell::Number(number.into()))
        });
        let results = results.iter().map(|&name| line.added.get(name).cloned().unwrap_or(Cell::Empty));
        let flags: IndexSet<&str> =
            line.flags.iter().map(|(_, code, _)| *code).filter(|code| *code != "disagrees").collect();
        let agrees = has_printed.then(|| line.agrees.map(yes_or_no).into());
        given.chain(results).chain([Vec::from_iter(flags).join(";").into()]).chain(agrees).collect()
    };
    Table { name: "sar".to_owned(), columns, rows: lines.iter().map(cells).collect() }
}

/// An error stands alone; the rows of any other flag share one finding.
pub(super) fn findings(sheet: &Sheet, lines: &[Line]) -> Vec<Finding> {
    let (mut findings, mut shared) = (sheet.findings.clone(), IndexMap::<_, Vec<String>>::new());
    for line in lines {
        for (severity, code, message) in &line.flags {
            match severity {
                Severity::Error => findings.push(Finding::error(code, line.row.place(), message)),
                _ => shared.entry((*severity, *code, message)).or_default().push(line.row.line().to_string()),
            }
        }
    }
    let place = |lines: &[String]| format!("{}, line {}", sheet.name, some_of(lines));
    for ((severity, code, message), lines) in shared {
        findings.push(Finding::new(severity, code, place(&lines), message));
    }
    let idle: Vec<String> =
        lines.iter().filter(|line| line.results.is_empty()).map(|line| line.row.line().to_string()).collect();
    if !idle.is_empty() {
        findings.push(Finding::note(
            "no-result",
            place(&idle),
            format!("{} without a result, passed through.", counted(idle.len(), "row")),
        ));
    }
    let is_unchecked = |&position: &usize| {
        let name = key(&sheet.headings[position].text);
        name.starts_with("printed")
            && sheet.headings[position].column.is_none()
            && lines.iter().all(|line| !line.compared.contains(&position))
            && lines.iter().any(|line| line.row.text_at(position).is_some())
    };
    let unchecked: Vec<String> =
        (0..sheet.headings.len()).filter(is_unchecked).map(|position| sheet.headings[position].text.clone()).collect();
    findings.extend(Finding::grouped(
        Severity::Warning,
        "not-checked",
        &unchecked,
        "This calculation has no result to hold these printed columns to.",
    ));
    findings.sort_by_key(|finding| finding.severity);
    findings
}
