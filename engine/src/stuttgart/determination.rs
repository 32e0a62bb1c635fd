//! Q5, Q7, Q10-Q14: a frame's result, and its trades.

use super::Stuttgart;
use super::allocation::{self, Claim};
use crate::book::Slot;
use crate::floor::Procedure;
use crate::{
    CancelReason, Clearing, EventKind, Frame, Limit, Order, OrderId, Phase, Price, Quantity, Side,
    Suffix,
};

impl Stuttgart {
    /// `before` is the phase that the market was last told.
    pub(super) fn determine(&mut self, frame: &Frame, before: Phase) {
        let (clearing, left_out) = self.find_price(frame, &[]);
        let Clearing { price, volume, .. } = clearing;
        // Q10
        left_out.into_iter().for_each(|slot| self.cancel(slot, CancelReason::FillOrKill));
        self.model.fill_or_kill.clear();

        let [buys, sells] = Side::BOTH.map(|side| self.allocate(side, clearing, frame));
        let suffix = Some(suffix(clearing, buys.iter().chain(&sells).map(|(_, claim)| claim)));
        let shares = [(Side::Buy, buys), (Side::Sell, sells)].map(|(side, claims)| {
            let given = claims.into_iter().map(|(slot, claim)| (slot, claim.given));
            let mut shares: Vec<_> = given.filter(|(_, given)| !given.is_zero()).collect();
            // Q7, Q11: the QLP makes up the volume, last.
            let part = volume - shares.iter().map(|(_, given)| *given).sum();
            shares.extend(
                (!part.is_zero()).then(|| (self.enter_qlp(frame, side, part, price), part)),
            );
            shares
        });
        self.emit(EventKind::Uncrossed(Some(Clearing { suffix, ..clearing })));
        self.pair(shares, price);
        // Q3: a third party's order was for this determination alone.
        for order in &frame.orders {
            if let Some(slot) = self.book.find(order.id) {
                self.cancel(slot, CancelReason::ImmediateOrCancel);
            }
        }

        // Q5: with turnover or without.
        self.reference_price = price;
        // Q1
        if self.model.rules.daily_auction.is_some() {
            self.model.stage = Phase::PostTrading;
        }
        self.announce_phase(before);
        // Q14: stops are triggered by turnover, and join the next auction.
        if volume.is_zero() {
            self.stops.follow(price)
        } else {
            self.trigger_stops(price, price)
        }
        if self.stops.any_triggered() {
            self.enter_triggered_stops();
            self.control_limits();
        }
    }

    /// Each executable order's share, in order of entry. A FOK that is still here fills, which it
    /// does only if its whole side does.
    fn allocate(&self, side: Side, clearing: Clearing, frame: &Frame) -> Vec<(Slot, Claim)> {
        let Clearing { price, volume, .. } = clearing;
        let executable =
            |limit: Option<Price>| limit.is_none_or(|limit| !side.is_better(price, limit));
        let levels = self
            .book
            .levels(side)
            .take_while(|level| !volume.is_zero() && executable(level.price()));
        let mut slots: Vec<Slot> = levels.flat_map(|level| self.book.queue(level)).collect();
        slots.sort_unstable_by_key(|&slot| self.book[slot].time);
        let claim = |&slot: &Slot| {
            let Order { quantity, limit, .. } = self.book[slot].order;
            Claim {
                wanted: quantity,
                is_first_class: limit != Limit::At(price),
                given: Quantity::ZERO,
            }
        };
        let mut claims: Vec<Claim> = slots.iter().map(claim).collect();
        if frame.by_time {
            allocation::by_time(&mut claims, volume);
        } else {
            allocation::pro_rata(&mut claims, volume, self.instrument.lot);
        }
        slots.into_iter().zip(claims).collect()
    }

    fn enter_qlp(&mut self, frame: &Frame, side: Side, part: Quantity, price: Price) -> Slot {
        let id = OrderId::of_quote(frame.participant, side);
        let mut order = Order::new(id, frame.participant, side, part, Limit::At(price));
        order.liquidity_provision = true;
        self.emit(EventKind::Accepted(order.clone()));
        // Outside the queues, where it would count twice in the sum of all quantities.
        let entry = self.stamp(order, self.day());
        self.book.insert_waiting(entry)
    }

    /// Q11: trades pair the two sides' shares in order.
    fn pair(&mut self, shares: [Vec<(Slot, Quantity)>; 2], price: Price) {
        let [mut buys, mut sells] = shares.map(|shares| shares.into_iter().peekable());
        while let (Some((buy, to_buy)), Some((sell, to_sell))) = (buys.peek_mut(), sells.peek_mut())
        {
            let quantity = Quantity::min(*to_buy, *to_sell);
            self.trade_in_auction([*buy, *sell], price, quantity);
            (*to_buy, *to_sell) = (*to_buy - quantity, *to_sell - quantity);
            buys.next_if(|(_, left)| left.is_zero());
            sells.next_if(|(_, left)| left.is_zero());
        }
    }
}

/// Q13
fn suffix<'a>(clearing: Clearing, mut claims: impl Iterator<Item = &'a Claim>) -> Suffix {
    match clearing.surplus_side {
        None if clearing.volume.is_zero() => Suffix::Estimate,
        Some(side) if clearing.volume.is_zero() => Suffix::OneSided(side),
        None => Suffix::Paid,
        Some(side) if claims.any(|it| it.is_first_class && it.given < it.wanted) => {
            Suffix::Rationed(side)
        }
        Some(side) => Suffix::PaidWithRest(side),
    }
}
