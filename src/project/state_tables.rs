//! Finds which state the rows of a table are of: by `{state}` in the table's path, or by a column.

use super::table_declaration::{DECLARATION_KEYS, TableDeclaration};
use super::table_loader::{TableLoader, TableSchema};
use super::toml_reader::TomlValue;
use crate::device::Device;
use crate::index::StateIndex;
use crate::problem::Result;
use crate::table::{Column, Row, Sheet};

const STATE: Column = Column::optional("state", &["devicestate"]);

pub(super) const NO_STATES: &str = "has {state}, but the project has no states";
pub(super) const DECLARE_STATES: &str = "declare them, as in [pd.states.open] and [pd.states.closed]";

/// A table, and the state that its path names.
pub(super) struct StateSheet {
    pub sheet: Sheet,
    pub state: Option<StateIndex>,
}

/// Reads every table that a key names. A path with `{state}` is read once for each state with exports of its own.
pub(super) fn read_state_sheets(
    value: TomlValue,
    schema: TableSchema,
    device: &Device,
    tables: &mut TableLoader,
) -> Option<Vec<StateSheet>> {
    // In a project without states, a column of that name means something else, and is reported as not read.
    let columns = Vec::from_iter(schema.columns.iter().copied().chain(device.has_states().then_some(STATE)));
    let schema = TableSchema { columns: &columns, ..schema };
    let read = |tables: &mut TableLoader, declaration: &TableDeclaration, state| {
        let sheets = tables.read_pattern(declaration, &declaration.pattern, schema);
        Vec::from_iter(sheets.into_iter().map(|sheet| Some(StateSheet { sheet: sheet?, state })))
    };
    tables.read_all_with(value, &DECLARATION_KEYS, &|tables, declaration| {
        if !declaration.names_a_state() {
            return read(tables, declaration, None);
        }
        if !device.has_states() {
            return vec![declaration.value.refuse(NO_STATES, DECLARE_STATES)];
        }
        let of_state = |state| read(tables, &declaration.for_state(&device.states[state].name), Some(state));
        device.states_with_exports().flat_map(of_state).collect()
    })
}

/// Returns the state whose exports a row belongs to, if the row or its table's path names one.
pub(super) fn state_of(row: Row, in_path: Option<StateIndex>, device: &Device) -> Result<Option<StateIndex>> {
    let Some(text) = row.text(STATE.name) else { return Ok(in_path) };
    let in_row = device.states[device.find_state(text).map_err(|problem| row.locate(problem))?].exports_of;
    match in_path {
        Some(other) if other != in_row => {
            let cause = format!("the row is of the state {text}, but the table of {}", device.states[other].name);
            Err(row.problem(cause, "correct the row, or move it to its state's table"))
        }
        _ => Ok(Some(in_row)),
    }
}
