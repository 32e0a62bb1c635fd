//! `parkett exercise`

use super::Status;
use super::console::{Console, create, note};
use crate::base::format::counted;
use crate::base::{Error, Result};
use crate::teach::{Exercise, TieBreak};
use parkett_scenarios::printable;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The step that decides the price [default: each of the first five in turn]
    #[arg(long, value_name = "STEP")]
    tie_break: Option<TieBreak>,
    /// The number of the first problem, such as a student's number
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many problems to make
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=2000))]
    count: u16,
    /// The rules: under xetra-t7 every tick is a candidate
    #[arg(long, default_value = "xetra", value_parser = ["xetra", "xetra-t7"])]
    market: String,
    /// Print the worked solutions, in place of the problems
    #[arg(long, conflicts_with = "out")]
    solutions: bool,
    /// Write a file for each to DIR/problems, and solutions and scenarios to DIR/solutions
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace earlier files there
    #[arg(long, requires = "out")]
    force: bool,
}

pub(super) fn exercise(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    for seed in (0..arguments.count).map(|place| arguments.seed.wrapping_add(place.into())) {
        let Exercise { problem, solution, scenario } =
            Exercise::new(seed, &arguments.market, arguments.tie_break);
        let Some(out) = &arguments.out else {
            console.print(if arguments.solutions { solution } else { problem })?;
            continue;
        };
        for (folder, ending, text) in [
            ("problems", "txt", problem),
            ("solutions", "txt", solution),
            ("solutions", "toml", scenario),
        ] {
            let folder = out.join(folder);
            std::fs::create_dir_all(&folder).map_err(|error| Error::writing(&folder, error))?;
            create(&folder.join(format!("{seed}.{ending}")), text, arguments.force)?;
        }
    }
    if let Some(out) = &arguments.out {
        note(format_args!(
            "Wrote {} to {}.",
            counted(arguments.count, "problem"),
            printable(&out.to_string_lossy())
        ));
    }
    Ok(Status::Done)
}
