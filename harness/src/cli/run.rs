//! `parkett run`

use super::Status;
use super::console::{Console, Days, Format, note, progress_bar};
use crate::error::Result;
use crate::observer::Observer;
use crate::report::{EventLines, Folder};
use crate::sim::{self, Outcome};
use parkett_scenarios::Scenario;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A scenario file, or the name of a bundled one
    scenario: PathBuf,
    /// Use this seed in place of the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Write the journal, the summary and the tables to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace earlier results in that folder
    #[arg(long, requires = "out")]
    force: bool,
    #[command(flatten)]
    format: Format,
}

pub(super) fn run(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    let mut scenario = Scenario::load(&arguments.scenario)?;
    scenario.setup.seed = arguments.seed.unwrap_or(scenario.setup.seed);
    let create = |path: &PathBuf| Folder::create(path, &scenario.setup, arguments.force);
    let mut folder = arguments.out.as_ref().map(create).transpose()?;
    console.outlives_reader = folder.is_some();

    let outcome = simulate(&scenario, folder.as_mut(), arguments.format.events, console);
    match (folder, &outcome) {
        (Some(folder), Ok(outcome)) => folder.finish(&outcome.summary)?,
        (Some(folder), Err(error)) if error.is_bad_input() => folder.discard(),
        _ => {}
    }
    let outcome = outcome?;
    outcome.warnings.iter().for_each(|warning| note(warning.render("warning")));
    outcome.failures.iter().for_each(|failure| note(failure.render("warning, not as expected")));
    arguments.format.print(&outcome.summary, console)?;
    Ok(Status::Done)
}

fn simulate(
    scenario: &Scenario,
    folder: Option<&mut Folder>,
    print_events: bool,
    console: &mut Console,
) -> Result<Outcome> {
    let mut lines = EventLines(console);
    let mut days = Days(progress_bar(scenario.setup.days.into(), "days"));
    let mut observers: Vec<&mut dyn Observer> = Vec::new();
    observers.extend(folder.map(|folder| folder as &mut dyn Observer));
    if print_events {
        observers.push(&mut lines);
    } else if !days.0.is_hidden() {
        observers.push(&mut days);
    }
    sim::run(scenario, &mut observers)
}
