//! A live book that takes script lines one at a time, and remembers them as a scenario.

use crate::error::Result;
use crate::explain::{Auction, Follower, Ladder, clock};
use crate::observer::Place;
use crate::sim::{self, new_venue};
use parkett_engine::{Command, Event, EventKind, Time, Venue};
use parkett_scenarios::script::{self, Clock, Script};
use parkett_scenarios::{Draft, Fault, InputError, Inputs, Names, Scenario, Setup, printable};
use std::path::Path;
use std::time::Duration;

/// How many trading days a session may last.
const DAYS: u32 = 250;
const TITLE: &str = "Typed at the shell";

pub(crate) struct Session {
    pub setup: Setup,
    /// Script lines with their full times, comments and expectations.
    pub lines: Vec<String>,
    pub venue: Venue,
    follower: Follower,
    pub names: Names,
    clock: Clock,
    pub now: Time,
    orders: u64,
    pub last_auction: Option<Auction>,
    /// Those of the last timed line.
    pub events: Vec<Event>,
}

fn draft(setup: &Setup, days: u32, script: &[String]) -> String {
    let (Setup { seed, start, rules, .. }, listing) = (setup, &setup.listings[0]);
    let (title, symbol) = (setup.title.as_deref().unwrap_or(TITLE), &listing.symbol);
    Draft {
        title,
        seed: *seed,
        start: *start,
        days,
        rules,
        symbol,
        instrument: &listing.instrument,
        script,
    }
    .to_string()
}

impl Session {
    /// It takes no more of `scenario` than a saved session holds, so that both behave alike.
    pub fn after(scenario: &Scenario) -> Result<Self> {
        let text = draft(&scenario.setup, scenario.setup.days.max(DAYS), &[]);
        let mut session = Self::new(&Scenario::parse(&scenario.name, &text, Path::new(""))?.setup);
        let Inputs { script, names, .. } = &scenario.inputs[0];
        for line in &script.lines {
            let text = script::line_or_wait(line.time, line.command.as_ref(), names);
            session
                .enter(&text)
                .map_err(|it| InputError::in_file(&scenario.name, it.into_cause()))?;
        }
        Ok(session)
    }

    fn new(setup: &Setup) -> Self {
        Self {
            setup: setup.clone(),
            lines: Vec::new(),
            venue: new_venue(setup, 0).expect("the setup was read from a scenario"),
            follower: Follower::new(setup, 0),
            names: setup.names(0),
            clock: Clock::new(setup),
            now: *setup.span().start(),
            orders: 0,
            last_auction: None,
            events: Vec::new(),
        }
    }

    pub fn prompt(&self) -> String {
        format!("{} {}> ", &clock(self.now)[..8], self.follower.phase.name())
    }

    pub fn ladder(&self, depth: usize) -> Ladder<'_> {
        Ladder { follower: &self.follower, names: &self.names, depth }
    }

    /// Carries out a script line, and tells what happened. A time of day is today's, and a line
    /// without one comes a second after the last.
    pub fn enter(&mut self, line: &str) -> Result<String, Fault> {
        let first = line.split_whitespace().next().unwrap_or_default();
        let timed = match first {
            _ if first.starts_with('#') => {
                self.lines.push(line.into());
                return Ok(String::new());
            }
            _ if first.eq_ignore_ascii_case("expect") => return self.expect(line),
            _ if !first.starts_with(|it: char| it.is_ascii_digit()) || !first.contains(':') => {
                let opening = self.setup.first_day().at(self.setup.rules.hours().start);
                format!("{} {line}", opening.max(self.now + Duration::from_secs(1)))
            }
            _ if first.contains('T') => line.into(),
            _ => format!("{}T{line}", self.now.date()),
        };
        let (mut parsed, mut clock) = (Script::default(), self.clock.clone());
        parsed.parse_line(0, &timed, &mut clock, &mut self.names)?;
        self.clock = clock;
        let script::Line { time, mut command, .. } = parsed.lines.remove(0);
        self.orders += u64::from(matches!(command, Some(Command::Enter(_))));
        if let Some(Command::Enter(order)) = &mut command
            && self.names.order_name(order.id).starts_with('#')
        {
            // A script cannot name such an order, and here one wants to cancel it.
            let mut ids = (self.orders..).map(|number| self.names.order(&format!("o{number}")));
            order.id = ids.find(|id| self.venue.order(*id).is_none()).expect("few orders are live");
        }
        let comment = line.find(" #").map_or("", |start| &line[start..]);
        self.lines.push(script::line_or_wait(time, command.as_ref(), &self.names) + comment);
        Ok(self.play(time, command.as_ref()))
    }

    /// Waits until the phase has changed.
    pub fn next_phase(&mut self) -> Result<String, Fault> {
        let (mut ahead, mut time) = (self.venue.clone(), self.now);
        while ahead.phase() == self.venue.phase() && self.setup.span().contains(&time) {
            time = ahead.next_wake_up();
            ahead.advance(time, &mut Vec::new());
        }
        self.enter(&format!("{time} wait"))
    }

    /// Takes back the last line, and returns it.
    pub fn undo(&mut self) -> Option<String> {
        let undone = self.lines.pop()?;
        let fresh = Self::new(&self.setup);
        for line in std::mem::replace(self, fresh).lines {
            if line.starts_with(|it: char| it.is_ascii_digit()) {
                self.enter(&line).expect("it was entered before");
            } else {
                self.lines.push(line);
            }
        }
        Some(undone)
    }

    /// The session as a scenario file.
    pub fn scenario(&self) -> String {
        let (days, today) =
            (self.setup.rules.calendar().days_from(self.setup.start), self.now.date());
        draft(&self.setup, 1 + days.take_while(|day| *day < today).count() as u32, &self.lines)
    }

    /// Keeps an expectation only if it holds, so that a saved session passes `check`.
    fn expect(&mut self, line: &str) -> Result<String, Fault> {
        self.lines.push(line.into());
        let cause = match Scenario::parse("shell", &self.scenario(), Path::new("")) {
            Err(error) => Some(error.cause().to_owned()),
            Ok(scenario) => match sim::run(&scenario, &mut []) {
                Ok(outcome) => outcome.failures.first().map(|it| it.cause().to_owned()),
                Err(error) => Some(error.cause()),
            },
        };
        cause.map_or(Ok("As expected.\n".into()), |cause| {
            self.lines.pop();
            Err(Fault::new(cause))
        })
    }

    fn play(&mut self, time: Time, command: Option<&Command>) -> String {
        let (mut events, mut told) = (Vec::new(), String::new());
        match command {
            Some(command) => self.venue.apply(time, command, &mut events),
            None => self.venue.advance(time, &mut events),
        }
        self.now = time;
        for event in &events {
            let sentence = self.follower.narrate(&self.names, &event.kind);
            told += &format!(
                "{:12}  {:3}  {}\n",
                clock(event.time),
                sentence.rule,
                printable(&sentence.text)
            );
            let has_orders = self.follower.book.orders().next().is_some();
            let explains = has_orders || matches!(event.kind, EventKind::Uncrossed(Some(_)));
            let auction =
                self.follower.see(Place::new(&self.setup, 0, &self.names), event, explains);
            self.last_auction = auction.or(self.last_auction.take());
        }
        self.events = events;
        told
    }
}
