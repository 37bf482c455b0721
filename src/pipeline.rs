//! The former names of types that have moved.
#![allow(unused_imports)]

pub(crate) use crate::assess::{
    BeamMaps as Scene, DesignedCodebook as Design, Pairings, PdResults as Analysis, Results as Outcome,
    SurfaceHighest as View,
};
pub(crate) use crate::evaluate::{HIGHEST_LEVEL, PhaseSample as Step};
pub(crate) use crate::store::{MANIFEST, Manifest, Output};
