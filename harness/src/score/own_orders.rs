//! One participant's live orders, as the events show them.

use parkett_engine::{EventKind, OrderId, Participant, Replica, Trade};

#[derive(Clone)]
pub(crate) struct OwnOrders {
    participant: Participant,
    only_flagged: bool,
    pub book: Replica,
}

impl OwnOrders {
    pub fn all(participant: Participant) -> Self {
        Self { participant, only_flagged: false, book: Replica::default() }
    }

    /// S6: its quote, and its orders with the liquidity provision flag.
    pub fn quotes(participant: Participant) -> Self {
        Self { only_flagged: true, ..Self::all(participant) }
    }

    /// Whether the event is about one of them.
    #[inline(always)]
    pub fn concerns(&self, event: &EventKind) -> bool {
        match *event {
            EventKind::Accepted(ref order) => {
                order.participant == self.participant
                    && (order.liquidity_provision || !self.only_flagged)
            }
            EventKind::Cancelled { participant, .. } if participant != self.participant => false,
            EventKind::Cancelled { id, .. } => self.holds(id),
            EventKind::Amended { ref order, .. } => {
                order.participant == self.participant && self.holds(order.id)
            }
            EventKind::Traded(Trade { buy, sell, .. })
                if ![buy.participant, sell.participant].contains(&self.participant) =>
            {
                false
            }
            _ => self.holds_any(event),
        }
    }

    fn holds_any(&self, event: &EventKind) -> bool {
        let [first, second] = event.orders();
        first.is_some_and(|id| self.holds(id)) || second.is_some_and(|id| self.holds(id))
    }

    #[inline]
    fn holds(&self, id: OrderId) -> bool {
        self.book.order(id).is_some()
    }

    /// Takes in any event, and returns whether it was about one of them.
    #[inline]
    pub fn follow(&mut self, event: &EventKind) -> bool {
        let is_own = self.concerns(event);
        if is_own {
            self.book.apply(event);
        }
        is_own
    }
}
