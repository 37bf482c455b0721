//! The fast path for rows as HFSS writes them in .nfd files: `12, -1.234567e-03, 7.654321e+01`.
//!
//! One pass finds the numbers, and a second converts them all at once with vector instructions.

const MOST: usize = 16;
const LEN: usize = "1.234567e-03".len();

/// By the exponent's sign (`+` is 0, `-` is 6) times 32, plus its value: 10^(6 − exponent) where
/// that is exact, and else 0.
const DIVISORS: [f64; 256] = {
    let (mut divisors, mut power, mut shift) = ([0.0; 256], 1.0, 0);
    while shift <= 22 {
        divisors[if shift <= 6 { 6 - shift } else { 6 * 32 + shift - 6 }] = power;
        (power, shift) = (10.0 * power, shift + 1);
    }
    divisors
};

const PATTERN: [u32; 3] = [u32::from_le_bytes(*b"0.00"), u32::from_le_bytes(*b"0000"), u32::from_le_bytes(*b"e+00")];

/// Added to a byte's difference from the pattern, this carries into the top bit if it is too large.
const HEADROOM: [u32; 3] = [0x7676_7F76, 0x7676_7676, 0x767D_797F];

/// Fills `values` if the row has exactly this shape; `false` leaves it to the general reader.
pub(super) fn parse_row(line: &[u8], values: &mut [f64]) -> bool {
    values.len() <= MOST && pulp::Arch::new().dispatch(Row { line, values }).is_some()
}

struct Row<'a> {
    line: &'a [u8],
    values: &'a mut [f64],
}

impl pulp::WithSimd for Row<'_> {
    type Output = Option<()>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Option<()> {
        let line = self.line.strip_suffix(b"\r").unwrap_or(self.line);
        let (mut at, mut index) = (0, 0);
        while let Some(digit @ b'0'..=b'9') = line.get(at).filter(|_| at < 9) {
            (at, index) = (at + 1, 10 * index + u32::from(digit - b'0'));
        }
        if at == 0 {
            return None;
        }
        let (mut words, mut signs) = (PATTERN.map(|word| [word; MOST]), [0; MOST]);
        for slot in 1..self.values.len().min(MOST) {
            let text = line.get(at..)?;
            let sign = match text {
                [b',', b' ', first, ..] => usize::from(*first == b'-'),
                _ => return None,
            };
            let body = text.get(2 + sign..2 + sign + LEN)?.as_chunks::<4>().0;
            for (word, bytes) in words.iter_mut().zip(body) {
                word[slot] = u32::from_le_bytes(*bytes);
            }
            (signs[slot], at) = (sign as u32, at + 2 + sign + LEN);
        }
        let (mut numbers, mut too_large, mut inexact) = ([0.0; MOST], 0, false);
        for slot in 0..MOST {
            let [head, tail, exponent] =
                [words[0][slot] ^ PATTERN[0], words[1][slot] ^ PATTERN[1], words[2][slot] ^ PATTERN[2]];
            too_large |= head
                | head.wrapping_add(HEADROOM[0])
                | tail
                | tail.wrapping_add(HEADROOM[1])
                | exponent
                | exponent.wrapping_add(HEADROOM[2]);
            let whole = four_digits(head & 0xFFFF_0000 | (head & 0xFF) << 8)
                .wrapping_mul(10_000)
                .wrapping_add(four_digits(tail));
            let divisor =
                DIVISORS[((exponent >> 3 & 0xE0) + (exponent >> 16 & 0xFF) * 10 + (exponent >> 24)) as usize & 0xFF];
            inexact |= divisor == 0.0;
            // Both operands are exact, so the quotient is rounded correctly.
            numbers[slot] =
                f64::from_bits((f64::from(whole as i32) / divisor).to_bits() | u64::from(signs[slot]) << 63);
        }
        numbers[0] = index.into();
        self.values.copy_from_slice(&numbers[..self.values.len()]);
        (at == line.len() && too_large & 0x8080_8080 == 0 && !inexact).then_some(())
    }
}

/// The number whose decimal digits are the bytes of `digits`, the first byte leading.
#[inline(always)]
fn four_digits(digits: u32) -> u32 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF;
    pairs.wrapping_mul(100 << 16 | 1) >> 16
}
