//! O7: orders that wait outside the book for their phase.

use super::Xetra;
use crate::book::Slot;
use crate::floor::Procedure;
use crate::{EventKind, Order, Phase, Restriction};

/// A9: a strike implies the closing auction.
fn restriction(order: &Order) -> Option<Restriction> {
    let terms = order.terms();
    terms.restriction.or(terms.strike.map(|_| Restriction::Closing))
}

impl Restriction {
    fn admits(self, phase: Phase) -> bool {
        match self {
            Self::Opening => phase == Phase::OpeningCall,
            Self::Closing => phase == Phase::ClosingCall,
            Self::Auctions | Self::MainAuctions => phase.is_scheduled_call(),
            Self::Main => phase.is_call() || phase == Phase::Continuous,
        }
    }
}

impl Xetra {
    /// Whether an order stays out of the book for now: for its stop (C12), or for its phase.
    #[inline]
    pub(super) fn must_wait(&self, order: &Order) -> bool {
        order.has_terms()
            && (order.terms().is_stop()
                || restriction(order).is_some_and(|only| !only.admits(self.phase())))
    }

    /// Moves restricted orders in or out for a new phase. They keep their entry time.
    pub(super) fn apply_restrictions(&mut self) {
        let mut joining = Vec::new();
        for slot in self.book.select(|entry| restriction(&entry.order).is_some()) {
            let order = &self.book[slot].order;
            match (self.book.is_waiting(slot), self.must_wait(order)) {
                (false, true) => self.park(slot),
                (true, false) => {
                    self.emit(EventKind::Activated(order.id));
                    joining.push(slot);
                }
                _ => {}
            }
        }
        self.book.link_by_time(&joining);
    }

    pub(super) fn park(&mut self, slot: Slot) {
        self.book.park(slot);
        self.emit(EventKind::Parked(self.book[slot].order.id));
    }
}
