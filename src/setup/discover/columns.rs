//! Gives a role to those parts of a family's names that only comparing its files can explain.

use std::collections::HashMap;
use std::hash::Hash;

use indexmap::IndexSet;

use super::family::{Family, Member};
use super::known::Known;
use super::remarks::{BY_HAND, Remarks};
use super::words::{Class, Role, joined, number, previous};
use crate::field::{Quantity, same_frequency};
use crate::names::Fr2Band;
use crate::problem::{Problem, Result};

pub(super) const FREQUENCY: &[Role] = &[Role::Gigahertz, Role::Megahertz];
pub(super) const SOURCE: &[Role] = &[Role::Port, Role::Beam];

/// `None` for a family that no project could read. A part that stays without a role is taken as it is written.
pub(super) fn settle<'a>(mut family: Family<'a>, known: &Known, remarks: &mut Remarks) -> Result<Option<Family<'a>>> {
    unmark_constants(&mut family);
    if !mark_field(&mut family, remarks) {
        family.leave_unused("it holds one of E and H, and no file of a like name holds the other", remarks);
        return Ok(None);
    }
    mark_frequency(&mut family, remarks);
    mark_channel(&mut family);
    mark_surface(&mut family);
    mark_source(&mut family, known, remarks)?;
    mark_module(&mut family);
    if family.main_column(SOURCE).is_none() {
        family
            .leave_unused("its name gives no port or beam, which {port} or {beam} in `path` would stand for", remarks);
        return Ok(None);
    }
    Ok(Some(family))
}

/// In `top_module/Back/…` the word top is the same for all files, and so is not their surface.
fn unmark_constants(family: &mut Family) {
    for roles in [&[Role::Band], &[Role::Module], &[Role::Surface], &[Role::Channel], FREQUENCY, SOURCE] {
        let Some(main) = family.main_column(roles) else { continue };
        let has_one_meaning = |column: usize| family.values(column) == family.values(main);
        let columns = roles.iter().flat_map(|&role| family.columns_of(Class::Marked(role)));
        let constants: Vec<usize> = columns.filter(|&own| !family.varies(own) && !has_one_meaning(own)).collect();
        for column in constants {
            family.classes[column] = Class::Word;
        }
    }
    // Nor is low, in `low_loss/…`, the channel of several frequencies.
    let names_several = family.main_column(FREQUENCY).is_some_and(|column| family.varies(column));
    let holds_several = family.readable().filter_map(Member::content).any(|own| own.frequencies_ghz.len() > 1);
    for column in family.columns_of(Class::Marked(Role::Channel)) {
        if (names_several || holds_several) && !family.varies(column) {
            family.classes[column] = Class::Word;
        }
    }
}

/// Of `E`, `efield`, `hfe` or `Magnetic`.
pub(super) fn quantity_of(word: &str) -> Option<Quantity> {
    let word = word.to_lowercase();
    if word.starts_with('e') {
        Some(Quantity::E)
    } else if word.starts_with('h') || word.starts_with("magnetic") {
        Some(Quantity::H)
    } else {
        None
    }
}

/// Says whether both fields are there.
fn mark_field(family: &mut Family, remarks: &mut Remarks) -> bool {
    if family.readable().filter_map(Member::content).all(|content| content.has_e_and_h) {
        return true;
    }
    let has_one_word_for_each = |column: &usize| {
        let count = |wanted| family.values(*column).iter().filter(|word| quantity_of(word) == Some(wanted)).count();
        Quantity::BOTH.map(count) == [1, 1]
    };
    let columns: Vec<usize> = family.open_columns().into_iter().filter(has_one_word_for_each).collect();
    for &column in &columns {
        family.classes[column] = Class::Marked(Role::Field);
    }
    family.members.retain(|member| {
        let is_a_field = columns.iter().all(|&column| quantity_of(member.text(column)).is_some());
        if !is_a_field {
            member.file.leave_unused("its name says neither E nor H", remarks);
        }
        is_a_field
    });
    !columns.is_empty()
}

/// A number without a unit: the one that the files record, or else one that lies in a mmWave band.
fn mark_frequency(family: &mut Family, remarks: &mut Remarks) {
    for column in family.columns_of(Class::Number) {
        // A whole number of GHz could be a beam's ID.
        let has_decimals = family.values(column).iter().any(|text| text.contains(['.', 'p']));
        for (role, per_ghz) in [(Role::Gigahertz, 1.0), (Role::Megahertz, 1e3)] {
            let fits = |member: &Member| match (number(member.text(column)), member.only_ghz()) {
                (Some(named), Some(recorded_ghz)) => same_frequency(named / per_ghz, recorded_ghz),
                (Some(named), None) => Fr2Band::any_holds(named / per_ghz) && (has_decimals || role == Role::Megahertz),
                (None, _) => false,
            };
            if family.readable().all(fits) {
                let text = family.members[0].text(column);
                remarks.note(format!("The {text} in {} is taken as its frequency.", family.example()));
                family.classes[column] = Class::Marked(role);
                unmark_constants(family);
                return;
            }
        }
    }
}

/// Whether no two values of a column share a trait, and every file has one.
fn tells_apart<T: Hash + Eq>(family: &Family, column: usize, trait_of: impl Fn(&Member) -> Option<T>) -> bool {
    let mut owners = HashMap::new();
    family.readable().all(|member| match trait_of(member) {
        Some(own) => *owners.entry(own).or_insert(member.text(column)) == member.text(column),
        None => false,
    })
}

fn mark_channel(family: &mut Family) {
    if family.main_column(&[Role::Channel]).is_some() {
        return;
    }
    let lacks_frequency = family.main_column(FREQUENCY).is_none();
    let is_channel = |column: &usize| {
        let is_short_name = |member: &Member| member.tokens[*column].is_one_of(&["l", "lo", "m", "h", "hi"]);
        let goes_with_frequency = || tells_apart(family, *column, |member| member.only_ghz().map(f64::to_bits));
        family.members.iter().all(is_short_name) || lacks_frequency && goes_with_frequency()
    };
    if let Some(column) = family.open_columns().into_iter().rfind(is_channel) {
        family.classes[column] = Class::Marked(Role::Channel);
    }
}

/// The one part of the name that changes with the plane.
fn mark_surface(family: &mut Family) {
    if family.main_column(&[Role::Surface]).is_some() {
        return;
    }
    let module = family.main_column(&[Role::Module]);
    let plane = |member: &Member| {
        let grid = &member.content()?.grid;
        Some((module.map(|column| member.text(column).to_owned()), grid.flat_axis, grid.offset_mm.to_bits()))
    };
    let columns: Vec<usize> =
        family.open_columns().into_iter().filter(|&own| tells_apart(family, own, plane)).collect();
    if let [only] = columns[..] {
        mark_with_its_word(family, only, Role::Surface);
    }
}

/// The name of `plane2` is more than its number.
fn mark_with_its_word(family: &mut Family, column: usize, role: Role) {
    if family.classes[column] == Class::Number
        && let Some(word) = previous(&family.members[0].tokens[..column])
        && family.classes[word] == Class::Word
    {
        for member in &mut family.members {
            member.tokens[column].text = joined(&member.tokens[word..=column]);
            member.tokens[word..column].iter_mut().for_each(|token| token.text.clear());
        }
    }
    family.classes[column] = Class::Marked(role);
}

/// A bare number is a port or a beam. Taking one for the other would give wrong limits, so the numbers must show it.
fn mark_source(family: &mut Family, known: &Known, remarks: &mut Remarks) -> Result<()> {
    if family.main_column(SOURCE).is_some() {
        return Ok(());
    }
    let numbered = family.open_columns().into_iter().filter(|&column| family.classes[column] == Class::Number);
    let [column] = numbered.collect::<Vec<_>>()[..] else { return Ok(()) };
    let numbers: IndexSet<u32> = family.values(column).iter().filter_map(|text| text.parse().ok()).collect();
    let are_those_of = |names: &IndexSet<String>| {
        names.len() == numbers.len()
            && names.iter().all(|name| name.parse().is_ok_and(|own: u32| numbers.contains(&own)))
    };
    let counts_from_one = (1..=numbers.len() as u32).all(|number| numbers.contains(&number));
    let has_no_weights = known.ports.is_empty() && !known.beams.is_empty();
    let could_be_ports = are_those_of(&known.ports) || counts_from_one && !has_no_weights;
    let could_be_beams = are_those_of(&known.beams) || has_no_weights;
    let text = family.members[0].text(column);
    if could_be_ports == could_be_beams {
        let cause = format!("the {text} in {} could be a port or a beam", family.example());
        let remedy = format!("put port or beam before it in the names, {BY_HAND} {{port}} or {{beam}} in `path`");
        return Err(Problem::new(cause, remedy));
    }
    let noun = if could_be_ports { "port" } else { "beam" };
    remarks.note(format!("The {text} in {} is taken as its {noun}. Check that.", family.example()));
    family.classes[column] = Class::Marked(if could_be_ports { Role::Port } else { Role::Beam });
    Ok(())
}

/// `Ant1` could be a port, so it is a module only once the port is known to be something else.
fn mark_module(family: &mut Family) {
    if family.main_column(&[Role::Module]).is_some() || family.main_column(SOURCE).is_none() {
        return;
    }
    let tokens = &family.members[0].tokens;
    let follows_antenna = |column: &usize| {
        previous(&tokens[..*column]).is_some_and(|word| tokens[word].is_one_of(&["ant", "antenna", "array"]))
    };
    if let Some(column) = family.columns_of(Class::Number).into_iter().find(follows_antenna) {
        mark_with_its_word(family, column, Role::Module);
    }
}
