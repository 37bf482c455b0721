//! Power density and SAR characterization of 5G handsets.
//!
//! Most users want the `pdchar` program. The library gives a project's limits without writing
//! any file:
//!
//! ```no_run
//! let result = pdchar::characterize("device.toml")?;
//! for limit in &result.limits {
//!     println!("{} beam {}: {} dBm", limit.band, limit.beam_id, limit.input_power_limit.0);
//! }
//! # Ok::<(), pdchar::Problems>(())
//! ```

#![forbid(unsafe_code)]
#![deny(missing_docs)]

// In the order of the data's flow: none imports one further down.
mod units;

mod problem;

mod finding;

mod names;

mod table;

mod codebook;

mod field;

mod density;

mod limits;

mod sar;

mod project;

mod pipeline;

mod report;

mod cli;

#[cfg(test)]
mod mutations;

use std::path::Path;

pub use cli::{command_line, exit_out_of_memory};
pub use finding::{Finding, Severity};
pub use limits::{BeamLimit, Verdict};
pub use problem::Problems;
pub use units::Dbm;

/// A project's PD Char, and what a reviewer should know about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Characterization {
    /// Whether the limits can be filed.
    pub verdict: Verdict,
    /// In words, each thing that stands between this result and [`Verdict::Compliant`].
    pub open: Vec<String>,
    /// In the order of `limits.csv`; empty for a project without `[pd]`.
    pub limits: Vec<BeamLimit>,
    /// Errors first. With an error among them, the limits must not be filed.
    pub findings: Vec<Finding>,
}

/// Reads a project file and its inputs, and derives its limits on rayon's current thread pool.
///
/// # Errors
///
/// Every problem that was found in the inputs.
pub fn characterize(project: impl AsRef<Path>) -> Result<Characterization, Problems> {
    let project = project::Project::load(project.as_ref())?;
    let outcome = pipeline::analyse(&project, pipeline::Options::default())?;
    let limits = outcome.beam_limits(&project);
    Ok(Characterization { verdict: outcome.verdict, open: outcome.open, limits, findings: outcome.findings })
}
