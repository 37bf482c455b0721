//! Parses the heading of a column of weights, such as `Port 3 gain (dB)` or `Phase [rad]`.

use super::weight_units::{MagnitudeUnit, PhaseUnit};
use crate::table::Heading;
use crate::units::Unit;

/// The part of a complex weight that a column holds, with its unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum WeightPart {
    Magnitude(MagnitudeUnit),
    Phase(PhaseUnit),
}

/// The meaning of the heading of a column of weights.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct WeightHeading {
    pub part: WeightPart,
    /// The port that the column is for, or `None` if the column holds the values of all ports.
    pub port: Option<String>,
}

/// These words may precede a port's number, and are not part of the port's name.
const PORT_NOUNS: [&str; 7] = ["port", "feed", "element", "elem", "antenna", "ant", "p"];

/// Parses a heading. If it names no port, the port may come from a heading that spans it in the row above.
pub(super) fn parse_heading(heading: &Heading) -> Option<WeightHeading> {
    let text = heading.renamed.as_ref().unwrap_or(&heading.text);
    let alone = parse(text);
    if heading.column.is_some() || alone.as_ref().is_some_and(|parsed| parsed.port.is_some()) {
        return alone;
    }
    parse(&format!("{} {text}", heading.above)).filter(|parsed| parsed.port.is_some()).or(alone)
}

fn parse(text: &str) -> Option<WeightHeading> {
    let spaced = text.replace(['°', 'º'], " deg ");
    let mut words = Vec::new();
    let mut ports = Vec::new();
    for token in spaced.split(|c: char| !c.is_alphanumeric() && c != ':').filter(|token| !token.is_empty()) {
        let first_digit = token.find(|character: char| character.is_ascii_digit()).unwrap_or(token.len());
        let (letters, number) = token.split_at(first_digit);
        let word = letters.trim_end_matches(':').to_lowercase();
        let is_port_noun = PORT_NOUNS.contains(&word.as_str());
        if !number.is_empty() {
            // `Port3` and `Phase3` refer to port 3, whereas `V3` is the whole name of a port.
            let is_known = is_port_noun || weight_part(&[&word]).is_some();
            ports.push(if is_known { number } else { token });
            if !is_known {
                continue;
            }
        }
        if !is_port_noun && word != "relative" {
            words.push(word);
        }
    }
    let part = weight_part(&words.iter().map(String::as_str).collect::<Vec<_>>())?;
    (ports.len() <= 1).then(|| WeightHeading { part, port: ports.pop().map(str::to_owned) })
}

/// Interprets the lowercase words of a heading, without its port: a noun, followed by an optional unit.
fn weight_part(words: &[&str]) -> Option<WeightPart> {
    const MAGNITUDE_NOUNS: [&str; 6] = ["amplitude", "amp", "magnitude", "mag", "gain", "weight"];
    let (noun, unit_words) = words.split_first()?;
    let is_magnitude = MAGNITUDE_NOUNS.contains(noun);
    Some(match (*noun, unit_words) {
        ("phase", []) => WeightPart::Phase(PhaseUnit::Unspecified),
        ("phase", [unit]) if Unit::named(unit) == Some(Unit::Degrees) => WeightPart::Phase(PhaseUnit::Degrees),
        ("phase", [unit]) if Unit::named(unit) == Some(Unit::Radians) => WeightPart::Phase(PhaseUnit::Radians),
        ("phase", ["code" | "state" | "index"]) => WeightPart::Phase(PhaseUnit::Code),
        ("attenuation" | "att", ["db"]) => WeightPart::Magnitude(MagnitudeUnit::Attenuation),
        ("power", [] | ["w" | "linear"]) => WeightPart::Magnitude(MagnitudeUnit::Power),
        ("power", ["db"]) => WeightPart::Magnitude(MagnitudeUnit::Decibels),
        (_, ["db"]) if is_magnitude => WeightPart::Magnitude(MagnitudeUnit::Decibels),
        (_, ["w"]) if is_magnitude => WeightPart::Magnitude(MagnitudeUnit::Power),
        (_, ["v"]) if is_magnitude => WeightPart::Magnitude(MagnitudeUnit::Voltage),
        // A gain without a unit is not accepted, since it could also be in dB.
        (_, [] | ["linear"]) if is_magnitude && *noun != "gain" => WeightPart::Magnitude(MagnitudeUnit::Unspecified),
        _ => return None,
    })
}
