//! Paths and names with `{placeholders}`.

use super::document::Value;
use crate::names::nearest;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Placeholder {
    Band,
    Module,
    Surface,
    Channel,
    FreqGhz,
    Field,
    Port,
    Beam,
}

const PLACEHOLDERS: [(&str, Placeholder); 8] = [
    ("band", Placeholder::Band),
    ("module", Placeholder::Module),
    ("surface", Placeholder::Surface),
    ("channel", Placeholder::Channel),
    ("freq_ghz", Placeholder::FreqGhz),
    ("field", Placeholder::Field),
    ("port", Placeholder::Port),
    ("beam", Placeholder::Beam),
];

/// What the placeholders stand for.
#[derive(Clone, Copy)]
pub(super) struct Filling<'a> {
    pub band: &'a str,
    pub module: &'a str,
    pub surface: &'a str,
    pub channel: &'a str,
    pub freq_ghz: &'a str,
    pub field: &'a str,
    /// The port or the beam.
    pub source: &'a str,
}

#[derive(Clone, PartialEq)]
enum Piece {
    Text(String),
    Placeholder(Placeholder),
}

#[derive(Clone)]
pub(super) struct Template(Vec<Piece>);

impl Template {
    pub fn read(value: Value) -> Option<Self> {
        let mut rest = value.text()?;
        let mut pieces = Vec::new();
        while let Some((text, after_brace)) = rest.split_once('{') {
            let Some((name, tail)) = after_brace.split_once('}') else {
                return value.refuse("has a { without its }", "close the placeholder");
            };
            pieces.push(Piece::Text(text.to_owned()));
            pieces.push(Piece::Placeholder(placeholder(value, name)?));
            rest = tail;
        }
        pieces.push(Piece::Text(rest.to_owned()));
        Some(Self(pieces))
    }

    pub fn has(&self, placeholder: Placeholder) -> bool {
        self.0.contains(&Piece::Placeholder(placeholder))
    }

    pub fn filled(&self, filling: Filling) -> String {
        let mut filled = String::new();
        for piece in &self.0 {
            filled += match piece {
                Piece::Text(text) => text,
                Piece::Placeholder(Placeholder::Band) => filling.band,
                Piece::Placeholder(Placeholder::Module) => filling.module,
                Piece::Placeholder(Placeholder::Surface) => filling.surface,
                Piece::Placeholder(Placeholder::Channel) => filling.channel,
                Piece::Placeholder(Placeholder::FreqGhz) => filling.freq_ghz,
                Piece::Placeholder(Placeholder::Field) => filling.field,
                Piece::Placeholder(Placeholder::Port | Placeholder::Beam) => filling.source,
            };
        }
        filled
    }
}

fn placeholder(value: Value, name: &str) -> Option<Placeholder> {
    if let Some((_, known)) = PLACEHOLDERS.iter().find(|(known, _)| *known == name) {
        return Some(*known);
    }
    let names = PLACEHOLDERS.map(|(known, _)| known);
    let remedy = match nearest(name, names) {
        Some(known) => format!("did you mean {{{known}}}?"),
        None => format!("use {}", names.join(", ")),
    };
    value.refuse(format!("has the unknown placeholder {{{name}}}"), remedy)
}
