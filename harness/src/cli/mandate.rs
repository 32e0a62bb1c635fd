//! `parkett mandate`

use super::Status;
use super::console::{Console, note, progress_bar};
use super::values::keyword;
use crate::base::format::counted;
use crate::base::{Error, Result};
use crate::study::mandate::{Answer, Brief, Goal, Offer, Pricing, Terms};
use crate::study::pool;
use clap::ArgGroup;
use clap::builder::NonEmptyStringValueParser;
use parkett_engine::{Distance, Quantity};
use parkett_scenarios::Text;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group = ArgGroup::new("source").required(true), group = ArgGroup::new("name").conflicts_with("scenario"))]
pub(super) struct Arguments {
    /// A scenario file with a simulated market, or the name of a bundled one
    #[arg(group = "source")]
    scenario: Option<PathBuf>,
    /// In place of a scenario: Deutsche Börse's instrument file, which has the duties
    #[arg(long, value_name = "FILE", group = "source", requires_all = ["name", "data"])]
    instruments: Option<PathBuf>,
    /// The share's short name, such as SAP
    #[arg(long, value_name = "NAME", group = "name", value_parser = NonEmptyStringValueParser::new())]
    mnemonic: Option<String>,
    /// Its ISIN, in place of that
    #[arg(long, group = "name", value_parser = NonEmptyStringValueParser::new())]
    isin: Option<String>,
    /// Its minute bars, post-trade files or a table of trades, in files or folders
    #[arg(long, num_args = 1.., conflicts_with = "scenario")]
    data: Vec<PathBuf>,
    /// The currency, for an instrument that trades in several
    #[arg(long, value_name = "CODE", conflicts_with = "scenario")]
    currency: Option<String>,
    /// The share's usual spread, as in 0.4% or 0.08, which trades do not show
    #[arg(long, conflicts_with = "scenario")]
    spread: Option<Distance>,
    /// What the quoting must achieve: compliance, refund or AA
    #[arg(long, value_name = "GOAL", default_value = "compliance", value_parser = keyword::<Goal>)]
    require: Goal,
    /// The most shares that the desk may hold, long or short
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Quantity::MAX.0))]
    position_limit: Option<u64>,
    /// The sponsor to price, where the scenario has several
    #[arg(long, value_name = "NAME", conflicts_with = "instruments")]
    sponsor: Option<String>,
    /// How many fresh months confirm the answer; the search grows with it
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    seeds: u32,
    /// The search's first seed, in place of the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many runs go at once [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Write the page and the recommended scenario to this folder, and go on from what it holds
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Start afresh in that folder
    #[arg(long, requires = "out")]
    force: bool,
    /// Print the answer as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn mandate(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    let source =
        arguments.scenario.iter().chain(&arguments.instruments).next().expect("one is required");
    let pool = pool(arguments.threads).map_err(|cause| Error::in_file(source, cause))?;
    let answer = pool.install(|| price(arguments))?;
    arguments.out.iter().try_for_each(|folder| answer.write(folder))?;
    if arguments.json {
        answer.warnings.iter().for_each(note);
        console.json(&answer)?;
    } else {
        console.print(&answer)?;
        if arguments.out.is_none() {
            note("\nAdd --out DIR to get this as a page, with the recommended scenario.");
        }
    }
    Ok(Status::Done)
}

fn price(arguments: &Arguments) -> Result<Answer> {
    let Arguments { require: goal, position_limit, seed: first_seed, seeds, spread, .. } =
        *arguments;
    let terms = Terms {
        goal,
        position_limit,
        sponsor: arguments.sponsor.clone(),
        first_seed,
        seeds,
        own: None,
    };
    let brief = match (&arguments.scenario, arguments.instruments.clone()) {
        (Some(path), _) => Brief::new(Text::load(path)?, terms)?,
        (None, instruments) => {
            note("Fitting the market");
            let offer = Offer {
                instruments: instruments.expect("one is required"),
                name: arguments
                    .mnemonic
                    .clone()
                    .or(arguments.isin.clone())
                    .expect("one is required"),
                currency: arguments.currency.clone(),
                data: arguments.data.clone(),
                spread,
            };
            offer.brief(terms)?
        }
    };
    Pricing::open(brief, arguments.out.as_deref(), arguments.force)?.complete(|step, runs| {
        note(format!("{step}: {}", counted(runs, "run")));
        progress_bar(runs, "runs")
    })
}
