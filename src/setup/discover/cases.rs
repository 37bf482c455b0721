//! What each file is an export of, at each of its frequencies.

use std::path::Path;

use super::columns::{FREQUENCY, SOURCE, quantity_of};
use super::family::{Family, Member};
use super::known::Known;
use super::remarks::{BY_HAND, Remarks};
use super::words::{Class, Role, marked, number};
use crate::field::{AXES, Quantity, same_frequency};
use crate::names::Kind;
use crate::problem::{Problem, Result};

/// Any name would do for a module that nothing names. This one is the usual first.
const UNNAMED_MODULE: &str = "QTM0";

/// What is empty here is filled in by a later step.
#[derive(Clone)]
pub(super) struct Case<'a> {
    pub family: &'a Family<'a>,
    pub member: &'a Member<'a>,
    pub band: String,
    pub module: String,
    /// As the file's name has it.
    pub surface_text: String,
    pub surface: String,
    pub channel: String,
    /// `None` where neither the name nor the file gives it.
    pub ghz: Option<f64>,
    /// The port or the beam.
    pub source: String,
    pub is_beam: bool,
    /// `None` for a file of both fields.
    pub quantity: Option<Quantity>,
    pub pattern: String,
}

pub(super) fn cases<'a>(
    families: &'a [Family<'a>],
    folder: &Path,
    known: &Known,
    remarks: &mut Remarks,
) -> Result<Vec<Case<'a>>> {
    let names_module = |family: &Family| family.main_column(&[Role::Module]).is_some();
    let some_name_their_module = families.iter().any(names_module);
    let mut cases = Vec::new();
    for family in families {
        if some_name_their_module && !names_module(family) {
            family.leave_unused("its name gives no module, as those of the others do", remarks);
            continue;
        }
        for member in &family.members {
            let module = match family.main_column(&[Role::Module]) {
                Some(column) => module_name(member.text(column), known),
                None => only_module(folder, known, remarks)?,
            };
            let Some(case) = case(family, member, module, known, remarks) else { continue };
            cases.extend(frequencies_ghz(family, member).into_iter().map(|ghz| Case { ghz, ..case.clone() }));
        }
    }
    Ok(cases)
}

fn case<'a>(
    family: &'a Family<'a>,
    member: &'a Member<'a>,
    module: String,
    known: &Known,
    remarks: &mut Remarks,
) -> Option<Case<'a>> {
    let text = |role: Role| family.main_column(&[role]).map(|column| member.text(column));
    let source_column = family.main_column(SOURCE)?;
    let is_beam = family.classes[source_column] == Class::Marked(Role::Beam);
    let Some(source) = source_name(member.text(source_column), is_beam, known) else {
        let noun = if is_beam { "beam" } else { "port" };
        member.file.leave_unused(&format!("the codebook has no {noun} {}", member.text(source_column)), remarks);
        return None;
    };
    Some(Case {
        family,
        member,
        band: text(Role::Band).map_or_else(String::new, str::to_lowercase),
        module,
        surface_text: text(Role::Surface).map_or_else(|| plane_name(family), str::to_owned),
        surface: String::new(),
        channel: text(Role::Channel).map_or_else(String::new, channel_name),
        ghz: None,
        source,
        is_beam,
        quantity: text(Role::Field).and_then(quantity_of),
        pattern: String::new(),
    })
}

fn module_name(text: &str, known: &Known) -> String {
    known.module(text).unwrap_or(text).to_owned()
}

/// The module of exports whose names give none.
fn only_module(folder: &Path, known: &Known, remarks: &mut Remarks) -> Result<String> {
    let modules: Vec<&str> = known.modules.iter().map(String::as_str).collect();
    if let [only] = modules[..] {
        remarks.note(format!("The names give no module; {only} is the codebook's only one."));
        return Ok(only.to_owned());
    }
    let own_name = folder.file_name().map(|name| marked(&name.to_string_lossy(), None, known));
    if let Some(token) = own_name.iter().flatten().find(|token| token.class == Class::Marked(Role::Module)) {
        remarks.note(format!("The module is named after the folder, {}.", token.text));
        return Ok(module_name(&token.text, known));
    }
    if modules.is_empty() {
        remarks.note(format!(
            "Nothing names the module, so it is called {UNNAMED_MODULE}. Rename it if the codebook has another name."
        ));
        return Ok(UNNAMED_MODULE.to_owned());
    }
    Err(Problem::new(
        format!("the exports' names give no module, and the codebook has {}", modules.join(", ")),
        format!("put each module's exports in a folder of its name, {BY_HAND} `modules` under [[pd.fields]]"),
    ))
}

/// `None` for one that the codebook does not use.
fn source_name(text: &str, is_beam: bool, known: &Known) -> Option<String> {
    let unpadded = text.parse::<u32>().map_or_else(|_| text.to_owned(), |number| number.to_string());
    if is_beam {
        return (known.beams.is_empty() || known.beams.contains(&unpadded)).then_some(unpadded);
    }
    if known.ports.is_empty() {
        return Some(unpadded);
    }
    known.port(text).or_else(|| known.port(&unpadded)).map(str::to_owned)
}

/// `Low` is `low`. A name that no pattern could spell again, as `L`, stays.
fn channel_name(text: &str) -> String {
    let usual = Kind::Channel.essence(text);
    if usual.eq_ignore_ascii_case(text) { usual } else { text.to_owned() }
}

/// For exports whose names give no surface.
fn plane_name(family: &Family) -> String {
    let mut planes = family.readable().filter_map(Member::content).map(|content| &content.grid);
    planes.next().map_or_else(|| "plane".to_owned(), |grid| format!("{}={}mm", AXES[grid.flat_axis], grid.offset_mm))
}

/// The name's frequency comes first, since the pattern must lead back to the file.
fn frequencies_ghz(family: &Family, member: &Member) -> Vec<Option<f64>> {
    if let Some(named_ghz) = named_ghz(family, member) {
        return vec![Some(named_ghz)];
    }
    // A file that cannot be read is taken to be like one that can.
    let is_alike = |other: &&Member| {
        let mut columns = [Role::Band, Role::Channel].into_iter().filter_map(|role| family.main_column(&[role]));
        columns.all(|column| other.text(column) == member.text(column))
    };
    match member.content().or_else(|| family.readable().find(is_alike)?.content()) {
        Some(content) if !content.frequencies_ghz.is_empty() => {
            content.frequencies_ghz.iter().copied().map(Some).collect()
        }
        _ => vec![None],
    }
}

fn named_ghz(family: &Family, member: &Member) -> Option<f64> {
    let column = family.main_column(FREQUENCY)?;
    let text = member.text(column);
    let per_ghz = if family.classes[column] == Class::Marked(Role::Megahertz) { 1e3 } else { 1.0 };
    let named = number(text)?;
    let Some(content) = member.content() else { return Some(named / per_ghz) };
    // `28GHz/` may stand for a whole band, whose channels the files record.
    let has_other_channels = content.frequencies_ghz.len() > 1 || family.main_column(&[Role::Channel]).is_some();
    if has_other_channels && !content.frequencies_ghz.is_empty() {
        return None;
    }
    // A name may round the frequency that its file records.
    let decimals = text.split_once(['.', 'p']).map_or(0, |(_, decimals)| decimals.len());
    let rounds_to_name = |ghz: &f64| number(&format!("{:.decimals$}", ghz * per_ghz)) == Some(named);
    let recorded_ghz = member.only_ghz().filter(|ghz| same_frequency(*ghz, named / per_ghz)).filter(rounds_to_name);
    Some(recorded_ghz.unwrap_or(named / per_ghz))
}
