//! What `pdchar submit` knows of Slurm.

mod commands;
mod options;
mod submission;

pub(super) use commands::{Job, sbatch, sbatch_array, shell_word, shell_words};
pub(super) use options::UserOptions;
pub(super) use submission::{Record, Submission};
