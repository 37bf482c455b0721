//! Finds the transmitters that a heading such as `1+3`, `WWAN + DTS` or `WWAN-BT distance` refers to.
//!
//! Throughout, `transmitters` holds the parts of each transmitter's heading, and results are indices into it.

use crate::units::{HeadingToken, Unit, tokens};

pub(super) const PLUS: [char; 2] = ['+', '＋'];

/// Words that stand in the headings of transmitters and of sums alike, and so identify none.
const COMMON_WORDS: [&str; 16] = [
    "sar",
    "σ",
    "sum",
    "summed",
    "summation",
    "total",
    "of",
    "max",
    "maximum",
    "highest",
    "reported",
    "scaled",
    "standalone",
    "simultaneous",
    "tx",
    "case",
];

/// Returns the words that tell a transmitter from the others, with synonyms unified.
fn name_words(text: &str) -> Vec<String> {
    let word = |token: HeadingToken| match token {
        HeadingToken::Word(word) if COMMON_WORDS.contains(&word.as_str()) => None,
        HeadingToken::Word(word) if word == "wifi" => Some("wlan".to_owned()),
        HeadingToken::Word(word) if word == "bluetooth" => Some("bt".to_owned()),
        HeadingToken::Word(word) if word == "cellular" => Some("wwan".to_owned()),
        HeadingToken::Word(word) if word == "nii" => Some("unii".to_owned()),
        HeadingToken::Word(word) => Some(word),
        HeadingToken::Quantity(1.0 | 10.0, Unit::Grams) | HeadingToken::Unit(_) => None,
        HeadingToken::Number(number) | HeadingToken::Quantity(number, _) => Some(number.to_string()),
    };
    tokens(text).into_iter().filter_map(word).collect()
}

/// Returns the number that a table gives a transmitter: alone in a header row, or as `①` or `(1)` beside its name.
fn label(parts: &[String]) -> Option<String> {
    let beside_a_name = |part: &String| {
        let circled = part.chars().find(|character| ('①'..='⑳').contains(character)).map(String::from);
        let bracketed = part.split(['(', ')', '[', ']']).skip(1).find(|text| text.parse::<u8>().is_ok());
        let leading = part.split_once(['.', ':']).filter(|(_, rest)| rest.starts_with(' ')).map(|(first, _)| first);
        circled.or(bracketed.or(leading).map(str::to_owned))
    };
    let mut candidates = parts.iter().cloned().chain(parts.iter().filter_map(beside_a_name));
    candidates.find_map(|text| match tokens(&text)[..] {
        [HeadingToken::Number(number)] if number.fract() == 0.0 => Some(number.to_string()),
        _ => None,
    })
}

/// Finds the transmitter with this number. If none has a label, they are numbered from the left, starting at 1.
fn numbered(number: &str, transmitters: &[&[String]]) -> Option<usize> {
    let labels: Vec<Option<String>> = transmitters.iter().map(|parts| label(parts)).collect();
    if labels.iter().any(Option::is_some) {
        return labels.iter().position(|label| label.as_deref() == Some(number));
    }
    number.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < transmitters.len())
}

/// Finds the one transmitter whose heading has all these words. Among several, it must have no other words.
fn named(words: &[String], transmitters: &[&[String]]) -> Option<usize> {
    let mut fitting = Vec::new();
    for (index, parts) in transmitters.iter().enumerate() {
        let heading_words = name_words(&parts.join(" "));
        if !words.is_empty() && words.iter().all(|word| heading_words.contains(word)) {
            fitting.push((index, heading_words));
        }
    }
    if fitting.len() > 1 {
        fitting.retain(|(_, heading_words)| heading_words.iter().all(|word| words.contains(word)));
    }
    if let [(only, _)] = fitting[..] { Some(only) } else { None }
}

/// Finds the transmitters that a sum's heading joins with `+`. Returns `None` unless each is unambiguous.
pub(crate) fn terms_of_sum(sum: &[String], transmitters: &[&[String]]) -> Option<Vec<usize>> {
    let mut with_a_plus = sum.iter().filter(|part| part.contains(PLUS));
    with_a_plus.find_map(|part| joined_by_plus(part, transmitters).or_else(|| joined_twice(part, transmitters)))
}

fn joined_by_plus(text: &str, transmitters: &[&[String]]) -> Option<Vec<usize>> {
    let names: Vec<Vec<String>> = text.split(PLUS).map(name_words).collect();
    let numbers: Option<Vec<usize>> = names.iter().map(|name| numbered(&name.concat(), transmitters)).collect();
    // `Ant 1+2` mixes a name and a number, and is one transmitter. A bare `5` is what remains of `5 GHz`.
    let are_names = names.iter().all(|name| name.iter().any(|word| word.parse::<u8>().is_err()) || name == &["5"]);
    let by_name = || names.iter().map(|name| named(name, transmitters)).collect::<Option<Vec<usize>>>();
    let mut indices = numbers.or_else(|| by_name().filter(|_| are_names))?;
    indices.sort_unstable();
    indices.dedup();
    (indices.len() == names.len()).then_some(indices)
}

/// Reads a heading such as `① + ② WWAN + DTS`, which gives its terms by number and by name. The two must agree.
fn joined_twice(text: &str, transmitters: &[&[String]]) -> Option<Vec<usize>> {
    let halves = text.match_indices(char::is_whitespace).map(|(middle, _)| text.split_at(middle));
    halves.filter(|(first, second)| first.contains(PLUS) && second.contains(PLUS)).find_map(|(first, second)| {
        joined_by_plus(first, transmitters)
            .filter(|indices| joined_by_plus(second, transmitters).as_ref() == Some(indices))
    })
}

/// Finds the two transmitters that the heading of a distance names, by their numbers or their names.
pub(crate) fn terms_of_pair(distance: &[String], transmitters: &[&[String]]) -> Option<[usize; 2]> {
    let words = name_words(&distance.join(" "));
    let is_named = |&index: &usize| {
        let heading_words = name_words(&transmitters[index].join(" "));
        !heading_words.is_empty() && heading_words.iter().all(|word| words.contains(word))
    };
    let by_name: Vec<usize> = (0..transmitters.len()).filter(is_named).collect();
    let by_number: Vec<usize> = words.iter().filter_map(|word| numbered(word, transmitters)).collect();
    match (&by_name[..], &by_number[..]) {
        (&[one, other], _) | ([], &[one, other]) if one != other => Some([one.min(other), one.max(other)]),
        _ => None,
    }
}
