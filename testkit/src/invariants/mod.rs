//! What must hold of any stream of a venue's events.

mod stuttgart;
mod xetra;

use parkett_engine::{
    CancelReason, Clearing, Event, EventKind, Instrument, Order, OrderId, Price, Quantity, Replica,
    Rules, Side, Time, Trade,
};
use std::fmt::Debug;
use stuttgart::Stuttgart;
use xetra::Xetra;

const CONSERVED: &str = "quantity is conserved";
const LIMITS: &str = "no trade breaks a limit or a strike";
const MOST_VOLUME: &str = "no candidate has more volume than the auction price";
const PHASES: &str = "trades happen only in their phases, at their prices";
const FLAGGED: &str = "an algorithm's flag is followed by its cancellation";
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

fn allows(order: &Order, price: Price) -> bool {
    order.limit.price().is_none_or(|limit| !order.side.is_better(price, limit))
        && order.terms().strike.is_none_or(|strike| !order.side.is_better(strike, price))
}

/// Checks one venue's events, one at a time and from its first. It needs no venue.
#[derive(Clone, Debug)]
pub struct Invariants {
    book: Replica,
    time: Option<Time>,
    /// The last auction, with the volume that has yet to trade.
    auction: Option<Clearing>,
    /// O9: the order whose cancellation has been flagged.
    flagged: Option<OrderId>,
    venue: Venue,
}

#[derive(Clone, Debug)]
enum Venue {
    Xetra(Box<Xetra>),
    Stuttgart(Box<Stuttgart>),
}

impl Invariants {
    /// For a venue that was set up with these.
    pub fn new(instrument: &Instrument, rules: &Rules) -> Self {
        let venue = match rules {
            Rules::Xetra(rules) => Venue::Xetra(Box::new(Xetra::new(instrument, rules))),
            Rules::Stuttgart(rules) => {
                Venue::Stuttgart(Box::new(Stuttgart::new(instrument, rules)))
            }
            _ => unreachable!("there are two venues"),
        };
        Self { book: Replica::default(), time: None, auction: None, flagged: None, venue }
    }

    /// The book after the events so far.
    pub fn book(&self) -> &Replica {
        &self.book
    }

    /// Takes in the next event.
    pub fn check(&mut self, event: &Event) -> Result<(), Violation> {
        require(self.time <= Some(event.time), TIME, event)?;
        if self.time < Some(event.time) {
            self.check_at_rest()?;
        } else if let EventKind::Accepted(_) | EventKind::Amended { .. } | EventKind::Uncrossed(_) =
            event.kind
        {
            self.check_between_orders()?;
        }
        self.time = Some(event.time);
        self.check_quantities(event)?;
        if let Some(flagged) = self.flagged.take() {
            let is_it = matches!(event.kind,
                EventKind::Cancelled { id, reason: CancelReason::Requested, .. } if id == flagged);
            require(is_it, FLAGGED, event)?;
        }
        match event.kind {
            EventKind::Flagged { id, .. } => self.flagged = Some(id),
            EventKind::Traded(ref trade) => self.check_trade(trade)?,
            EventKind::Uncrossed(clearing) => self.auction = clearing,
            _ => {}
        }
        match &mut self.venue {
            Venue::Xetra(xetra) => xetra.check(event, &self.book)?,
            Venue::Stuttgart(stuttgart) => stuttgart.check(event, &self.book)?,
        }
        self.book.apply(&event.kind);
        Ok(())
    }

    /// Checks what holds whenever the venue has finished its work. Call it after the last event.
    pub fn check_at_rest(&mut self) -> Result<(), Violation> {
        self.check_between_orders()?;
        match &self.venue {
            Venue::Xetra(_) => Ok(()),
            Venue::Stuttgart(stuttgart) => stuttgart.check_instant(),
        }
    }

    fn check_between_orders(&mut self) -> Verdict {
        require(self.flagged.is_none(), FLAGGED, &self.flagged)?;
        require(self.auction.is_none_or(|it| it.volume.is_zero()), CONSERVED, &self.auction)?;
        match &mut self.venue {
            Venue::Xetra(xetra) => xetra.check_at_rest(&self.book),
            Venue::Stuttgart(stuttgart) => stuttgart.check_at_rest(),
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
        }
        if trade.aggressor.is_none() {
            let fits = |it: &&mut Clearing| it.price == trade.price && trade.quantity <= it.volume;
            let auction = self.auction.as_mut().filter(fits);
            auction.ok_or_else(|| Violation::new(PHASES, format!("{trade:?}")))?.volume -=
                trade.quantity;
        }
        Ok(())
    }
}
