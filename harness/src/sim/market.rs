//! One instrument: its venue, and all who send it commands.

use super::expectations::Checker;
use super::{Outcome, Strategies, new_venue};
use crate::error::Result;
use crate::observer::{Observers, Place};
use crate::strategy::agent::Agent;
use crate::strategy::feed::Spot;
use crate::tally::Tally;
use crate::traders::{BuiltIn, BuiltInQlp, Crowd, Tape};
use parkett_engine::{Command, Event, EventKind, Phase, Time, Venue};
use parkett_scenarios::script::{Clock, Line};
use parkett_scenarios::{InputError, Names, Orders, ReferenceQuotes, Scenario};

/// Who acts. At one instant they go in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Venue,
    Exchange,
    Reference,
    Tape,
    Orders,
    Script,
    Crowd,
    Qlp,
    Agent(usize),
}

type Timed = (Time, Command);

pub(super) struct Market<'a> {
    listing: usize,
    symbol: &'a str,
    venue: Venue,
    days_left: u32,
    pub names: Names,
    events: Vec<Event>,
    declarations: &'a [Timed],
    /// With its next row.
    reference: Option<(ReferenceQuotes, Option<Timed>)>,
    orders: Option<Box<Orders>>,
    tape: Option<Tape>,
    script: &'a [Line],
    checker: Checker<'a>,
    crowd: Option<Crowd<'a>>,
    qlp: Option<BuiltInQlp<'a>>,
    agents: Vec<Agent<'a>>,
}

impl<'a> Market<'a> {
    pub fn open(
        scenario: &'a Scenario,
        listing: usize,
        mut names: Names,
        tally: &Tally<'_>,
        strategies: &mut Strategies<'a>,
    ) -> Result<Self> {
        let (setup, inputs) = (&scenario.setup, &scenario.inputs[listing]);
        let venue = new_venue(setup, listing)
            .map_err(|it| InputError::in_file(&scenario.name, it.to_string()))?;
        let mut agents = Vec::new();
        for (place, sponsor) in
            setup.sponsors.iter().enumerate().filter(|(_, it)| it.listing == listing)
        {
            if let Some(settings) = &sponsor.quoting {
                let strategy =
                    strategies.remove(&place).unwrap_or_else(|| Box::new(BuiltIn::new(settings)));
                let participant = names.participant(&sponsor.participant);
                agents.push(Agent::new(
                    setup,
                    place,
                    strategy,
                    participant,
                    &venue,
                    tally.scorer(place),
                ));
            }
        }
        let orders = inputs.orders.as_ref().map(|path| Orders::open(path, Clock::new(setup)));
        let reference =
            inputs.reference.as_ref().map(|path| ReferenceQuotes::open(path, Clock::new(setup)));
        let mut market = Self {
            listing,
            symbol: &setup.listings[listing].symbol,
            venue,
            days_left: setup.days,
            events: Vec::new(),
            declarations: &scenario.declarations,
            reference: reference.transpose()?.map(|table| (table, None)),
            orders: orders.transpose()?.map(Box::new),
            tape: inputs
                .recording
                .as_ref()
                .map(|it| Tape::open(it, setup.days, &mut names))
                .transpose()?,
            script: &inputs.script.lines,
            checker: Checker::new(&scenario.name, &inputs.script),
            crowd: Crowd::new(setup, listing, inputs.series.as_deref(), &mut names),
            qlp: BuiltInQlp::new(setup, listing, &mut names),
            agents,
            names,
        };
        market.read_ahead(Source::Orders)?;
        market.read_ahead(Source::Reference)?;
        Ok(market)
    }

    #[inline(always)]
    pub fn next(&self) -> Option<(Time, Source)> {
        let mut first = (self.days_left > 0).then(|| (self.venue.next_wake_up(), Source::Venue));
        let mut consider = |time: Option<Time>, source: Source| {
            if let Some(time) = time
                && first.is_none_or(|(first, _)| time < first)
            {
                first = Some((time, source));
            }
        };
        let time_of = |row: Option<&Timed>| row.map(|(time, _)| *time);
        consider(time_of(self.declarations.first()), Source::Exchange);
        consider(
            time_of(self.reference.as_ref().and_then(|(_, row)| row.as_ref())),
            Source::Reference,
        );
        consider(self.tape.as_ref().and_then(Tape::next_time), Source::Tape);
        consider(time_of(self.orders.as_deref().and_then(Orders::command)), Source::Orders);
        consider(self.script.first().map(|line| line.time), Source::Script);
        if self.days_left > 0 {
            consider(self.crowd.as_ref().and_then(Crowd::next_time), Source::Crowd);
            consider(self.qlp.as_ref().and_then(BuiltInQlp::next_time), Source::Qlp);
            for (place, agent) in self.agents.iter().enumerate() {
                consider(agent.next_time(), Source::Agent(place));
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
        let command = match source {
            Source::Venue => None,
            Source::Exchange => {
                self.declarations.split_off_first().map(|(_, command)| command.clone())
            }
            Source::Reference => {
                self.reference.as_mut().and_then(|(_, row)| row.take()).map(|(_, it)| it)
            }
            Source::Tape => self
                .tape
                .as_mut()
                .map(|it| it.act(&self.venue, &mut self.names))
                .transpose()?
                .flatten(),
            Source::Orders => {
                let table = self.orders.take().expect("a row was due");
                self.send(time, source, table.command().map(|(_, it)| it), tally, observers)?;
                self.orders = Some(table);
                None
            }
            Source::Script => self.script[0].command.clone(),
            Source::Crowd => self.let_crowd_act(time),
            Source::Qlp => self.qlp.as_mut().and_then(|qlp| qlp.act(time)),
            Source::Agent(place) => {
                let agent = &mut self.agents[place];
                agent.act(time, tally.scorer(agent.sponsor))?
            }
        };
        if command.is_some() || source == Source::Venue {
            self.send(time, source, command.as_ref(), tally, observers)?;
        }
        self.read_ahead(source)
    }

    fn let_crowd_act(&mut self, time: Time) -> Option<Command> {
        let crowd = self.crowd.as_mut()?;
        let command = crowd.act(&self.venue);
        if let Some(fair_value) = crowd.news.take() {
            self.agents.iter_mut().for_each(|agent| agent.hear(time, fair_value));
        }
        command
    }

    /// The one path that every command takes. Without one, only the clock moves.
    fn send(
        &mut self,
        time: Time,
        source: Source,
        command: Option<&Command>,
        tally: &mut Tally<'_>,
        observers: Observers<'_, '_>,
    ) -> Result<()> {
        let listing = self.listing;
        for change in self.names.take_changes() {
            observers.iter_mut().try_for_each(|it| it.name(listing, &change))?;
        }
        self.events.clear();
        let spot =
            command.filter(|_| !self.agents.is_empty()).and_then(|it| Spot::of(it, &self.venue));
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
            self.tape.iter_mut().for_each(|tape| tape.see(&event.kind));
            self.checker.see(&event.kind, is_checked);
            if matches!(event.kind, EventKind::PhaseChanged(Phase::Closed)) {
                self.days_left = self.days_left.saturating_sub(1);
            }
        }
        for (place, agent) in self.agents.iter_mut().enumerate() {
            let state = (&self.venue, tally.scorer(agent.sponsor));
            agent.observe(&self.events, source == Source::Agent(place), spot, state);
        }
        Ok(())
    }

    /// Moves a script or a table on to its next line.
    fn read_ahead(&mut self, source: Source) -> Result<()> {
        match (source, &mut self.orders, &mut self.reference) {
            (Source::Orders, Some(table), _) => {
                self.names.sweep(|id| self.venue.order(id).is_some());
                table.advance(&mut self.names)?;
            }
            (Source::Reference, _, Some((table, row))) => *row = table.read()?,
            (Source::Script, ..) => {
                let line = self.script.split_off_first().expect("a line was due");
                self.checker.check(line, &self.venue, &self.names);
            }
            _ => {}
        }
        Ok(())
    }

    /// Tells how far the run departed from its record, if it had one.
    pub fn report(&self, tally: &mut Tally<'_>, observers: Observers<'_, '_>) -> Result<()> {
        self.tape
            .iter()
            .try_for_each(|tape| tally.add_departure(self.listing, &tape.departure, observers))
    }

    pub fn finish(self, outcome: &mut Outcome) {
        outcome.expectations += self.checker.checked;
        outcome.failures.extend(self.checker.failures);
        outcome
            .warnings
            .extend(self.reference.into_iter().flat_map(|(mut it, _)| it.take_warnings()));
        outcome.warnings.extend(self.orders.into_iter().flat_map(|mut it| it.take_warnings()));
    }
}
