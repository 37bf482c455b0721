//! The fast path for rows as HFSS writes them in .nfd files: `12, -1.234567e-03, 7.654321e+01`.
//!
//! One pass finds the numbers, and a second converts them all at once with vector instructions.
//!
//! Without its sign, a number is three words of four bytes: `1.23`, `4567` and `e-03`. Each word is
//! XORed with that of `0.000000e+00`. This turns a digit into its value, a `-` into 6, and any
//! other expected byte into 0. A word's first byte is its lowest.

/// The index, three coordinates and twelve parts of E and H.
const MOST: usize = 16;

/// Nine digits always fit in 32 bits.
const LONGEST_INDEX: usize = 9;

const SEPARATOR_LEN: usize = ", ".len();
const NUMBER_LEN: usize = "1.234567e-03".len();

/// What one of a number's three words must look like.
struct Pattern {
    zero: u32,
    /// Per byte, 0x7F less the largest difference from `zero` that is allowed.
    headroom: u32,
}

const HEAD: Pattern = Pattern::new(*b"0.00", [9, 0, 9, 9]);
const TAIL: Pattern = Pattern::new(*b"0000", [9, 9, 9, 9]);
/// Signs between `+` and `-` pass here, and have no divisor.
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

/// What the seven digits, as a whole number, are divided by: 10^(6 − exponent) where that is exact
/// in 64 bits, and else 0. Indexed by the exponent's sign (0 or `MINUS`) times 32, plus its size.
const DIVISORS: [f64; 256] = {
    const DECIMALS: usize = 6;
    const LARGEST_EXACT_POWER: usize = 22;
    let mut divisors = [0.0; 256];
    let mut divisor = 1.0;
    let mut power = 0;
    while power <= LARGEST_EXACT_POWER {
        let index = if power <= DECIMALS { DECIMALS - power } else { MINUS as usize * 32 + power - DECIMALS };
        divisors[index] = divisor;
        divisor *= 10.0;
        power += 1;
    }
    divisors
};

/// Fills `values` if the row has exactly this shape; `false` leaves it to the general reader.
pub(super) fn parse_row(line: &[u8], values: &mut [f64]) -> bool {
    values.len() <= MOST && pulp::Arch::new().dispatch(Row { line, values })
}

struct Row<'a> {
    line: &'a [u8],
    values: &'a mut [f64],
}

impl pulp::WithSimd for Row<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> bool {
        let line = self.line.strip_suffix(b"\r").unwrap_or(self.line);
        let Some((index, index_len)) = leading_index(line) else { return false };
        let mut words = Words::ZEROS;
        let Some(end) = words.find(line, index_len, self.values.len()) else { return false };
        let mut numbers = [0.0; MOST];
        let all_are_exact = words.convert(&mut numbers);
        numbers[0] = index.into();
        self.values.copy_from_slice(&numbers[..self.values.len()]);
        end == line.len() && all_are_exact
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

/// The text of a row's numbers, an array per word so that a vector holds that word of many.
/// Slot 0, the index's, and those past the row's end hold a zero.
struct Words {
    heads: [u32; MOST],
    tails: [u32; MOST],
    exponents: [u32; MOST],
    /// 1 for a negative number.
    signs: [u32; MOST],
}

impl Words {
    const ZEROS: Self =
        Self { heads: [HEAD.zero; MOST], tails: [TAIL.zero; MOST], exponents: [EXPONENT.zero; MOST], signs: [0; MOST] };

    /// Fills the slots from 1 to `slots` with what follows `at`, and gives the end of the last.
    #[inline(always)]
    fn find(&mut self, line: &[u8], mut at: usize, slots: usize) -> Option<usize> {
        for slot in 1..slots.min(MOST) {
            let text = line.get(at..)?;
            let [b',', b' ', first, ..] = text else { return None };
            // Signs come at random, so a branch on them would often be mispredicted.
            let sign_len = usize::from(*first == b'-');
            let start = SEPARATOR_LEN + sign_len;
            let (&[head, tail, exponent], _) = text.get(start..start + NUMBER_LEN)?.as_chunks::<4>() else {
                return None;
            };
            self.heads[slot] = u32::from_le_bytes(head);
            self.tails[slot] = u32::from_le_bytes(tail);
            self.exponents[slot] = u32::from_le_bytes(exponent);
            self.signs[slot] = sign_len as u32;
            at += start + NUMBER_LEN;
        }
        Some(at)
    }

    /// Whether every number has the shape and an exact divisor. With a fixed count and no branch,
    /// the loop compiles to vector instructions; so bad text is converted too, and refused after.
    #[inline(always)]
    fn convert(&self, numbers: &mut [f64; MOST]) -> bool {
        let mut excess = 0;
        let mut lacks_divisor = false;
        for (slot, number) in numbers.iter_mut().enumerate() {
            let head = self.heads[slot] ^ HEAD.zero;
            let tail = self.tails[slot] ^ TAIL.zero;
            let exponent = self.exponents[slot] ^ EXPONENT.zero;
            excess |= HEAD.excess(head) | TAIL.excess(tail) | EXPONENT.excess(exponent);
            let divisor = divisor(exponent);
            lacks_divisor |= divisor == 0.0;
            // Both operands are exact, so the quotient is rounded correctly.
            let size = f64::from(seven_digits(head, tail)) / divisor;
            let sign_bit = u64::from(self.signs[slot]) << 63;
            *number = f64::from_bits(size.to_bits() | sign_bit);
        }
        excess & TOP_BITS == 0 && !lacks_divisor
    }
}

#[inline(always)]
fn divisor(exponent: u32) -> f64 {
    let sign_times_32 = (exponent >> 3) & 0xE0;
    let tens = (exponent >> 16) & 0xFF;
    let ones = exponent >> 24;
    // The mask keeps bad text within the table, and spares a bounds check.
    DIVISORS[(sign_times_32 + tens * 10 + ones) as usize & 0xFF]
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
