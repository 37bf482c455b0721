//! Chooses the reader by what a file holds.

use super::far::is_far_field;
use super::named_rows::PARQUET_MARK;
use super::text::{head, plain_text};
use super::{comsol, cst_hdf5, cst_text, feko, hdf5, hfss_fld, hfss_nfd, neutral, openems, rows, sim4life};
use crate::field::export::{Block, Export, Frame};
use crate::field::export_format::ExportFormat;
use crate::problem::{Problem, Result, decoding};

/// May take the bytes, which the HDF5 library wants to own.
pub(crate) fn parse(bytes: &mut Vec<u8>) -> Result<Export> {
    let export = any_format(bytes).map_err(|problem| if is_far_field(bytes) { far_field() } else { problem })?;
    if export.blocks.is_empty() || export.blocks.iter().any(|block| block.points.len() == 0) {
        return Err(Problem::new("the file has a header but no values, as if it were cut off", "export it again"));
    }
    Ok(export)
}

/// The cause that a far field is refused with.
pub(crate) const IS_A_FAR_FIELD: &str = "this is a far field, which gives no power density";

fn far_field() -> Problem {
    Problem::new(IS_A_FAR_FIELD, "name it under [[pd.far_fields]]")
}

fn any_format(bytes: &mut Vec<u8>) -> Result<Export> {
    if hdf5::is_hdf5(bytes) {
        decoding("HDF5", || binary(&hdf5::Hdf5::open(std::mem::take(bytes))?))
    } else if bytes.starts_with(b"MATLAB") {
        let blocks = decoding("MAT", || sim4life::read_v5(bytes))?;
        Ok(export(ExportFormat::Sim4LifeMat, blocks))
    } else if bytes.starts_with(PARQUET_MARK) {
        Ok(export(ExportFormat::NeutralParquet, neutral::read_parquet(bytes)?))
    } else {
        text(&plain_text(bytes)?)
    }
}

fn export(format: ExportFormat, blocks: Vec<Block>) -> Export {
    Export { format, blocks, frame: Frame::Model }
}

fn binary(file: &hdf5::Hdf5) -> Result<Export> {
    if file.has_group("FieldData") {
        Ok(export(ExportFormat::OpenEmsHdf5, openems::read(file)?))
    } else if cst_hdf5::recognises(file) {
        Ok(export(ExportFormat::CstHdf5, cst_hdf5::read(file)?))
    } else if file.has_dataset("Snapshot0") {
        Ok(export(ExportFormat::Sim4LifeMat, sim4life::read_v73(file)?))
    } else if file.has_group("nf2ff") {
        Err(far_field())
    } else {
        Err(Problem::new(
            "this HDF5 file is not a field export of openEMS, CST or Sim4Life",
            "export one, or convert it to the neutral layout",
        ))
    }
}

/// A neutral header may start with `x [mm]` too. CST's has its own names, and no frequency.
fn is_from_cst(head: &str) -> bool {
    if !cst_text::recognises(head) {
        return false;
    }
    let Some(header) = head.trim_start().lines().next() else { return false };
    !neutral::recognises(header) || (cst_text::has_own_marks(head) && !neutral::names_a_frequency(header))
}

fn text(bytes: &[u8]) -> Result<Export> {
    let head = head(bytes);
    let lines = rows::Lines::new(bytes);
    if head.trim().is_empty() {
        Err(Problem::new("the file is empty", "export it again"))
    } else if feko::recognises(&head) {
        feko::read(lines)
    } else if comsol::recognises(&head) {
        Ok(export(ExportFormat::ComsolText, comsol::read(lines)?))
    } else if hfss_nfd::recognises(&head) {
        Ok(export(ExportFormat::HfssNfd, hfss_nfd::read(lines)?))
    } else if hfss_fld::recognises(&head) {
        hfss_fld::read(lines, hfss_fld::Content::Complex)
    } else if is_from_cst(&head) {
        Ok(export(ExportFormat::CstText, cst_text::read(lines)?))
    } else if neutral::recognises(&head) {
        Ok(export(ExportFormat::NeutralCsv, neutral::read_csv(lines)?))
    } else if head.contains("nearfieldheader") {
        Err(Problem::new("this .and file only describes an export", "give the .nfd file that it names"))
    } else {
        let remedy = "export it with its header from HFSS, CST, Feko, openEMS, COMSOL or Sim4Life, \
                      or convert it to the neutral layout";
        Err(Problem::new("the format is not recognised", remedy).at_line(1))
    }
}
