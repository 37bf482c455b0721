//! The numbered equations, as a Word document typesets them.

use crate::limits::Branch;
use crate::word::{Inline, RichText, WordBlock, text};

#[derive(Clone, Copy, Debug)]
pub(super) enum Equation {
    Delta,
    /// A target that the project states may be lower than the limit less the uncertainty.
    DesignTarget {
        is_stated: bool,
    },
    ScalingFactor,
    Limit(Branch),
    Plimit,
}

impl Equation {
    pub fn block(self) -> WordBlock {
        WordBlock::Equation { label: self.label(), formula: self.formula() }
    }

    /// Returns a cross-reference, which prints the equation's number.
    pub fn reference(self) -> Inline {
        Inline::Reference(self.label())
    }

    fn label(self) -> String {
        match self {
            // A group without a measurement has no correction, like one within the uncertainty.
            Self::Limit(Branch::Unmeasured) => Self::Limit(Branch::Within).label(),
            _ => format!("equation {self:?}"),
        }
    }

    fn formula(self) -> RichText {
        match self {
            Self::Delta => text!["Δ = 10 log₁₀(simulated PD / measured PD)"],
            Self::DesignTarget { is_stated } => {
                let relation = if is_stated { "≤" } else { "=" };
                text![format!("PD_design_target {relation} PD_limit × 10"), Inline::Superscript("−U/10".into())]
            }
            Self::ScalingFactor => text!["s = min(PD_design_target / simulated PD)"],
            // `Branch` defines these in plain text, beside the rule itself, for the tables and `pdchar explain`.
            Self::Limit(branch) => {
                let plain = format!("input.power.limit = {},  if {}", branch.equation(), branch.condition());
                text![plain.replace("log10", "log₁₀").replace("delta_min", "Δmin")]
            }
            Self::Plimit => text!["Plimit = P − 10 log₁₀(N) + 10 log₁₀(SAR_design_target / measured SAR)"],
        }
    }
}
