//! The variables of a MAT file of version 5, each decoded alone.
//!
//! matfile 0.5.0 fails on an int32 array, and with it on the whole file. The layout is from MathWorks' "MAT-File
//! Format": a header, then per variable a type, a size and that many bytes.

use matfile::{Array, MatFile};

use crate::problem::{Problem, Result, damaged};

const HEADER_BYTES: usize = 128;
const TAG_BYTES: usize = 8;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const INT32_CLASS: u32 = 12;

/// Within a matrix, after its own tag and that of its flags. The lowest byte is the class.
const FLAGS_OFFSET: usize = 2 * TAG_BYTES;

struct Decoded {
    file: MatFile,
    stored_bytes: usize,
}

#[derive(Default)]
pub(super) struct Variables {
    decoded: Vec<Decoded>,
    /// Of the compressed variables that did not decode, whose class and name cannot be seen.
    largest_unknown_bytes: usize,
}

fn cut_off() -> Problem {
    damaged("MAT", "it does not parse")
}

impl Variables {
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
                Ok(file) => variables.decoded.push(Decoded { file, stored_bytes }),
                Err(_) if kind == COMPRESSED => {
                    variables.largest_unknown_bytes = variables.largest_unknown_bytes.max(stored_bytes);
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

    /// Refuses the file if a variable that did not decode could be this one, or another of its kind.
    pub fn check_none_lost_like(&self, name: &str) -> Result<()> {
        let is_lost = match self.decoded.iter().find(|decoded| decoded.file.find_by_name(name).is_some()) {
            // Fields on one grid compress alike, well within a factor of two. Our choice.
            Some(decoded) => 2 * self.largest_unknown_bytes > decoded.stored_bytes,
            None => self.largest_unknown_bytes > 0,
        };
        if is_lost { Err(damaged("MAT", "a variable does not decode")) } else { Ok(()) }
    }
}
