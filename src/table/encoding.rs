//! Decodes the bytes of a text file, in whichever encoding an editor or a spreadsheet saved it.

use std::borrow::Cow;

use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::finding::{Finding, about_tables::CODE_PAGE};
use crate::problem::{Problem, Result};

/// The length limit for a line of any text input, in bytes. The value is our choice.
pub(crate) const LONGEST_LINE: usize = 65_536;

/// The remedy for a name that `encoding_named` does not know.
pub(crate) const NAME_AN_ENCODING: &str = "write one such as utf-8, cp949, gbk, shift-jis or windows-1252";

pub(crate) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// Whether the bytes were not Unicode, so that Windows-1252 was assumed.
    pub legacy: bool,
}

/// Detects UTF-16 by its byte-order mark or, without one, by the zero bytes of Latin text.
pub(crate) fn utf16_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Looks up an encoding by its WHATWG label, or by the number of its Windows code page.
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

/// A byte-order mark overrides the declared encoding, since it shows that the file has been saved again.
fn decode_characters<'a>(bytes: &'a [u8], declared: Option<&'static Encoding>) -> Result<Decoded<'a>> {
    if let Some(declared) = declared {
        let (text, used, has_errors) = declared.decode(bytes);
        if has_errors {
            let valid_lines = text.lines().take_while(|line| !line.contains(char::REPLACEMENT_CHARACTER)).count();
            let cause = format!("the text is not valid {}", used.name());
            return Err(Problem::new(cause, "correct `encoding`, or save the file as UTF-8").at_line(valid_lines + 1));
        }
        return Ok(Decoded { text, legacy: false });
    }
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    if let Some(utf16) = utf16_encoding(bytes) {
        return Ok(Decoded { text: utf16.decode(bytes).0, legacy: false });
    }
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Ok(Decoded { text: Cow::Borrowed(text), legacy: false });
    }
    let (text, ..) = WINDOWS_1252.decode(bytes);
    Ok(Decoded { text, legacy: true })
}

/// Decodes a text, converts its line endings to `\n`, and refuses binary data and overlong lines.
pub(super) fn decode_as<'a>(bytes: &'a [u8], declared: Option<&'static Encoding>) -> Result<Decoded<'a>> {
    let Decoded { mut text, legacy } = decode_characters(bytes, declared)?;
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

/// Returns the code pages of Korean, Chinese and Japanese Windows in which these bytes are valid.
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
    CODE_PAGE.at(file, format!("The file is not Unicode and was read as {name}."))
}
