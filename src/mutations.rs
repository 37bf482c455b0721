//! A seeded fuzzer for the tests of the readers. PDCHAR_FUZZ_CASES sets how long it runs.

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

pub(crate) fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// Copies of the samples, each with a few cuts, repeats, changed bytes or inserted tokens.
pub(crate) fn mutations(samples: &[Vec<u8>]) -> impl Iterator<Item = Vec<u8>> {
    // polars may abort on a damaged Parquet file. Only the program guards against that, and is tested for it.
    let samples: Vec<_> = samples.iter().filter(|bytes| !bytes.starts_with(b"PAR1")).collect();
    let cases = std::env::var("PDCHAR_FUZZ_CASES").map_or(4000, |cases| cases.parse().unwrap());
    let mut stream = blake3::Hasher::new().update(b"pdchar").finalize_xof();
    let mut below = move |bound: usize| {
        let mut bytes = [0; 4];
        stream.fill(&mut bytes);
        u32::from_le_bytes(bytes) as usize % bound.max(1)
    };
    (0..cases).map(move |_: usize| {
        let mut bytes = samples[below(samples.len())].clone();
        for _ in 0..1 + below(3) {
            // Half of the changes go to the header.
            let reach = if below(2) == 0 { bytes.len().min(300) } else { bytes.len() };
            let start = below(reach);
            let span = start..bytes.len().min(start + 1 + below(12));
            match below(8) {
                0 => bytes.truncate(start),
                1 => drop(bytes.drain(span)),
                2 => drop(bytes.splice(start..start, bytes[span].to_vec())),
                3 => drop(bytes.splice(span, TOKENS[below(TOKENS.len())].bytes())),
                4 => drop(bytes.splice(start..start, TOKENS[below(TOKENS.len())].bytes())),
                _ => bytes.iter_mut().skip(start).take(1).for_each(|byte| *byte = below(256) as u8),
            }
        }
        bytes
    })
}
