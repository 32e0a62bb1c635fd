//! What the shell keeps of the events: their words, and what an `expect` may ask about.

use crate::base::Result;
use crate::explain::{Auction, Follower, Sentence, clock};
use crate::score::{Observer, Place};
use crate::traders::Checker;
use hashbrown::HashSet;
use parkett_engine::{Command, Event, EventKind, OrderId, Replica, Time, Trade};
use parkett_scenarios::{Setup, printable};

pub(super) struct Commentary {
    pub follower: Follower,
    pub last_auction: Option<Auction>,
    /// Every id that an order has had.
    pub known: HashSet<OrderId>,
    pub trades: Vec<(Time, Trade)>,
    /// These three are of the last timed line.
    pub events: Vec<Event>,
    pub sentences: Vec<Sentence>,
    pub checker: Checker,
}

impl Commentary {
    pub fn new(setup: &Setup) -> Self {
        let (known, trades, events, sentences, checker) = Default::default();
        Self {
            follower: Follower::new(setup, 0),
            last_auction: None,
            known,
            trades,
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

    fn command(&mut self, _: usize, _: Time, command: &Command) -> Result<()> {
        self.follower.hear(command);
        Ok(())
    }

    fn before(&mut self, Place { names, .. }: Place<'_>, event: &Event, book: &Replica) {
        self.sentences.push(self.follower.narrate(names, book, &event.kind));
        let explains =
            book.orders().next().is_some() || matches!(event.kind, EventKind::Uncrossed(Some(_)));
        let auction = self.follower.see(names, event, book, explains);
        self.last_auction = auction.or(self.last_auction.take());
        self.known.extend(Checker::introduced_by(&event.kind));
        self.checker.see(&event.kind);
        if let EventKind::Traded(trade) = event.kind {
            self.trades.push((event.time, trade));
        }
        self.events.push(event.clone());
    }
}
