//! The command line: a file per command, and the only place that prints or exits.

mod batch;
mod check;
mod code_page;
mod console;
mod design;
mod diff;
mod explain;
mod gallery;
mod init;
mod init_from;
mod inspect;
mod inspect_text;
mod pairs;
mod patterns;
mod plot;
mod project_text;
mod replace;
mod run;
mod run_arguments;
mod sar;
mod sar_view;
mod single;
mod slurm;
mod status;
mod submit;
mod summary;
mod values;

use std::ffi::OsString;
use std::io::Write;
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand, ValueEnum};

use crate::problem::{Problem, is_decoding, with_last_read};
use console::Console;
use status::{Finish, Status};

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
    Run(run_arguments::Arguments),
    /// List every problem of a project's inputs, computing nothing
    Check(check::Arguments),
    /// Write a project: for a folder of exports, a commented blank one, or an example that runs as it is
    Init(init::Arguments),
    /// Show what a field export holds: its peak density, or a far field's power and directivity
    Inspect(inspect::Arguments),
    /// Show how one limit was derived
    Explain(explain::Arguments),
    /// Draw a beam's or a pair's density map
    Plot(plot::Arguments),
    /// Compare two sets of limits
    Diff(diff::Arguments),
    /// Find the limit of every pairing of a module's beams
    Pairs(pairs::Arguments),
    /// Propose a band's codebook, for the best coverage at each beam's own limit
    Design(design::Arguments),
    /// Run a project as a Slurm job array
    Submit(submit::Arguments),
    /// Work out a SAR report's table, and check its printed values
    Sar(sar::Arguments),
    /// Print a shell's completions
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

/// Runs the `pdchar` program on this process's arguments.
pub fn command_line() -> ExitCode {
    ExitCode::from(execute(Arguments::parse(), None))
}

/// For the Python package, whose process is the interpreter. `launcher` is the words that start the program again.
#[doc(hidden)]
pub fn hosted_command_line(launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    let with_name = [OsString::from("pdchar")].into_iter().chain(arguments);
    execute(Arguments::parse_from(with_name), Some(launcher))
}

fn execute(arguments: Arguments, launcher: Option<Vec<OsString>>) -> u8 {
    silence_panics_of_decoders();
    let console = Console::new(arguments.quiet, arguments.deny.is_some());
    // A pool that cannot be built here is built on first use, with rayon's own count.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(threads(arguments.threads)).build_global();
    let status = match dispatch(arguments.command, launcher, &console) {
        Ok(status) => status,
        Err(problems) => console.problems(&problems),
    };
    status as u8
}

/// Such a panic is caught, and reported as a damaged file.
fn silence_panics_of_decoders() {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !is_decoding() {
            report_panic(panic)
        }
    }));
}

/// For the program's allocator, so it allocates nothing.
#[doc(hidden)]
#[cold]
pub fn exit_out_of_memory(bytes: usize) -> ! {
    let remedy = "if the file is not huge it is damaged, so export it again; else use fewer --threads";
    with_last_read(|file| {
        let file = file.display();
        let _ =
            writeln!(std::io::stderr(), "error: {file}: out of memory, asking for {bytes} bytes\n  remedy: {remedy}");
    });
    std::process::exit(Status::BadInput as i32)
}

fn threads(stated: Option<NonZeroUsize>) -> usize {
    // Our choice, against a slip of the finger.
    const MOST: usize = 1024;
    let wanted = stated.unwrap_or_else(usable_cpus);
    wanted.get().min(MOST)
}

/// Schedulers that do not confine a job to its CPUs still say how many it was granted.
fn usable_cpus() -> NonZeroUsize {
    const GRANTS: [&str; 7] = [
        "SLURM_CPUS_PER_TASK",
        "SLURM_CPUS_ON_NODE",
        "LSB_DJOB_NUMPROC",
        "NCPUS",
        "PBS_NUM_PPN",
        "NSLOTS",
        "RAYON_NUM_THREADS",
    ];
    // Where the system cannot tell, there is at least the one that runs this.
    let present = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    for name in GRANTS {
        if let Ok(text) = std::env::var(name)
            && let Ok(granted) = text.trim().parse()
        {
            return present.min(granted);
        }
    }
    present
}

fn dispatch(command: Command, launcher: Option<Vec<OsString>>, console: &Console) -> Finish {
    match command {
        Command::Run(arguments) => run::run(&arguments, console),
        Command::Check(arguments) => check::run(&arguments, console),
        Command::Init(arguments) => init::run(&arguments, console),
        Command::Inspect(arguments) => inspect::run(arguments, console),
        Command::Explain(arguments) => explain::run(&arguments, console),
        Command::Plot(arguments) => plot::run(&arguments, console),
        Command::Diff(arguments) => diff::run(&arguments, console),
        Command::Pairs(arguments) => pairs::run(&arguments, console),
        Command::Design(arguments) => design::run(&arguments, console),
        Command::Submit(arguments) => submit::run(&arguments, launcher, console),
        Command::Sar(arguments) => sar::run(&arguments, console),
        Command::Completions { shell } => print_completions(shell, console),
        Command::Man => print_manual(console),
    }
}

fn print_completions(shell: clap_complete::Shell, console: &Console) -> Finish {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "pdchar", &mut script);
    console.result(&script)?;
    Ok(Status::Done)
}

fn print_manual(console: &Console) -> Finish {
    let page = manual().map_err(|error| Problem::internal("write the manual", error))?;
    console.result(&page)?;
    Ok(Status::Done)
}

/// One page, with a section for each command's options.
fn manual() -> std::io::Result<Vec<u8>> {
    let program = Arguments::command();
    let mut page = Vec::new();
    clap_mangen::Man::new(program.clone()).render(&mut page)?;
    for command in program.get_subcommands() {
        let mut options = Vec::new();
        clap_mangen::Man::new(command.clone()).render_options_section(&mut options)?;
        let title = format!(".SH \"PDCHAR {}\"", command.get_name().to_uppercase());
        let section = String::from_utf8_lossy(&options).replace(".SH OPTIONS", &title);
        page.extend(section.bytes());
    }
    Ok(page)
}
