//! Bytes to text, whichever way an editor or a spreadsheet saved them.

use std::borrow::Cow;

use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::finding::Finding;
use crate::problem::{Problem, Result};

/// The longest line of any text input, in bytes. Our choice.
pub(crate) const LONGEST_LINE: usize = 65_536;

/// The remedy for a name that `encoding_named` does not know.
pub(crate) const NAME_AN_ENCODING: &str = "write one such as utf-8, cp949, gbk, shift-jis or windows-1252";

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

/// An encoding by its label on the web, or by the number of its Windows code page.
pub(crate) fn encoding_named(name: &str) -> Option<&'static Encoding> {
    let name = name.trim().to_ascii_lowercase();
    let code_page = ["cp", "ms", "windows-"].iter().find_map(|prefix| name.strip_prefix(prefix));
    let label = match code_page.unwrap_or(&name) {
        "932" => "shift_jis",
        "936" => "gbk",
        "949" => "euc-kr",
        "950" => "big5",
        "65001" | "utf-8-sig" => "utf-8",
        "latin-1" => "latin1",
        _ => &name,
    };
    Encoding::for_label_no_replacement(label.as_bytes())
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded<'_>> {
    decode_as(bytes, None)
}

/// A byte-order mark outranks the declared encoding: the file has been saved again since.
fn characters<'a>(bytes: &'a [u8], declared: Option<&'static Encoding>) -> Result<Decoded<'a>> {
    if let Some(declared) = declared {
        let (text, used, has_errors) = declared.decode(bytes);
        if has_errors {
            let sound_lines = text.lines().take_while(|line| !line.contains(char::REPLACEMENT_CHARACTER)).count();
            let cause = format!("the text is not valid {}", used.name());
            return Err(Problem::new(cause, "correct `encoding`, or save the file as UTF-8").at_line(sound_lines + 1));
        }
        return Ok(Decoded { text, legacy: false });
    }
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    if let Some(utf16) = utf16_encoding(bytes) {
        let (text, ..) = utf16.decode(bytes);
        return Ok(Decoded { text, legacy: false });
    }
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Ok(Decoded { text: Cow::Borrowed(text), legacy: false });
    }
    let (text, ..) = WINDOWS_1252.decode(bytes);
    Ok(Decoded { text, legacy: true })
}

pub(super) fn decode_as<'a>(bytes: &'a [u8], declared: Option<&'static Encoding>) -> Result<Decoded<'a>> {
    let Decoded { mut text, legacy } = characters(bytes, declared)?;
    if text.contains('\0') {
        return Err(Problem::new("this is not text in UTF-8, UTF-16 or a Windows code page", "save it as UTF-8"));
    }
    if text.contains('\r') {
        text = Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"));
    }
    // DOS programs end a file with Ctrl-Z.
    if text.trim_end().ends_with('\x1A') {
        text = Cow::Owned(text.trim_end().trim_end_matches('\x1A').to_owned());
    }
    if let Some(index) = text.lines().position(|line| line.len() > LONGEST_LINE) {
        let cause = format!("the line is longer than the limit of {LONGEST_LINE} bytes");
        let remedy = "check that this is the right file, with one row per line";
        return Err(Problem::new(cause, remedy).at_line(index + 1));
    }
    Ok(Decoded { text, legacy })
}

/// The code pages of Korean, Chinese and Japanese Windows in which these bytes are valid.
pub(super) fn east_asian_code_pages(bytes: &[u8]) -> impl Iterator<Item = &'static Encoding> {
    let is_valid =
        |encoding: &&'static Encoding| encoding.decode_without_bom_handling_and_without_replacement(bytes).is_some();
    [EUC_KR, GBK, SHIFT_JIS].into_iter().filter(is_valid)
}

pub(crate) fn code_page_note(file: &str) -> Finding {
    assumed_encoding_note(file, WINDOWS_1252)
}

pub(super) fn assumed_encoding_note(file: &str, encoding: &'static Encoding) -> Finding {
    let name = match encoding.name() {
        "windows-1252" => "Windows-1252",
        "EUC-KR" => "CP949",
        other => other,
    };
    let message = format!("The file is not Unicode and was read as {name}. If names look wrong, save it as UTF-8.");
    Finding::note("code-page", file, message)
}
