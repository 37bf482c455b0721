//! The fast path for rows as HFSS writes them in .nfd files: `12, -1.234567e-03, 7.654321e+01`.
//!
//! One pass locates the numbers of several rows, and a second converts them all with SIMD instructions. A row of any
//! other shape is left to `parse_row`.
//!
//! A number is taken as the 16 bytes that end with it, in four little-endian words: a lead that ends in `, ` or `, -`,
//! the head `1.23`, the tail `4567` and the exponent `e-03`. The last three are XORed with those of `0.000000e+00`.
//! That turns a digit into its value, a `-` into 6, and any other expected byte into 0. The value is then ±(the seven
//! digits as an integer) / 10^(6 − exponent).

/// The number of rows that are converted at once. Our choice, which affects only the speed.
const BATCH_ROWS: usize = 16;

/// The most numbers in a row: the index, three coordinates and the twelve parts of E and H.
const ROW_SLOTS: usize = 16;

/// Nine digits always fit in 32 bits.
const MAX_INDEX_DIGITS: usize = 9;

const SEPARATOR_LEN: usize = ", ".len();
const NUMBER_LEN: usize = "1.234567e-03".len();

/// A view that is long enough for any such row with its line ending, so that indexing it needs no bounds check. The
/// last rows of a file have too few bytes left to fill it, and take the slow path.
type RowWindow = [u8; 256];

/// The four words of a number's text.
type NumberBytes = [[u8; 4]; 4];

/// The text that fills the index's slot, and the slots past the end of a row.
const ZERO_BYTES: NumberBytes = [*b"0 , ", *b"0.00", *b"0000", *b"e+00"];

/// The bytes that are allowed in the head, the tail or the exponent of a number.
struct WordPattern {
    /// The word as it is in `0.000000e+00`.
    zero: u32,
    /// For each byte, 0x7F minus the largest value that it may have after the XOR with `zero`.
    headroom: u32,
}

const HEAD: WordPattern = WordPattern::new(*b"0.00", [9, 0, 9, 9]);
const TAIL: WordPattern = WordPattern::new(*b"0000", [9, 9, 9, 9]);
/// This pattern lets a few bytes other than `+` and `-` pass as the sign. `power` rejects those.
const EXPONENT: WordPattern = WordPattern::new(*b"e+00", [0, MINUS, 2, 9]);

const MINUS: u8 = b'-' ^ b'+';
const TOP_BITS: u32 = 0x8080_8080;

impl WordPattern {
    const fn new(zero: [u8; 4], largest_difference: [u8; 4]) -> Self {
        Self { zero: u32::from_le_bytes(zero), headroom: 0x7F7F_7F7F - u32::from_le_bytes(largest_difference) }
    }

    /// Returns a word with one of `TOP_BITS` set if any byte of `difference` is too large: either that bit is set
    /// already, or adding the headroom carries into it.
    #[inline(always)]
    fn excess(&self, difference: u32) -> u32 {
        difference | difference.wrapping_add(self.headroom)
    }
}

/// The numbers of one row.
pub(crate) struct ParsedRow<'a> {
    pub numbers: &'a [f64],
    /// The row's length in bytes, including its line ending.
    pub bytes: usize,
}

/// The place of a row in the text, as the numbers of bytes that remain before and after it is read, and the index that
/// it starts with.
#[derive(Clone, Copy, Default)]
struct RowSpan {
    left_before: usize,
    left_after: usize,
    index: u32,
}

/// Parses the rows of one text in batches. Its arrays have `ROW_SLOTS` entries for each row of a batch.
pub(crate) struct BatchRowParser {
    width: usize,
    spans: [RowSpan; BATCH_ROWS],
    /// The rows of the batch that have not been returned yet.
    pending: std::ops::Range<usize>,
    texts: [NumberBytes; BATCH_ROWS * ROW_SLOTS],
    numbers: [f64; BATCH_ROWS * ROW_SLOTS],
    /// For each number, zero if its text has the expected shape.
    errors: [u32; BATCH_ROWS * ROW_SLOTS],
}

impl BatchRowParser {
    /// Creates a parser for rows of `width` numbers.
    pub fn new(width: usize) -> Self {
        Self {
            width,
            spans: [RowSpan::default(); BATCH_ROWS],
            pending: 0..0,
            texts: [ZERO_BYTES; BATCH_ROWS * ROW_SLOTS],
            numbers: [0.0; BATCH_ROWS * ROW_SLOTS],
            errors: [0; BATCH_ROWS * ROW_SLOTS],
        }
    }

    /// Returns the row that `rest` starts with, or `None` unless it has exactly the expected shape.
    #[inline]
    pub fn row_at(&mut self, rest: &[u8]) -> Option<ParsedRow<'_>> {
        let is_pending = !self.pending.is_empty() && self.spans[self.pending.start].left_before == rest.len();
        if !is_pending {
            let rows = self.find_rows(rest);
            if rows > 0 {
                pulp::Arch::new().dispatch(ConversionKernel(self));
            }
            self.pending = 0..rows;
        }
        let row = self.pending.next()?;
        let first = row * ROW_SLOTS;
        if self.errors[first..][..ROW_SLOTS].iter().fold(0, |any, error| any | error) != 0 {
            return None;
        }
        let RowSpan { left_before, left_after, index } = self.spans[row];
        self.numbers[first] = index.into();
        Some(ParsedRow { numbers: &self.numbers[first..][..self.width], bytes: left_before - left_after })
    }

    /// Locates a batch of rows, and returns how many in succession have the expected length.
    fn find_rows(&mut self, mut rest: &[u8]) -> usize {
        for row in 0..BATCH_ROWS {
            let Some((index, bytes)) = self.find_row(row, rest) else { return row };
            self.spans[row] = RowSpan { left_before: rest.len(), left_after: rest.len() - bytes, index };
            rest = &rest[bytes..];
        }
        BATCH_ROWS
    }

    /// Copies the row's numbers into `texts`, and returns its index and its length in bytes.
    #[inline(always)]
    fn find_row(&mut self, row: usize, rest: &[u8]) -> Option<(u32, usize)> {
        let window: &RowWindow = rest.first_chunk()?;
        let (index, mut end) = leading_index(window)?;
        // The lead of the first number includes two digits of the index, so the index must have that many.
        if end < 2 || window[end] != b',' || self.width > ROW_SLOTS {
            return None;
        }
        for slot in 1..self.width.min(ROW_SLOTS) {
            // Signs come at random, so a branch on them would often be mispredicted.
            let sign_len = usize::from(window[end + SEPARATOR_LEN] == b'-');
            end += SEPARATOR_LEN + sign_len + NUMBER_LEN;
            self.texts[row * ROW_SLOTS + slot] =
                bytemuck::cast(*window[..end].last_chunk::<{ size_of::<NumberBytes>() }>()?);
        }
        match window[end..] {
            [b'\n', ..] => Some((index, end + 1)),
            [b'\r', b'\n', ..] => Some((index, end + 2)),
            _ => None,
        }
    }
}

struct ConversionKernel<'a>(&'a mut BatchRowParser);

impl pulp::WithSimd for ConversionKernel<'_> {
    type Output = ();

    /// Converts every slot, even one with bad text. With a fixed count and no branch, the loop compiles to SIMD
    /// instructions.
    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let BatchRowParser { texts, numbers, errors, .. } = self.0;
        for slot in 0..BATCH_ROWS * ROW_SLOTS {
            (numbers[slot], errors[slot]) = convert_number(&texts[slot]);
        }
    }
}

/// Returns the integer that starts the line, and its number of digits.
#[inline(always)]
fn leading_index(line: &[u8]) -> Option<(u32, usize)> {
    let mut index = 0;
    let mut len = 0;
    while len < MAX_INDEX_DIGITS
        && let Some(digit @ b'0'..=b'9') = line.get(len)
    {
        index = 10 * index + u32::from(digit - b'0');
        len += 1;
    }
    if len == 0 { None } else { Some((index, len)) }
}

/// Returns the number's value, and an error word that is zero if the value is valid.
#[inline(always)]
fn convert_number(text: &NumberBytes) -> (f64, u32) {
    const POSITIVE_LEAD: u32 = u32::from_le_bytes(*b", \0\0");
    const NEGATIVE_LEAD: u32 = u32::from_le_bytes(*b", -\0");
    const LARGEST_EXACT_POWER: u32 = 22;
    let lead = u32::from_le_bytes(text[0]);
    let head = u32::from_le_bytes(text[1]) ^ HEAD.zero;
    let tail = u32::from_le_bytes(text[2]) ^ TAIL.zero;
    let exponent = u32::from_le_bytes(text[3]) ^ EXPONENT.zero;

    let is_positive = lead >> 16 == POSITIVE_LEAD;
    let is_negative = lead >> 8 == NEGATIVE_LEAD;
    let power = power(exponent);
    let is_exact = (is_positive | is_negative) & (power <= LARGEST_EXACT_POWER);
    let excess = HEAD.excess(head) | TAIL.excess(tail) | EXPONENT.excess(exponent);

    // Both operands are exact, so the quotient is rounded correctly.
    let magnitude = f64::from(seven_digits(head, tail)) / ten_to_the(power);
    let sign_bit = u64::from(is_negative) << 63;
    (f64::from_bits(magnitude.to_bits() | sign_bit), (excess & TOP_BITS) | u32::from(!is_exact))
}

/// Returns 6 − exponent, the power of ten that the seven digits are divided by. The result is huge if that would be
/// negative, or if the exponent's sign is invalid.
#[inline(always)]
fn power(exponent: u32) -> u32 {
    const DECIMALS: u32 = 6;
    let sign = (exponent >> 8) & 0xFF;
    let tens = (exponent >> 16) & 0xFF;
    let ones = exponent >> 24;
    let magnitude = 10 * tens + ones;
    let unless_plus = if sign == u32::from(MINUS) { DECIMALS + magnitude } else { u32::MAX };
    if sign == 0 { DECIMALS.wrapping_sub(magnitude) } else { unless_plus }
}

/// Returns 10^power, which is exact up to 10²². A lookup table would be slower.
#[inline(always)]
fn ten_to_the(power: u32) -> f64 {
    let factor = |bit: u32, value: f64| if power & bit == 0 { 1.0 } else { value };
    factor(1, 1e1) * factor(2, 1e2) * factor(4, 1e4) * (factor(8, 1e8) * factor(16, 1e16))
}

/// Returns 1234567 for `1.23` and `4567`. The result is signed, since AVX2 converts only signed integers to floats.
#[inline(always)]
fn seven_digits(head: u32, tail: u32) -> i32 {
    // The first digit moves into the place of the point: `0123`.
    let without_point = (head & 0xFFFF_0000) | ((head & 0xFF) << 8);
    four_digits(without_point).wrapping_mul(10_000).wrapping_add(four_digits(tail)) as i32
}

/// Returns the number whose decimal digits are the bytes of `digits`, with the lowest byte as the leading digit.
#[inline(always)]
fn four_digits(digits: u32) -> u32 {
    // One product adds ten times each byte to the next, and another a hundred times each pair.
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF;
    pairs.wrapping_mul(100 << 16 | 1) >> 16
}
