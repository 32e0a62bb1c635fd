//! `parkett run`

use super::Status;
use super::console::{Console, Days, Format, note, progress_bar};
use crate::base::Result;
use crate::report::{Dialect, Folder};
use crate::score::{Observer, Observers};
use crate::sim;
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
    /// Write the tables for a German Excel: semicolons, decimal commas and German dates
    #[arg(long, requires = "out")]
    german_excel: bool,
    #[command(flatten)]
    format: Format,
}

pub(super) fn run(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    let mut scenario = Scenario::load(&arguments.scenario)?;
    scenario.setup.seed = arguments.seed.unwrap_or(scenario.setup.seed);
    if scenario.game.is_some() {
        note("warning: this is a game, and a run has no players. `parkett serve` plays it.");
    }
    let dialect = Dialect::new(arguments.german_excel);
    let folder = arguments
        .out
        .as_ref()
        .map(|path| Folder::create(path, &scenario.setup, arguments.force, true, dialect));
    let Format { events, ref detail, .. } = arguments.format;
    let simulate = |observers: Observers<'_, '_>| {
        let mut days = Days(progress_bar(scenario.setup.days.into(), "days"));
        let is_shown = !(events || detail.gaps || days.0.is_hidden());
        let observers = observers.iter_mut().map(|observer| &mut **observer as &mut dyn Observer);
        let mut all: Vec<&mut dyn Observer> = observers.collect();
        all.extend(is_shown.then_some(&mut days as &mut dyn Observer));
        sim::run(&scenario, &mut all)
    };
    let outcome =
        console.observe(folder.transpose()?, events, detail.gaps, simulate, |it| &it.summary)?;
    outcome.messages().iter().for_each(note);
    arguments.format.print(&outcome.summary, console)?;
    Ok(Status::Done)
}
