//! Answers one question about one instrument, while its events go by.

use super::{Auction, Follower, Ladder, clock};
use crate::base::format::{counted, grouped};
use crate::score::{Ledger, Observer, Place};
use parkett_engine::{Event, EventKind, Phase, Replica, Time};
use parkett_scenarios::{Setup, printable};

/// Of more auctions than this, only the results are listed.
const MOST_AUCTIONS: usize = 6;
/// The rows of a table, and of a list, unless all are asked for.
const MOST_ROWS: usize = 25;
const MOST_LINES: usize = 200;

pub(crate) enum Question {
    /// Those that had a price.
    Auctions,
    AuctionNumber(u64),
    /// The first auction from this time on.
    AuctionFrom(Time),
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
    lines: Vec<String>,
    left_out: usize,
    /// The book at the last close, for a time that no event follows.
    overnight: String,
    /// Whether the order in question is the one that came in last.
    is_incoming: bool,
}

impl Explainer {
    pub fn new(setup: &Setup, listing: usize, question: Question, shows_all: bool) -> Self {
        let (follower, auctions, lines) = (Follower::new(setup, listing), Vec::new(), Vec::new());
        Self {
            listing,
            follower,
            question,
            shows_all,
            auctions,
            lines,
            left_out: 0,
            overnight: String::new(),
            is_incoming: false,
        }
    }

    fn rows(&self) -> usize {
        if self.shows_all { usize::MAX } else { MOST_ROWS }
    }

    fn ladder(&self, place: Place<'_>, book: &Replica, time: Time) -> String {
        let ladder =
            Ladder { follower: &self.follower, book, names: place.names, depth: self.rows() };
        format!("{} {}: {ladder}", time.date(), clock(time))
    }

    fn tell(&mut self, place: Place<'_>, event: &Event, book: &Replica) {
        if self.lines.len() >= MOST_LINES && !self.shows_all {
            return self.left_out += 1;
        }
        let (sentence, date) =
            (self.follower.narrate(place.names, book, &event.kind), event.time.date());
        let text = printable(&sentence.text);
        self.lines.push(format!("{date} {:12}  {:3}  {text}\n", clock(event.time), sentence.rule));
    }

    fn concerns(&mut self, place: Place<'_>, event: &EventKind) -> bool {
        let Question::Order(wanted) = &self.question else { return false };
        let ids = match *event {
            EventKind::Rejected { id, .. } | EventKind::Deferred(id) => [id, None],
            EventKind::Flagged { id, .. } | EventKind::Requeued(id) => [Some(id), None],
            EventKind::CorridorBreached { .. } => {
                return self.is_incoming && self.follower.phase == Phase::Continuous;
            }
            _ => event.orders(),
        };
        let is_about = ids.into_iter().flatten().any(|id| place.names.order_name(id) == *wanted);
        if matches!(
            event,
            EventKind::Accepted(_) | EventKind::Amended { .. } | EventKind::Activated(_)
        ) {
            self.is_incoming = is_about;
        }
        is_about
    }

    /// The answer, or why there is none.
    pub fn finish(self) -> Result<String, String> {
        let held = counted(self.follower.auctions, "auction");
        let more = (self.left_out > 0)
            .then(|| format!("... and {} more; --all shows them\n", grouped(self.left_out)));
        let list = self.lines.concat() + &more.unwrap_or_default();
        match self.question {
            Question::Auctions if self.lines.is_empty() => {
                Ok(format!("Of its {held}, none had a price. Try --order ID, or --at TIME.\n"))
            }
            Question::Auctions if self.lines.len() > self.auctions.len() => {
                Ok(format!("{list}\n--auction N explains one of them.\n"))
            }
            Question::Order(id) if list.is_empty() => {
                Err(format!("no order has the id `{}`", printable(&id)))
            }
            Question::Book(_) if list.is_empty() => Ok(self.overnight),
            Question::Order(_) | Question::Book(_) => Ok(list),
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

    fn before(&mut self, place: Place<'_>, event: &Event, book: &Replica) {
        if place.listing != self.listing {
            return;
        }
        let has_price = matches!(event.kind, EventKind::Uncrossed(Some(_)));
        let explains = match self.question {
            Question::Auctions => {
                if has_price {
                    self.tell(place, event, book);
                }
                has_price && (self.shows_all || self.auctions.len() < MOST_AUCTIONS)
            }
            Question::AuctionNumber(number) => self.follower.auctions + 1 == number,
            Question::AuctionFrom(time) => event.time >= time && self.auctions.is_empty(),
            Question::Order(_) => {
                if self.concerns(place, &event.kind) {
                    self.tell(place, event, book);
                }
                false
            }
            Question::Book(time) => {
                if event.time > time && self.lines.is_empty() {
                    self.lines.push(self.ladder(place, book, time));
                }
                false
            }
        };
        if let Some(mut auction) = self.follower.see(place.names, event, book, explains) {
            auction.shorten(self.rows(), self.rows());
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
