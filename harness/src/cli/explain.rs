//! `parkett explain`

use super::console::Console;
use super::{Status, source};
use crate::base::{Error, Result};
use crate::explain::{Explainer, Question};
use crate::report::write_sponsors;
use parkett_scenarios::script::Clock;
use parkett_scenarios::{Setup, printable};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    source: source::Arguments,
    /// The auction with this number, or the first from this time on
    #[arg(long, value_name = "N|TIME", group = "question")]
    auction: Option<String>,
    /// The life of the order with this id, or of all orders of this owner
    #[arg(long, value_name = "ID|OWNER", group = "question", allow_hyphen_values = true)]
    order: Option<String>,
    /// The book at this time, as 10:30 or 2026-03-03T10:30
    #[arg(long, value_name = "TIME", group = "question")]
    at: Option<String>,
    /// The instrument, where there are several
    #[arg(long, value_name = "SYMBOL")]
    instrument: Option<String>,
    /// Leave nothing out of long tables and lists
    #[arg(long)]
    all: bool,
}

pub(super) fn explain(arguments: &Arguments, console: &mut Console) -> Result<Status> {
    let (source, setup) = arguments.source.open()?;
    let refused = |cause: String| Error::in_file(&arguments.source.path, cause);
    let listing = find_listing(&setup, arguments.instrument.as_deref()).map_err(refused)?;
    let time = |text: &str| Clock::new(&setup).read(text).map_err(|it| refused(it.into_cause()));
    let question = match (&arguments.auction, &arguments.order, &arguments.at) {
        (Some(text), ..) => text
            .parse()
            .map(Question::AuctionNumber)
            .or_else(|_| time(text).map(Question::AuctionFrom))?,
        (_, Some(id), _) => Question::Order(id.clone()),
        (.., Some(text)) => Question::Book(time(text)?),
        _ => Question::Run,
    };
    let is_of_run = matches!(question, Question::Run);
    let mut explainer = Explainer::new(&setup, listing, question, arguments.all);
    let summary = source.play(&mut [&mut explainer])?;
    console.print(explainer.finish().map_err(refused)?)?;
    if is_of_run {
        console.print(std::fmt::from_fn(|f| {
            write_sponsors(f, &summary, &setup.listings[listing].symbol)
        }))?;
    }
    Ok(Status::Done)
}

fn find_listing(setup: &Setup, symbol: Option<&str>) -> Result<usize, String> {
    let symbols: Vec<&str> = setup.listings.iter().map(|listing| &*listing.symbol).collect();
    let found = match symbol {
        Some(symbol) => symbols.iter().position(|known| *known == symbol),
        None => (symbols.len() == 1).then_some(0),
    };
    found.ok_or_else(|| {
        format!("choose an instrument with --instrument: {}", printable(&symbols.join(", ")))
    })
}
