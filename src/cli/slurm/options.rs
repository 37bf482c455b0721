//! The user's options for sbatch, less those that would break a submission. Spellings are from sbatch(1).

use std::ffi::OsString;

use crate::problem::{Problem, Result};

/// An option that pdchar must have its own way with.
#[derive(Clone, Copy)]
enum Reserved {
    Array,
    /// Hides the job's ID.
    Quiet,
    /// Would hold up the second job until the first has ended, and take a failed task for a failed submission.
    Wait,
    /// `--output` or `--error`.
    Log,
}

/// Short options that take no value, so that another may follow in the same word.
const SWITCHES: &str = "hHOQsvVW";

fn reserved_short(letter: char) -> Option<Reserved> {
    match letter {
        'a' => Some(Reserved::Array),
        'Q' => Some(Reserved::Quiet),
        'W' => Some(Reserved::Wait),
        'o' | 'e' => Some(Reserved::Log),
        _ => None,
    }
}

/// sbatch takes any start of a name that no other option shares.
fn reserved_long(name: &str) -> Option<Reserved> {
    let abbreviates = |whole: &str| name.len() >= 2 && whole.starts_with(name);
    if abbreviates("array") {
        Some(Reserved::Array)
    } else if abbreviates("quiet") {
        Some(Reserved::Quiet)
    } else if abbreviates("output") || abbreviates("error") {
        Some(Reserved::Log)
    } else if name == "wait" {
        Some(Reserved::Wait)
    } else {
        None
    }
}

#[derive(Default)]
pub(in crate::cli) struct UserOptions {
    /// To pass on.
    pub words: Vec<OsString>,
    pub asks_to_wait: bool,
    /// Such an option is passed on, and pdchar's own overrides it.
    pub names_a_log: bool,
}

impl UserOptions {
    pub fn of(words: &[OsString]) -> Result<Self> {
        let mut options = Self::default();
        let mut is_value = false;
        for word in words {
            let text = word.to_string_lossy();
            if is_value || !text.starts_with('-') {
                options.words.push(word.clone());
                is_value = false;
            } else if let Some(long) = text.strip_prefix("--") {
                let name = long.split_once('=').map_or(long, |(name, _)| name);
                if options.admits(reserved_long(name))? {
                    options.words.push(word.clone());
                }
            } else {
                is_value = options.add_short(word, &text[1..])?;
            }
        }
        Ok(options)
    }

    /// Adds a word such as `-Qvc4`. Returns whether the next word is its value.
    fn add_short(&mut self, word: &OsString, letters: &str) -> Result<bool> {
        let with_value = letters.trim_start_matches(|letter| SWITCHES.contains(letter));
        let switches = &letters[..letters.len() - with_value.len()];
        let mut kept = String::new();
        for letter in switches.chars() {
            if self.admits(reserved_short(letter))? {
                kept.push(letter);
            }
        }
        self.admits(with_value.chars().next().and_then(reserved_short))?;
        kept.push_str(with_value);
        if kept == letters {
            self.words.push(word.clone());
        } else if !kept.is_empty() {
            self.words.push(format!("-{kept}").into());
        }
        // The value of -k is optional, and never a word of its own.
        Ok(with_value.len() == 1 && with_value != "k")
    }

    /// Notes the option, and returns whether to pass it on.
    fn admits(&mut self, option: Option<Reserved>) -> Result<bool> {
        match option {
            None => Ok(true),
            Some(Reserved::Array) => Err(Problem::new(
                "--array (-a) cannot be passed to sbatch, since pdchar makes the array",
                "remove it, and give the number of tasks with --jobs",
            )),
            Some(Reserved::Quiet) => Ok(false),
            Some(Reserved::Wait) => {
                self.asks_to_wait = true;
                Ok(false)
            }
            Some(Reserved::Log) => {
                self.names_a_log = true;
                Ok(true)
            }
        }
    }
}
