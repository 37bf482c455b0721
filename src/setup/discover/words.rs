//! Splits a path into words and numbers, and marks those that say by themselves what they are.

use super::known::Known;
use crate::names::{Kind, standard_surface};

/// Our choice: the most tokens of one name from the codebook, as in `Ant Module #0`.
const LONGEST_NAME: usize = 7;

/// Our choice: the most separators between two words of one name, as in `Back - 2mm`.
const LONGEST_GAP: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Band,
    Module,
    Surface,
    Channel,
    Gigahertz,
    Megahertz,
    Port,
    Beam,
    Field,
    Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Class {
    Word,
    Number,
    Separator(char),
    Marked(Role),
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub text: String,
    pub class: Class,
}

impl Token {
    pub fn is_one_of(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.text.eq_ignore_ascii_case(word))
    }

    fn is_whole_number(&self) -> bool {
        self.class == Class::Number && self.text.bytes().all(|byte| byte.is_ascii_digit())
    }
}

pub(super) fn joined(tokens: &[Token]) -> String {
    tokens.iter().map(|token| token.text.as_str()).collect()
}

/// Of `27.55` or `27p55`.
pub(super) fn number(text: &str) -> Option<f64> {
    text.replace('p', ".").parse().ok()
}

pub(super) fn split(mut path: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    while let Some(first) = path.chars().next() {
        let token = if first.is_ascii_digit() {
            Token { text: leading_number(path).to_owned(), class: Class::Number }
        } else if first.is_alphabetic() {
            Token { text: leading_word(path).to_owned(), class: Class::Word }
        } else {
            Token { text: first.to_string(), class: Class::Separator(first) }
        };
        path = &path[token.text.len()..];
        tokens.push(token);
    }
    tokens
}

fn leading_number(text: &str) -> &str {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    let Some(after_mark) = text[whole..].strip_prefix(['.', 'p']) else { return &text[..whole] };
    let decimals = digits(after_mark);
    let is_in_ghz = after_mark[decimals..].trim_start_matches([' ', '_']).starts_with(['g', 'G']);
    let has_decimals = decimals > 0 && (text[whole..].starts_with('.') || is_in_ghz);
    if has_decimals { &text[..whole + 1 + decimals] } else { &text[..whole] }
}

/// A capital after a small letter starts a new word.
fn leading_word(text: &str) -> &str {
    let mut follows_small_letter = false;
    for (offset, character) in text.char_indices() {
        if !character.is_alphabetic() || follows_small_letter && character.is_uppercase() {
            return &text[..offset];
        }
        follows_small_letter = character.is_lowercase();
    }
    text
}

/// So many tokens, which together have a role.
struct Span {
    role: Role,
    len: usize,
}

/// `real_word` is the word that stands for the real part, in a file that has a twin with the imaginary part.
pub(super) fn marked(path: &str, real_word: Option<&str>, known: &Known) -> Vec<Token> {
    let tokens = split(path);
    let mut marked = Vec::new();
    let mut start = 0;
    while let Some(token) = tokens.get(start) {
        let span = match real_word {
            Some(word) if token.text == word => Some(Span { role: Role::Part, len: 1 }),
            _ => recognise(&marked, &tokens[start..], known),
        };
        match span {
            Some(Span { role, len }) => {
                marked.push(Token { text: joined(&tokens[start..start + len]), class: Class::Marked(role) });
                start += len;
            }
            None => {
                marked.push(token.clone());
                start += 1;
            }
        }
    }
    marked
}

fn recognise(before: &[Token], rest: &[Token], known: &Known) -> Option<Span> {
    if matches!(rest[0].class, Class::Separator(_)) {
        return None;
    }
    let span = |role: Role, len: Option<usize>| Some(Span { role, len: len? });
    span(Role::Module, module(rest, known))
        .or_else(|| span(Role::Band, band(rest, known)))
        .or_else(|| span(Role::Surface, surface(rest)))
        .or_else(|| span(Role::Channel, rest[0].is_one_of(&["low", "mid", "middle", "high"]).then_some(1)))
        .or_else(|| span(frequency(before, rest)?, Some(1)))
        .or_else(|| span(Role::Port, named_port(rest, known)))
        .or_else(|| span(numbered_source(before, &rest[0])?, Some(1)))
}

/// The most tokens at the start that spell a wanted name.
fn longest(rest: &[Token], is_wanted: impl Fn(&str) -> bool) -> Option<usize> {
    let ends_in_a_word = |len: &usize| !matches!(rest[len - 1].class, Class::Separator(_));
    let lengths = (1..=LONGEST_NAME.min(rest.len())).rev().filter(ends_in_a_word);
    lengths.into_iter().find(|&len| is_wanted(&joined(&rest[..len])))
}

/// The position of the word or number that follows `end`.
fn next(tokens: &[Token], end: usize) -> Option<usize> {
    let is_gap = |token: &Token| matches!(token.class, Class::Separator(_));
    let gap = tokens.get(end..)?.iter().position(|token| !is_gap(token))?;
    (gap <= LONGEST_GAP).then_some(end + gap)
}

/// The word or number before, within the same folder's or file's name.
pub(super) fn previous(before: &[Token]) -> Option<usize> {
    let position = before.iter().rposition(|token| !matches!(token.class, Class::Separator(mark) if mark != '/'))?;
    (before.len() - position <= LONGEST_GAP + 1).then_some(position)
}

fn module(rest: &[Token], known: &Known) -> Option<usize> {
    if let Some(len) = longest(rest, |text| !text.contains('/') && known.module(text).is_some()) {
        return Some(len);
    }
    let number = next(rest, 1)?;
    let is_numbered = rest[number].is_whole_number() && !joined(&rest[..number]).contains('/');
    (rest[0].is_one_of(&["qtm", "module", "mod", "aip"]) && is_numbered).then_some(number + 1)
}

fn band(rest: &[Token], known: &Known) -> Option<usize> {
    // 3GPP numbers the bands of FR2 from n257.
    let is_fr2 = |token: &Token| token.text.parse().is_ok_and(|number: u32| (257..=263).contains(&number));
    if rest[0].is_one_of(&["n"]) && rest.get(1).is_some_and(is_fr2) {
        return Some(2);
    }
    let is_known = |text: &str| known.bands.iter().any(|band| Kind::Band.essence(band) == Kind::Band.essence(text));
    // With a letter in front, or it could be a beam's number or a frequency.
    longest(rest, |text| text.starts_with(char::is_alphabetic) && !text.contains('/') && is_known(text))
}

/// The length of `Back` or `S2`.
fn face(tokens: &[Token]) -> Option<usize> {
    let is_digit = |token: &Token| token.is_whole_number() && token.text.len() == 1;
    if tokens[0].is_one_of(&["s"]) && tokens.get(1).is_some_and(is_digit) {
        return Some(2);
    }
    standard_surface(&tokens[0].text).map(|_| 1)
}

/// A face, then perhaps its other name and its distance: `Back side (S2) 2mm`.
fn surface(rest: &[Token]) -> Option<usize> {
    let mut end = face(rest)?;
    while let Some(at) = next(rest, end) {
        let is_same_name = !joined(&rest[end..at]).contains('/');
        let is_numbered_once = rest[0].is_one_of(&["s"]) != rest[at].is_one_of(&["s"]);
        if is_same_name && rest[at].is_one_of(&["side", "surface", "edge"]) {
            end = at + 1;
        } else if let Some(len) = face(&rest[at..]).filter(|_| is_same_name && is_numbered_once) {
            end = at + len;
        } else if let Some(unit) = next(rest, at + 1)
            && rest[at].class == Class::Number
            && rest[unit].is_one_of(&["mm"])
        {
            end = unit + 1;
        } else {
            break;
        }
        let is_open = joined(&rest[..end]).contains('(');
        if is_open && rest.get(end).is_some_and(|token| token.text == ")") {
            end += 1;
        }
    }
    Some(end)
}

/// `27.55GHz`, `27550 MHz`, or `f=27.55` as CST writes it, in the unit of its project.
fn frequency(before: &[Token], rest: &[Token]) -> Option<Role> {
    // No band lies above 300 GHz, or below 300 MHz.
    const MOST_GHZ: f64 = 300.0;
    if rest[0].class != Class::Number {
        return None;
    }
    let unit = next(rest, 1).map(|at| &rest[at]);
    if unit.is_some_and(|unit| unit.is_one_of(&["ghz"])) {
        return Some(Role::Gigahertz);
    }
    if unit.is_some_and(|unit| unit.is_one_of(&["mhz"])) {
        return Some(Role::Megahertz);
    }
    if !before[previous(before)?].is_one_of(&["f", "freq", "frequency"]) {
        return None;
    }
    Some(if number(&rest[0].text)? <= MOST_GHZ { Role::Gigahertz } else { Role::Megahertz })
}

/// A port of the codebook that is more than a number, as `P1` or `1:1`.
fn named_port(rest: &[Token], known: &Known) -> Option<usize> {
    longest(rest, |text| text.parse::<u32>().is_err() && known.port(text).is_some())
}

/// `Port01`, `beam_18`, or `[1]` as CST writes it.
fn numbered_source(before: &[Token], token: &Token) -> Option<Role> {
    if !token.is_whole_number() {
        return None;
    }
    if before.last()?.text == "[" {
        return Some(Role::Port);
    }
    let word = &before[previous(before)?];
    if word.is_one_of(&["port", "p", "feed"]) {
        return Some(Role::Port);
    }
    word.is_one_of(&["beam", "beamid"]).then_some(Role::Beam)
}
