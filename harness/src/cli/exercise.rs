//! `parkett exercise`

use super::Status;
use super::console::{Console, create, note};
use crate::base::format::counted;
use crate::base::{Error, Result};
use crate::teach::{ANSWERS_HEADER, Exercise, KEY_HEADER, Kind, TieBreak};
use parkett_scenarios::printable;
use std::collections::BTreeSet;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// What the problems are about
    #[arg(long, default_value = "auction")]
    kind: Kind,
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
    /// Print the answer key as CSV, in place of the problems
    #[arg(long, conflicts_with_all = ["out", "solutions"])]
    key: bool,
    /// Write the problems and an empty answers.csv to DIR, and the solutions and key.csv to DIR/solutions
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace earlier files there
    #[arg(long, requires = "out")]
    force: bool,
}

pub(super) fn exercise(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    let Arguments { kind, tie_break, market, force, .. } = arguments;
    if *kind == Kind::Continuous && tie_break.is_some() {
        return Err(Error::in_file("--tie-break".as_ref(), "only an auction has tie-breaks"));
    }
    let (mut key, mut answers) = (KEY_HEADER.to_owned(), ANSWERS_HEADER.to_owned());
    for seed in (0..arguments.count).map(|place| arguments.seed.wrapping_add(place.into())) {
        let Exercise { problem, solution, scenario, answer } =
            Exercise::new(seed, market, *kind, *tie_break);
        key += &answer.key_row(seed);
        answers += &format!(",{seed},,,\n");
        let Some(out) = &arguments.out else {
            if !arguments.key {
                console.print(if arguments.solutions { solution } else { problem })?;
            }
            continue;
        };
        for (folder, ending, text) in [
            ("problems", "txt", problem),
            ("solutions", "txt", solution),
            ("solutions", "toml", scenario),
        ] {
            let folder = out.join(folder);
            std::fs::create_dir_all(&folder).map_err(|error| Error::writing(&folder, error))?;
            create(&folder.join(format!("{seed}.{ending}")), text, *force)?;
        }
    }
    if arguments.key {
        console.print(&key)?;
    }
    if let Some(out) = &arguments.out {
        // Further problems may be added to a folder, and the class's answers may already be in it.
        let path = out.join("solutions").join("key.csv");
        create(&path, merged(&std::fs::read_to_string(&path).unwrap_or_default(), &key), true)?;
        if !out.join("answers.csv").exists() {
            create(&out.join("answers.csv"), answers, false)?;
        }
        note(format_args!(
            "Wrote {} to {}.",
            counted(arguments.count, "problem"),
            printable(&out.to_string_lossy())
        ));
    }
    Ok(Status::Done)
}

/// The new key, and the rows of the old one that are about other problems.
fn merged(old: &str, new: &str) -> String {
    let problem = |row: &str| row.split(',').next().map(str::to_owned);
    let replaced = BTreeSet::from_iter(new.lines().map(problem));
    let kept = old.lines().skip(1).filter(|row| !replaced.contains(&problem(row)));
    new.lines().chain(kept).flat_map(|row| [row, "\n"]).collect()
}
