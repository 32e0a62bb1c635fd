//! The ways in which a live order loses quantity: a fill, or a deletion.

use super::Venue;
use crate::book::{Entry, Slot};
use crate::{CancelReason, EventKind, Order, Party, Price, Quantity, Side, Trade};

impl Venue {
    /// Trades `quantity` of an incoming order with a resting one.
    #[inline]
    pub(super) fn trade(
        &mut self,
        incoming: &mut Order,
        resting: Slot,
        price: Price,
        quantity: Quantity,
    ) {
        let side = incoming.side;
        let (own, other) = (Party::from(&*incoming), Party::from(&self.book[resting].order));
        let (buy, sell) = if side == Side::Buy { (own, other) } else { (other, own) };
        // S10: the resting order gives liquidity, but a BOC, TOP or TOP+ always does.
        let giver = if incoming.conditions.is_passive() { side } else { side.opposite() };
        let (aggressor, passive) = (Some(side), self.is_continuous().then_some(giver));
        self.emit(EventKind::Traded(Trade { price, quantity, buy, sell, aggressor, passive }));
        incoming.quantity -= quantity;
        self.fill(resting, quantity);
    }

    /// A fill uses up the visible part first.
    #[inline]
    pub(super) fn fill(&mut self, slot: Slot, quantity: Quantity) {
        let Entry { order, visible, .. } = &self.book[slot];
        if quantity == order.quantity {
            self.remove(slot);
        } else {
            self.book.reduce(slot, order.quantity - quantity, visible.saturating_sub(quantity));
        }
    }

    /// C10: if the order in front has used up its peak, a new one joins the back of the queue.
    #[inline]
    pub(super) fn refill_front(&mut self, side: Side) {
        let Some(slot) = self.book.front(side) else { return };
        let front = &self.book[slot];
        if front.visible.is_zero() && front.order.terms().peak.is_some() {
            self.refill(slot);
        }
    }

    #[cold]
    fn refill(&mut self, slot: Slot) {
        let time = self.next_sequence();
        let entry = self.book.park_and_edit(slot);
        let (id, visible) = (entry.order.id, entry.order.full_peak());
        (entry.visible, entry.time) = (visible, time);
        self.book.link(slot);
        self.emit(EventKind::Refilled { id, visible });
    }

    #[inline(always)]
    pub(super) fn cancel(&mut self, slot: Slot, reason: CancelReason) {
        let entry = self.remove(slot);
        self.discard(&entry.order, reason);
    }

    /// Cancels the orders that `wanted` picks, oldest first.
    pub(super) fn cancel_all(&mut self, reason: CancelReason, wanted: impl Fn(&Entry) -> bool) {
        for slot in self.book.select(wanted) {
            self.cancel(slot, reason);
        }
    }

    /// Cancels an order that is not in the book.
    #[inline(always)]
    pub(super) fn discard(&mut self, order: &Order, reason: CancelReason) {
        self.emit(EventKind::Cancelled { id: order.id, quantity: order.quantity, reason });
    }

    /// C13: a stop leg goes with its order.
    #[inline(always)]
    pub(super) fn remove(&mut self, slot: Slot) -> Entry {
        let entry = self.book.remove(slot);
        if entry.order.has_terms() {
            self.stops.unwatch(entry.order.id);
        }
        entry
    }
}
