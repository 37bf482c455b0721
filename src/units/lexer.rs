//! Splits users' text into numbers, units and words. Everything that reads a unit in a heading, a cell or a title
//! starts here. The lexer works on Unicode's compatibility form (NFKC), in which ㎽/㎠ is mW/cm2.

use std::ops::Range;
use std::sync::LazyLock;

use regex::{Captures, Regex};
use unicode_normalization::UnicodeNormalization;

use super::unit::{FIRST_EAST_ASIAN, Unit};

/// Returns the text in NFKC and lower case, with ASCII for every digit, minus sign, slash and micro sign.
pub(crate) fn normalized(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let plain = |character: char| match character {
        '\u{2212}' | '\u{2010}'..='\u{2014}' => '-',
        '\u{2215}' | '\u{2044}' => '/',
        '\u{2236}' => ':',
        '·' | '⋅' | '∙' | '・' | '×' => '*',
        'μ' => 'u',
        other => other,
    };
    text.nfkc().flat_map(char::to_lowercase).map(plain).collect()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LexemeKind {
    /// A number without its sign, which is part of the gap before it.
    Number(f64),
    /// The spelling of a unit. Its neighbours decide whether a word such as `in` or `m` is meant as one.
    Unit(Unit),
    Word,
}

/// A number, a unit or a word of a normalized text.
#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub kind: LexemeKind,
    pub text: String,
    /// The spaces and punctuation between the previous lexeme and this one.
    pub gap: String,
    /// The lexeme's range of bytes in the normalized text.
    pub span: Range<usize>,
}

impl Lexeme {
    pub fn number(&self) -> Option<f64> {
        match self.kind {
            LexemeKind::Number(number) => Some(number),
            _ => None,
        }
    }

    pub fn unit(&self) -> Option<Unit> {
        match self.kind {
            LexemeKind::Unit(unit) => Some(unit),
            _ => None,
        }
    }

    /// Whether this spelling of a unit is also an ordinary word, as in `w/o`, `1 in 3` and the channel `M`.
    pub fn could_be_a_word(&self) -> bool {
        const WORDS: [&str; 12] = ["w", "m", "g", "in", "us", "um", "ms", "mil", "ft", "rad", "degree", "degrees"];
        WORDS.contains(&self.text.as_str())
    }

    /// Whether the lexeme follows a bracket or an underscore, as the unit of a heading does.
    pub fn is_delimited(&self) -> bool {
        self.gap.contains(['(', '[', '_'])
    }
}

/// Whether the gap between two lexemes has punctuation that ends a clause.
pub(super) fn ends_a_clause(gap: &str) -> bool {
    gap.replace("+/-", "").contains([',', ';', '/', '|', '\n', '、', '。']) || gap.contains(". ")
}

/// The pairs of words that form one lexeme, each with that lexeme's text.
const COMPOUNDS: &[(&str, &str, &str)] = &[
    ("w", "kg", "wkg"),
    ("mw", "g", "wkg"),
    ("mw", "kg", "mwkg"),
    ("s", "m", "siemens"),
    ("mho", "m", "siemens"),
    ("°", "c", "degc"),
    ("°", "f", "degf"),
    ("deg", "c", "degc"),
    ("per", "cent", "percent"),
    ("per", "cento", "percent"),
    ("pour", "cent", "percent"),
    ("por", "ciento", "percent"),
    ("por", "cento", "percent"),
    ("r", "h", "rh"),
    ("r", "f", "rh"),
    ("mm", "wave", "mmwave"),
    ("band", "width", "bandwidth"),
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

/// The pattern of a power per area, as in `W/m2`, `mW·cm-2`, `mW per sq cm` and `_w_m2`.
static POWER_DENSITY: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = concat!(
        r"(?<decibels>db[ (\[_]*)?(?<power>[munk]?w)(?:atts?)?[ _*.]*(?:/|per)?[ _(]*",
        r"(?:sq[. ]*(?<squared>[cm]?m)|(?<length>[cm]?m)[ ^*{(]*-? *2)",
    );
    Regex::new(pattern).expect("the pattern is valid")
});

/// Splits a text, which must be `normalized`, into its lexemes.
pub(super) fn lexemes(text: &str) -> Vec<Lexeme> {
    let mut lexer = Lexer { text, lexemes: Vec::new() };
    let mut start = 0;
    // Most texts have no such unit, and need not wait for the pattern to be compiled.
    if text.contains('w') && (text.contains('2') || text.contains("sq")) {
        for found in POWER_DENSITY.captures_iter(text) {
            let span = found.get_match().range();
            lexer.split(start..span.start);
            start = span.end;
            lexer.push(LexemeKind::Unit(power_density(&found)), span);
        }
    }
    lexer.split(start..text.len());
    lexer.lexemes
}

fn power_density(found: &Captures) -> Unit {
    let watts = Unit::named(&found["power"]).and_then(|power| power.convert(1.0, Unit::Watts));
    let per_m2 = match found.name("length").or(found.name("squared")).map(|length| length.as_str()) {
        Some("cm") => 1e4,
        Some("mm") => 1e6,
        _ => 1.0,
    };
    match watts {
        Some(watts) if found.name("decibels").is_none() => Unit::PowerDensity { w_m2: watts * per_m2 },
        _ => Unit::OtherIntensity,
    }
}

/// The class of a character. A lexeme ends where the class changes, so that `10mm에서` yields its unit.
#[derive(Clone, Copy, PartialEq)]
enum CharacterClass {
    Digits,
    Latin,
    EastAsian,
    OtherLetters,
    /// `%`, `°` and each Greek letter stand alone, as in `Δεr`.
    Symbol(char),
}

fn class(character: char) -> Option<CharacterClass> {
    match character {
        '0'..='9' => Some(CharacterClass::Digits),
        'α'..='ω' | '%' | '°' | '∑' | '∆' => Some(CharacterClass::Symbol(character)),
        _ if !character.is_alphanumeric() => None,
        ..='\u{24F}' | '\u{1E00}'..='\u{1EFF}' => Some(CharacterClass::Latin),
        FIRST_EAST_ASIAN.. => Some(CharacterClass::EastAsian),
        _ => Some(CharacterClass::OtherLetters),
    }
}

struct Lexer<'a> {
    text: &'a str,
    lexemes: Vec<Lexeme>,
}

impl Lexer<'_> {
    /// Adds the lexemes of a part of the text.
    fn split(&mut self, part: Range<usize>) {
        let mut runs: Vec<(CharacterClass, Range<usize>)> = Vec::new();
        for (offset, character) in self.text[part.clone()].char_indices() {
            let start = part.start + offset;
            let end = start + character.len_utf8();
            let open_run = runs.last_mut().filter(|(_, run)| run.end == start);
            let is_decimal_point = character == '.' && self.text[end..part.end].starts_with(char::is_numeric);
            match (open_run, class(character)) {
                (Some((CharacterClass::Digits, run)), None) if is_decimal_point => run.end = end,
                (Some((open_class, run)), Some(class)) if *open_class == class => run.end = end,
                (_, Some(class)) => runs.push((class, start..end)),
                (_, None) => {}
            }
        }
        for (class, span) in runs {
            let number = self.text[span.clone()].parse().ok().filter(|_| class == CharacterClass::Digits);
            self.push(number.map_or(LexemeKind::Word, LexemeKind::Number), span);
        }
    }

    fn push(&mut self, kind: LexemeKind, span: Range<usize>) {
        let gap_start = self.lexemes.last().map_or(0, |last| last.span.end);
        let gap = self.text[gap_start..span.start].to_owned();
        let text = self.text[span.clone()].replace('∑', "σ").replace('∆', "δ");
        let kind = if kind == LexemeKind::Word { word_or_unit(&text) } else { kind };
        let next = Lexeme { kind, text, gap, span };
        if let Some(last) = self.lexemes.last_mut()
            && let Some((kind, text)) = joined(last, &next)
        {
            last.kind = kind;
            last.text = text;
            last.span.end = next.span.end;
        } else {
            self.lexemes.push(next);
        }
    }
}

fn word_or_unit(word: &str) -> LexemeKind {
    Unit::named(word).map_or(LexemeKind::Word, LexemeKind::Unit)
}

/// Returns the kind and text of the one lexeme that two neighbours form, if they form one.
fn joined(first: &Lexeme, second: &Lexeme) -> Option<(LexemeKind, String)> {
    if let Some((.., whole)) = COMPOUNDS.iter().find(|(one, other, _)| *one == first.text && *other == second.text) {
        return Some((word_or_unit(whole), (*whole).to_owned()));
    }
    let is_field_strength = ["v", "a"].contains(&first.text.as_str()) && second.gap == "/" && second.text == "m";
    let unit = if is_field_strength { Unit::OtherIntensity } else { area(first, second)? };
    Some((LexemeKind::Unit(unit), format!("{}{}{}", first.text, second.gap, second.text)))
}

/// Reads a unit of area, such as `cm2`, `mm^2`, `sq. cm` or `cm ²`. The 2 of `10 mm 2 samples` is not an exponent.
fn area(first: &Lexeme, second: &Lexeme) -> Option<Unit> {
    if ["sq", "square"].contains(&first.text.as_str()) {
        return second.unit()?.squared();
    }
    let is_raised = ["", "^", "^{", "**"].contains(&second.gap.as_str()) || second.gap == " " && first.text == "cm";
    // `M2` is a module or a sample, and nothing is averaged over square metres.
    if second.text == "2" && is_raised && first.text != "m" { first.unit()?.squared() } else { None }
}
