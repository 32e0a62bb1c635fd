//! The `parkett` command.

mod bundled;
mod check;
mod console;
mod exercise;
mod explain;
mod fit;
mod limits;
mod mandate;
mod mark;
mod replay;
mod report;
mod run;
mod score;
mod serve;
mod shell;
mod source;
mod sweep;
mod values;
mod verify;

use crate::base::{Error, Result};
use clap::{CommandFactory, Parser};
use console::{Console, note};
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// A deterministic exchange simulator that scores Designated Sponsors
#[derive(Parser)]
#[command(name = "parkett", version, after_help = "Try: parkett run sponsor-month")]
enum Cli {
    /// Run a scenario and print its summary
    Run(run::Arguments),
    /// Test the `expect` lines of scenarios
    Check(check::Arguments),
    /// Say why an auction had its price, what became of an order, or how the book stood
    Explain(explain::Arguments),
    /// Write the page that shows a scenario's run or a journal
    Report(report::Arguments),
    /// Type orders at a live book
    Shell(shell::Arguments),
    /// Run a live market or a game, for browsers and programs
    Serve(serve::Arguments),
    /// Make problems for a class, with worked solutions and a key
    Exercise(exercise::Arguments),
    /// Mark a class's answers to those problems
    Mark(mark::Arguments),
    /// Run a journal's commands again and confirm its events
    Replay(replay::Arguments),
    /// Score the sponsors of a journal, or a desk's own log
    Score(score::Arguments),
    /// Run a grid of settings on many seeds, and find the best that keeps the mandate
    Sweep(sweep::Arguments),
    /// Find how to quote an instrument, what a month earns, and what fee to ask
    Mandate(mandate::Arguments),
    /// Fit a simulated market to a real share's trades, and write it as a scenario
    Fit(fit::Arguments),
    /// Print a sponsor's minimum size and maximum spread
    Limits(limits::Arguments),
    /// Test the engine against its reference model
    Verify(verify::Arguments),
    /// List the bundled scenarios
    List,
    /// Print a bundled scenario
    Show {
        /// A name from `parkett list`
        name: String,
    },
    /// Copy a bundled scenario to a file, to edit it
    Copy {
        /// A name from `parkett list`
        name: String,
        /// The new file [default: NAME.toml]
        file: Option<PathBuf>,
        /// Replace that file
        #[arg(long)]
        force: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    /// An expectation failed, or a replay or the model differs.
    Failed = 1,
    BadInput = 2,
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os()))
}

/// Runs a command line, and returns its exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let mut console = Console::new();
    let status = execute(Cli::parse_from(arguments), &mut console);
    let flushed = console.flush().map_err(Error::output);
    let status = status.and_then(|status| flushed.map(|()| status)).unwrap_or_else(|error| {
        if error.is_closed_pipe() {
            return Status::Done;
        }
        note(error);
        Status::BadInput
    });
    status as u8
}

fn execute(cli: Cli, console: &mut Console) -> Result<Status> {
    match cli {
        Cli::Run(arguments) => run::run(&arguments, console),
        Cli::Check(arguments) => check::check(&arguments, console),
        Cli::Explain(arguments) => explain::explain(&arguments, console),
        Cli::Report(arguments) => report::report(&arguments),
        Cli::Shell(arguments) => shell::shell(&arguments, console),
        Cli::Serve(arguments) => serve::serve(arguments, console),
        Cli::Exercise(arguments) => exercise::exercise(&arguments, console),
        Cli::Mark(arguments) => mark::mark(&arguments, console),
        Cli::Replay(arguments) => replay::replay(&arguments, console),
        Cli::Score(arguments) => score::score(&arguments, console),
        Cli::Sweep(arguments) => sweep::sweep(&arguments, console),
        Cli::Mandate(arguments) => mandate::mandate(&arguments, console),
        Cli::Fit(arguments) => fit::fit(arguments, console),
        Cli::Limits(arguments) => limits::limits(&arguments, console),
        Cli::Verify(arguments) => verify::verify(&arguments, console),
        Cli::List => bundled::list(console),
        Cli::Show { name } => bundled::show(&name, console),
        Cli::Copy { name, file, force } => bundled::copy(&name, file, force),
        Cli::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "parkett", &mut script);
            console.print(String::from_utf8_lossy(&script)).map(|()| Status::Done)
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_commands_are_well_formed() {
        <super::Cli as clap::CommandFactory>::command().debug_assert();
    }
}
