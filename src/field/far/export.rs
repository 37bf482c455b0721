//! What a solver's file of far fields holds.

use super::pattern::FarField;
use crate::field::convention::Convention;
use crate::field::deferred::Deferred;
use crate::field::export_format::ExportFormat;
use crate::field::select::{Labelled, SAME_CHANNEL, listed, nearest_in_frequency, with_name};
use crate::problem::{Problem, Result};

/// One far field at one frequency.
#[derive(Debug)]
pub(crate) struct FarBlock {
    pub freq_ghz: Option<f64>,
    /// Tells apart blocks that the frequency does not.
    pub name: Option<String>,
    /// Of all ports that were driven, where the format records it.
    pub incident_w: Option<f64>,
    /// The point that its phase refers to.
    pub centre_mm: [f64; 3],
    pub field: Deferred<FarField>,
}

impl FarBlock {
    /// Of a format that records nothing else.
    pub fn bare(freq_ghz: Option<f64>, field: impl Into<Deferred<FarField>>) -> Self {
        Self { freq_ghz, name: None, incident_w: None, centre_mm: [0.0; 3], field: field.into() }
    }

    /// In pdchar's convention, with its phase referred to the model's origin. An index may give the centre instead.
    pub fn in_the_model(
        &self,
        convention: Convention,
        indexed_centre_mm: Option<[f64; 3]>,
        ghz: f64,
    ) -> Result<FarField> {
        let centre_mm = indexed_centre_mm.unwrap_or(self.centre_mm);
        Ok(self.field.get()?.converted_from(convention).about_the_origin(centre_mm, self.freq_ghz.unwrap_or(ghz)))
    }
}

impl Labelled for FarBlock {
    fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    fn freq_ghz(&self) -> Option<f64> {
        self.freq_ghz
    }
}

#[derive(Debug)]
pub(crate) struct FarExport {
    pub format: ExportFormat,
    /// There is at least one.
    pub blocks: Vec<FarBlock>,
}

impl FarExport {
    pub fn matching(&self, freq_ghz: Option<f64>, name: Option<&str>) -> Result<Vec<&FarBlock>> {
        let mut blocks: Vec<&FarBlock> = self.blocks.iter().collect();
        if let Some(name) = name {
            blocks = with_name(&blocks, name)?;
        }
        let Some(ghz) = freq_ghz else { return Ok(blocks) };
        let nearest = nearest_in_frequency(&blocks, ghz)?;
        // Unlike a near field, a far field of another frequency is not let through with a warning.
        if let Some(own_ghz) = nearest[0].freq_ghz.filter(|own_ghz| (own_ghz / ghz - 1.0).abs() > SAME_CHANNEL) {
            let cause = format!("the channel at {ghz} GHz is missing; the file holds {own_ghz} GHz");
            return Err(Problem::new(cause, "export that frequency, or correct channels_ghz"));
        }
        Ok(nearest)
    }

    pub fn select(&self, ghz: f64, name: Option<&str>) -> Result<&FarBlock> {
        let blocks = self.matching(Some(ghz), name)?;
        if let [only] = blocks[..] {
            return Ok(only);
        }
        let all: Vec<&FarBlock> = self.blocks.iter().collect();
        Err(Problem::new(
            format!("several far fields could be meant: {}", listed(&blocks, &all)),
            "choose one with `block` under [[pd.far_fields]], by a part of its name or by its number, as in #1",
        ))
    }
}
