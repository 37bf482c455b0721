//! The transmitters that a heading such as `1+3`, `WWAN + DTS` or `WWAN-BT distance` speaks of.

use crate::units::{Token, Unit, tokens};

pub(super) const PLUS: [char; 2] = ['+', '＋'];

/// They stand in the headings of transmitters and of sums alike.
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

/// What tells a transmitter from the others.
fn name(text: &str) -> Vec<String> {
    let word = |token: Token| match token {
        Token::Word(word) if COMMON_WORDS.contains(&word.as_str()) => None,
        Token::Word(word) if word == "wifi" => Some("wlan".to_owned()),
        Token::Word(word) if word == "bluetooth" => Some("bt".to_owned()),
        Token::Word(word) if word == "cellular" => Some("wwan".to_owned()),
        Token::Word(word) if word == "nii" => Some("unii".to_owned()),
        Token::Word(word) => Some(word),
        Token::Quantity(1.0 | 10.0, Unit::Grams) | Token::Unit(_) => None,
        Token::Number(number) | Token::Quantity(number, _) => Some(number.to_string()),
    };
    tokens(text).into_iter().filter_map(word).collect()
}

/// The number that a table gives a transmitter: alone in a row of the header, or as `①` or `(1)` beside its name.
fn label(parts: &[String]) -> Option<String> {
    let beside_a_name = |part: &String| {
        let circled = part.chars().find(|character| ('①'..='⑳').contains(character)).map(String::from);
        let bracketed = part.split(['(', ')', '[', ']']).skip(1).find(|text| text.parse::<u8>().is_ok());
        let leading = part.split_once(['.', ':']).filter(|(_, rest)| rest.starts_with(' ')).map(|(first, _)| first);
        circled.or(bracketed.or(leading).map(str::to_owned))
    };
    let mut candidates = parts.iter().cloned().chain(parts.iter().filter_map(beside_a_name));
    candidates.find_map(|text| match tokens(&text)[..] {
        [Token::Number(number)] if number.fract() == 0.0 => Some(number.to_string()),
        _ => None,
    })
}

/// Without labels, numbers count the transmitters from the left.
fn numbered(number: &str, terms: &[&[String]]) -> Option<usize> {
    let labels: Vec<Option<String>> = terms.iter().map(|parts| label(parts)).collect();
    if labels.iter().any(Option::is_some) {
        return labels.iter().position(|label| label.as_deref() == Some(number));
    }
    number.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < terms.len())
}

/// The one transmitter whose heading has all these words and, of several, the fewest others.
fn named(words: &[String], terms: &[&[String]]) -> Option<usize> {
    let mut fitting = Vec::new();
    for (index, parts) in terms.iter().enumerate() {
        let own = name(&parts.join(" "));
        if !words.is_empty() && words.iter().all(|word| own.contains(word)) {
            fitting.push((index, own));
        }
    }
    if fitting.len() > 1 {
        fitting.retain(|(_, own)| own.iter().all(|word| words.contains(word)));
    }
    match fitting[..] {
        [(only, _)] => Some(only),
        _ => None,
    }
}

/// The indices among `terms` of those that a sum's heading joins with `+`. `None` unless each is clear.
pub(in crate::sar) fn terms_of_sum(sum: &[String], terms: &[&[String]]) -> Option<Vec<usize>> {
    let mut with_a_plus = sum.iter().filter(|part| part.contains(PLUS));
    with_a_plus.find_map(|part| joined_by_plus(part, terms).or_else(|| joined_twice(part, terms)))
}

fn joined_by_plus(text: &str, terms: &[&[String]]) -> Option<Vec<usize>> {
    let names: Vec<Vec<String>> = text.split(PLUS).map(name).collect();
    let numbers: Option<Vec<usize>> = names.iter().map(|name| numbered(&name.concat(), terms)).collect();
    // `Ant 1+2` is neither all numbers nor all names, and is one transmitter.
    let are_names = names.iter().all(|name| name.iter().any(|word| word.parse::<u8>().is_err()) || name == &["5"]);
    let by_name = || names.iter().map(|name| named(name, terms)).collect::<Option<Vec<usize>>>();
    let mut indices = numbers.or_else(|| by_name().filter(|_| are_names))?;
    indices.sort_unstable();
    indices.dedup();
    (indices.len() == names.len()).then_some(indices)
}

/// `① + ② WWAN + DTS` names its terms by number and by name, and the two must agree.
fn joined_twice(text: &str, terms: &[&[String]]) -> Option<Vec<usize>> {
    let halves = text.match_indices(char::is_whitespace).map(|(middle, _)| text.split_at(middle));
    halves.filter(|(first, second)| first.contains(PLUS) && second.contains(PLUS)).find_map(|(first, second)| {
        joined_by_plus(first, terms).filter(|indices| joined_by_plus(second, terms).as_ref() == Some(indices))
    })
}

/// The two transmitters that the heading of a distance names, by their numbers or their names.
pub(in crate::sar) fn terms_of_pair(distance: &[String], terms: &[&[String]]) -> Option<[usize; 2]> {
    let words = name(&distance.join(" "));
    let is_named = |&index: &usize| {
        let own = name(&terms[index].join(" "));
        !own.is_empty() && own.iter().all(|word| words.contains(word))
    };
    let by_name: Vec<usize> = (0..terms.len()).filter(is_named).collect();
    let by_number: Vec<usize> = words.iter().filter_map(|word| numbered(word, terms)).collect();
    match (&by_name[..], &by_number[..]) {
        (&[one, other], _) | ([], &[one, other]) if one != other => Some([one.min(other), one.max(other)]),
        _ => None,
    }
}
