//! What a fill does beyond lowering quantities: who was passive, and an iceberg's next peak.

use super::Xetra;
use crate::book::Slot;
use crate::{EventKind, Order, Party, Price, Quantity, Side, Trade};

impl Xetra {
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
        self.emit_in_place(|| {
            EventKind::Traded(Trade { price, quantity, buy, sell, aggressor, passive })
        });
        incoming.quantity -= quantity;
        self.fill(resting, quantity);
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
        let time = self.next_stamp(self.book[slot].time.last_day());
        let entry = self.book.park_and_edit(slot);
        let (id, visible) = (entry.order.id, entry.order.full_peak());
        (entry.visible, entry.time) = (visible, time);
        self.book.link(slot);
        self.emit(EventKind::Refilled { id, visible });
    }
}
