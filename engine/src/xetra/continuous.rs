//! C1-C4, C9, C10, C14, V2, V3: an incoming order meets the book.

use super::Xetra;
use super::conditions::Forecast;
use super::corridors::Breach;
use crate::book::{Entry, Level, Slot};
use crate::{
    CancelReason, Conditions, EventKind, Limit, Order, Phase, Price, Quantity, SelfMatchAction,
};

/// What an incoming order did to the book.
#[derive(Default)]
struct Sweep {
    filled: Quantity,
    /// The first and the last price.
    prices: Option<(Price, Price)>,
    breach: Option<Breach>,
}

impl Xetra {
    #[inline(always)]
    pub(super) fn match_incoming(&mut self, mut incoming: Entry) {
        let order = &incoming.order;
        if order.conditions.is_immediate() || self.can_trade(order) {
            // A new value, so that an order that only rests need never be laid out on the stack.
            self.sweep_and_rest(Entry { order: incoming.order.take(), ..incoming });
        } else {
            self.rest(incoming);
        }
    }

    /// Whether `order` reaches the best order on the other side.
    #[inline(always)]
    pub(super) fn can_trade(&self, order: &Order) -> bool {
        self.book.best(order.side.opposite()).is_some_and(|level| level.is_reached_by(order))
    }

    #[inline(never)]
    fn sweep_and_rest(&mut self, mut incoming: Entry) {
        let order = &mut incoming.order;
        if order.limit == Limit::MarketToLimit {
            // C9
            let limit = self.book.best_limit(order.side.opposite()).expect("checked on entry");
            order.limit = Limit::At(limit);
            self.emit(EventKind::Converted { id: order.id, limit });
        }
        if order.conditions == Conditions::FOK && self.foresee(order) != Forecast::Fills {
            // C4, V3
            return self.discard(order, CancelReason::FillOrKill);
        }
        let sweep = self.sweep(order);
        if let Some((first, last)) = sweep.prices {
            // C3: only now, so that the whole sweep met one corridor (V2).
            self.reference_price = last;
            self.trigger_stops(first.min(last), first.max(last));
        }
        if !order.quantity.is_zero() {
            if order.conditions.is_immediate() {
                self.discard(order, CancelReason::ImmediateOrCancel);
            } else {
                incoming.visible = self.visible_after_sweep(order, sweep.filled);
                self.rest(incoming);
            }
        }
        if let Some(breach) = sweep.breach {
            // V2, V3
            self.report(breach);
            self.start_interruption(Phase::VolatilityCall);
        }
    }

    /// Fills `incoming` in priority order, until its limit or a corridor stops it.
    #[inline]
    fn sweep(&mut self, incoming: &mut Order) -> Sweep {
        let side = incoming.side.opposite();
        let mut sweep = Sweep::default();
        while !incoming.quantity.is_zero()
            && let Some(level) = self.book.best(side)
            && level.is_reached_by(incoming)
        {
            let price = self.price_against(level, incoming);
            let slot = self.front_of_volume(side);
            let resting = &self.book[slot];
            if let Some(action) = self_match(incoming, &resting.order) {
                self.prevent_self_match(incoming, slot, action);
                continue;
            }
            sweep.breach = self.breach(price);
            if sweep.breach.is_some() {
                break;
            }
            let quantity = incoming.quantity.min(resting.next_fill());
            self.trade(incoming, slot, price, quantity);
            self.refill_front(side);
            sweep.filled += quantity;
            sweep.prices = Some((sweep.prices.map_or(price, |(first, _)| first), price));
        }
        sweep
    }

    /// C1: the resting order's limit. C2: against a resting market order, whichever of the
    /// reference price, the best resting limit and the incoming limit is worst for it.
    #[inline]
    pub(super) fn price_against(&self, resting: &Level, incoming: &Order) -> Price {
        resting.price().unwrap_or_else(|| {
            let side = incoming.side.opposite();
            let limits = [self.book.best_limit(side), incoming.limit.price()].into_iter().flatten();
            limits.fold(self.reference_price, |price, limit| side.better_of(price, limit))
        })
    }

    /// C10: an incoming iceberg uses up its own peaks.
    fn visible_after_sweep(&mut self, order: &Order, filled: Quantity) -> Quantity {
        let Some(peak) = order.terms().peak else { return order.full_peak() };
        let visible = order.quantity.min(Quantity(peak.0 - filled.0 % peak.0));
        if filled >= peak {
            self.emit(EventKind::Refilled { id: order.id, visible });
        }
        visible
    }

    /// C14
    #[cold]
    fn prevent_self_match(&mut self, incoming: &mut Order, slot: Slot, action: SelfMatchAction) {
        let (own, other) = (incoming.quantity, self.book[slot].order.quantity);
        let (from_resting, from_incoming) = match action {
            SelfMatchAction::CancelIncoming => (Quantity::ZERO, own),
            SelfMatchAction::CancelResting => (other, Quantity::ZERO),
            SelfMatchAction::Shrink => (own.min(other), own.min(other)),
        };
        if from_resting == other {
            self.cancel(slot, CancelReason::SelfMatch);
        } else if !from_resting.is_zero() {
            let open = other - from_resting;
            self.book.reduce(slot, open, self.book[slot].visible.min(open));
            self.emit(EventKind::Shrunk { id: self.book[slot].order.id, quantity: from_resting });
        }
        if from_incoming == own {
            self.discard(incoming, CancelReason::SelfMatch);
        } else if !from_incoming.is_zero() {
            self.emit(EventKind::Shrunk { id: incoming.id, quantity: from_incoming });
        }
        incoming.quantity -= from_incoming;
    }
}

/// C14: the incoming order's choice, if both have one owner and one cross id.
#[inline]
pub(super) fn self_match(incoming: &Order, resting: &Order) -> Option<SelfMatchAction> {
    let (own, other) = (incoming.terms().self_match?, resting.terms().self_match?);
    (incoming.participant == resting.participant && own.cross_id == other.cross_id)
        .then_some(own.action)
}

impl Level {
    #[inline]
    pub(super) fn is_reached_by(&self, incoming: &Order) -> bool {
        self.price().is_none_or(|price| incoming.accepts(price))
    }
}

impl Entry {
    /// C10: an iceberg trades one peak at a time.
    #[inline]
    pub(super) fn next_fill(&self) -> Quantity {
        if self.order.terms().peak.is_some() { self.visible } else { self.order.quantity }
    }
}
