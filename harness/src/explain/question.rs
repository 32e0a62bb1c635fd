//! Answers one question about one instrument, while its events go by.

use super::story::{Lines, Story};
use super::waits::Waits;
use super::{Auction, Follower, Ladder, Sentence, clock};
use crate::base::Result;
use crate::base::format::{counted, grouped};
use crate::score::{Ledger, Observer, Place};
use parkett_engine::{Command, Event, EventKind, OrderId, Phase, Replica, Time};
use parkett_scenarios::{Setup, printable};

/// Of more auctions than this, only the results are listed.
const MOST_AUCTIONS: usize = 6;
/// The rows of a table, and of a list, unless all are asked for.
const MOST_ROWS: usize = 25;
const MOST_LINES: usize = 200;

pub(crate) enum Question {
    /// The whole story of a short run, or else the auctions that had a price.
    Run,
    AuctionNumber(u64),
    /// The first auction from this time on.
    AuctionFrom(Time),
    /// The orders with this id, or of this owner.
    Order(String),
    /// After all that happened at this time.
    Book(Time),
}

pub(crate) struct Explainer {
    listing: usize,
    follower: Follower,
    question: Question,
    shows_all: bool,
    pub auctions: Vec<Auction>,
    lines: Lines,
    left_out: usize,
    story: Option<Story>,
    waits: Waits,
    /// The book at the time in question, and at the last close for a time that no event follows.
    book: Option<String>,
    overnight: String,
    /// Whether an order in question is the one that came in last.
    is_incoming: bool,
}

impl Explainer {
    pub fn new(setup: &Setup, listing: usize, question: Question, shows_all: bool) -> Self {
        let (auctions, lines, waits, overnight) = Default::default();
        Self {
            listing,
            follower: Follower::new(setup, listing),
            story: matches!(question, Question::Run).then(Story::default),
            question,
            shows_all,
            auctions,
            lines,
            left_out: 0,
            waits,
            book: None,
            overnight,
            is_incoming: false,
        }
    }

    fn rows(&self) -> usize {
        if self.shows_all { usize::MAX } else { MOST_ROWS }
    }

    fn ladder(&self, place: Place<'_>, book: &Replica, time: Time) -> String {
        let ladder =
            Ladder { follower: &self.follower, book, names: place.names, depth: self.rows() };
        format!("The book on {} at {}. {ladder}", time.date(), clock(time))
    }

    fn tell(&mut self, time: Time, sentence: &Sentence) {
        if self.lines.count >= MOST_LINES && !self.shows_all {
            self.left_out += 1
        } else {
            self.lines.add(time, sentence)
        }
    }

    fn concerns(
        &mut self,
        Place { names, .. }: Place<'_>,
        event: &EventKind,
        book: &Replica,
    ) -> bool {
        let Question::Order(wanted) = &self.question else { return false };
        let ids = match *event {
            EventKind::Rejected { id, .. } | EventKind::Deferred(id) => [id, None],
            EventKind::Flagged { id, .. } | EventKind::Requeued(id) => [Some(id), None],
            EventKind::CorridorBreached { .. } | EventKind::PhaseChanged(Phase::VolatilityCall) => {
                return self.is_incoming && self.follower.phase == Phase::Continuous;
            }
            _ => event.orders(),
        };
        let owner = |id: OrderId| {
            if let EventKind::Accepted(order) = event {
                Some(order.participant)
            } else {
                self.follower.owner(book, id)
            }
        };
        let is_wanted = |id: OrderId| {
            names.order_name(id) == *wanted
                || owner(id).is_some_and(|it| {
                    names.participant_name(it).to_lowercase() == wanted.to_lowercase()
                })
        };
        let is_about = ids.into_iter().flatten().any(is_wanted);
        if matches!(
            event,
            EventKind::Accepted(_) | EventKind::Amended { .. } | EventKind::Activated(_)
        ) {
            self.is_incoming = is_about;
        }
        is_about
    }

    fn follow_orders(&mut self, place: Place<'_>, event: &Event, book: &Replica) {
        self.settle(place, event, book);
        for sentence in self.waits.see(event, (&self.follower, place.names, book)) {
            self.tell(event.time, &sentence);
        }
        if self.concerns(place, &event.kind, book) {
            self.tell(event.time, &self.follower.narrate(place.names, book, &event.kind));
            if let EventKind::Accepted(_) | EventKind::Amended { .. } | EventKind::Activated(_) =
                event.kind
            {
                event.kind.orders()[0]
                    .into_iter()
                    .for_each(|id| self.waits.follow(id, event.time, self.follower.phase));
            }
        }
    }

    /// For a run that is not played to its close.
    pub fn stop(&mut self, place: Place<'_>, time: Time, book: &Replica) {
        self.settle(place, &Event { time, kind: EventKind::PhaseChanged(Phase::Closed) }, book);
    }

    /// Tells why orders wait, as far as that is clear before `event`.
    fn settle(&mut self, place: Place<'_>, event: &Event, book: &Replica) {
        for (time, sentence) in self.waits.settle(event, (&self.follower, place.names, book)) {
            self.tell(time, &sentence);
        }
    }

    /// The answer, or why there is none.
    pub fn finish(self) -> Result<String, String> {
        let held = counted(self.follower.auctions, "auction");
        let more = (self.left_out > 0)
            .then(|| format!("... and {} more; --all shows them\n", grouped(self.left_out)));
        let list = self.lines.text + &more.unwrap_or_default();
        match (self.question, self.story) {
            (_, Some(story)) => Ok(story.finish()),
            (Question::Run, _) if list.is_empty() => Ok(format!(
                "This run is too long to be told whole, and nothing traded in its {held}. Ask about an order with --order, or about the book with --at.\n"
            )),
            (Question::Run, _) if self.lines.count > self.auctions.len() => {
                Ok(format!("{list}\n--auction N explains one of them.\n"))
            }
            (Question::Order(id), _) if list.is_empty() => {
                Err(format!("no order has the id or the owner `{}`", printable(&id)))
            }
            (Question::Order(_), _) => Ok(list),
            (Question::Book(_), _) => Ok(self.book.unwrap_or(self.overnight)),
            _ if self.auctions.is_empty() => {
                Err(format!("it has {held}, and that is none of them"))
            }
            _ => Ok(self.auctions.iter().map(Auction::to_string).collect()),
        }
    }
}

impl Observer for Explainer {
    fn reads_book(&self) -> bool {
        true
    }

    fn command(&mut self, listing: usize, _: Time, command: &Command) -> Result<()> {
        if listing == self.listing {
            self.follower.hear(command);
        }
        Ok(())
    }

    fn before(&mut self, place: Place<'_>, event: &Event, book: &Replica) {
        if place.listing != self.listing {
            return;
        }
        let has_price = matches!(event.kind, EventKind::Uncrossed(Some(_)));
        let explains = match self.question {
            Question::Run => {
                let sentence = || self.follower.narrate(place.names, book, &event.kind);
                self.story.take_if(|story| !story.add(event, sentence()));
                if has_price {
                    self.tell(event.time, &sentence());
                }
                has_price
                    && (self.shows_all
                        || self.story.is_some()
                        || self.auctions.len() < MOST_AUCTIONS)
            }
            Question::AuctionNumber(number) => self.follower.auctions + 1 == number,
            Question::AuctionFrom(time) => event.time >= time && self.auctions.is_empty(),
            Question::Order(_) => {
                self.follow_orders(place, event, book);
                false
            }
            Question::Book(time) => {
                if event.time > time && self.book.is_none() {
                    self.book = Some(self.ladder(place, book, time));
                }
                false
            }
        };
        if let Some(mut auction) = self.follower.see(place.names, event, book, explains) {
            auction.shorten(self.rows(), self.rows());
            self.story.iter_mut().for_each(|story| story.add_auction(&auction));
            self.auctions.push(auction);
        }
    }

    fn after(&mut self, place: Place<'_>, _: &Event, ledger: &Ledger) {
        if let (Question::Book(time), Phase::Closed) = (&self.question, self.follower.phase)
            && place.listing == self.listing
        {
            self.overnight = self.ladder(place, &ledger.book, *time);
        }
    }
}
