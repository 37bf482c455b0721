//! The units of a laboratory's tables, and the words, numbers and units that a heading consists of.

use super::power::Dbm;
use super::text::normalized;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    WattsPerKg,
    MilliwattsPerKg,
    Dbm,
    Milliwatts,
    Watts,
    Db,
    Dbi,
    Millimetres,
    Centimetres,
    Metres,
    Mhz,
    Ghz,
    Percent,
    SiemensPerMetre,
    Ohms,
    Grams,
}

/// Pairs of words that are one.
const COMPOUNDS: [(&str, &str, &str); 15] = [
    ("band", "width", "bandwidth"),
    ("w", "kg", "wkg"),
    ("mw", "g", "wkg"),
    ("mw", "kg", "mwkg"),
    ("s", "m", "siemens"),
    ("mho", "m", "siemens"),
    ("tune", "up", "tuneup"),
    ("turn", "up", "tuneup"),
    ("p", "limit", "plimit"),
    ("p", "max", "pmax"),
    ("wi", "fi", "wifi"),
    ("u", "nii", "unii"),
    ("time", "averaged", "frame"),
    ("time", "average", "frame"),
    ("time", "based", "frame"),
];

impl Unit {
    fn named(word: &str) -> Option<Self> {
        Some(match word {
            "wkg" => Self::WattsPerKg,
            "mwkg" => Self::MilliwattsPerKg,
            "dbm" => Self::Dbm,
            "mw" => Self::Milliwatts,
            "w" | "watt" | "watts" => Self::Watts,
            "db" => Self::Db,
            "dbi" => Self::Dbi,
            "mm" => Self::Millimetres,
            "cm" => Self::Centimetres,
            "m" => Self::Metres,
            "mhz" => Self::Mhz,
            "ghz" => Self::Ghz,
            "pct" | "percent" => Self::Percent,
            "siemens" => Self::SiemensPerMetre,
            "ohm" | "ohms" | "ω" => Self::Ohms,
            "g" | "gm" | "gms" | "gram" | "grams" => Self::Grams,
            _ => return None,
        })
    }

    /// Of a text that is a unit and nothing else.
    pub fn of(text: &str) -> Option<Self> {
        match &pieces(text)[..] {
            [only] => Self::named(&only.text),
            _ => None,
        }
    }

    /// The unit that ends a heading, or the name of a column such as `power_dbm`.
    pub fn last_in(text: &str) -> Option<Self> {
        tokens(text).into_iter().rev().find_map(|token| match token {
            Token::Unit(unit) => Some(unit),
            _ => None,
        })
    }

    /// The unit in which units of one kind are compared, and how many of it this one is.
    fn base(self) -> (Self, f64) {
        match self {
            Self::MilliwattsPerKg => (Self::WattsPerKg, 1e-3),
            Self::Watts => (Self::Milliwatts, 1e3),
            Self::Dbm => (Self::Milliwatts, 1.0),
            Self::Centimetres => (Self::Millimetres, 10.0),
            Self::Metres => (Self::Millimetres, 1e3),
            Self::Ghz => (Self::Mhz, 1e3),
            own => (own, 1.0),
        }
    }

    pub fn measures_the_same_as(self, other: Self) -> bool {
        self.base().0 == other.base().0
    }

    /// `None` for a unit of another kind.
    pub fn convert(self, value: f64, to: Self) -> Option<f64> {
        if !self.measures_the_same_as(to) {
            return None;
        }
        if self == to {
            return Some(value);
        }
        let in_base = if self == Self::Dbm { Dbm(value).milliwatts() } else { value * self.base().1 };
        Some(if to == Self::Dbm { Dbm::from_milliwatts(in_base).0 } else { in_base / to.base().1 })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    /// In lower case.
    Word(String),
    Number(f64),
    /// Of the figures under a heading.
    Unit(Unit),
    /// A number with its own unit, such as `250mW` or `1-g`.
    Quantity(f64, Unit),
}

pub(crate) fn tokens(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    for Piece { before, text } in pieces(text) {
        if text.starts_with(|character: char| character.is_ascii_digit())
            && let Ok(number) = text.parse()
        {
            tokens.push(Token::Number(number));
            continue;
        }
        let Some(unit) = Unit::named(&text) else {
            tokens.push(Token::Word(text));
            continue;
        };
        let touches_the_last = matches!(before.as_str(), "" | " " | "-");
        // `w/o` and the channel `M` are no units.
        let could_be_a_word = text.len() == 1 && !before.contains(['(', '[', '_']);
        match tokens.last() {
            Some(&Token::Number(number)) if touches_the_last && !is_a_label(number, unit) => {
                tokens.pop();
                tokens.push(Token::Quantity(number, unit));
            }
            _ if could_be_a_word => tokens.push(Token::Word(text)),
            _ => tokens.push(Token::Unit(unit)),
        }
    }
    tokens
}

/// As the 1 of `Ant 1 dBm`.
fn is_a_label(number: f64, unit: Unit) -> bool {
    matches!(unit, Unit::Dbm | Unit::WattsPerKg) && number.fract() == 0.0 && number < 10.0
}

/// A word or a number, and the signs between it and the one before.
struct Piece {
    before: String,
    text: String,
}

#[derive(PartialEq)]
enum Script {
    Digits,
    Letters,
    /// Each Greek letter is a symbol of its own, as in `Δεr`.
    Symbol(char),
}

fn script(character: char) -> Option<Script> {
    match character {
        '0'..='9' => Some(Script::Digits),
        'α'..='ω' => Some(Script::Symbol(character)),
        _ if character.is_alphanumeric() => Some(Script::Letters),
        _ => None,
    }
}

fn pieces(text: &str) -> Vec<Piece> {
    let plain = normalized(text).replace('%', " pct ").replace('∑', "σ").replace('∆', "δ");
    let mut pieces: Vec<Piece> = Vec::new();
    let mut before = String::new();
    let mut last_script = None;
    let mut characters = plain.chars().peekable();
    while let Some(character) = characters.next() {
        let is_decimal_point = character == '.'
            && last_script == Some(Script::Digits)
            && characters.peek().is_some_and(char::is_ascii_digit);
        let own_script = if is_decimal_point { Some(Script::Digits) } else { script(character) };
        match pieces.last_mut() {
            _ if own_script.is_none() => before.push(character),
            Some(last) if own_script == last_script => last.text.push(character),
            _ => pieces.push(Piece { before: std::mem::take(&mut before), text: character.into() }),
        }
        last_script = own_script;
    }
    with_compounds_joined(pieces)
}

fn with_compounds_joined(pieces: Vec<Piece>) -> Vec<Piece> {
    let mut joined: Vec<Piece> = Vec::new();
    for piece in pieces {
        if let Some(last) = joined.last_mut()
            && let Some((.., whole)) = COMPOUNDS.iter().find(|(a, b, _)| *a == last.text && *b == piece.text)
        {
            (*whole).clone_into(&mut last.text);
        } else {
            joined.push(piece);
        }
    }
    joined
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_falls_into_words_numbers_and_units() {
        let sar = Token::Word("sar".into());
        let one_gram = Token::Quantity(1.0, Unit::Grams);
        for text in ["SAR1g (W/kg)", "SAR (1-g) [mW/g]", "sar_1g_w_kg", "ＳＡＲ 1 gram, W / ㎏"] {
            assert_eq!(tokens(text), [sar.clone(), one_gram.clone(), Token::Unit(Unit::WattsPerKg)], "{text}");
        }
        assert_eq!(Unit::last_in("Ant 1 dBm"), Some(Unit::Dbm));
        assert_eq!(Unit::last_in("SAR at 250 mW"), None);
        assert_eq!(Unit::last_in("Power w/o headset"), None);
    }

    #[test]
    fn units_convert_within_their_kind_only() {
        assert_eq!(Unit::Watts.convert(0.1, Unit::Dbm), Some(20.0));
        assert_eq!(Unit::Dbm.convert(30.0, Unit::Milliwatts), Some(1000.0));
        assert_eq!(Unit::Centimetres.convert(1.5, Unit::Millimetres), Some(15.0));
        assert_eq!(Unit::Db.convert(3.0, Unit::Dbm), None);
    }
}
