//! Paths and names with `{placeholders}`.

use super::document::Value;
use super::spelling::{NameSpelling, NumberSpelling, TwoWords};
use crate::field::Quantity;
use crate::names::nearest;
use crate::problem::{Problem, Result};

const PLACEHOLDERS: [&str; 10] =
    ["band", "module", "surface", "channel", "freq_ghz", "freq_mhz", "field", "part", "port", "beam"];

/// A placeholder that stands for a name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Name {
    Band,
    Module,
    Surface,
    Channel,
    Port,
    Beam,
}

/// What the exports of one port or beam differ in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Varying {
    Surface,
    Channel,
}

/// What the placeholders stand for.
#[derive(Clone, Copy)]
pub(crate) struct Filling<'a> {
    pub band: &'a str,
    pub module: &'a str,
    pub surface: &'a str,
    pub channel: &'a str,
    pub ghz: f64,
    pub quantity: Quantity,
    pub is_imaginary: bool,
    /// The port or the beam.
    pub source: &'a str,
}

impl Filling<'_> {
    fn name(&self, name: Name) -> &str {
        match name {
            Name::Band => self.band,
            Name::Module => self.module,
            Name::Surface => self.surface,
            Name::Channel => self.channel,
            Name::Port | Name::Beam => self.source,
        }
    }

    /// To the hertz, since the product alone may end in 0000004.
    fn mhz(&self) -> f64 {
        (self.ghz * 1e9).round() / 1e6
    }
}

#[derive(Clone)]
enum Piece {
    Text(String),
    Name(Name, NameSpelling),
    Gigahertz(NumberSpelling),
    Megahertz(NumberSpelling),
    Field(TwoWords),
    Part(TwoWords),
}

impl Piece {
    /// From what stands between the braces. A cause continues a sentence that begins with the key.
    fn placeholder(inside: &str) -> Result<Self> {
        let (word, options) = match inside.split_once(':') {
            Some((word, options)) => (word, Some(options)),
            None => (inside, None),
        };
        let unknown_format = |choices: &str| Problem::new(format!("has an unknown format in {{{inside}}}"), choices);
        let name = |name: Name| {
            let spelling = options.map_or(Some(NameSpelling::default()), NameSpelling::parse);
            Ok(Self::Name(name, spelling.ok_or_else(|| unknown_format(NameSpelling::CHOICES))?))
        };
        let number = || {
            let spelling = options.map_or(Some(NumberSpelling::default()), NumberSpelling::parse);
            spelling.ok_or_else(|| unknown_format(NumberSpelling::CHOICES))
        };
        let two_words = |usual: TwoWords| match options {
            Some(option) => usual.respelt(option).ok_or_else(|| unknown_format(TwoWords::CHOICES)),
            None => Ok(usual),
        };
        match word {
            "band" => name(Name::Band),
            "module" => name(Name::Module),
            "surface" => name(Name::Surface),
            "channel" => name(Name::Channel),
            "port" => name(Name::Port),
            "beam" => name(Name::Beam),
            "freq_ghz" => number().map(Self::Gigahertz),
            "freq_mhz" => number().map(Self::Megahertz),
            "field" => two_words(TwoWords::new("E", "H")).map(Self::Field),
            "part" => two_words(TwoWords::new("re", "im")).map(Self::Part),
            _ => Err(unknown_placeholder(word)),
        }
    }

    fn stands_for(&self, varying: Varying) -> bool {
        match varying {
            Varying::Surface => matches!(self, Self::Name(Name::Surface, _)),
            Varying::Channel => matches!(self, Self::Name(Name::Channel, _) | Self::Gigahertz(_) | Self::Megahertz(_)),
        }
    }

    fn filled(&self, filling: Filling) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Name(name, spelling) => spelling.of(filling.name(*name)),
            Self::Gigahertz(spelling) => spelling.of(filling.ghz),
            Self::Megahertz(spelling) => spelling.of(filling.mhz()),
            Self::Field(words) if filling.quantity == Quantity::E => words.first.clone(),
            Self::Part(words) if !filling.is_imaginary => words.first.clone(),
            Self::Field(words) | Self::Part(words) => words.second.clone(),
        }
    }
}

fn unknown_placeholder(word: &str) -> Problem {
    let remedy = match nearest(word, PLACEHOLDERS) {
        Some(known) => format!("did you mean {{{known}}}?"),
        None => format!("use {}; write {{{{ and }}}} for braces in a file's name", PLACEHOLDERS.join(", ")),
    };
    Problem::new(format!("has the unknown placeholder {{{word}}}"), remedy)
}

#[derive(Clone)]
pub(crate) struct Template(Vec<Piece>);

impl Template {
    pub(super) fn read(value: Value) -> Option<Self> {
        match Self::parse(value.text()?) {
            Ok(template) => Some(template),
            Err(problem) => value.refuse(problem.cause, problem.remedy),
        }
    }

    pub fn parse(mut rest: &str) -> Result<Self> {
        let plain = |text: &str| Piece::Text(text.replace("}}", "}"));
        let mut pieces = Vec::new();
        while let Some((text, after_brace)) = rest.split_once('{') {
            pieces.push(plain(text));
            if let Some(tail) = after_brace.strip_prefix('{') {
                pieces.push(plain("{"));
                rest = tail;
                continue;
            }
            let Some((inside, tail)) = after_brace.split_once('}') else {
                return Err(Problem::new("has a { without its }", "close the placeholder"));
            };
            pieces.push(Piece::placeholder(inside)?);
            rest = tail;
        }
        pieces.push(plain(rest));
        Ok(Self(pieces))
    }

    /// The pattern that stands for this very text.
    pub fn escaped(text: &str) -> String {
        text.replace('{', "{{").replace('}', "}}")
    }

    pub(super) fn has(&self, name: Name) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Name(own, _) if *own == name))
    }

    pub(super) fn has_part(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Part(_)))
    }

    pub(super) fn has_field(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Field(_)))
    }

    pub fn filled(&self, filling: Filling) -> String {
        self.0.iter().map(|piece| piece.filled(filling)).collect()
    }

    /// The filled texts before, between and after the placeholders for what varies.
    pub(super) fn filled_around(&self, varying: Varying, filling: Filling) -> Vec<String> {
        let parts = self.0.split(|piece| piece.stands_for(varying));
        parts.map(|pieces| pieces.iter().map(|piece| piece.filled(filling)).collect()).collect()
    }
}
