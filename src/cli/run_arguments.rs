//! The arguments of `pdchar run`.

use std::path::PathBuf;

use super::value_parsers::one_of;
use crate::evaluate::Shard;
use crate::table::Format;

/// What to compute and write; `submit` passes these on.
#[derive(clap::Args)]
pub(super) struct OutputArguments {
    /// Write no plots and no reports
    #[arg(long)]
    pub tables_only: bool,
    /// Formats of the tables, separated by commas; CSV is always written
    #[arg(long, value_delimiter = ',', default_value = "csv", value_parser = one_of::<Format>())]
    pub format: Vec<Format>,
    /// Compute every unit again, whatever the result folder has kept
    #[arg(long)]
    pub fresh: bool,
    /// The exposure limits to apply, in place of the project's regime: built in, or one of its [pd.regimes]
    #[arg(long, value_name = "NAME")]
    pub regime: Option<String>,
}

#[derive(clap::Args)]
pub(super) struct RunArguments {
    /// The project file, or its folder. With several, or a pattern for them, each gets a folder under --out
    #[arg(required = true, value_name = "PROJECT.toml")]
    pub projects: Vec<PathBuf>,
    /// The result folder [default: PROJECT-results, beside the project file]
    #[arg(long, short, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub outputs: OutputArguments,
    /// Compute only share K of N, counted from 1; a plain run on the folder then writes the results
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Also write the lowest limit per beam over all the projects
    #[arg(long, conflicts_with = "shard")]
    pub envelope: bool,
    /// Print the summary and the findings as JSON
    #[arg(long)]
    pub json: bool,
    /// Add the tables to the JSON, for the Python package
    #[arg(long, hide = true, requires = "json")]
    pub embed_tables: bool,
    /// Run only if every task of this submission succeeded
    #[arg(long, hide = true, value_name = "DIR")]
    pub after_tasks: Option<PathBuf>,
}
