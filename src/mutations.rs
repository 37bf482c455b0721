//! A seeded fuzzer for the tests of the file readers. The variable PDCHAR_FUZZ_CASES sets the number of cases.

use crate::random::SeededRandom;

// These four constants are our choices.
const USUAL_CASES: usize = 4000;
const MOST_CHANGES: usize = 3;
const HEADER_BYTES: usize = 300;
const LONGEST_SPAN_BYTES: usize = 12;

/// Texts that a parser is likely to mishandle: separators, extreme numbers, brackets and characters beyond ASCII.
const TOKENS: [&str; 26] = [
    "\n",
    "\r\n",
    ",",
    ";",
    "\t",
    " ",
    "\"",
    "-",
    "NaN",
    "1e999",
    "1e-320",
    "0",
    "99999999999999999999",
    "4294967296",
    "e",
    ".",
    "[",
    "]",
    "#",
    "%",
    ":",
    "\u{2212}",
    "한",
    "\0",
    "mm",
    "i",
];

/// Encodes a text as little-endian UTF-16, without a byte order mark.
pub(crate) fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn token(random: &mut SeededRandom) -> &'static str {
    TOKENS[random.below(TOKENS.len())]
}

/// Makes one random change: a truncation, a deletion, a repetition, an inserted token or a changed byte.
fn mutate(bytes: &mut Vec<u8>, random: &mut SeededRandom) {
    // Half of the changes go to the header.
    let reach = if random.below(2) == 0 { bytes.len().min(HEADER_BYTES) } else { bytes.len() };
    let start = random.below(reach);
    let length = 1 + random.below(LONGEST_SPAN_BYTES);
    let span = start..bytes.len().min(start + length);
    match random.below(8) {
        0 => bytes.truncate(start),
        1 => {
            bytes.drain(span);
        }
        2 => {
            let repeated = bytes[span].to_vec();
            bytes.splice(start..start, repeated);
        }
        3 => {
            bytes.splice(span, token(random).bytes());
        }
        4 => {
            bytes.splice(start..start, token(random).bytes());
        }
        _ => {
            if let Some(byte) = bytes.get_mut(start) {
                *byte = random.below(256) as u8;
            }
        }
    }
}

/// Returns copies of the samples, each with a few random changes.
pub(crate) fn mutations(samples: &[Vec<u8>]) -> impl Iterator<Item = Vec<u8>> {
    // polars may abort on a damaged Parquet file. Only the program guards against that, and is tested for it.
    let samples: Vec<_> = samples.iter().filter(|bytes| !bytes.starts_with(b"PAR1")).collect();
    let cases = match std::env::var("PDCHAR_FUZZ_CASES") {
        Ok(cases) => cases.parse().expect("PDCHAR_FUZZ_CASES is a whole number"),
        Err(_) => USUAL_CASES,
    };
    let mut random = SeededRandom::new();
    (0..cases).map(move |_| {
        let mut bytes = samples[random.below(samples.len())].clone();
        let changes = 1 + random.below(MOST_CHANGES);
        for _ in 0..changes {
            mutate(&mut bytes, &mut random);
        }
        bytes
    })
}
