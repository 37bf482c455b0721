//! The command line: a file per command, and the only place that prints or exits.

mod batch;
mod check;
mod console;
mod diff;
mod explain;
mod gallery;
mod init;
mod inspect;
mod pairs;
mod plot;
mod run;
mod sar;
mod slurm;
mod submit;

use std::io::Write;
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueEnum};

use crate::problem::{Problem, Problems, is_decoding, with_last_read};
use console::Console;

/// The PD Char and SAR Char of a 5G handset: from a field solver's exports to input.power.limit tables and the report.
#[derive(Parser)]
#[command(
    name = "pdchar",
    version,
    after_help = "Exit status: 0 done; 1 done, with an error finding; 2 bad input or usage, no results written."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print only errors and what was asked for
    #[arg(long, short, global = true)]
    quiet: bool,
    /// Exit 1 on a warning too
    #[arg(long, global = true, value_name = "WHAT")]
    deny: Option<Denied>,
    /// Threads to use [default: the CPUs that a scheduler grants, or else all]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Denied {
    Warnings,
}

#[derive(Subcommand)]
enum Command {
    /// Compute the limits, and write the tables, plots and reports
    Run(run::Arguments),
    /// List every problem of a project's inputs, computing nothing
    Check(check::Arguments),
    /// Write a commented project, or an example that runs as it is
    Init(init::Arguments),
    /// Show what a field export holds, and its peak density
    Inspect(inspect::Arguments),
    /// Show how one limit was derived
    Explain(explain::Arguments),
    /// Draw a beam's or a pair's density map
    Plot(plot::Arguments),
    /// Compare two sets of limits
    Diff(diff::Arguments),
    /// Find the limit of every pairing of a module's beams
    Pairs(pairs::Arguments),
    /// Run a project as a Slurm job array
    Submit(submit::Arguments),
    /// Work out a SAR report's table, and check its printed values
    Sar(sar::Arguments),
    /// Print a shell's completions
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    Failed = 1,
    BadInput = 2,
}

type Finish = Result<Status, Problems>;

/// Runs the `pdchar` program on this process's arguments.
pub fn command_line() -> ExitCode {
    let arguments = Arguments::parse();
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !is_decoding() {
            report_panic(panic)
        }
    }));
    let console = Console::new(arguments.quiet, arguments.deny.is_some());
    // A pool that cannot be built here is built on first use, with rayon's own count.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(threads(arguments.threads)).build_global();
    let status = dispatch(arguments.command, &console).unwrap_or_else(|problems| console.problems(&problems));
    ExitCode::from(status as u8)
}

/// For the program's allocator, so it allocates nothing.
#[doc(hidden)]
#[cold]
pub fn exit_out_of_memory(bytes: usize) -> ! {
    let remedy = "if the file is not huge it is damaged, so export it again; else use fewer --threads";
    with_last_read(|file| {
        drop(writeln!(
            std::io::stderr(),
            "error: {}: out of memory, asking for {bytes} bytes\n  remedy: {remedy}",
            file.display()
        ))
    });
    std::process::exit(Status::BadInput as i32)
}

/// Schedulers that do not confine a job to its CPUs still say how many it was granted.
fn threads(stated: Option<NonZeroUsize>) -> usize {
    const GRANTS: [&str; 7] = [
        "SLURM_CPUS_PER_TASK",
        "SLURM_CPUS_ON_NODE",
        "LSB_DJOB_NUMPROC",
        "NCPUS",
        "PBS_NUM_PPN",
        "NSLOTS",
        "RAYON_NUM_THREADS",
    ];
    const MOST: usize = 1024;
    let granted = GRANTS.iter().find_map(|name| std::env::var(name).ok()?.trim().parse::<NonZeroUsize>().ok());
    let available =
        || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN).min(granted.unwrap_or(NonZeroUsize::MAX));
    stated.unwrap_or_else(available).get().min(MOST)
}

fn dispatch(command: Command, console: &Console) -> Finish {
    let mut text = Vec::new();
    match command {
        Command::Run(arguments) => return run::run(&arguments, console),
        Command::Check(arguments) => return check::run(&arguments, console),
        Command::Init(arguments) => return init::run(&arguments, console),
        Command::Inspect(arguments) => return inspect::run(arguments, console),
        Command::Explain(arguments) => return explain::run(&arguments, console),
        Command::Plot(arguments) => return plot::run(&arguments, console),
        Command::Diff(arguments) => return diff::run(&arguments, console),
        Command::Pairs(arguments) => return pairs::run(&arguments, console),
        Command::Submit(arguments) => return submit::run(&arguments, console),
        Command::Sar(arguments) => return sar::run(&arguments, console),
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Arguments::command(), "pdchar", &mut text)
        }
        Command::Man => manual(&mut text).map_err(|error| Problem::internal("write the manual", error))?,
    }
    console.result(&text)?;
    Ok(Status::Done)
}

/// One page, with a section for each command's options.
fn manual(page: &mut Vec<u8>) -> std::io::Result<()> {
    let program = Arguments::command();
    clap_mangen::Man::new(program.clone()).render(page)?;
    for command in program.get_subcommands() {
        let mut options = Vec::new();
        clap_mangen::Man::new(command.clone()).render_options_section(&mut options)?;
        let title = format!(".SH \"PDCHAR {}\"", command.get_name().to_uppercase());
        page.extend(String::from_utf8_lossy(&options).replace(".SH OPTIONS", &title).bytes());
    }
    Ok(())
}

/// Reads a flag's number, which must lie in a range.
fn within(range: std::ops::RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        text.parse()
            .ok()
            .filter(|number| range.contains(number))
            .ok_or_else(|| format!("give a number from {} to {}", range.start(), range.end()))
    }
}
