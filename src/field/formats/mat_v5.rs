//! Reads the variables of a MAT file of version 5.
//!
//! Each variable is decoded separately, because matfile 0.5.0 fails on an int32 array, and with it on the whole file.
//! The layout is from MathWorks' "MAT-File Format": a header, then for each variable a type, a size and that many
//! bytes.

use matfile::{Array, MatFile};

use crate::problem::{Problem, Result, damaged};

const HEADER_BYTES: usize = 128;
const TAG_BYTES: usize = 8;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const INT32_CLASS: u32 = 12;

/// The offset of a matrix's flags, after its tag and the tag of the flags. Their lowest byte is the array's class.
const FLAGS_OFFSET: usize = 2 * TAG_BYTES;

/// One variable, decoded as a MAT file by itself, and the size that it has in the real file.
struct DecodedVariable {
    file: MatFile,
    stored_bytes: usize,
}

#[derive(Default)]
pub(super) struct MatVariables {
    decoded: Vec<DecodedVariable>,
    /// The size of the largest compressed variable that failed to decode. The class and name of such a one cannot be
    /// seen.
    largest_undecoded_bytes: usize,
}

fn cut_off() -> Problem {
    damaged("MAT", "it does not parse")
}

impl MatVariables {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let (header, mut rest) = bytes.split_at_checked(HEADER_BYTES).ok_or_else(cut_off)?;
        let word_at = |bytes: &[u8], offset: usize| -> Result<u32> {
            let word = *bytes.get(offset..).and_then(<[u8]>::first_chunk).ok_or_else(cut_off)?;
            Ok(if header.ends_with(b"IM") { u32::from_le_bytes(word) } else { u32::from_be_bytes(word) })
        };
        let mut variables = Self::default();
        // Fewer bytes than a tag's are padding.
        while rest.len() >= TAG_BYTES {
            let kind = word_at(rest, 0)?;
            let stored_bytes = TAG_BYTES + word_at(rest, 4)? as usize;
            let element = rest.get(..stored_bytes).ok_or_else(cut_off)?;
            let padded_bytes = if kind == COMPRESSED { stored_bytes } else { stored_bytes.next_multiple_of(TAG_BYTES) };
            rest = &rest[padded_bytes.min(rest.len())..];
            if kind != MATRIX && kind != COMPRESSED {
                continue;
            }
            match MatFile::parse([header, element].concat().as_slice()) {
                Ok(file) => variables.decoded.push(DecodedVariable { file, stored_bytes }),
                Err(_) if kind == COMPRESSED => {
                    variables.largest_undecoded_bytes = variables.largest_undecoded_bytes.max(stored_bytes);
                }
                Err(_) if word_at(element, FLAGS_OFFSET)? & 0xFF == INT32_CLASS => {}
                Err(_) => return Err(cut_off()),
            }
        }
        Ok(variables)
    }

    pub fn find(&self, name: &str) -> Option<&Array> {
        self.decoded.iter().find_map(|decoded| decoded.file.find_by_name(name))
    }

    /// Refuses the file if a variable that failed to decode could be the one called `name`, or another field like it.
    pub fn check_none_lost_like(&self, name: &str) -> Result<()> {
        let is_lost = match self.decoded.iter().find(|decoded| decoded.file.find_by_name(name).is_some()) {
            // Fields on one grid compress to similar sizes, well within a factor of two. Our choice.
            Some(decoded) => 2 * self.largest_undecoded_bytes > decoded.stored_bytes,
            None => self.largest_undecoded_bytes > 0,
        };
        if is_lost { Err(damaged("MAT", "a variable does not decode")) } else { Ok(()) }
    }
}
