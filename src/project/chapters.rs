//! The names by which a project gives text for a chapter or a section. They stay the same if a title changes.

use super::pd::PdProject;
use crate::names::named_enum;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Filing {
    Part0,
    SimulationReport,
}

named_enum! {
    ChapterName {
        Device = "device",
        TimeAveraging = "time_averaging",
        Nomenclature = "nomenclature",
        Sar = "sar",
        SarStates = "sar_states",
        SarTarget = "sar_target",
        SarChar = "sar_char",
        Pd = "pd",
        Model = "model",
        Mesh = "mesh",
        Boundaries = "boundaries",
        Convergence = "convergence",
        Materials = "materials",
        States = "states",
        Surfaces = "surfaces",
        Method = "method",
        Codebook = "codebook",
        Validation = "validation",
        DesignTarget = "design_target",
        DeltaMin = "delta_min",
        PdAtLimit = "pd_at_limit",
        Results = "results",
        OtherSurfaces = "other_surfaces",
        Equations = "equations",
        Backoffs = "backoffs",
        Limits = "limits",
        Conclusion = "conclusion",
        AcceptedWarnings = "accepted_warnings",
        Revisions = "revisions",
        Traceability = "traceability",
        Signatures = "signatures",
        SarMeasurements = "sar_measurements",
    }
}

/// The parts of a project that decide which chapters its documents have.
#[derive(Clone, Copy)]
pub(super) struct ProjectScope<'a> {
    pub pd: Option<&'a PdProject>,
    pub has_sar: bool,
}

impl ProjectScope<'_> {
    pub fn is_for_the_fcc(self) -> bool {
        self.pd.is_none_or(|pd| pd.rules.regime.is_fcc())
    }
}

impl ChapterName {
    /// Only the user can write these sections of the simulation report.
    pub const OF_THE_MODEL: [Self; 4] = [Self::Mesh, Self::Boundaries, Self::Convergence, Self::Materials];

    pub(super) fn is_in(self, filing: Filing, ProjectScope { pd, has_sar }: ProjectScope) -> bool {
        let is_part0 = filing == Filing::Part0;
        match self {
            Self::Device | Self::AcceptedWarnings | Self::Revisions | Self::Traceability | Self::Signatures => true,
            Self::TimeAveraging | Self::Nomenclature | Self::Conclusion => is_part0,
            Self::Sar | Self::SarStates | Self::SarTarget | Self::SarChar | Self::SarMeasurements => {
                is_part0 && has_sar
            }
            Self::Surfaces | Self::Method | Self::Codebook | Self::Validation | Self::OtherSurfaces => pd.is_some(),
            Self::States => pd.is_some_and(|pd| pd.device.has_states()),
            Self::Backoffs => is_part0 && pd.is_some_and(|pd| !pd.rules.backoffs.is_empty()),
            Self::Pd | Self::DesignTarget | Self::DeltaMin | Self::PdAtLimit | Self::Equations | Self::Limits => {
                is_part0 && pd.is_some()
            }
            Self::Model | Self::Mesh | Self::Boundaries | Self::Convergence | Self::Materials | Self::Results => {
                !is_part0
            }
        }
    }
}
