//! Chooses the reader of a far field, or of an index, by what a file holds.

use super::index::IndexedPort;
use super::row::PARTS;
use super::{cst_ffs, feko_ffe, hfss_ffd, hfss_index, hfss_index_xml, neutral, openems};
use crate::field::export_format::ExportFormat;
use crate::field::far::FarExport;
use crate::field::formats::hdf5::{Hdf5, is_hdf5};
use crate::field::formats::named_rows::{NamedRows, PARQUET_MARK};
use crate::field::formats::rows::Lines;
use crate::field::formats::text::{head, plain_text};
use crate::problem::{Problem, Result, decoding, quoted};
use crate::table::decode;

const EXPORT_ONE: &str = "export the far field as .ffd from HFSS, .ffs from CST, .ffe from Feko or with openEMS's \
    nf2ff, or convert it to the neutral layout; near fields belong under [[pd.fields]]";

#[derive(Clone, Copy)]
enum TextFormat {
    Hfss,
    Cst,
    Feko,
    Neutral,
}

impl TextFormat {
    fn of(text: &[u8]) -> Option<Self> {
        let head = head(text);
        if cst_ffs::recognises(&head) {
            Some(Self::Cst)
        } else if feko_ffe::recognises(&head) {
            Some(Self::Feko)
        } else if hfss_ffd::recognises(Lines::new(text)) {
            Some(Self::Hfss)
        } else {
            head.lines().any(neutral::is_header).then_some(Self::Neutral)
        }
    }
}

/// Whether `parse_far` is the reader to ask, though it may yet refuse the file.
pub(crate) fn is_far_field(bytes: &[u8]) -> bool {
    if is_hdf5(bytes) {
        // The library wants to own the bytes, so only a file with the group's name in it is copied.
        let has_group = || decoding("HDF5", || Ok(Hdf5::open(bytes.to_vec())?.has_group(openems::GROUP)));
        memchr::memmem::find(bytes, openems::GROUP.as_bytes()).is_some() && has_group() == Ok(true)
    } else if bytes.starts_with(PARQUET_MARK) {
        NamedRows::of_parquet(bytes).is_ok_and(|rows| neutral::are_its_names(&rows.names))
    } else {
        plain_text(bytes).is_ok_and(|text| TextFormat::of(&text).is_some())
    }
}

/// May take the bytes, which the HDF5 library wants to own.
pub(crate) fn parse_far(bytes: &mut Vec<u8>) -> Result<FarExport> {
    let export = if is_hdf5(bytes) {
        decoding("HDF5", || binary(&Hdf5::open(std::mem::take(bytes))?))?
    } else if bytes.starts_with(PARQUET_MARK) {
        FarExport { format: ExportFormat::NeutralFarParquet, blocks: neutral::read(NamedRows::of_parquet(bytes)?)? }
    } else {
        text(&plain_text(bytes)?)?
    };
    if export.blocks.is_empty() {
        return Err(Problem::new("the file has a header but no values, as if it were cut off", "export it again"));
    }
    Ok(export)
}

fn binary(file: &Hdf5) -> Result<FarExport> {
    if !file.has_group(openems::GROUP) {
        return Err(Problem::new("this HDF5 file is not a far field of openEMS", EXPORT_ONE));
    }
    Ok(FarExport { format: ExportFormat::OpenEmsNf2ff, blocks: openems::read(file)? })
}

fn text(bytes: &[u8]) -> Result<FarExport> {
    let lines = Lines::new(bytes).ending_in(PARTS);
    let (format, blocks) = match TextFormat::of(bytes) {
        Some(TextFormat::Hfss) => (ExportFormat::HfssFfd, hfss_ffd::read(lines)?),
        Some(TextFormat::Cst) => (ExportFormat::CstFfs, cst_ffs::read(lines)?),
        Some(TextFormat::Feko) => (ExportFormat::FekoFfe, feko_ffe::read(lines)?),
        Some(TextFormat::Neutral) => {
            (ExportFormat::NeutralFarCsv, neutral::read(NamedRows::of_text(lines, neutral::is_header)?)?)
        }
        None if bytes.trim_ascii().is_empty() => return Err(Problem::new("the file is empty", "export it again")),
        None if is_index(bytes) => {
            return Err(Problem::new("this is an index of far fields", "name it under index, and not under path"));
        }
        None => return Err(Problem::new("the format is not recognised as a far field", EXPORT_ONE).at_line(1)),
    };
    Ok(FarExport { format, blocks })
}

type IndexReader = fn(&str) -> Result<Vec<IndexedPort>>;

fn index_reader(text: &str) -> Option<IndexReader> {
    if hfss_index::is_text(text) {
        Some(hfss_index::read_text)
    } else if hfss_index::is_json(text) {
        Some(hfss_index::read_json)
    } else if hfss_index_xml::recognises(text) {
        Some(hfss_index_xml::read)
    } else {
        None
    }
}

pub(crate) fn is_index(bytes: &[u8]) -> bool {
    // An index of thousands of ports is smaller, and an export need not be decoded to tell.
    const LARGEST_BYTES: usize = 16 << 20;
    bytes.len() < LARGEST_BYTES && decode(bytes).is_ok_and(|decoded| index_reader(&decoded.text).is_some())
}

/// At least one port, and none twice.
pub(crate) fn parse_index(bytes: &[u8]) -> Result<Vec<IndexedPort>> {
    let text = decode(bytes)?.text;
    let Some(read) = index_reader(&text) else {
        let remedy = "name the eep.txt, XML or JSON that HFSS exports with its element patterns, or use path";
        return Err(Problem::new("this is not an index of far fields", remedy).at_line(1));
    };
    let ports = read(&text)?;
    if ports.is_empty() {
        return Err(Problem::new("the index lists no source", "export the element patterns again"));
    }
    let mut names = std::collections::HashSet::new();
    if let Some(repeated) = ports.iter().find(|port| !names.insert(&port.name)) {
        return Err(Problem::new(format!("the index lists {} twice", quoted(&repeated.name)), "keep one of them"));
    }
    Ok(ports)
}
