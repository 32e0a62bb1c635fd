//! One instrument: its venue, and all who send it commands.

use super::expectations::Checker;
use super::{Outcome, new_venue};
use crate::error::Result;
use crate::observer::{Observers, Place};
use crate::tally::Tally;
use crate::traders::{BuiltInQlp, Crowd, InventorySkew};
use parkett_engine::{Command, Event, EventKind, Phase, Time, Venue};
use parkett_scenarios::script::{Clock, Line};
use parkett_scenarios::{InputError, Names, Orders, ReferenceQuotes, Scenario};

/// Who acts. At one instant they go in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Venue,
    Exchange,
    Reference,
    Orders,
    Script,
    Crowd,
    Qlp,
    Sponsor(usize),
}

pub(super) struct Market<'a> {
    listing: usize,
    symbol: &'a str,
    venue: Venue,
    days_left: u32,
    pub names: Names,
    declarations: &'a [(Time, Command)],
    events: Vec<Event>,
    orders: Option<Orders>,
    next_row: Option<(Time, Command)>,
    reference: Option<ReferenceQuotes>,
    next_reference: Option<(Time, Command)>,
    qlp: Option<BuiltInQlp<'a>>,
    script: &'a [Line],
    checker: Checker<'a>,
    crowd: Option<Crowd<'a>>,
    sponsors: Vec<InventorySkew<'a>>,
}

impl<'a> Market<'a> {
    pub fn open(scenario: &'a Scenario, listing: usize, mut names: Names) -> Result<Self> {
        let (setup, inputs) = (&scenario.setup, &scenario.inputs[listing]);
        let venue = new_venue(setup, listing);
        let venue =
            venue.map_err(|error| InputError::in_file(&scenario.name, error.to_string()))?;
        let orders = inputs.orders.as_ref().map(|path| Orders::open(path, Clock::new(setup)));
        let own = setup.sponsors.iter().enumerate().filter(|(_, it)| it.listing == listing);
        let mut market = Self {
            listing,
            symbol: &setup.listings[listing].symbol,
            venue,
            days_left: setup.days,
            events: Vec::new(),
            orders: orders.transpose()?,
            next_row: None,
            declarations: &scenario.declarations,
            reference: inputs
                .reference
                .as_ref()
                .map(|it| ReferenceQuotes::open(it, Clock::new(setup)))
                .transpose()?,
            next_reference: None,
            qlp: BuiltInQlp::new(setup, listing, &mut names),
            script: &inputs.script.lines,
            checker: Checker::new(&scenario.name, &inputs.script),
            crowd: Crowd::new(setup, listing, &mut names),
            sponsors: own.filter_map(|(at, _)| InventorySkew::new(setup, at, &mut names)).collect(),
            names,
        };
        market.read_row()?;
        market.read_reference()?;
        Ok(market)
    }

    pub fn next(&self) -> Option<(Time, Source)> {
        let mut first = (self.days_left > 0).then(|| (self.venue.next_wake_up(), Source::Venue));
        let mut consider = |time: Option<Time>, source: Source| {
            if let Some(time) = time
                && first.is_none_or(|(first, _)| time < first)
            {
                first = Some((time, source));
            }
        };
        consider(self.declarations.first().map(|(time, _)| *time), Source::Exchange);
        consider(self.next_reference.as_ref().map(|(time, _)| *time), Source::Reference);
        consider(self.next_row.as_ref().map(|(time, _)| *time), Source::Orders);
        consider(self.script.first().map(|line| line.time), Source::Script);
        if self.days_left > 0 {
            consider(self.crowd.as_ref().and_then(Crowd::next_time), Source::Crowd);
            consider(self.qlp.as_ref().and_then(BuiltInQlp::next_time), Source::Qlp);
            for (place, sponsor) in self.sponsors.iter().enumerate() {
                consider(sponsor.next_time(), Source::Sponsor(place));
            }
        }
        first
    }

    pub fn step(
        &mut self,
        time: Time,
        source: Source,
        tally: &mut Tally<'_>,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        let mut send = |market: &mut Self, command: Option<&Command>| {
            market.send(time, command, tally, observers)
        };
        match source {
            Source::Venue => send(self, None),
            Source::Exchange => {
                let declaration = self.declarations.split_off_first();
                send(self, declaration.map(|(_, command)| command))
            }
            Source::Reference => {
                let row = self.next_reference.take();
                send(self, row.as_ref().map(|(_, command)| command))?;
                self.read_reference()
            }
            Source::Orders => {
                let row = self.next_row.take();
                send(self, row.as_ref().map(|(_, command)| command))?;
                self.read_row()
            }
            Source::Script => {
                let line = &self.script[0];
                send(self, line.command.as_ref())?;
                self.checker.check(line, &self.venue, &self.names);
                self.script = &self.script[1..];
                Ok(())
            }
            Source::Crowd => {
                let commands = self.crowd.as_mut().map(|crowd| crowd.act(&self.venue, time));
                commands.iter().flatten().try_for_each(|command| send(self, Some(command)))
            }
            Source::Qlp => {
                let commands = self.qlp.as_mut().map(|qlp| qlp.act(time));
                commands.iter().flatten().try_for_each(|command| send(self, Some(command)))
            }
            Source::Sponsor(place) => {
                let command = self.sponsors[place].act(&self.venue, tally);
                self.send(time, command.as_ref(), tally, observers)
            }
        }
    }

    /// The one path that every command takes. Without one, only the clock moves.
    fn send(
        &mut self,
        time: Time,
        command: Option<&Command>,
        tally: &mut Tally<'_>,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        let listing = self.listing;
        for change in self.names.take_changes() {
            observers.iter_mut().try_for_each(|it| it.name(listing, &change))?;
        }
        self.events.clear();
        match command {
            Some(command) => {
                tally.count_command();
                observers.iter_mut().try_for_each(|it| it.command(listing, time, command))?;
                self.venue.apply(time, command, &mut self.events);
            }
            None => self.venue.advance(time, &mut self.events),
        }
        let place = Place { listing, symbol: self.symbol, names: &self.names };
        let is_checked = self.script.first().is_some_and(|line| !line.expectations.is_empty());
        for event in &self.events {
            tally.add(place, event, observers)?;
            self.qlp.iter_mut().for_each(|qlp| qlp.see(event));
            self.checker.see(&event.kind, is_checked);
            if matches!(event.kind, EventKind::PhaseChanged(Phase::Closed)) {
                self.days_left = self.days_left.saturating_sub(1);
            }
        }
        if !self.events.is_empty() {
            self.sponsors.iter_mut().for_each(|sponsor| sponsor.notice(time));
        }
        Ok(())
    }

    fn read_row(&mut self) -> Result<()> {
        if let Some(orders) = &mut self.orders {
            self.names.sweep(|id| self.venue.order(id).is_some());
            self.next_row = orders.read(&mut self.names)?;
        }
        Ok(())
    }

    fn read_reference(&mut self) -> Result<()> {
        self.next_reference =
            self.reference.as_mut().map(ReferenceQuotes::read).transpose()?.flatten();
        Ok(())
    }

    pub fn finish(self, outcome: &mut Outcome) {
        outcome.expectations += self.checker.checked;
        outcome.failures.extend(self.checker.failures);
        outcome.warnings.extend(self.reference.into_iter().flat_map(|mut it| it.take_warnings()));
        outcome.warnings.extend(self.orders.into_iter().flat_map(|mut it| it.take_warnings()));
    }
}
