//! Turns each name into a pattern. A placeholder is used only where it gives back the very text that it stands for.

use indexmap::IndexMap;

use super::cases::Case;
use super::columns::{FREQUENCY, quantity_of};
use super::family::Family;
use super::words::{Class, Role};
use crate::field::Quantity;
use crate::project::{Filling, Template};

const NAME_FORMATS: &[&str] = &["", "lower", "upper", "title"];
const PORT_FORMATS: &[&str] =
    &["", "02", "03", "04", "lower", "upper", "_", "-", "nomode", "02,nomode", "03,nomode", "lower,nomode", "lower,_"];
const NUMBER_FORMATS: &[&str] =
    &["", ".0", ".1", ".2", ".3", ".4", ".5", ".6", ".1+", ".2+", "p", ".1,p", ".2,p", ".3,p"];

/// `file_names` has each surface's name in paths.
pub(super) fn assign(cases: &mut [Case], file_names: &IndexMap<String, String>) {
    for family_cases in cases.chunk_by_mut(|a, b| std::ptr::eq(a.family, b.family)) {
        for column in 0..family_cases[0].family.classes.len() {
            let pieces = pieces(family_cases, column, file_names);
            for (case, piece) in family_cases.iter_mut().zip(pieces) {
                case.pattern += &piece;
            }
        }
    }
}

/// What stands for one column in each case's pattern.
fn pieces(cases: &[Case], column: usize, file_names: &IndexMap<String, String>) -> Vec<String> {
    let family = cases[0].family;
    let as_written = |case: &Case| Template::escaped(case.member.text(column));
    let Class::Marked(role) = family.classes[column] else { return cases.iter().map(as_written).collect() };
    if role == Role::Part {
        return cases.iter().map(part).collect();
    }
    let mut best = Vec::new();
    let mut fewest_misses = usize::MAX;
    for placeholder in placeholders(family, column, role) {
        let Ok(template) = Template::parse(&placeholder) else { continue };
        let fits = |case: &Case| template.filled(filling(case, file_names)) == case.member.text(column);
        let misses = cases.iter().filter(|case| !fits(case)).count();
        if misses < fewest_misses {
            fewest_misses = misses;
            best = cases.iter().map(|case| if fits(case) { placeholder.clone() } else { as_written(case) }).collect();
        }
    }
    // A folder `28GHz` stands for a band, even if one channel's frequency rounds to it.
    if fewest_misses > 0 && FREQUENCY.contains(&role) || best.is_empty() {
        return cases.iter().map(as_written).collect();
    }
    best
}

/// The plainest first.
fn placeholders(family: &Family, column: usize, role: Role) -> Vec<String> {
    let each = |name: &str, formats: &[&str]| {
        let with =
            |format: &&str| if format.is_empty() { format!("{{{name}}}") } else { format!("{{{name}:{format}}}") };
        formats.iter().map(with).collect()
    };
    match role {
        Role::Band => each("band", NAME_FORMATS),
        Role::Module => each("module", NAME_FORMATS),
        Role::Surface => each("surface", NAME_FORMATS),
        Role::Channel => each("channel", NAME_FORMATS),
        Role::Gigahertz => each("freq_ghz", NUMBER_FORMATS),
        Role::Megahertz => each("freq_mhz", NUMBER_FORMATS),
        Role::Port => each("port", PORT_FORMATS),
        Role::Beam => each("beam", PORT_FORMATS),
        Role::Field => {
            let mut words: Vec<&str> = family.values(column).into_iter().collect();
            words.sort_by_key(|word| quantity_of(word) == Some(Quantity::H));
            each("field", &["", "lower", &words.join("|")])
        }
        Role::Part => Vec::new(),
    }
}

fn part(case: &Case) -> String {
    match &case.member.file.imaginary {
        Some(twin) if twin.real_word != "re" => format!("{{part:{}|{}}}", twin.real_word, twin.word),
        _ => "{part}".to_owned(),
    }
}

fn filling<'a>(case: &'a Case, file_names: &'a IndexMap<String, String>) -> Filling<'a> {
    Filling {
        band: &case.band,
        module: &case.module,
        surface: &file_names[&case.surface],
        channel: &case.channel,
        // Where these two are unknown, no placeholder of theirs is tried.
        ghz: case.ghz.unwrap_or(f64::NAN),
        quantity: case.quantity.unwrap_or(Quantity::E),
        is_imaginary: false,
        source: &case.source,
    }
}
