//! Runs a candidate's scenario on several seeds, and measures it as the real share was measured.

use super::bars::{Day, MINUTES, minute_of};
use super::facts::{Facts, median};
use crate::base::{Result, to_float};
use crate::score::{Observer, Place};
use crate::sim::Simulation;
use parkett_engine::{Date, Event, EventKind, Side, TimeOfDay};
use parkett_scenarios::Scenario;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

/// Medians over the seeds.
pub(super) struct Measured {
    pub runs: usize,
    pub days: u32,
    pub facts: Facts,
    /// Their 10th and 90th percentiles.
    pub range: [Facts; 2],
    /// Between the best bid and ask, as a share of the price.
    pub spread: Option<f64>,
}

struct Tape(BTreeMap<Date, Day>);

impl Observer for Tape {
    fn event(&mut self, _: Place<'_>, event: &Event) -> Result<()> {
        if let EventKind::Traded(trade) = &event.kind
            && let Some(minute) = minute_of(event.time).filter(|_| trade.aggressor.is_some())
            && let Some(day) = self.0.get_mut(&event.time.date())
        {
            day.add(minute, trade.price, None, (1, trade.quantity.0));
        }
        Ok(())
    }
}

pub(super) fn measure(text: &str, days: u32, seeds: Range<u64>) -> Result<Measured> {
    let mut scenario = Scenario::parse("the fitted scenario", text, Path::new(""))?;
    scenario.setup.days = days;
    let runs: Vec<_> = seeds.into_par_iter().map(|seed| run(scenario.clone(), seed)).collect();
    let (facts, spreads): (Vec<Facts>, Vec<Vec<f64>>) = runs.into_iter().collect::<Result<_>>()?;
    Ok(Measured {
        runs: facts.len(),
        days,
        facts: Facts::median(&facts),
        range: Facts::range(&facts),
        spread: median(spreads.concat()),
    })
}

/// Returns the spread of every quarter of an hour too.
fn run(mut scenario: Scenario, seed: u64) -> Result<(Facts, Vec<f64>)> {
    scenario.setup.seed = seed;
    let setup = &scenario.setup;
    let dates: Vec<Date> =
        setup.rules.calendar().days_from(setup.start).take(setup.days as usize).collect();
    let day = Day { bars: Vec::new(), covered: MINUTES, follows: true };
    let mut tape = Tape(dates.iter().map(|date| (*date, day.clone())).collect());
    let (mut simulation, mut spreads) = (Simulation::new(&scenario, &mut [&mut tape])?, Vec::new());
    let times = (9 * 4 + 1..=17 * 4 + 2).map(|quarter| Duration::from_mins(15 * quarter));
    for time in
        dates.iter().flat_map(|date| times.clone().map(|it| date.at(TimeOfDay::MIDNIGHT) + it))
    {
        simulation.advance_to(time, &mut [], &mut [&mut tape])?;
        if let [Some((bid, _)), Some((ask, _))] =
            Side::BOTH.map(|side| simulation.sight(0).depth(side).next())
        {
            spreads.push(to_float(ask) / to_float(bid) - 1.0);
        }
    }
    Ok((Facts::of(&Vec::from_iter(tape.0.into_values())), spreads))
}
