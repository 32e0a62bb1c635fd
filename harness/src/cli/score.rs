//! `parkett score`

use super::Status;
use super::console::{Console, Detail, note};
use super::values::{keyword, price};
use crate::base::{Error, Result};
use crate::journal::{self, Stored};
use crate::report::{Dialect, Folder};
use crate::score::Observers;
use crate::score::Summary;
use crate::score::desk_log;
use parkett_engine::Price;
use parkett_scenarios::{Edition, Files, InputError, Inputs, Scenario, Setup};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A journal, or a desk's log of quotes, fills and phases in one or more files or folders
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Score by this Designated Sponsor Guide: 2025 or v11
    #[arg(long, value_parser = keyword::<Edition>)]
    edition: Option<Edition>,
    /// For a log: the share's liquidity class
    #[arg(long, value_name = "1-4", requires = "price", value_parser = clap::value_parser!(u8).range(1..=4))]
    class: Option<u8>,
    /// For a log: the last price of the week before it
    #[arg(long, requires = "class", value_parser = price)]
    price: Option<Price>,
    /// For a log: a scenario with its instrument, sponsor, fees and holidays
    #[arg(long, value_name = "FILE", conflicts_with_all = ["class", "price"])]
    scenario: Option<PathBuf>,
    /// Write the summary and the tables to this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace earlier results in that folder
    #[arg(long, requires = "out")]
    force: bool,
    /// Write the tables for a German Excel: semicolons, decimal commas and German dates
    #[arg(long, requires = "out")]
    german_excel: bool,
    /// Print the summary as one JSON object
    #[arg(long, conflicts_with_all = ["daily", "gaps"])]
    json: bool,
    #[command(flatten)]
    detail: Detail,
}

pub(super) fn score(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    let path = &arguments.files[0];
    let set_edition = |setup: &mut Setup| {
        setup
            .sponsors
            .iter_mut()
            .for_each(|it| it.edition = arguments.edition.unwrap_or(it.edition));
    };
    let summary = match log_setup(arguments)? {
        Some(mut setup) => {
            set_edition(&mut setup);
            let (files, skipped) = Files::gather(&arguments.files)?;
            skipped.iter().for_each(|warning| note(warning.render("warning")));
            desk_log::survey(&files, &mut setup)?
                .iter()
                .for_each(|warning| note(warning.render("warning")));
            publish(arguments, &setup, console, |observers| {
                desk_log::score(&files, &setup, observers)
            })?
        }
        None => {
            let mut stored = Stored::open(path)?;
            set_edition(&mut stored.setup);
            publish(arguments, &stored.setup.clone(), console, |observers| stored.score(observers))?
        }
    };
    summary.warnings(&path.to_string_lossy()).for_each(|it| note(it.render("warning")));
    if arguments.json {
        console.json(&summary)?
    } else {
        arguments.detail.print(&summary, console)?
    }
    Ok(Status::Done)
}

fn publish(
    arguments: &Arguments,
    setup: &Setup,
    console: &mut Console,
    score: impl FnOnce(Observers<'_, '_>) -> Result<Summary>,
) -> Result<Summary> {
    let dialect = Dialect::new(arguments.german_excel);
    let folder = arguments
        .out
        .as_ref()
        .map(|path| Folder::create(path, setup, arguments.force, false, dialect));
    console.observe(folder.transpose()?, false, arguments.detail.gaps, score, |summary| summary)
}

/// None for a journal, which has its own.
fn log_setup(arguments: &Arguments) -> Result<Option<Setup>> {
    let path = &arguments.files[0];
    let is_journal = !path.is_dir() && journal::is_journal(path)?;
    if is_journal && arguments.files.len() > 1 {
        return Err(Error::in_file(path, "a journal is scored alone; name no other file"));
    }
    let scenario = match (&arguments.scenario, arguments.class.zip(arguments.price)) {
        (None, None) if is_journal => return Ok(None),
        _ if is_journal => {
            return Err(Error::in_file(path, "a journal takes no --class, --price or --scenario"));
        }
        (None, None) => {
            let cause = "this is no journal; to score it as a desk's log, add --class and --price, or --scenario";
            return Err(Error::in_file(path, cause));
        }
        (Some(scenario), _) => Scenario::load(scenario)?,
        (None, Some((class, price))) => {
            let instrument =
                format!("symbol = 'LOG'\nreference_price = {price}\nliquidity_class = {class}");
            Scenario::parse(
                "--price",
                &format!("[[instrument]]\n{instrument}\n[[sponsor]]"),
                Path::new(""),
            )?
        }
    };
    if (scenario.setup.listings.len(), scenario.setup.sponsors.len()) != (1, 1)
        || !scenario.declarations.is_empty()
    {
        let cause = "a log's scenario has one instrument, one sponsor and no `index`; the log has `fdax` rows";
        return Err(Error::in_file(Path::new(&scenario.name), cause));
    }
    let Inputs { script, orders, recording, .. } = &scenario.inputs[0];
    let has_flow = recording.is_some() || scenario.setup.listings[0].flow.is_some();
    if has_flow || orders.is_some() || !script.lines.is_empty() {
        let cause = "its script, orders and flow have no effect, since the log says what happened";
        note(InputError::in_file(&scenario.name, cause).render("warning"));
    }
    Ok(Some(scenario.setup))
}
