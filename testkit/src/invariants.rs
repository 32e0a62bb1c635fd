//! What must hold of any stream of a venue's events.

use parkett_engine::{
    Candidates, Clearing, Conditions, Distance, Event, EventKind, Extension, Indication,
    Instrument, LiveOrder, Order, OrderId, Phase, Price, Quantity, Replica, Rules, Side, Time,
    Trade,
};
use std::collections::BTreeSet;
use std::fmt::Debug;

const CONSERVED: &str = "quantity is conserved";
const LIMITS: &str = "no trade breaks a limit or a strike";
const CORRIDORS: &str = "no trade breaks a corridor";
const PRIORITY: &str = "priority holds";
const UNCROSSED: &str = "the continuous book is never crossed";
const MOST_VOLUME: &str = "no candidate has more volume than the auction price";
const INDICATIVE: &str = "indicative and final price agree";
const ALL_OR_NOTHING: &str = "FOK is all or nothing";
const NEVER_RESTS: &str = "no IOC or FOK rests";
const PASSIVE: &str = "no BOC, TOP or TOP+ outlives the start of a call";
const PHASES: &str = "trades happen only in their phases, at their prices";
const TIME: &str = "time never runs backwards";

/// A property that did not hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("broken: {property}; {detail}")]
pub struct Violation {
    property: &'static str,
    detail: String,
}

impl Violation {
    pub(crate) fn new(property: &'static str, detail: impl Into<String>) -> Self {
        Self { property, detail: detail.into() }
    }

    /// The property, in words, such as "quantity is conserved".
    pub fn property(&self) -> &'static str {
        self.property
    }
}

type Verdict = Result<(), Violation>;

fn require(holds: bool, property: &'static str, about: &impl Debug) -> Verdict {
    if holds { Ok(()) } else { Err(Violation::new(property, format!("{about:?}"))) }
}

/// Checks one venue's events, one at a time and from its first. It needs no venue.
#[derive(Clone, Debug)]
pub struct Invariants {
    instrument: Instrument,
    candidates: Candidates,
    book: Replica,
    time: Option<Time>,
    phase: Phase,
    last_price: Price,
    /// The centres of the dynamic and the static corridor.
    centres: (Price, Price),
    /// How many wider corridors the running call has reached, unless it is free of them all.
    widenings: Option<usize>,
    indicated: Option<Clearing>,
    /// The last auction, with the volume that has yet to trade.
    auction: Option<Clearing>,
    /// The incoming IOC or FOK, as it was entered.
    immediate: Option<Order>,
    passive: BTreeSet<OrderId>,
}

impl Invariants {
    /// For a venue that was set up with these.
    pub fn new(instrument: &Instrument, rules: &Rules) -> Self {
        let price = instrument.reference_price;
        Self {
            instrument: instrument.clone(),
            candidates: rules.auction_price,
            book: Replica::default(),
            time: None,
            phase: Phase::Closed,
            last_price: price,
            centres: (price, price),
            widenings: Some(0),
            indicated: None,
            auction: None,
            immediate: None,
            passive: BTreeSet::new(),
        }
    }

    /// The book after the events so far.
    pub fn book(&self) -> &Replica {
        &self.book
    }

    /// Takes in the next event.
    pub fn check(&mut self, event: &Event) -> Result<(), Violation> {
        require(self.time <= Some(event.time), TIME, event)?;
        let starts_afresh = matches!(
            event.kind,
            EventKind::Accepted(_) | EventKind::Amended { .. } | EventKind::Uncrossed(_)
        );
        if starts_afresh || self.time < Some(event.time) {
            self.check_at_rest()?;
        }
        self.time = Some(event.time);
        self.check_quantities(event)?;
        match event.kind {
            EventKind::Traded(ref trade) => self.check_trade(trade)?,
            EventKind::Uncrossed(clearing) => self.check_auction(clearing)?,
            ref other => self.follow(other),
        }
        self.book.apply(&event.kind);
        for id in event.kind.orders().into_iter().flatten() {
            match self.book.order(id) {
                Some(live) if live.order.conditions.is_passive() => self.passive.insert(id),
                _ => self.passive.remove(&id),
            };
        }
        Ok(())
    }

    /// Checks what holds whenever the venue has finished its work. Call it after the last event.
    pub fn check_at_rest(&mut self) -> Result<(), Violation> {
        require(self.auction.is_none_or(|it| it.volume.is_zero()), CONSERVED, &self.auction)?;
        let fronts = Side::BOTH.map(|side| self.book.queue(side).next().map(|live| &live.order));
        if let ([Some(buy), Some(sell)], Phase::Continuous) = (fronts, self.phase) {
            let limits = buy.limit.price().zip(sell.limit.price());
            require(limits.is_some_and(|(bid, ask)| bid < ask), UNCROSSED, &fronts)?;
        }
        require(!self.phase.is_call() || self.passive.is_empty(), PASSIVE, &self.passive)?;
        let resting = self.immediate.take().and_then(|order| self.book.order(order.id));
        require(resting.is_none(), NEVER_RESTS, &resting)
    }

    fn follow(&mut self, event: &EventKind) {
        match *event {
            EventKind::Accepted(ref order) => {
                self.centres.0 = self.last_price;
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

    fn check_quantities(&self, event: &Event) -> Verdict {
        let open = |id: OrderId| self.book.order(id).map_or(Quantity::ZERO, |it| it.order.quantity);
        let holds = match event.kind {
            EventKind::Accepted(ref order) => open(order.id).is_zero() && !order.quantity.is_zero(),
            EventKind::Traded(Trade { buy, sell, quantity, .. }) => {
                !quantity.is_zero() && quantity <= open(buy.id).min(open(sell.id))
            }
            EventKind::Cancelled { id, quantity, .. } => {
                let is_killed = |it: &&Order| it.id == id && it.conditions == Conditions::FOK;
                let killed = self.immediate.as_ref().filter(is_killed);
                require(killed.is_none_or(|it| it.quantity == quantity), ALL_OR_NOTHING, event)?;
                !quantity.is_zero() && quantity == open(id)
            }
            EventKind::Shrunk { id, quantity } => quantity < open(id),
            ref other => other.orders().into_iter().flatten().all(|id| !open(id).is_zero()),
        };
        require(holds, CONSERVED, event)
    }

    fn check_trade(&mut self, trade: &Trade) -> Verdict {
        for side in Side::BOTH {
            let live = self.book.order(trade.party(side).id).expect("its quantity was checked");
            require(live.order.side == side && allows(&live.order, trade.price), LIMITS, trade)?;
            if trade.aggressor != Some(side) && self.phase != Phase::TradeAtClose {
                require(self.book.queue(side).next() == Some(live), PRIORITY, trade)?;
            }
            if trade.aggressor != Some(side) && self.phase == Phase::Continuous {
                let at_own_limit = live.order.limit.price().is_none_or(|it| it == trade.price);
                require(at_own_limit, PHASES, trade)?;
            }
        }
        match (self.phase, &mut self.auction) {
            (Phase::Continuous, _) => {
                require(self.is_in_corridors(self.centres.0, trade.price), CORRIDORS, trade)?;
            }
            (Phase::Balancing | Phase::TradeAtClose, Some(auction)) => {
                require(trade.price == auction.price, PHASES, trade)?;
            }
            (phase, Some(auction)) if phase.is_call() => {
                require(
                    trade.price == auction.price && trade.quantity <= auction.volume,
                    PHASES,
                    trade,
                )?;
                auction.volume -= trade.quantity;
            }
            _ => require(false, PHASES, trade)?,
        }
        self.last_price = trade.price;
        Ok(())
    }

    fn is_in_corridors(&self, last_price: Price, price: Price) -> bool {
        covers(self.instrument.dynamic_corridor, last_price, price)
            && covers(self.instrument.static_corridor, self.centres.1, price)
    }

    fn check_auction(&mut self, clearing: Option<Clearing>) -> Verdict {
        require(clearing == self.indicated, INDICATIVE, &(self.indicated, clearing))?;
        let volume = clearing.map_or(Quantity::ZERO, |clearing| clearing.volume);
        let better =
            self.candidate_prices().into_iter().find(|&price| self.volume_at(price) > volume);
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
        self.auction = clearing;
        Ok(())
    }

    /// Volume changes only at a limit or a strike, so under `ticks` those stand for all ticks.
    fn candidate_prices(&self) -> BTreeSet<Price> {
        let orders = || Side::BOTH.into_iter().flat_map(|side| self.book.queue(side));
        let mut prices: BTreeSet<Price> =
            orders().filter_map(|it| it.order.limit.price()).collect();
        if prices.is_empty() {
            prices.insert(self.last_price);
        } else if self.candidates == Candidates::Ticks {
            prices.extend(orders().filter_map(|it| it.order.terms().strike));
        }
        prices
    }

    fn volume_at(&self, price: Price) -> Quantity {
        let counts = |live: &&LiveOrder| allows(&live.order, price);
        let total =
            |side: Side| self.book.queue(side).filter(counts).map(|it| it.order.quantity).sum();
        Quantity::min(total(Side::Buy), total(Side::Sell))
    }
}

fn covers(corridor: Option<Distance>, centre: Price, price: Price) -> bool {
    corridor.is_none_or(|corridor| corridor.covers(centre, price))
}

fn allows(order: &Order, price: Price) -> bool {
    order.limit.price().is_none_or(|limit| !order.side.is_better(price, limit))
        && order.terms().strike.is_none_or(|strike| !order.side.is_better(strike, price))
}
