//! C12, C13: stops are triggered, and enter the book.

use super::{Floor, Procedure};
use crate::book::Slot;
use crate::{EventKind, OrderId, Price, Side};

impl<M> Floor<M>
where
    Self: Procedure,
{
    /// Triggers the stops that trades from `lowest` to `highest` reached.
    #[inline]
    pub fn trigger_stops(&mut self, lowest: Price, highest: Price) {
        if self.stops.is_empty() {
            return;
        }
        self.trigger_side(Side::Buy, highest);
        self.trigger_side(Side::Sell, lowest);
        self.stops.follow(self.reference_price);
    }

    pub fn trigger_side(&mut self, side: Side, price: Price) {
        while let Some(id) = self.stops.trigger_next(side, price) {
            // C13: this deletes the limit leg of a one-cancels-other order at once.
            self.book.park_and_edit(self.stop_order(id)).order.trigger();
            self.emit(EventKind::Triggered(id));
        }
    }

    /// Buys and sells take turns, buys first. Stops that they trigger join the same loop.
    pub fn enter_triggered_stops(&mut self) {
        let mut turn = Side::Buy;
        while self.stops.any_triggered() {
            if let Some(id) = self.stops.take_triggered(turn) {
                let entry = self.book.remove(self.stop_order(id));
                self.emit(EventKind::Activated(id));
                self.admit_anew(entry.order, entry.time.last_day());
            }
            turn = turn.opposite();
        }
    }

    fn stop_order(&self, id: OrderId) -> Slot {
        self.book.find(id).expect("a stop belongs to a live order")
    }
}
