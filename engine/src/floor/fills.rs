//! The ways in which a live order loses quantity: a fill, or a deletion.

use super::Floor;
use crate::book::{Entry, Slot};
use crate::{CancelReason, EventKind, Order, Party, Price, Quantity, Trade};

impl<M> Floor<M> {
    /// Trades `quantity` of a buy with a sell, neither of which is the aggressor.
    pub fn trade_in_auction(&mut self, slots: [Slot; 2], price: Price, quantity: Quantity) {
        let [buy, sell] = slots.map(|slot| Party::from(&self.book[slot].order));
        let trade = Trade { price, quantity, buy, sell, aggressor: None, passive: None };
        self.emit(EventKind::Traded(trade));
        slots.into_iter().for_each(|slot| self.fill(slot, quantity));
    }

    /// A fill uses up the visible part first.
    #[inline]
    pub fn fill(&mut self, slot: Slot, quantity: Quantity) {
        let Entry { order, visible, .. } = &self.book[slot];
        if quantity == order.quantity {
            self.remove(slot);
        } else {
            self.book.reduce(slot, order.quantity - quantity, visible.saturating_sub(quantity));
        }
    }

    #[inline(always)]
    pub fn cancel(&mut self, slot: Slot, reason: CancelReason) {
        let entry = self.remove(slot);
        self.discard(&entry.order, reason);
    }

    /// Cancels the orders that `wanted` picks, oldest first.
    pub fn cancel_all(&mut self, reason: CancelReason, wanted: impl Fn(&Entry) -> bool) {
        for slot in self.book.select(wanted) {
            self.cancel(slot, reason);
        }
    }

    /// Cancels an order that is not in the book.
    #[inline(always)]
    pub fn discard(&mut self, order: &Order, reason: CancelReason) {
        self.emit_in_place(|| EventKind::cancelled(order, reason));
    }

    /// C13: a stop leg goes with its order.
    #[inline(always)]
    pub fn remove(&mut self, slot: Slot) -> Entry {
        let entry = self.book.remove(slot);
        if entry.order.has_terms() {
            self.stops.unwatch(entry.order.id);
        }
        entry
    }
}
