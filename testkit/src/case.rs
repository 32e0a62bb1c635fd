//! One test case: a venue's setup and the commands it gets.

use crate::{Invariants, Violation};
use parkett_engine::{
    Command, Date, Event, Instrument, Price, Quantity, Replica, Rules, Side, Time, TimeOfDay, Venue,
};

/// A venue's setup and its commands. It runs to the end of the day of its last command.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// What is traded.
    pub instrument: Instrument,
    /// The rules that it is traded by.
    pub rules: Rules,
    /// The first day.
    pub start: Date,
    /// The seed of the calls' random ends.
    pub seed: u64,
    /// In time order.
    pub commands: Vec<(Time, Command)>,
}

impl Case {
    /// A case without commands.
    pub fn new(instrument: Instrument, rules: impl Into<Rules>, start: Date) -> Self {
        Self { instrument, rules: rules.into(), start, seed: 0, commands: Vec::new() }
    }

    /// The venue before the first command.
    ///
    /// # Panics
    /// If the instrument or the rules are not valid. Generated ones are.
    pub fn venue(&self) -> Venue {
        Venue::new(self.instrument.clone(), self.rules.clone(), self.start, self.seed)
            .expect("a case has a valid instrument and valid rules")
    }

    /// The last instant of the run.
    pub fn end(&self) -> Time {
        self.commands.last().map_or(self.start, |(time, _)| time.date()).at(TimeOfDay::LAST)
    }

    /// All events of the run.
    pub fn events(&self) -> Vec<Event> {
        let (mut venue, mut events) = (self.venue(), Vec::new());
        for (time, command) in &self.commands {
            venue.apply(*time, command, &mut events);
        }
        venue.advance(self.end(), &mut events);
        events
    }

    /// Runs the case and checks all of [`Invariants`], and the two properties that need the venue:
    /// the book rebuilt from events is the book, and saving and restoring it changes nothing.
    pub fn check(&self) -> Result<(), Violation> {
        let mut invariants = Invariants::new(&self.instrument, &self.rules);
        let (mut venue, mut events) = (self.venue(), Vec::new());
        for (number, (time, command)) in self.commands.iter().enumerate() {
            // Restored at places that differ from case to case.
            if (number + self.commands.len()).is_multiple_of(16) {
                venue = restored(&venue);
            }
            let seen = events.len();
            venue.apply(*time, command, &mut events);
            events[seen..].iter().try_for_each(|event| invariants.check(event))?;
            invariants.check_at_rest()?;
            if !is_same_book(invariants.book(), &venue) {
                let detail = format!("after the command at {time}");
                return Err(Violation::new("the book rebuilt from events is the book", detail));
            }
        }
        let seen = events.len();
        venue.advance(self.end(), &mut events);
        events[seen..].iter().try_for_each(|event| invariants.check(event))?;
        invariants.check_at_rest()?;
        if events != self.events() {
            return Err(Violation::new(
                "saving and restoring changes nothing",
                "the events differ",
            ));
        }
        Ok(())
    }
}

fn restored(venue: &Venue) -> Venue {
    let saved = serde_json::to_string(venue).expect("a venue can be saved");
    serde_json::from_str(&saved).expect("a saved venue can be restored")
}

fn is_same_book(replica: &Replica, venue: &Venue) -> bool {
    let is_same_depth = |side: Side| {
        let mut depth: Vec<(Price, Quantity)> = Vec::new();
        for live in replica.queue(side).filter(|live| !live.visible.is_zero()) {
            match (depth.last_mut(), live.order.limit.price()) {
                (Some((last, sum)), Some(price)) if *last == price => *sum += live.visible,
                (_, Some(price)) => depth.push((price, live.visible)),
                (_, None) => {}
            }
        }
        venue.depth(side).eq(depth)
    };
    replica.orders().eq(&venue.orders())
        && replica.orders().all(|live| venue.order(live.order.id).as_ref() == Some(live))
        && Side::BOTH.into_iter().all(is_same_depth)
}
