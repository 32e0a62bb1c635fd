//! The shell's live book.

use crate::base::Result;
use crate::report::Namer;
use crate::score::Place;
use crate::teach::Session;
use parkett_engine::{Ticks, Time, Venue};
use parkett_scenarios::{Fault, Text};

pub struct Book(Session);

impl Book {
    pub fn new(text: &Text) -> Result<Self> {
        Session::after(&text.parse(&[], "")?).map(Self)
    }

    /// A script line, or else the wait for the next phase. Returns the events as a JSON list.
    pub fn send(&mut self, line: Option<&str>) -> Result<String, String> {
        self.0.take_events();
        match line.map(str::trim) {
            Some(line) if line.is_empty() || line.contains(['\n', '\r']) => {
                return Err("expected one script line".into());
            }
            Some(line) => self.0.enter(line),
            None => self.0.next_phase(),
        }
        .map_err(Fault::into_cause)?;
        let (events, simulation) = (self.0.take_events(), &self.0.simulation);
        let place = Place::new(simulation.setup(), 0, simulation.names(0));
        let mut namer = Namer::default();
        let events: Vec<String> = events.iter().map(|event| namer.json(place, event)).collect();
        Ok(format!("[{}]", events.join(",")))
    }

    pub fn undo(&mut self) -> Option<String> {
        self.0.undo()
    }

    pub fn venue(&self) -> &Venue {
        self.0.simulation.venue(0)
    }

    pub fn ticks(&self) -> &Ticks {
        &self.0.simulation.setup().listings[0].instrument.ticks
    }

    pub fn now(&self) -> Time {
        self.0.simulation.now()
    }

    pub fn ladder(&self) -> String {
        self.0.ladder(20).to_string()
    }

    pub fn explanation(&self) -> Option<String> {
        self.0.last_auction().map(ToString::to_string)
    }

    pub fn scenario(&self) -> String {
        self.0.scenario()
    }
}
