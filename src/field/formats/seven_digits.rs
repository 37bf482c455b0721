//! The fast path for rows as HFSS writes them in .nfd files: `12, -1.234567e-03, 7.654321e+01`.
//!
//! One pass finds the numbers of several rows, and a second converts them all with vector instructions.
//!
//! A number is taken as the four words of four bytes that end with it: a lead that ends in `, ` or `, -`, then `1.23`,
//! `4567` and `e-03`. The last three are XORed with those of `0.000000e+00`. This turns a digit into its value, a `-`
//! into 6, and any other expected byte into 0. A word's first byte is its lowest.

/// Read at once. Our choice, which bears only on the speed.
const ROWS: usize = 16;

/// The index, three coordinates and twelve parts of E and H.
const MOST: usize = 16;

/// Nine digits always fit in 32 bits.
const LONGEST_INDEX: usize = 9;

const SEPARATOR_LEN: usize = ", ".len();
const NUMBER_LEN: usize = "1.234567e-03".len();

/// Holds any row of this shape with its ending, so that no step within it needs a check. A file's last row lacks it.
type Window = [u8; 256];

/// A number's four words.
type Text = [[u8; 4]; 4];

/// Stands in the index's slot, and in those past a row's end.
const ZERO: Text = [*b"0 , ", *b"0.00", *b"0000", *b"e+00"];

/// What one of a number's three words must look like.
struct Pattern {
    zero: u32,
    /// Per byte, 0x7F less the largest difference from `zero` that is allowed.
    headroom: u32,
}

const HEAD: Pattern = Pattern::new(*b"0.00", [9, 0, 9, 9]);
const TAIL: Pattern = Pattern::new(*b"0000", [9, 9, 9, 9]);
/// Signs between `+` and `-` pass here, and have no `power`.
const EXPONENT: Pattern = Pattern::new(*b"e+00", [0, MINUS, 2, 9]);

const MINUS: u8 = b'-' ^ b'+';
const TOP_BITS: u32 = 0x8080_8080;

impl Pattern {
    const fn new(zero: [u8; 4], largest_difference: [u8; 4]) -> Self {
        Self { zero: u32::from_le_bytes(zero), headroom: 0x7F7F_7F7F - u32::from_le_bytes(largest_difference) }
    }

    /// Has one of `TOP_BITS` set if any byte of the difference is too large: either it is set
    /// already, or adding the headroom carries into it.
    #[inline(always)]
    fn excess(&self, difference: u32) -> u32 {
        difference | difference.wrapping_add(self.headroom)
    }
}

/// A row that was read ahead.
pub(crate) struct Row<'a> {
    pub numbers: &'a [f64],
    /// With its ending.
    pub bytes: usize,
}

/// Where a row lies in the text, told by the bytes that are left at its start and after its ending.
#[derive(Clone, Copy, Default)]
struct Found {
    left_before: usize,
    left_after: usize,
    index: u32,
}

/// Reads ahead in one text. The arrays have `MOST` slots per row.
pub(crate) struct Reader {
    width: usize,
    found: [Found; ROWS],
    /// The rows of `found` that have not been asked for.
    pending: std::ops::Range<usize>,
    texts: [Text; ROWS * MOST],
    numbers: [f64; ROWS * MOST],
    /// Zero for a number that has the shape.
    faults: [u32; ROWS * MOST],
}

impl Reader {
    /// For rows of so many numbers.
    pub fn new(width: usize) -> Self {
        Self {
            width,
            found: [Found::default(); ROWS],
            pending: 0..0,
            texts: [ZERO; ROWS * MOST],
            numbers: [0.0; ROWS * MOST],
            faults: [0; ROWS * MOST],
        }
    }

    /// The row that the rest of the text starts with, if it has exactly this shape. Any other is for `parse_row`.
    #[inline]
    pub fn row_at(&mut self, rest: &[u8]) -> Option<Row<'_>> {
        let is_pending = !self.pending.is_empty() && self.found[self.pending.start].left_before == rest.len();
        if !is_pending {
            let rows = self.find_rows(rest);
            if rows > 0 {
                pulp::Arch::new().dispatch(Conversion(self));
            }
            self.pending = 0..rows;
        }
        let row = self.pending.next()?;
        let first = row * MOST;
        if self.faults[first..][..MOST].iter().fold(0, |any, fault| any | fault) != 0 {
            return None;
        }
        let Found { left_before, left_after, index } = self.found[row];
        self.numbers[first] = index.into();
        Some(Row { numbers: &self.numbers[first..][..self.width], bytes: left_before - left_after })
    }

    /// As many as have the length of this shape.
    fn find_rows(&mut self, mut rest: &[u8]) -> usize {
        for row in 0..ROWS {
            let Some((index, bytes)) = self.find_row(row, rest) else { return row };
            self.found[row] = Found { left_before: rest.len(), left_after: rest.len() - bytes, index };
            rest = &rest[bytes..];
        }
        ROWS
    }

    /// Fills the row's texts, and gives its index and its length.
    #[inline(always)]
    fn find_row(&mut self, row: usize, rest: &[u8]) -> Option<(u32, usize)> {
        let window: &Window = rest.first_chunk()?;
        let (index, mut end) = leading_index(window)?;
        // The first number's lead takes in two digits of the index.
        if end < 2 || window[end] != b',' || self.width > MOST {
            return None;
        }
        for slot in 1..self.width.min(MOST) {
            // Signs come at random, so a branch on them would often be mispredicted.
            let sign_len = usize::from(window[end + SEPARATOR_LEN] == b'-');
            end += SEPARATOR_LEN + sign_len + NUMBER_LEN;
            self.texts[row * MOST + slot] = bytemuck::cast(*window[..end].last_chunk::<{ size_of::<Text>() }>()?);
        }
        match window[end..] {
            [b'\n', ..] => Some((index, end + 1)),
            [b'\r', b'\n', ..] => Some((index, end + 2)),
            _ => None,
        }
    }
}

struct Conversion<'a>(&'a mut Reader);

impl pulp::WithSimd for Conversion<'_> {
    type Output = ();

    /// With a fixed count and no branch, the loop compiles to vector instructions; so bad text is converted too.
    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let Reader { texts, numbers, faults, .. } = self.0;
        for slot in 0..ROWS * MOST {
            (numbers[slot], faults[slot]) = converted(&texts[slot]);
        }
    }
}

/// The whole number that starts the line, and its length.
#[inline(always)]
fn leading_index(line: &[u8]) -> Option<(u32, usize)> {
    let mut index = 0;
    let mut len = 0;
    while len < LONGEST_INDEX
        && let Some(digit @ b'0'..=b'9') = line.get(len)
    {
        index = 10 * index + u32::from(digit - b'0');
        len += 1;
    }
    if len == 0 { None } else { Some((index, len)) }
}

/// The number, and its fault.
#[inline(always)]
fn converted(text: &Text) -> (f64, u32) {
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
    let size = f64::from(seven_digits(head, tail)) / ten_to_the(power);
    let sign_bit = u64::from(is_negative) << 63;
    (f64::from_bits(size.to_bits() | sign_bit), (excess & TOP_BITS) | u32::from(!is_exact))
}

/// The power of ten that the seven digits, as a whole number, are divided by. It is huge where there is none.
#[inline(always)]
fn power(exponent: u32) -> u32 {
    const DECIMALS: u32 = 6;
    let sign = (exponent >> 8) & 0xFF;
    let tens = (exponent >> 16) & 0xFF;
    let ones = exponent >> 24;
    let size = 10 * tens + ones;
    let unless_plus = if sign == u32::from(MINUS) { DECIMALS + size } else { u32::MAX };
    if sign == 0 { DECIMALS.wrapping_sub(size) } else { unless_plus }
}

/// Exact up to 10²². A table would be slower.
#[inline(always)]
fn ten_to_the(power: u32) -> f64 {
    let factor = |bit: u32, value: f64| if power & bit == 0 { 1.0 } else { value };
    factor(1, 1e1) * factor(2, 1e2) * factor(4, 1e4) * (factor(8, 1e8) * factor(16, 1e16))
}

/// 1234567 from `1.23` and `4567`. Signed, since AVX2 converts only those to floats.
#[inline(always)]
fn seven_digits(head: u32, tail: u32) -> i32 {
    // The first digit moves into the place of the point: `0123`.
    let closed_up = (head & 0xFFFF_0000) | ((head & 0xFF) << 8);
    four_digits(closed_up).wrapping_mul(10_000).wrapping_add(four_digits(tail)) as i32
}

/// The number whose decimal digits are the bytes of `digits`, the first byte leading.
#[inline(always)]
fn four_digits(digits: u32) -> u32 {
    // One product adds ten times each byte to the next, and another a hundred times each pair.
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF;
    pairs.wrapping_mul(100 << 16 | 1) >> 16
}
