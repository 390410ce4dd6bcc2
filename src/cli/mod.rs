//! The command line: it parses, calls and prints.

mod check;
mod compare;
mod complex;
mod example;
mod html;
mod job;
mod mesh;
mod options;
mod param;
mod reference;
mod sizes;
mod solver;
mod source;
mod sweep;

use std::ffi::OsString;
use std::num::NonZeroUsize;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use job::Job;

const EXAMPLES: &str = "\
Examples:
  motohex example rocker -o rocker.hexex
  motohex mesh rocker.hexex -o rocker.vtk --hexes 8000
  motohex check rocker.vtk --against rocker.hexex
  motohex complex rocker.hexex -o blocks.vtk --explode 0.3
  motohex sweep rocker.hexex --range 0:2 --count 21

Formats follow file extensions, and .gz is transparent.
Exit status: 0 for success, 1 for bad input or a failed job, 2 for wrong usage.";

/// All-hex meshes of solids, hex meshes and seamless parametrizations, by the 3D motorcycle complex.
#[derive(Parser)]
#[command(name = "motohex", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Threads to use; results do not depend on it [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print no progress and no warnings
    #[arg(long, short, global = true)]
    quiet: bool,
    /// Fail if a warning tells of a loss, and write only the report
    #[arg(long, global = true)]
    strict: bool,
}

#[derive(Subcommand)]
enum Command {
    Mesh(mesh::Arguments),
    Complex(complex::Arguments),
    Sweep(sweep::Arguments),
    Compare(compare::Arguments),
    Param(param::Arguments),
    Check(check::Arguments),
    Example(example::Arguments),
    /// Print all flags of all commands, as Markdown
    Flags,
    /// Print a script that completes the commands and flags in a shell
    #[command(after_help = "Examples:\n  source <(motohex completions bash)\n  motohex completions fish | source")]
    Completions {
        /// The shell that is to read it
        shell: clap_complete::Shell,
    },
}

fn dispatch(arguments: Arguments, job: &mut Job) -> Result<()> {
    crate::format::discard_outputs_on_interrupt()?;
    let threads = arguments.threads.map_or(0, NonZeroUsize::get);
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    match arguments.command {
        Command::Mesh(arguments) => mesh::run(&arguments, job),
        Command::Complex(arguments) => complex::run(&arguments, job),
        Command::Sweep(arguments) => sweep::run(&arguments, job),
        Command::Compare(arguments) => compare::run(&arguments, job),
        Command::Param(arguments) => param::run(&arguments, job),
        Command::Check(arguments) => check::run(&arguments, job),
        Command::Example(arguments) => example::run(&arguments, job),
        Command::Flags => job::print(reference::markdown(&Arguments::command()).as_bytes()),
        Command::Completions { shell } => {
            // `generate` panics if its output fails.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "motohex", &mut script);
            job::print(&script)
        }
    }
}

/// Runs the command with these words, the first being its own name, and returns its exit status.
///
/// It takes over the signals and the global thread pool, so a process calls it once.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = Arguments::parse_from(words);
    let mut job = Job::new(arguments.quiet, arguments.strict);
    dispatch(arguments, &mut job).inspect_err(|error| job.fail(error)).is_err().into()
}
