//! Chooses the reader by what a file holds.

use std::borrow::Cow;

use super::{comsol, cst_hdf5, cst_text, feko, hdf5, hfss_fld, hfss_nfd, neutral, openems, rows, sim4life};
use crate::field::export::{Block, Export, Frame};
use crate::problem::{Problem, Result, decoding};
use crate::table::{decode, utf16_encoding};

/// A text format is recognised within this much of its start. Our choice.
const HEAD_BYTES: usize = 4096;

/// May take the bytes, which the HDF5 library wants to own.
pub(crate) fn parse(bytes: &mut Vec<u8>) -> Result<Export> {
    let export = any_format(bytes)?;
    if export.blocks.is_empty() || export.blocks.iter().any(|block| block.points.len() == 0) {
        return Err(Problem::new("the file has a header but no values, as if it were cut off", "export it again"));
    }
    Ok(export)
}

fn any_format(bytes: &mut Vec<u8>) -> Result<Export> {
    if hdf5::is_hdf5(bytes) {
        decoding("HDF5", || binary(&hdf5::Hdf5::open(std::mem::take(bytes))?))
    } else if bytes.starts_with(b"MATLAB") {
        let blocks = decoding("MAT", || sim4life::read_v5(bytes))?;
        Ok(export("sim4life-mat", blocks))
    } else if bytes.starts_with(b"PAR1") {
        Ok(export("neutral-parquet", neutral::read_parquet(bytes)?))
    } else {
        text(&plain_text(bytes)?)
    }
}

/// Without a byte-order mark, and with line feeds. The usual file is not copied.
pub(super) fn plain_text(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if utf16_encoding(bytes).is_some() || has_bare_carriage_return(bytes) {
        return Ok(Cow::Owned(decode(bytes)?.text.as_bytes().to_vec()));
    }
    Ok(Cow::Borrowed(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)))
}

/// The start of a text, in lower case.
pub(super) fn head(text: &[u8]) -> String {
    String::from_utf8_lossy(&text[..text.len().min(HEAD_BYTES)]).to_lowercase()
}

/// Whether this is text whose first line ends in a carriage return alone.
fn has_bare_carriage_return(bytes: &[u8]) -> bool {
    let Some(line_end) = memchr::memchr2(b'\r', b'\n', bytes) else { return false };
    let is_bare = bytes[line_end] == b'\r' && bytes.get(line_end + 1) != Some(&b'\n');
    is_bare && !bytes.contains(&0)
}

fn export(format: &'static str, blocks: Vec<Block>) -> Export {
    Export { format, blocks, frame: Frame::Model }
}

fn binary(file: &hdf5::Hdf5) -> Result<Export> {
    if file.has_group("FieldData") {
        Ok(export("openems-hdf5", openems::read(file)?))
    } else if cst_hdf5::recognises(file) {
        Ok(export("cst-hdf5", cst_hdf5::read(file)?))
    } else if file.has_dataset("Snapshot0") {
        Ok(export("sim4life-mat", sim4life::read_v73(file)?))
    } else {
        Err(Problem::new(
            "this HDF5 file is not a field export of openEMS, CST or Sim4Life",
            "export one, or convert it to the neutral layout",
        ))
    }
}

fn text(bytes: &[u8]) -> Result<Export> {
    let head = head(bytes);
    let lines = rows::Lines::new(bytes);
    if head.trim().is_empty() {
        Err(Problem::new("the file is empty", "export it again"))
    } else if feko::recognises(&head) {
        feko::read(lines)
    } else if comsol::recognises(&head) {
        Ok(export("comsol-text", comsol::read(lines)?))
    } else if hfss_nfd::recognises(&head) {
        Ok(export("hfss-nfd", hfss_nfd::read(lines)?))
    } else if hfss_fld::recognises(&head) {
        hfss_fld::read(lines, hfss_fld::Content::Complex)
    } else if cst_text::recognises(&head) {
        Ok(export("cst-text", cst_text::read(lines)?))
    } else if neutral::recognises(&head) {
        Ok(export("neutral-csv", neutral::read_csv(lines)?))
    } else if head.contains("nearfieldheader") {
        Err(Problem::new("this .and file only describes an export", "give the .nfd file that it names"))
    } else {
        let remedy = "export it with its header from HFSS, CST, Feko, openEMS, COMSOL or Sim4Life, \
                      or convert it to the neutral layout";
        Err(Problem::new("the format is not recognised", remedy).at_line(1))
    }
}
