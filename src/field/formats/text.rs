//! Normalizes the encoding and the line endings of a text export.

use std::borrow::Cow;

use crate::problem::Result;
use crate::table::{decode, utf16_encoding};

/// A text format is recognised within this much of its start. Our choice.
const HEAD_BYTES: usize = 4096;

/// Returns the text without a byte-order mark, converted from UTF-16 and from bare carriage returns if it has those.
/// Any other file is borrowed, not copied.
pub(super) fn plain_text(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if utf16_encoding(bytes).is_some() || has_bare_carriage_return(bytes) {
        return Ok(Cow::Owned(decode(bytes)?.text.as_bytes().to_vec()));
    }
    Ok(Cow::Borrowed(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)))
}

/// Returns the start of a text in lower case, which is what formats are recognised by.
pub(super) fn head(text: &[u8]) -> String {
    String::from_utf8_lossy(&text[..text.len().min(HEAD_BYTES)]).to_lowercase()
}

/// Returns whether this is text whose first line ends in a carriage return without a line feed.
fn has_bare_carriage_return(bytes: &[u8]) -> bool {
    let Some(line_end) = memchr::memchr2(b'\r', b'\n', bytes) else { return false };
    let is_bare = bytes[line_end] == b'\r' && bytes.get(line_end + 1) != Some(&b'\n');
    is_bare && !bytes.contains(&0)
}
