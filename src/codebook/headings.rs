//! What a heading such as `Port 3 gain (dB)` or `Phase [rad]` says of its weights.

use super::scale::{PhaseUnit, SizeUnit};
use crate::table::Heading;
use crate::units::Unit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantity {
    Size(SizeUnit),
    Phase(PhaseUnit),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Meaning {
    pub quantity: Quantity,
    /// `None` for a column that serves all ports.
    pub port: Option<String>,
}

/// Before a port's number, and no part of its name.
const PORT_NOUNS: [&str; 7] = ["port", "feed", "element", "elem", "antenna", "ant", "p"];

/// The heading alone or, where only the two together name a port, with the one above it.
pub(super) fn meaning(heading: &Heading) -> Option<Meaning> {
    let own = heading.renamed.as_ref().unwrap_or(&heading.text);
    let alone = parse(own);
    if heading.column.is_some() || alone.as_ref().is_some_and(|meaning| meaning.port.is_some()) {
        return alone;
    }
    parse(&format!("{} {own}", heading.above)).filter(|meaning| meaning.port.is_some()).or(alone)
}

fn parse(text: &str) -> Option<Meaning> {
    let spaced = text.replace(['°', 'º'], " deg ");
    let mut words = Vec::new();
    let mut ports = Vec::new();
    for piece in spaced.split(|c: char| !c.is_alphanumeric() && c != ':').filter(|piece| !piece.is_empty()) {
        let first_digit = piece.find(|character: char| character.is_ascii_digit()).unwrap_or(piece.len());
        let (letters, number) = piece.split_at(first_digit);
        let word = letters.trim_end_matches(':').to_lowercase();
        let is_port_noun = PORT_NOUNS.contains(&word.as_str());
        if !number.is_empty() {
            // `Port3` and `Phase3` are of port 3. `V3` is a name.
            let is_known = is_port_noun || quantity(&[&word]).is_some();
            ports.push(if is_known { number } else { piece });
            if !is_known {
                continue;
            }
        }
        if !is_port_noun && word != "relative" {
            words.push(word);
        }
    }
    let quantity = quantity(&words.iter().map(String::as_str).collect::<Vec<_>>())?;
    match ports[..] {
        [] => Some(Meaning { quantity, port: None }),
        [port] => Some(Meaning { quantity, port: Some(port.to_owned()) }),
        _ => None,
    }
}

fn quantity(words: &[&str]) -> Option<Quantity> {
    const SIZES: [&str; 6] = ["amplitude", "amp", "magnitude", "mag", "gain", "weight"];
    let (noun, rest) = words.split_first()?;
    let is_size = SIZES.contains(noun);
    Some(match (*noun, rest) {
        ("phase", []) => Quantity::Phase(PhaseUnit::Unstated),
        ("phase", [unit]) if Unit::named(unit) == Some(Unit::Degrees) => Quantity::Phase(PhaseUnit::Degrees),
        ("phase", [unit]) if Unit::named(unit) == Some(Unit::Radians) => Quantity::Phase(PhaseUnit::Radians),
        ("phase", ["code" | "state" | "index"]) => Quantity::Phase(PhaseUnit::Code),
        ("attenuation" | "att", ["db"]) => Quantity::Size(SizeUnit::Attenuation),
        ("power", [] | ["w" | "linear"]) => Quantity::Size(SizeUnit::Power),
        ("power", ["db"]) => Quantity::Size(SizeUnit::Decibels),
        (_, ["db"]) if is_size => Quantity::Size(SizeUnit::Decibels),
        (_, ["w"]) if is_size => Quantity::Size(SizeUnit::Power),
        (_, ["v"]) if is_size => Quantity::Size(SizeUnit::Voltage),
        // A bare gain may be in dB as well.
        (_, [] | ["linear"]) if is_size && *noun != "gain" => Quantity::Size(SizeUnit::Unstated),
        _ => return None,
    })
}
