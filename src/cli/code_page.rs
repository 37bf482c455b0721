//! Makes text safe for a pipe on Windows. The pipe's reader decodes it by a code page, and only ASCII means the same in
//! all code pages.
//!
//! The console itself needs none of this, since Rust writes to it in UTF-16.

/// The symbols that pdchar prints, and their ASCII spellings. A degree sign is matched together with the character
/// after it, which tells it from one in a file's name.
const SPELT_OUT: [(&str, &str); 15] = [
    ("m²", "m2"),
    ("µm", "um"),
    ("(°)", "(deg)"),
    ("° ", " deg "),
    ("°,", " deg,"),
    ("°;", " deg;"),
    ("°)", " deg)"),
    ("°\n", " deg\n"),
    ("…", "..."),
    ("−", "-"),
    ("≤", "<="),
    ("±", "+/-"),
    ("×", "x"),
    ("2π", "2 pi"),
    ("Ampère", "Ampere"),
];

/// Replaces pdchar's symbols, and leaves the user's names as they are.
pub(super) fn with_ascii_symbols(text: &str) -> String {
    SPELT_OUT.iter().fold(text.to_owned(), |text, (sign, plain)| text.replace(sign, plain))
}

/// Escapes each character beyond ASCII. The JSON keeps its value, since such characters occur only inside strings.
pub(super) fn ascii_json(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for unit in json.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => escaped.push(char::from(byte)),
            _ => escaped += &format!("\\u{unit:04x}"),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaped_json_has_the_same_value() {
        let value = serde_json::json!({ "모듈": ["W/m² \\ \"é\" 📡"] });
        let escaped = ascii_json(&value.to_string());
        assert!(escaped.is_ascii());
        assert_eq!(serde_json::from_str::<serde_json::Value>(&escaped).unwrap(), value);
    }

    #[test]
    fn signs_are_spelt_out_and_names_are_not() {
        assert_eq!(with_ascii_symbols("모듈_45°.csv: 4 cm² at 90°, −1 dB"), "모듈_45°.csv: 4 cm2 at 90 deg, -1 dB");
    }
}
