//! Parses numbers as people type them, with either decimal mark and any minus sign. An ambiguous number is refused.

/// A number that was rounded for printing. The true value lies within `value ± half_digit`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RoundedNumber {
    pub value: f64,
    /// Half a unit of the last printed digit: 0.005 for `1.23`.
    pub half_digit: f64,
}

impl RoundedNumber {
    pub fn exact(value: f64) -> Self {
        Self { value, half_digit: 0.0 }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { value: factor * self.value, half_digit: factor * self.half_digit }
    }

    /// Reads a number with a decimal point.
    pub fn parse(text: &str) -> Option<Self> {
        let value: f64 = text.parse().ok()?;
        if !value.is_finite() {
            return None;
        }
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, exponent.parse::<f64>().ok()?),
            None => (text, 0.0),
        };
        let decimals = mantissa.split_once('.').map_or(0, |(_, digits)| digits.len());
        let last_place = exponent - decimals as f64;
        Some(Self { value, half_digit: 0.5 * 10f64.powf(last_place) })
    }
}

/// The decimal marks that a table's unambiguous numbers use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct DecimalMark {
    comma_seen: bool,
    point_seen: bool,
}

/// Converts minus signs and full-width digits to ASCII. Unicode's NFKC would not do, since it turns 10² into 102.
pub(super) fn with_ascii_digits(text: &str) -> String {
    const FULL_WIDTH_OFFSET: u32 = '０' as u32 - '0' as u32;
    let plain = |character: char| match character {
        '\u{2212}' | '\u{2013}' | '\u{2010}' | '\u{2011}' => '-',
        '＋'..='９' => char::from((character as u32 - FULL_WIDTH_OFFSET) as u8),
        other => other,
    };
    text.trim().chars().map(plain).collect()
}

/// Whether `mark` could be a thousands separator in this number, as in `1,234` and `12.345`.
fn could_be_grouped(text: &str, mark: char) -> bool {
    let unsigned = text.trim_start_matches(['-', '+']);
    let Some((before, after)) = unsigned.split_once(mark) else { return false };
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let is_leading_group = is_digits(before) && (1..=3).contains(&before.len()) && !before.starts_with('0');
    let is_full_group = is_digits(after) && after.len() == 3;
    is_leading_group && is_full_group
}

/// Whether this is a number in which `mark` can only separate decimals.
fn proves_decimal_mark(text: &str, mark: char) -> bool {
    text.contains(mark) && is_number(text) && !could_be_grouped(&with_ascii_digits(text), mark)
}

pub(super) fn is_number(text: &str) -> bool {
    RoundedNumber::parse(&with_ascii_digits(text).replace(',', ".")).is_some()
}

/// Parses a beam pair: `26+154` as pdchar prints it, `26_154` as Ansys 5G Wizard does, `26/154` or `26 & 154`.
pub(crate) fn pair_in(text: &str) -> Option<[u32; 2]> {
    let (first, second) = text.split_once(['+', '_', '/', '&', '＋'])?;
    Some([first.trim().parse().ok()?, second.trim().parse().ok()?])
}

impl DecimalMark {
    pub fn infer<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut found = Self { comma_seen: false, point_seen: false };
        for cell in cells.filter(|cell| cell.contains([',', '.'])) {
            for item in cell.split(';') {
                found.comma_seen = found.comma_seen || proves_decimal_mark(item, ',');
                found.point_seen = found.point_seen || proves_decimal_mark(item, '.');
            }
        }
        found
    }

    /// Returns the number with a decimal point and an ASCII minus, or the reason why its mark is ambiguous.
    pub fn normalize(self, text: &str) -> Result<String, &'static str> {
        let text = with_ascii_digits(text);
        let comma_is_certain = self.comma_seen && !self.point_seen;
        let has_ambiguous_comma = could_be_grouped(&text, ',') && !comma_is_certain;
        let has_ambiguous_point = could_be_grouped(&text, '.') && self.comma_seen;
        if has_ambiguous_comma || has_ambiguous_point {
            return Err("is ambiguous: its mark may separate decimals or thousands");
        }
        Ok(text.replace(',', "."))
    }
}
