//! C12, C13: stops are triggered, and enter the book.

use super::Venue;
use crate::book::Slot;
use crate::{EventKind, OrderId, Price, Side};

impl Venue {
    /// Triggers the stops that trades from `lowest` to `highest` reached.
    #[inline]
    pub(super) fn trigger_stops(&mut self, lowest: Price, highest: Price) {
        if self.stops.is_empty() {
            return;
        }
        for (side, price) in [(Side::Buy, highest), (Side::Sell, lowest)] {
            while let Some(id) = self.stops.trigger_next(side, price) {
                // C13: this deletes the limit leg of a one-cancels-other order at once.
                self.book.park_and_edit(self.stop_order(id)).order.trigger();
                self.emit(EventKind::Triggered(id));
            }
        }
        self.stops.follow(self.reference_price);
    }

    /// Buys and sells take turns, buys first. Stops that they trigger join the same loop.
    pub(super) fn enter_triggered_stops(&mut self) {
        let mut turn = Side::Buy;
        while self.stops.any_triggered() {
            if let Some(id) = self.stops.take_triggered(turn) {
                let entry = self.book.remove(self.stop_order(id));
                self.emit(EventKind::Activated(id));
                self.admit(entry.order, entry.last_day);
            }
            turn = turn.opposite();
        }
    }

    fn stop_order(&self, id: OrderId) -> Slot {
        self.book.find(id).expect("a stop belongs to a live order")
    }
}
