//! Runs a scenario: everything that is due, in one order, until the last day has closed.

mod expectations;
mod market;
mod streams;

pub(crate) use streams::{Stream, new_venue, venue_seed};

use crate::error::Result;
use crate::observer::Observers;
use crate::strategy::Strategy;
use crate::summary::Summary;
use crate::tally::Tally;
use market::Market;
use parkett_scenarios::{InputError, Scenario};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

pub(crate) struct Outcome {
    pub summary: Summary,
    /// How many `expect` lines there were, and those that did not hold.
    pub expectations: usize,
    pub failures: Vec<InputError>,
    pub warnings: Vec<InputError>,
}

/// Users' strategies, by their sponsor's place in the scenario.
pub(crate) type Strategies<'a> = BTreeMap<usize, Box<dyn Strategy + 'a>>;

pub(crate) fn run(scenario: &Scenario, observers: Observers<'_, '_>) -> Result<Outcome> {
    run_with(scenario, Strategies::new(), observers)
}

pub(crate) fn run_with<'a>(
    scenario: &'a Scenario,
    mut strategies: Strategies<'a>,
    observers: Observers<'_, '_>,
) -> Result<Outcome> {
    let mut names: Vec<_> = scenario.inputs.iter().map(|inputs| inputs.names.clone()).collect();
    let mut tally = Tally::new(&scenario.setup, &mut names);
    let open = |(listing, names)| Market::open(scenario, listing, names, &tally, &mut strategies);
    let mut markets = names.into_iter().enumerate().map(open).collect::<Result<Vec<_>>>()?;

    let mut agenda: BinaryHeap<_> = (markets.iter().enumerate())
        .filter_map(|(listing, market)| Some(Reverse((market.next()?, listing))))
        .collect();
    while let Some(Reverse((mut turn, listing))) = agenda.pop() {
        let (market, rival) = (&mut markets[listing], agenda.peek().map(|it| it.0));
        // A market goes on until another is due before it.
        loop {
            market.step(turn.0, turn.1, &mut tally, observers)?;
            let Some(next) = market.next() else { break };
            if rival.is_some_and(|rival| rival < (next, listing)) {
                agenda.push(Reverse((next, listing)));
                break;
            }
            turn = next;
        }
    }

    markets.iter().try_for_each(|market| market.report(&mut tally, observers))?;
    let names: Vec<_> = markets.iter().map(|market| market.names.clone()).collect();
    let summary = tally.finish(&names);
    let mut outcome =
        Outcome { summary, expectations: 0, failures: vec![], warnings: scenario.warnings.clone() };
    markets.into_iter().for_each(|market| market.finish(&mut outcome));
    Ok(outcome)
}
