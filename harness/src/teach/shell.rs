//! A live book that takes script lines one at a time, and remembers them as a scenario.

use super::commentary::Commentary;
use super::{standing, typing};
use crate::base::Result;
use crate::base::format::grouped;
use crate::explain::{Auction, Explainer, Ladder, Question, YOU, clock, side_by_side};
use crate::score::Place;
use crate::sim::Simulation;
use crate::traders::Checker;
use parkett_engine::{Command, Event, Side, Time};
use parkett_scenarios::script::{self, Clock, Script};
use parkett_scenarios::{Draft, Fault, InputError, Inputs, Names, Scenario, Setup, printable};
use std::path::Path;
use std::time::Duration;

/// How many trading days a session may last.
const DAYS: u32 = 250;
const TITLE: &str = "Typed at the shell";

pub(crate) struct Session {
    /// Without a script.
    blank: Scenario,
    /// Script lines with their full times, comments and expectations.
    pub lines: Vec<String>,
    pub simulation: Simulation,
    commentary: Commentary,
    clock: Clock,
    /// The last timed line, with the expectations that it has so far.
    last_line: Script,
    /// Its expectations that are kept once the rest of its trades have been listed.
    unfinished: Vec<String>,
    orders: u64,
}

fn draft(setup: &Setup, days: u32, script: &[String]) -> String {
    let (Setup { seed, start, .. }, listing) = (setup, &setup.listings[0]);
    let (title, symbol) = (setup.title.as_deref().unwrap_or(TITLE), &listing.symbol);
    Draft {
        title,
        seed: *seed,
        start: *start,
        days,
        rules: setup.rules_of(0),
        symbol,
        instrument: &listing.instrument,
        segment: listing.segment,
        script,
    }
    .to_string()
}

fn is_script_line(typed: &str) -> bool {
    let mut words = typed.split_whitespace().skip_while(|word| typing::is_time(word));
    words.next().filter(|who| !who.starts_with('#')).is_some_and(|who| {
        script::command_of(who, &Vec::from_iter(words).join(" "), &mut Names::default()).is_ok()
    })
}

impl Session {
    /// It takes no more of `scenario` than a saved session holds, so that both behave alike.
    pub fn after(scenario: &Scenario) -> Result<Self> {
        let text = draft(&scenario.setup, scenario.setup.days.max(DAYS), &[]);
        let mut session = Self::new(Scenario::parse(&scenario.name, &text, Path::new(""))?)?;
        let Inputs { script, names, .. } = &scenario.inputs[0];
        for line in &script.lines {
            let text = script::line_or_wait(line.time, line.command.as_ref(), names);
            session
                .enter(&text)
                .map_err(|it| InputError::in_file(&scenario.name, it.into_cause()))?;
        }
        Ok(session)
    }

    fn new(blank: Scenario) -> Result<Self> {
        let mut commentary = Commentary::new(&blank.setup);
        Ok(Self {
            lines: Vec::new(),
            simulation: Simulation::new(&blank, &mut [&mut commentary])?,
            commentary,
            clock: Clock::new(&blank.setup),
            last_line: Script::default(),
            unfinished: Vec::new(),
            orders: 0,
            blank,
        })
    }

    pub fn prompt(&self) -> String {
        let Self { simulation, .. } = self;
        format!("{} {}> ", &clock(simulation.now())[..8], simulation.sight(0).phase().name())
    }

    pub fn ladder(&self, depth: usize) -> Ladder<'_> {
        let (book, names) = (&self.simulation.ledger(0).book, self.simulation.names(0));
        Ladder { follower: &self.commentary.follower, book, names, depth }
    }

    /// What a trader may see, where [`ladder`](Self::ladder) has what the exchange knows.
    pub fn screen(&self, depth: usize) -> String {
        let sight = self.simulation.sight(0);
        let levels = |side: Side| {
            Vec::from_iter(
                sight
                    .depth(side)
                    .take(depth)
                    .map(|(price, size)| vec![grouped(size), price.to_string()]),
            )
        };
        let levels = match Side::BOTH.map(levels) {
            [buys, sells] if buys.is_empty() && sells.is_empty() => {
                "  Traders see no orders now.".into()
            }
            sides => {
                side_by_side(&["to buy", "limit", "|", "to sell", "limit"], "rrlrr", sides)
                    + "\n  On each side, the best limit is at the top."
            }
        };
        format!("{}\n{levels}\n", self.ladder(0).status())
    }

    pub fn last_auction(&self) -> Option<&Auction> {
        self.commentary.last_auction.as_ref()
    }

    /// The events that have come since the last call.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.commentary.events)
    }

    pub fn trades(&self) -> String {
        standing::trades(&self.commentary.trades, &self.simulation)
    }

    pub fn positions(&self) -> String {
        standing::positions(&self.commentary.trades, &self.simulation)
    }

    /// The life so far of the orders with this id or owner.
    pub fn explain(&self, wanted: &str) -> Result<String, Fault> {
        let mut explainer =
            Explainer::new(&self.blank.setup, 0, Question::Order(wanted.into()), false);
        let mut play = || -> Result<()> {
            let scenario = Scenario::parse("shell", &self.scenario(), Path::new(""))?;
            let (mut simulation, now) =
                (Simulation::new(&scenario, &mut [&mut explainer])?, self.simulation.now());
            simulation.advance_to(now, &mut [], &mut [&mut explainer])?;
            explainer.stop(
                Place::new(&scenario.setup, 0, simulation.names(0)),
                now,
                &simulation.ledger(0).book,
            );
            Ok(())
        };
        play().map_err(|error| Fault::new(error.cause()))?;
        explainer.finish().map_err(Fault::new)
    }

    /// Like [`enter`](Self::enter), for a line as a person may type it. One that a script could hold
    /// means what it means there, so that any script can be piped in.
    pub fn type_in(&mut self, typed: &str) -> Result<String, Fault> {
        let last = self.simulation.sight(0).last_price();
        if is_script_line(typed) {
            let remark = typing::doubt(typed, last).map_or(String::new(), |doubt| {
                let doubt = printable(&doubt);
                format!("This was read as a script's line. If you meant otherwise, type `undo`: {doubt}.\n")
            });
            return Ok(self.enter(typed)? + &remark);
        }
        let (names, book) = (self.simulation.names(0), &self.simulation.ledger(0).book);
        let sender = |id: Option<&str>| {
            let order = book.orders().find(|it| Some(&*names.order_name(it.order.id)) == id);
            order.map_or(YOU.into(), |it| names.participant_name(it.order.participant).into())
        };
        self.enter(&typing::script_line(typed, last, sender)?)
    }

    /// Carries out a script line, and tells what happened. A time of day is today's, and a line
    /// without one comes a second after the last.
    pub fn enter(&mut self, line: &str) -> Result<String, Fault> {
        let (setup, now) = (self.simulation.setup(), self.simulation.now());
        let first = line.split_whitespace().next().unwrap_or_default();
        let timed = match first {
            _ if first.starts_with('#') => {
                self.lines.push(line.into());
                return Ok(String::new());
            }
            _ if first.eq_ignore_ascii_case("expect") => return self.expect(line),
            _ if !typing::is_time(first) => {
                let opening = setup.first_day().at(setup.rules.hours().start);
                format!("{} {line}", opening.max(now + Duration::from_secs(1)))
            }
            _ if first.contains('T') => line.into(),
            _ => format!("{}T{line}", now.date()),
        };
        let (mut parsed, mut clock) = (Script::default(), self.clock.clone());
        parsed.parse_line(0, &timed, &mut clock, self.simulation.names_mut(0))?;
        self.clock = clock;
        let (time, mut command) = (parsed.lines[0].time, parsed.lines[0].command.take());
        (self.last_line, self.unfinished) = (parsed, Vec::new());
        self.orders += u64::from(matches!(command, Some(Command::Enter(_))));
        if let Some(Command::Enter(order)) = &mut command
            && self.simulation.names(0).order_name(order.id).starts_with('#')
        {
            // A script cannot name such an order, and here one wants to cancel it.
            let free = |number: u64| {
                let id = self.simulation.names_mut(0).order(&format!("o{number}"));
                self.simulation.venue(0).order(id).is_none().then_some(id)
            };
            order.id = (self.orders..).find_map(free).expect("few orders are live");
        }
        let comment = line.find(" #").map_or("", |start| &line[start..]);
        self.lines
            .push(script::line_or_wait(time, command.as_ref(), self.simulation.names(0)) + comment);
        self.play(time, command.as_ref()).map_err(|error| Fault::new(error.cause()))
    }

    /// Waits until the phase has changed.
    pub fn next_phase(&mut self) -> Result<String, Fault> {
        let (venue, span) = (self.simulation.venue(0), self.blank.setup.span());
        let (mut ahead, mut time) = (venue.clone(), self.simulation.now());
        while ahead.phase() == venue.phase() && span.contains(&time) {
            time = ahead.next_wake_up();
            ahead.advance(time, &mut Vec::new());
        }
        self.enter(&format!("{time} wait"))
    }

    /// Takes back the last line, and returns it.
    pub fn undo(&mut self) -> Option<String> {
        let undone = self.lines.pop()?;
        let fresh = Self::new(self.blank.clone()).expect("it was opened before");
        for line in std::mem::replace(self, fresh).lines {
            self.enter(&line).expect("it was entered before");
        }
        Some(undone)
    }

    /// The session as a scenario file.
    pub fn scenario(&self) -> String {
        let (setup, today) = (&self.blank.setup, self.simulation.now().date());
        let days = setup.rules.calendar().days_from(setup.start);
        draft(setup, 1 + days.take_while(|day| *day < today).count() as u32, &self.lines)
    }

    /// Keeps an expectation only if it holds, so that a saved session passes `check`.
    fn expect(&mut self, line: &str) -> Result<String, Fault> {
        let mut script = self.last_line.clone();
        script.parse_line(0, line, &mut self.clock, self.simulation.names_mut(0))?;
        let Commentary { checker, known, .. } = &self.commentary;
        let (venue, names) = (self.simulation.venue(0), self.simulation.names(0));
        let failures = checker
            .failures(&script.lines[0].expectations, venue, names, &|id| known.contains(&id));
        let (unlisted, wrong): (Vec<_>, Vec<_>) =
            failures.into_iter().map(|it| it.1).partition(|it| it.starts_with(Checker::UNLISTED));
        if let Some(cause) = wrong.into_iter().next() {
            return Err(Fault::new(cause));
        }
        self.last_line = script;
        self.unfinished.push(line.into());
        if let Some(cause) = unlisted.first() {
            return Ok(format!("As expected so far, but {cause}. List them all to keep them.\n"));
        }
        self.lines.append(&mut self.unfinished);
        Ok("As expected.\n".into())
    }

    fn play(&mut self, time: Time, command: Option<&Command>) -> Result<String> {
        self.commentary.start_line();
        self.simulation.advance_to(time, &mut [], &mut [&mut self.commentary])?;
        if let Some(command) = command {
            self.simulation.send(0, command, &mut [&mut self.commentary])?;
        }
        Ok(self.commentary.told())
    }
}
