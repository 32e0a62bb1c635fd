//! What must hold of Xetra's events.

use super::{MOST_VOLUME, PHASES, Verdict, allows, require};
use parkett_engine::{
    Candidates, Clearing, Conditions, Distance, Event, EventKind, Extension, Indication,
    Instrument, LiveOrder, Order, OrderId, Phase, Price, Quantity, Replica, Side, Trade,
    XetraRules,
};
use std::collections::BTreeSet;

const CORRIDORS: &str = "no trade breaks a corridor";
const PRIORITY: &str = "priority holds";
const UNCROSSED: &str = "the continuous book is never crossed";
const INDICATIVE: &str = "indicative and final price agree";
const ALL_OR_NOTHING: &str = "FOK is all or nothing";
const NEVER_RESTS: &str = "no IOC or FOK rests";
const PASSIVE: &str = "no BOC, TOP or TOP+ outlives the start of a call";

#[derive(Clone, Debug)]
pub(super) struct Xetra {
    instrument: Instrument,
    candidates: Candidates,
    phase: Phase,
    last_price: Price,
    /// The centres of the dynamic and the static corridor.
    centres: (Price, Price),
    /// How many wider corridors the running call has reached, unless it is free of them all.
    widenings: Option<usize>,
    indicated: Option<Clearing>,
    /// The incoming IOC or FOK, as it was entered.
    immediate: Option<Order>,
    /// The BOC, TOP and TOP+ orders since the last call. Some may have gone.
    passive: Vec<OrderId>,
}

impl Xetra {
    pub fn new(instrument: &Instrument, rules: &XetraRules) -> Self {
        let price = instrument.reference_price;
        Self {
            instrument: instrument.clone(),
            candidates: rules.auction_price,
            phase: Phase::Closed,
            last_price: price,
            centres: (price, price),
            widenings: Some(0),
            indicated: None,
            immediate: None,
            passive: Vec::new(),
        }
    }

    /// `book` is the book before the event.
    pub fn check(&mut self, event: &Event, book: &Replica) -> Verdict {
        match event.kind {
            EventKind::Traded(ref trade) => self.check_trade(trade, book),
            EventKind::Uncrossed(clearing) => self.check_auction(clearing, book),
            EventKind::Cancelled { id, quantity, .. } => {
                let is_killed = |it: &&Order| it.id == id && it.conditions == Conditions::FOK;
                let killed = self.immediate.as_ref().filter(is_killed);
                require(killed.is_none_or(|it| it.quantity == quantity), ALL_OR_NOTHING, event)
            }
            ref other => {
                self.follow(other);
                Ok(())
            }
        }
    }

    pub fn check_at_rest(&mut self, book: &Replica) -> Verdict {
        let fronts = Side::BOTH.map(|side| book.queue(side).next().map(|live| &live.order));
        if let ([Some(buy), Some(sell)], Phase::Continuous) = (fronts, self.phase) {
            let limits = buy.limit.price().zip(sell.limit.price());
            require(limits.is_some_and(|(bid, ask)| bid < ask), UNCROSSED, &fronts)?;
        }
        if self.phase.is_call() {
            let mut live = self.passive.drain(..).filter_map(|id| book.order(id));
            let survivor = live.find(|live| live.order.conditions.is_passive());
            require(survivor.is_none(), PASSIVE, &survivor)?;
        }
        let resting = self.immediate.take().and_then(|order| book.order(order.id));
        require(resting.is_none(), NEVER_RESTS, &resting)
    }

    fn follow(&mut self, event: &EventKind) {
        match *event {
            EventKind::Accepted(ref order) => {
                self.centres.0 = self.last_price;
                self.passive.extend(order.conditions.is_passive().then_some(order.id));
                self.immediate = order.conditions.is_immediate().then(|| order.clone());
            }
            EventKind::Amended { .. } | EventKind::Activated(_) => self.centres.0 = self.last_price,
            EventKind::PhaseChanged(phase) => {
                if self.phase == Phase::Closed {
                    self.centres.1 = self.last_price;
                }
                (self.phase, self.indicated) = (phase, None);
                self.widenings = Some(usize::from(!phase.is_scheduled_call()));
            }
            EventKind::CallExtended(Extension::ExtendedInterruption) => self.widenings = None,
            EventKind::CallExtended(Extension::Volatility | Extension::Expansion) => {
                self.widenings = self.widenings.map(|count| count + 1);
            }
            EventKind::Indicated(Indication::Crossed(clearing)) => self.indicated = Some(clearing),
            EventKind::Indicated(Indication::Apart { .. }) => self.indicated = None,
            _ => {}
        }
    }

    fn check_trade(&mut self, trade: &Trade, book: &Replica) -> Verdict {
        for side in Side::BOTH.into_iter().filter(|side| trade.aggressor != Some(*side)) {
            let resting = book.order(trade.party(side).id);
            let is_first = book.queue(side).next() == resting;
            require(is_first || self.phase == Phase::TradeAtClose, PRIORITY, trade)?;
            let limit = resting.and_then(|it| it.order.limit.price());
            let at_own_limit = limit.is_none_or(|limit| limit == trade.price);
            require(at_own_limit || self.phase != Phase::Continuous, PHASES, trade)?;
        }
        require(self.phase.is_call() == trade.aggressor.is_none(), PHASES, trade)?;
        if self.phase == Phase::Continuous {
            require(self.is_in_corridors(self.centres.0, trade.price), CORRIDORS, trade)?;
        } else {
            let trades = self.phase.is_call()
                || matches!(self.phase, Phase::Balancing | Phase::TradeAtClose);
            require(trades && trade.price == self.centres.1, PHASES, trade)?;
        }
        self.last_price = trade.price;
        Ok(())
    }

    fn is_in_corridors(&self, last_price: Price, price: Price) -> bool {
        covers(self.instrument.dynamic_corridor, last_price, price)
            && covers(self.instrument.static_corridor, self.centres.1, price)
    }

    fn check_auction(&mut self, clearing: Option<Clearing>, book: &Replica) -> Verdict {
        require(clearing == self.indicated, INDICATIVE, &(self.indicated, clearing))?;
        let volume = clearing.map_or(Quantity::ZERO, |clearing| clearing.volume);
        let better =
            self.candidate_prices(book).into_iter().find(|&price| volume_at(price, book) > volume);
        require(better.is_none(), MOST_VOLUME, &(clearing, better))?;
        if let Some(Clearing { price, .. }) = clearing {
            let twice = self.instrument.dynamic_corridor.map(Distance::doubled);
            let is_allowed = match self.widenings {
                Some(0) => self.is_in_corridors(self.last_price, price),
                Some(count) => {
                    let widened = self.instrument.corridor_expansion.get(count - 1).copied();
                    covers(widened.or(twice), self.last_price, price)
                }
                None => true,
            };
            require(is_allowed, CORRIDORS, &clearing)?;
            self.centres.1 = price;
        }
        Ok(())
    }

    /// Volume changes only at a limit or a strike, so under `ticks` those stand for all ticks.
    fn candidate_prices(&self, book: &Replica) -> BTreeSet<Price> {
        let orders = || Side::BOTH.into_iter().flat_map(|side| book.queue(side));
        let mut prices: BTreeSet<Price> =
            orders().filter_map(|it| it.order.limit.price()).collect();
        if prices.is_empty() {
            prices.insert(self.last_price);
        } else if self.candidates == Candidates::Ticks {
            prices.extend(orders().filter_map(|it| it.order.terms().strike));
        }
        prices
    }
}

fn volume_at(price: Price, book: &Replica) -> Quantity {
    let counts = |live: &&LiveOrder| allows(&live.order, price);
    let total = |side: Side| book.queue(side).filter(counts).map(|it| it.order.quantity).sum();
    Quantity::min(total(Side::Buy), total(Side::Sell))
}

fn covers(corridor: Option<Distance>, centre: Price, price: Price) -> bool {
    corridor.is_none_or(|corridor| corridor.covers(centre, price))
}
