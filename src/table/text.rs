//! Bytes to text, whichever way an editor or a spreadsheet saved them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::finding::Finding;
use crate::problem::{Problem, Result};

/// The longest line of any text input, in bytes.
pub(crate) const LONGEST_LINE: usize = 65_536;

pub(crate) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// The bytes were not Unicode, and Windows-1252 was assumed.
    pub legacy: bool,
}

/// UTF-16 by its byte-order mark or, without one, by the zero bytes of Latin text.
pub(crate) fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded<'_>> {
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    let (text, legacy) = match (utf16_encoding(bytes), std::str::from_utf8(bytes)) {
        (Some(encoding), _) => (encoding.decode(bytes).0, false),
        (None, Ok(text)) => (Cow::Borrowed(text), false),
        (None, Err(_)) => (WINDOWS_1252.decode(bytes).0, true),
    };
    if text.contains('\0') {
        return Err(Problem::new("this is not text in UTF-8, UTF-16 or a Windows code page", "save it as UTF-8"));
    }
    let mut text = if text.contains('\r') { Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n")) } else { text };
    // DOS programs end a file with Ctrl-Z.
    if text.trim_end().ends_with('\x1A') {
        text = Cow::Owned(text.trim_end().trim_end_matches('\x1A').to_owned());
    }
    match text.lines().position(|line| line.len() > LONGEST_LINE) {
        Some(index) => Err(Problem::new(
            format!("the line is longer than the limit of {LONGEST_LINE} bytes"),
            "check that this is the right file, with one row per line",
        )
        .at_line(index + 1)),
        None => Ok(Decoded { text, legacy }),
    }
}

pub(crate) fn code_page_note(file: &str) -> Finding {
    Finding::note(
        "code-page",
        file,
        "The file is not Unicode and was read as Windows-1252. If names look wrong, save it as UTF-8.",
    )
}
