//! The one place that decides what a participant may see of a venue.

use parkett_engine::{
    Indication, LiveOrder, Order, OrderId, Participant, Phase, Price, Quantity, Side, Venue,
};

/// Never hidden quantity, others' names or the end of a call.
#[derive(Clone, Copy)]
pub(crate) struct Sight<'a>(&'a Venue);

impl<'a> Sight<'a> {
    pub fn of(venue: &'a Venue) -> Self {
        Self(venue)
    }

    pub fn phase(self) -> Phase {
        self.0.phase()
    }

    pub fn last_price(self) -> Price {
        self.0.reference_price()
    }

    /// A1
    pub fn indication(self) -> Option<Indication> {
        self.0.indication()
    }

    /// The quantity at each limit, best first. The book is closed wherever orders are only collected
    /// (D2, A1), unless a call is open. It then shows icebergs whole.
    #[inline]
    pub fn depth(self, side: Side) -> impl Iterator<Item = (Price, Quantity)> + use<'a> {
        let is_trading = self.is_trading();
        let is_shown = is_trading || self.0.is_call_open();
        let levels = self.0.levels(side).take_while(move |_| is_shown);
        levels.map(move |(price, visible, whole)| (price, if is_trading { visible } else { whole }))
    }

    /// The visible shares that an order on `side` could take within its limit.
    pub fn offered(self, side: Side, limit: Price) -> f64 {
        let levels = self.depth(side.opposite()).take_while(|(it, _)| !side.is_better(*it, limit));
        levels.map(|(_, quantity)| quantity.0 as f64).sum()
    }

    /// What [`depth`](Self::depth) counts of an order.
    #[inline]
    pub fn shown(self, live: &LiveOrder) -> Quantity {
        if self.is_trading() || live.visible.is_zero() { live.visible } else { live.order.quantity }
    }

    /// The orders at one limit by priority, each with what it shows. Only continuous trading shows them.
    pub fn queue(
        self,
        side: Side,
        limit: Price,
    ) -> impl Iterator<Item = (&'a Order, Quantity)> + use<'a> {
        (self.phase() == Phase::Continuous)
            .then(|| self.0.queue_at(side, limit))
            .into_iter()
            .flatten()
    }

    /// The queue that an order stands in, with its owner.
    pub fn place(self, id: OrderId) -> Option<((Side, Price), Participant)> {
        let order = self.0.order(id).filter(|live| !live.waiting)?.order;
        Some(((order.side, order.limit.price()?), order.participant))
    }

    /// A1: all that a closed call shows of a side while nothing crosses.
    pub fn best_limit(self, side: Side) -> Option<Price> {
        let Indication::Apart { bid, ask } = self.indication()? else { return None };
        if side == Side::Buy { bid } else { ask }
    }

    #[inline]
    fn is_trading(self) -> bool {
        matches!(self.phase(), Phase::Continuous | Phase::TradeAtClose)
    }
}
