//! The parts of `pdchar submit` that are specific to Slurm.

mod commands;
mod options;
mod submission;

pub(super) use commands::{SlurmJob, sbatch, sbatch_array, shell_word, shell_words};
pub(super) use options::SbatchOptions;
pub(super) use submission::{Submission, SubmissionRecord};
