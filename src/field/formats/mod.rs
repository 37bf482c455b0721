//! A reader per solver format, chosen by what the file holds and never by its name.

mod columns;
mod comsol;
mod cst_hdf5;
mod cst_text;
mod feko;
mod hdf5;
mod hfss_fld;
mod hfss_nfd;
pub(crate) mod neutral;
mod openems;
pub(crate) mod rows;
mod seven_digits;
mod sim4life;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::export::{Block, Export, Frame};
use crate::problem::{Problem, Result, decoding, now_reading};
use crate::table::{decode, utf16_encoding};

const LARGEST_FILE_BYTES: u64 = 8 << 30;

/// Reads a whole file into `bytes`, whose memory is reused from file to file.
pub(crate) fn read_bytes(path: &Path, bytes: &mut Vec<u8>) -> Result<std::fs::Metadata> {
    now_reading(path);
    let unreadable = |error| Problem::unreadable(path, &error);
    let file = File::open(path).map_err(unreadable)?;
    let metadata = file.metadata().map_err(unreadable)?;
    bytes.clear();
    if metadata.len() > LARGEST_FILE_BYTES {
        let cause = format!("the file is over the limit of {} GiB", LARGEST_FILE_BYTES >> 30);
        return Err(Problem::new(cause, "export the evaluation plane alone").in_file(path.display()));
    }
    // Only a plain file is read in one call; a pipe has no size, and may have no end.
    if metadata.is_file() { (&file).read_to_end(bytes) } else { file.take(LARGEST_FILE_BYTES).read_to_end(bytes) }
        .map_err(unreadable)?;
    Ok(metadata)
}

/// May take the bytes, which the HDF5 library wants to own.
pub(crate) fn parse(bytes: &mut Vec<u8>) -> Result<Export> {
    let export = if hdf5::is_hdf5(bytes) {
        decoding("HDF5", || binary(&hdf5::Hdf5::open(std::mem::take(bytes))?))
    } else if bytes.starts_with(b"MATLAB") {
        decoding("MAT", || sim4life::read_v5(bytes)).map(|blocks| export("sim4life-mat", blocks))
    } else if bytes.starts_with(b"PAR1") {
        neutral::read_parquet(bytes).map(|blocks| export("neutral-parquet", blocks))
    } else if utf16_encoding(bytes).is_some() || has_bare_carriage_return(bytes) {
        text(decode(bytes)?.text.as_bytes())
    } else {
        text(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes))
    }?;
    if export.blocks.is_empty() || export.blocks.iter().any(|block| block.points.len() == 0) {
        return Err(Problem::new("the file has a header but no values, as if it were cut off", "export it again"));
    }
    Ok(export)
}

fn has_bare_carriage_return(bytes: &[u8]) -> bool {
    memchr::memchr2(b'\r', b'\n', bytes).is_some_and(|at| bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
        && !bytes.contains(&0)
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
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_lowercase();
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
        hfss_fld::read(lines)
    } else if cst_text::recognises(&head) {
        Ok(export("cst-text", cst_text::read(lines)?))
    } else if neutral::recognises(&head) {
        Ok(export("neutral-csv", neutral::read_csv(lines)?))
    } else if head.contains("nearfieldheader") {
        Err(Problem::new("this .and file only describes an export", "give the .nfd file that it names"))
    } else {
        let remedy = "export it with its header from HFSS, CST, Feko, openEMS, COMSOL or Sim4Life, or convert it to the neutral layout";
        Err(Problem::new("the format is not recognised", remedy).at_line(1))
    }
}

#[cfg(test)]
mod tests;
