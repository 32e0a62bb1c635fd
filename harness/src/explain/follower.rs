//! What the events say of one instrument apart from its orders: the phase, the prices, the auction.

use super::Auction;
use parkett_engine::explanation::Explanation;
use parkett_engine::{
    Amendment, CancelReason, Clearing, Command, Corridor, Distance, Event, EventKind, Extension,
    Frame, Indication, Instrument, Order, OrderId, Participant, Phase, Price, Replica, Rules, Side,
    Time, TwoWay,
};
use parkett_scenarios::{Names, Setup};

pub(crate) struct Follower {
    pub rules: Rules,
    instrument: Instrument,
    pub phase: Phase,
    /// V1: the centres of the dynamic and the static corridor.
    pub last_price: Price,
    pub static_price: Price,
    /// Whether an auction of this day has set the second.
    pub(super) has_auction_price: bool,
    pub indication: Option<Indication>,
    pub qlp_quote: TwoWay,
    pub frame: Option<Box<Frame>>,
    /// How many auctions have ended, with a price or without.
    pub auctions: u64,
    /// Who is spoken to as `you`.
    pub reader: Option<Participant>,
    /// The sender of the last command about an order, and that order.
    pub(super) last_subject: Option<(Participant, OrderId)>,
    /// V7: how often the running interruption has widened its corridor.
    expansions: usize,
    /// What has shaped the running auction, apart from its orders.
    notes: Vec<String>,
    /// The auction whose trades are coming in.
    pending: Option<Auction>,
}

/// An auction that goes on and on is extended for the same few reasons.
const MOST_NOTES: usize = 20;

/// The orders in the book by priority, buys first.
pub(super) fn orders(book: &Replica) -> impl Iterator<Item = &Order> {
    Side::BOTH.into_iter().flat_map(|side| book.queue(side)).map(|live| &live.order)
}

impl Follower {
    pub fn new(setup: &Setup, listing: usize) -> Self {
        let instrument = &setup.listings[listing].instrument;
        Self {
            rules: setup.rules_of(listing).clone(),
            instrument: instrument.clone(),
            phase: Phase::Closed,
            last_price: instrument.reference_price,
            static_price: instrument.reference_price,
            has_auction_price: false,
            indication: None,
            qlp_quote: TwoWay::default(),
            frame: None,
            auctions: 0,
            reader: None,
            last_subject: None,
            expansions: 0,
            notes: Vec::new(),
            pending: None,
        }
    }

    pub fn in_stuttgart(&self) -> bool {
        matches!(self.rules, Rules::Stuttgart(_))
    }

    /// A rejection does not say whose order it was about, but the command before it does.
    pub fn hear(&mut self, command: &Command) {
        self.last_subject = match *command {
            Command::Enter(Order { participant, id, .. })
            | Command::Amend(Amendment { participant, id, .. })
            | Command::Cancel { participant, id }
            | Command::CancelByAlgo { participant, id, .. } => Some((participant, id)),
            Command::AmendByAlgo { ref amendment, .. } => {
                Some((amendment.participant, amendment.id))
            }
            _ => None,
        };
    }

    pub(super) fn width(&self, corridor: Corridor) -> Option<Distance> {
        let Instrument { dynamic_corridor, static_corridor, corridor_expansion, .. } =
            &self.instrument;
        match corridor {
            Corridor::Dynamic => *dynamic_corridor,
            Corridor::Static => *static_corridor,
            _ => corridor_expansion
                .get(self.expansions)
                .copied()
                .or(dynamic_corridor.map(Distance::doubled)),
        }
    }

    /// Takes in the next event, with the book that it met. An auction that ends while `explains` is
    /// set comes back with its last trade.
    pub fn see(
        &mut self,
        names: &Names,
        event: &Event,
        book: &Replica,
        explains: bool,
    ) -> Option<Auction> {
        match event.kind {
            EventKind::PhaseChanged(phase) => self.change_phase(phase),
            EventKind::Indicated(indication) => self.indication = Some(indication),
            EventKind::QlpIndicated(ref indication) => self.qlp_quote = indication.quote,
            EventKind::Framed(ref frame) => self.frame = Some(frame.clone()),
            EventKind::Uncrossed(clearing) => {
                self.auctions += 1;
                let notes = std::mem::take(&mut self.notes);
                self.pending = explains
                    .then(|| self.explain(names, book, event.time, clearing, notes))
                    .flatten();
                if let Some(Clearing { price, .. }) = clearing {
                    (self.last_price, self.static_price, self.has_auction_price) =
                        (price, price, true);
                }
            }
            EventKind::Traded(trade) => {
                self.last_price = trade.price;
                self.pending.iter_mut().for_each(|auction| auction.add(&trade));
            }
            EventKind::CorridorBreached { .. } | EventKind::CallExtended(_) => {
                self.note(names, book, event);
                self.expansions +=
                    usize::from(event.kind == EventKind::CallExtended(Extension::Expansion));
            }
            EventKind::Cancelled { reason: CancelReason::FillOrKill, .. }
                if self.in_stuttgart() =>
            {
                self.note(names, book, event)
            }
            _ => {}
        }
        self.pending.take_if(|auction| auction.is_complete())
    }

    fn change_phase(&mut self, phase: Phase) {
        (self.phase, self.indication, self.expansions) = (phase, None, 0);
        if matches!(phase, Phase::Closed | Phase::Suspended) {
            self.qlp_quote = TwoWay::default();
            self.notes.clear();
        }
        if phase == Phase::Closed {
            (self.static_price, self.has_auction_price) = (self.last_price, false);
        }
    }

    fn note(&mut self, names: &Names, book: &Replica, event: &Event) {
        if self.notes.len() < MOST_NOTES {
            let sentence = self.narrate(names, book, &event.kind);
            self.notes.push(format!("{}: {}", sentence.rule, sentence.text));
        }
    }

    /// Whether this is the order that stands for the QLP's part (Q7).
    pub(super) fn is_qlps(&self, order: &Order) -> bool {
        self.frame
            .as_ref()
            .is_some_and(|it| order.id == OrderId::of_quote(it.participant, order.side))
    }

    fn explain(
        &self,
        names: &Names,
        book: &Replica,
        time: Time,
        stored: Option<Clearing>,
        notes: Vec<String>,
    ) -> Option<Auction> {
        let customers = orders(book).filter(|order| !self.is_qlps(order));
        let explanation = Explanation::of(
            &self.instrument,
            &self.rules,
            self.last_price,
            customers,
            self.frame.as_deref(),
        )?;
        Some(Auction::new(self, names, book, time, stored, &explanation, notes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use parkett_engine::explanation::Fate;
    use parkett_scenarios::Scenario;
    use proptest::prelude::*;
    use proptest::test_runner::TestRunner;

    #[test]
    fn every_generated_auction_is_explained_with_its_own_price() {
        let text = "[[instrument]]\nsymbol = 'X'\nreference_price = 1";
        let (base, names) =
            (Scenario::parse("", text, "".as_ref()).unwrap().setup, Names::default());
        let explain = |case: parkett_testkit::Case| {
            let mut setup = Setup { rules: case.rules.clone(), ..base.clone() };
            setup.listings[0].instrument = case.instrument.clone();
            let (mut follower, mut results) = (Follower::new(&setup, 0), Vec::new());
            let mut book = Replica::default();
            for event in case.events() {
                prop_assert!(!follower.narrate(&names, &book, &event.kind).rule.is_empty());
                if let EventKind::Uncrossed(result) = event.kind {
                    results.push(result.map(|it| (Some(it.price), it.volume.0)));
                }
                let auction = follower.see(&names, &event, &book, true);
                book.apply(&event.kind);
                let Some(auction) = auction else { continue };
                let chosen = auction.candidates.iter().filter(|it| it.fate == Fate::Chosen);
                let chosen: Vec<_> =
                    chosen.map(|it| (it.range[0], it.demand.min(it.supply))).collect();
                prop_assert_eq!(chosen, Vec::from_iter(results.pop().unwrap()), "{}", auction);
            }
            prop_assert!(results.is_empty());
            Ok(())
        };
        TestRunner::deterministic().run(&parkett_testkit::cases(), explain).unwrap();
    }
}
