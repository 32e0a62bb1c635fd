//! A scenario under way.

use super::market::{Due, Market};
use crate::base::Result;
use crate::score::{Ledger, Observers, Summary, Tally};
use crate::strategy::Sight;
use crate::traders::{Findings, Office, Strategies};
use parkett_engine::{Command, Time, TimeOfDay, Venue};
use parkett_scenarios::{InputError, Names, Scenario, Setup};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// It owns all its state, so a clone goes on just as the original would. Users' strategies and the
/// observers stay with the driver, who lends them for each call. After an error it is of no more use.
#[derive(Clone)]
pub(crate) struct Simulation {
    markets: Vec<Market>,
    tally: Tally,
    office: Office,
    /// What each market does next.
    agenda: BinaryHeap<Reverse<Due>>,
    now: Time,
    name: String,
    warnings: Vec<InputError>,
}

pub(crate) struct Outcome {
    pub summary: Summary,
    /// How many `expect` lines there were, and those that did not hold.
    pub expectations: usize,
    pub failures: Vec<InputError>,
    pub warnings: Vec<InputError>,
}

impl Outcome {
    /// The warnings and the failed expectations, as they are printed.
    pub fn messages(&self) -> Vec<String> {
        let failures = self.failures.iter().map(|it| it.render("warning, not as expected"));
        self.warnings.iter().map(|it| it.render("warning")).chain(failures).collect()
    }
}

impl Simulation {
    /// At the midnight before the first day. `observers` are of the kinds that will follow it.
    pub fn new(scenario: &Scenario, observers: Observers<'_, '_>) -> Result<Self> {
        let mut names: Vec<_> = scenario.inputs.iter().map(|inputs| inputs.names.clone()).collect();
        names.iter_mut().for_each(|names| names.is_unheard = observers.is_empty());
        let tally = Tally::new(&scenario.setup, &mut names, observers);
        let office = Office::new(&tally, &mut names);
        let open = |(listing, names)| Market::open(scenario, listing, names, (&tally, &office));
        let markets = names.into_iter().enumerate().map(open).collect::<Result<Vec<_>>>()?;
        Ok(Self {
            agenda: markets.iter().filter_map(Market::next).map(Reverse).collect(),
            markets,
            tally,
            office,
            now: scenario.setup.start.at(TimeOfDay::MIDNIGHT),
            name: scenario.name.clone(),
            warnings: scenario.warnings.clone(),
        })
    }

    /// For a run of which only a sweep's trial is kept.
    pub fn for_trial(mut self) -> Self {
        self.tally.ledgers.iter_mut().for_each(Ledger::keep_to_verdicts);
        self
    }

    pub fn now(&self) -> Time {
        self.now
    }

    /// When anything is next due. That may be a call's end, so it is not for traders.
    pub fn next_time(&self) -> Option<Time> {
        self.agenda.peek().map(|Reverse(due)| due.time)
    }

    pub fn setup(&self) -> &Setup {
        &self.tally.setup
    }

    /// What a participant may see of an instrument, without any delay.
    pub fn sight(&self, listing: usize) -> Sight<'_> {
        Sight::of(self.venue(listing))
    }

    /// All that the exchange knows, which is not for traders.
    pub fn venue(&self, listing: usize) -> &Venue {
        &self.markets[listing].venue
    }

    pub fn ledger(&self, listing: usize) -> &Ledger {
        &self.tally.ledgers[listing]
    }

    pub fn names(&self, listing: usize) -> &Names {
        &self.markets[listing].names
    }

    /// For the participants and orders of a command from outside.
    pub fn names_mut(&mut self, listing: usize) -> &mut Names {
        &mut self.markets[listing].names
    }

    /// Does all that is due up to `time` and at that instant. The clock never goes back.
    pub fn advance_to(
        &mut self,
        time: Time,
        strategies: &mut Strategies<'_>,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        self.advance_while(&mut |next| next <= time, strategies, observers)?;
        self.now = self.now.max(time);
        Ok(())
    }

    /// Does one thing after another, as long as `goes_on` agrees to its time. Returns whether any
    /// is left.
    pub fn advance_while(
        &mut self,
        goes_on: &mut impl FnMut(Time) -> bool,
        strategies: &mut Strategies<'_>,
        observers: Observers<'_, '_>,
    ) -> Result<bool> {
        while let Some(Reverse(mut due)) = self.agenda.pop() {
            let (market, rival) = (&mut self.markets[due.listing], self.agenda.peek().copied());
            // A market goes on until another is due before it.
            loop {
                if !goes_on(due.time) {
                    self.agenda.push(Reverse(due));
                    return Ok(true);
                }
                self.now = due.time;
                market.step(due, (&mut self.tally, &mut self.office), strategies, observers)?;
                let Some(next) = market.next() else { break };
                if rival.is_some_and(|Reverse(rival)| rival < next) || !self.office.woken.is_empty()
                {
                    self.agenda.push(Reverse(next));
                    break;
                }
                due = next;
            }
            while let Some(listing) = self.office.woken.pop() {
                self.collect(listing);
            }
        }
        Ok(false)
    }

    fn collect(&mut self, listing: usize) {
        self.markets[listing].collect(self.now, &mut self.office);
        self.reschedule(listing);
    }

    fn reschedule(&mut self, listing: usize) {
        self.agenda.retain(|Reverse(due)| due.listing != listing);
        self.agenda.extend(self.markets[listing].next().map(Reverse));
    }

    /// Lets the driver work at a participant's first desk, at the present time.
    #[cfg(any(test, feature = "bridge"))]
    pub fn visit<T>(
        &mut self,
        firm: usize,
        work: impl FnOnce(&mut crate::strategy::Desk) -> T,
    ) -> T {
        let firm = &mut self.office.firms[firm];
        firm.set_clock(0, self.now);
        let (result, (listing, _)) = (work(&mut firm.desks.0[0]), firm.seats[0]);
        self.collect(listing);
        result
    }

    /// Carries out a command from outside, at the present time.
    pub fn send(
        &mut self,
        listing: usize,
        command: &Command,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        self.markets[listing].send(self.now, Some(command), None, &mut self.tally, observers)?;
        self.reschedule(listing);
        Ok(())
    }

    /// Runs to the end of the last day.
    pub fn finish(
        mut self,
        strategies: &mut Strategies<'_>,
        observers: Observers<'_, '_>,
    ) -> Result<Outcome> {
        self.advance_while(&mut |_| true, strategies, observers)?;
        let mut findings = Findings { warnings: self.warnings, ..Findings::default() };
        for (listing, market) in self.markets.iter_mut().enumerate() {
            market.finish(&mut findings);
            if let Some(departure) = findings.departure.take() {
                self.tally.add_departure(listing, &departure, observers)?;
            }
            let symbol = &self.tally.setup.listings[listing].symbol;
            let warning = |doubt| InputError::in_file(&self.name, format!("{symbol}: {doubt}"));
            findings.warnings.extend(findings.doubts.iter().map(warning));
            for note in findings.notes.drain(..).chain(findings.doubts.drain(..)) {
                self.tally.add_note(listing, &note, observers)?;
            }
        }
        let names: Vec<Names> = self.markets.into_iter().map(|market| market.names).collect();
        let Findings { expectations, failures, mut warnings, .. } = findings;
        let summary = self.tally.finish(&names);
        warnings.extend(summary.warnings(&self.name));
        Ok(Outcome { summary, expectations, failures, warnings })
    }
}
