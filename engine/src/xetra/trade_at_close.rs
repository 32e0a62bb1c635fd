//! A12: Trade-at-Close.

use super::{State, Xetra};
use crate::book::{Entry, Slot, Stamp};
use crate::{Order, OrderId, Price, Restriction, Side, Time};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct TradeAtClose {
    pub end: Time,
    price: Price,
    /// Each side's orders with their times, oldest first. One that has gone or has been given a
    /// new time is dropped when it reaches the front.
    queues: [VecDeque<(OrderId, Stamp)>; 2],
}

/// O7: orders for the opening or for the main trading phase stay out.
fn takes_part(order: &Order, price: Price) -> bool {
    let terms = order.terms();
    let admitted =
        matches!(terms.restriction, None | Some(Restriction::Closing | Restriction::Auctions));
    terms.trade_at_close && admitted && order.accepts(price)
}

impl Xetra {
    /// The phase that follows a closing auction at `price`, if there is time for it.
    pub(super) fn trade_at_close(&self, price: Price) -> Option<TradeAtClose> {
        let day = self.model.schedule.day;
        let end = day.at(self.model.rules.close_on(day).1?);
        let queues = Side::BOTH.map(|side| {
            let slots =
                self.book.select(|it| it.order.side == side && takes_part(&it.order, price));
            slots.into_iter().map(|slot| (self.book[slot].order.id, self.book[slot].time)).collect()
        });
        (self.now < end).then_some(TradeAtClose { end, price, queues })
    }

    pub(super) fn match_at_close(&mut self, mut incoming: Entry) {
        let price = self.closing().price;
        let (order, offered) = (&mut incoming.order, incoming.visible);
        if !takes_part(order, price) {
            return self.rest(incoming);
        }
        while !order.quantity.is_zero()
            && let Some(slot) = self.oldest_at_close(order.side.opposite())
        {
            self.trade(order, slot, price, order.quantity.min(self.book[slot].order.quantity));
        }
        if order.quantity < offered {
            self.trigger_stops(price, price);
        }
        if !order.quantity.is_zero() {
            self.closing().queues[order.side as usize].push_back((order.id, incoming.time));
            incoming.visible = order.quantity;
            self.rest(incoming);
        }
    }

    fn oldest_at_close(&mut self, side: Side) -> Option<Slot> {
        loop {
            let (id, time) = *self.closing().queues[side as usize].front()?;
            if let Some(slot) = self.book.find(id).filter(|&slot| self.book[slot].time == time) {
                return Some(slot);
            }
            self.closing().queues[side as usize].pop_front();
        }
    }

    fn closing(&mut self) -> &mut TradeAtClose {
        let State::TradeAtClose(closing) = &mut self.model.state else { unreachable!("it is on") };
        closing
    }
}
