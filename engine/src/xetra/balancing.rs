//! A11: order book balancing.

use super::{State, Xetra};
use crate::{CancelReason, Clearing, Conditions, Order, Phase, Price, Quantity, Side, Time};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Balancing {
    pub end: Time,
    /// The call whose auction left the surplus.
    call: Phase,
    price: Price,
    side: Side,
    surplus: Quantity,
}

impl Xetra {
    /// Returns whether balancing is switched on and the auction left a surplus.
    pub(super) fn start_balancing(&mut self, call: Phase, clearing: Clearing) -> bool {
        let Clearing { price, surplus, surplus_side, .. } = clearing;
        let Some((length, side)) = self.model.rules.balancing.zip(surplus_side) else {
            return false;
        };
        let end = self.now + length;
        self.change_state(State::Balancing(Balancing { end, call, price, side, surplus }));
        true
    }

    /// Trades an accept-surplus order with the surplus, at the auction price.
    pub(super) fn accept_surplus(&mut self, mut order: Order) {
        let State::Balancing(balancing) = &mut self.model.state else {
            unreachable!("balancing is on")
        };
        let Balancing { price, side, surplus, .. } = *balancing;
        let matches = order.side != side && order.accepts(price);
        let mut volume = if matches { order.quantity.min(surplus) } else { Quantity::ZERO };
        if order.conditions == Conditions::FOK && volume < order.quantity {
            return self.discard(&order, CancelReason::FillOrKill);
        }
        balancing.surplus -= volume;
        let is_balanced = balancing.surplus.is_zero();
        while !volume.is_zero() {
            let slot = self.front_of_volume(side);
            let quantity = volume.min(self.book[slot].order.quantity);
            self.trade(&mut order, slot, price, quantity);
            volume -= quantity;
        }
        self.refill_front(side);
        if !order.quantity.is_zero() {
            self.discard(&order, CancelReason::ImmediateOrCancel);
        }
        if is_balanced {
            self.end_balancing();
        }
    }

    pub(super) fn end_balancing(&mut self) {
        let State::Balancing(Balancing { call, price, .. }) = self.model.state else {
            unreachable!("balancing is on")
        };
        self.leave_auction(call, Some(price));
    }
}
