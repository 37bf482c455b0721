//! Filters the user's options for sbatch, to remove those that would break a submission. Spellings follow sbatch(1).

use std::ffi::OsString;

use crate::problem::{Problem, Result};

/// An option that interferes with the way in which pdchar uses sbatch.
#[derive(Clone, Copy)]
enum ReservedOption {
    Array,
    /// `--quiet` would hide the job's ID.
    Quiet,
    /// `--wait` would delay the second job's submission until the first has ended, and would make a failed task look
    /// like a failed submission.
    Wait,
    /// `--output` and `--error` would move the log.
    Log,
}

/// The short options that take no value, so that another option may follow in the same word.
const SWITCHES: &str = "hHOQsvVW";

fn reserved_short(letter: char) -> Option<ReservedOption> {
    match letter {
        'a' => Some(ReservedOption::Array),
        'Q' => Some(ReservedOption::Quiet),
        'W' => Some(ReservedOption::Wait),
        'o' | 'e' => Some(ReservedOption::Log),
        _ => None,
    }
}

/// sbatch accepts any unique prefix of a long option's name.
fn reserved_long(name: &str) -> Option<ReservedOption> {
    let abbreviates = |full_name: &str| name.len() >= 2 && full_name.starts_with(name);
    if abbreviates("array") {
        Some(ReservedOption::Array)
    } else if abbreviates("quiet") {
        Some(ReservedOption::Quiet)
    } else if abbreviates("output") || abbreviates("error") {
        Some(ReservedOption::Log)
    } else if name == "wait" {
        Some(ReservedOption::Wait)
    } else {
        None
    }
}

#[derive(Default)]
pub(in crate::cli) struct SbatchOptions {
    /// The words to pass on to sbatch.
    pub words: Vec<OsString>,
    pub asks_to_wait: bool,
    /// Whether the user gave `--output` or `--error`. It is passed on, but pdchar's option overrides it.
    pub names_a_log: bool,
}

impl SbatchOptions {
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
                if options.note_and_keep(reserved_long(name))? {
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
            if self.note_and_keep(reserved_short(letter))? {
                kept.push(letter);
            }
        }
        self.note_and_keep(with_value.chars().next().and_then(reserved_short))?;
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
    fn note_and_keep(&mut self, option: Option<ReservedOption>) -> Result<bool> {
        match option {
            None => Ok(true),
            Some(ReservedOption::Array) => Err(Problem::new(
                "--array (-a) cannot be passed to sbatch, since pdchar makes the array",
                "remove it, and give the number of tasks with --jobs",
            )),
            Some(ReservedOption::Quiet) => Ok(false),
            Some(ReservedOption::Wait) => {
                self.asks_to_wait = true;
                Ok(false)
            }
            Some(ReservedOption::Log) => {
                self.names_a_log = true;
                Ok(true)
            }
        }
    }
}
