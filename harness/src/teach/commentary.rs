//! What the shell keeps of the events: their words, and what an `expect` may ask about.

use crate::explain::{Auction, Follower, Sentence, clock};
use crate::score::{Observer, Place};
use crate::traders::Checker;
use hashbrown::HashSet;
use parkett_engine::{Event, EventKind, OrderId, Replica};
use parkett_scenarios::{Setup, printable};

pub(super) struct Commentary {
    pub follower: Follower,
    pub last_auction: Option<Auction>,
    /// Every id that an order has had.
    pub known: HashSet<OrderId>,
    /// These three are of the last timed line.
    pub events: Vec<Event>,
    pub sentences: Vec<Sentence>,
    pub checker: Checker,
}

impl Commentary {
    pub fn new(setup: &Setup) -> Self {
        let (known, events, sentences, checker) = Default::default();
        Self {
            follower: Follower::new(setup, 0),
            last_auction: None,
            known,
            events,
            sentences,
            checker,
        }
    }

    pub fn start_line(&mut self) {
        (self.events, self.sentences, self.checker) = Default::default();
    }

    /// A line for each event, for a terminal.
    pub fn told(&self) -> String {
        let line = |(event, Sentence { rule, text }): (&Event, &Sentence)| {
            format!("{:12}  {rule:3}  {}\n", clock(event.time), printable(text))
        };
        self.events.iter().zip(&self.sentences).map(line).collect()
    }
}

impl Observer for Commentary {
    fn reads_book(&self) -> bool {
        true
    }

    fn before(&mut self, Place { names, .. }: Place<'_>, event: &Event, book: &Replica) {
        self.sentences.push(self.follower.narrate(names, book, &event.kind));
        let explains =
            book.orders().next().is_some() || matches!(event.kind, EventKind::Uncrossed(Some(_)));
        let auction = self.follower.see(names, event, book, explains);
        self.last_auction = auction.or(self.last_auction.take());
        self.known.extend(Checker::introduced_by(&event.kind));
        self.checker.see(&event.kind);
        self.events.push(event.clone());
    }
}
