//! A8, A9, C9: the trades of an auction.

use super::Xetra;
use crate::book::Slot;
use crate::{CancelReason, Clearing, EventKind, Limit, Phase, Price, Side};

impl Xetra {
    pub(super) fn uncross(&mut self, call: Phase, clearing: Option<Clearing>) {
        self.book.drop_curves();
        self.emit(EventKind::Uncrossed(clearing));
        let price = clearing.map(|clearing| clearing.price);
        if let Some(clearing) = clearing {
            self.park_missed_strikes(clearing.price);
            self.pair_from_the_top(clearing);
            (self.reference_price, self.model.static_price) = (clearing.price, clearing.price);
        }
        self.convert_market_to_limit(price);
        if !clearing.is_some_and(|clearing| self.start_balancing(call, clearing)) {
            self.leave_auction(call, price);
        }
    }

    /// A9
    fn park_missed_strikes(&mut self, price: Price) {
        let missed = self.book.select(|entry| entry.order.misses_strike(price));
        for slot in missed {
            if !self.book.is_waiting(slot) {
                self.park(slot);
            }
        }
    }

    /// A8: both sides fill in priority order. An iceberg takes part as one block (C10).
    fn pair_from_the_top(&mut self, Clearing { price, mut volume, .. }: Clearing) {
        while !volume.is_zero() {
            let slots = Side::BOTH.map(|side| self.front_of_volume(side));
            let [buy, sell] = slots.map(|slot| self.book[slot].order.quantity);
            let quantity = buy.min(sell);
            self.trade_in_auction(slots, price, quantity);
            volume -= quantity;
        }
        for side in Side::BOTH {
            self.refill_front(side);
        }
    }

    pub(super) fn front_of_volume(&self, side: Side) -> Slot {
        self.book.front(side).expect("the book holds what the auction counted")
    }

    /// C9: what is left takes the auction price as its limit, and keeps its time.
    pub(super) fn convert_market_to_limit(&mut self, price: Option<Price>) {
        let Some(price) = price else {
            let reason = CancelReason::NoAuctionPrice;
            return self.cancel_all(reason, |entry| entry.order.limit == Limit::MarketToLimit);
        };
        let slots = self.book.select(|entry| entry.order.limit == Limit::MarketToLimit);
        // A7 can give a price off the grid, and a limit must lie on it (O3). The rest must still
        // accept that price, for balancing and Trade-at-Close.
        let ticks = &self.instrument.ticks;
        let limits = [ticks.round_up(price), ticks.round_down(price)];
        for &slot in &slots {
            let order = &mut self.book.park_and_edit(slot).order;
            let limit = limits[order.side as usize];
            order.limit = Limit::At(limit);
            let id = order.id;
            self.emit(EventKind::Converted { id, limit });
        }
        self.book.link_by_time(&slots);
    }
}
