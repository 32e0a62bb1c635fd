//! `parkett sweep`

use super::Status;
use super::console::{Console, note, progress_bar};
use crate::base::format::counted;
use crate::base::fraction;
use crate::base::{Error, Result};
use crate::report::Dialect;
use crate::study::pool;
use crate::study::sweep::{Plan, Sweep};
use parkett_engine::Percent;
use parkett_scenarios::{Text, memory};
use std::path::PathBuf;

/// What a run's result takes in memory, without and with its row in `runs.csv`.
const BYTES_PER_RUN: [u64; 2] = [1_000, 5_000];

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A scenario file, or the name of a bundled one
    scenario: PathBuf,
    /// A key and its values, as in spread=0.5%,1% or flow.informed=10%,50%; may be repeated
    #[arg(long, value_name = "KEY=VALUES", value_parser = axis)]
    vary: Vec<(String, Vec<String>)>,
    /// How many seeds each candidate is run on
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..))]
    seeds: u32,
    /// The first of them, in place of the scenario's seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The sponsor to judge, where there are several
    #[arg(long, value_name = "NAME")]
    sponsor: Option<String>,
    /// The least share of runs in which the best candidate keeps the mandate
    #[arg(long, value_name = "PERCENT", default_value = "95%", value_parser = share)]
    compliance: f64,
    /// How many runs go at once [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Write the results to this folder, and go on from what it holds
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Start afresh in that folder
    #[arg(long, requires = "out")]
    force: bool,
    /// Write the tables for a German Excel: semicolons, decimal commas and German dates
    #[arg(long, requires = "out")]
    german_excel: bool,
    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
}

fn axis(text: &str) -> Result<(String, Vec<String>), &'static str> {
    let (key, values) = text.split_once('=').unwrap_or((text, ""));
    let values: Vec<String> = values.split(',').map(|value| value.trim().to_owned()).collect();
    if key.trim().is_empty() || values.iter().any(String::is_empty) {
        return Err("expected a key and its values, as in spread=0.5%,1%");
    }
    Ok((key.trim().to_owned(), values))
}

fn share(text: &str) -> Result<f64, &'static str> {
    let share =
        text.parse::<Percent>().ok().map(fraction).filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("expected 0% to 100%")
}

pub(super) fn sweep(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    let Arguments { ref scenario, ref vary, seeds, seed: first_seed, compliance, .. } = *arguments;
    let plan = Plan {
        text: Text::load(scenario)?,
        sponsor: arguments.sponsor.clone(),
        grid: vary.clone(),
        own_keys: 0,
        seeds,
        first_seed,
        compliance,
    };
    let pool = pool(arguments.threads).map_err(|cause| Error::in_file(scenario, cause))?;
    let sweep = Sweep::open(plan, arguments.out.as_deref(), arguments.force)?;
    let runs =
        vary.iter().map(|(_, values)| values.len() as u64).product::<u64>() * u64::from(seeds);
    let bytes = (runs + sweep.plan.cases() * u64::from(seeds))
        * BYTES_PER_RUN[usize::from(arguments.out.is_some())];
    memory::room_for(bytes, || format!("the results of {}", counted(runs, "run")))
        .map_err(|cause| Error::in_file(scenario, cause))?;
    pool.install(|| sweep.complete(&progress_bar(0, "runs")))?;
    let results = sweep.results();
    results.warnings.iter().for_each(note);
    if arguments.german_excel && results.is_foreign() {
        note(
            "warning: the tables that another version wrote stay as they are, in spite of --german-excel",
        );
    }
    arguments
        .out
        .iter()
        .try_for_each(|folder| results.write(folder, Dialect::new(arguments.german_excel)))?;
    if arguments.json {
        console.json(&results)?
    } else {
        console.print(&results)?
    }
    Ok(Status::Done)
}
