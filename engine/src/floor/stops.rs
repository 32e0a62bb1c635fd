//! C12, C13: stops are triggered, and enter the book.

use super::{Floor, Procedure};
use crate::book::Slot;
use crate::{Date, EventKind, Order, OrderId, Price, Side};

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
                self.admit_fired(entry.order, entry.time.last_day());
            }
            turn = turn.opposite();
        }
    }

    /// O4: with a new time, by which it is later known for a stop that has fired.
    #[cold]
    pub fn admit_fired(&mut self, order: Order, last_day: Date) {
        let (incoming, today) = (self.stamp(order, last_day), self.day());
        let fired = self.fired.entry(incoming.order.id).or_insert((incoming.time, today));
        fired.0 = incoming.time;
        self.admit(incoming);
    }

    /// O5: whether the live order with this id was a stop, or else one that has gone fired today.
    #[inline]
    pub fn has_fired(&self, id: OrderId) -> bool {
        self.fired.get(&id).is_some_and(|&(time, day)| match self.book.find(id) {
            Some(slot) => self.book[slot].time == time,
            None => day == self.day(),
        })
    }

    /// Once the day has moved on, only the live ones matter.
    pub fn forget_fired(&mut self) {
        let book = &self.book;
        self.fired.retain(|&id, (time, _)| book.find(id).is_some_and(|it| book[it].time == *time));
    }

    fn stop_order(&self, id: OrderId) -> Slot {
        self.book.find(id).expect("a stop belongs to a live order")
    }
}
