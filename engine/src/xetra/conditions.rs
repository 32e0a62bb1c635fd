//! C4-C9: what an order's condition asks of the book before the order may enter it.

use super::continuous::self_match;
use super::{State, Xetra};
use crate::book::Level;
use crate::reject::ensure;
use crate::{Conditions, Limit, Money, Order, Price, Quantity, Reject, SelfMatchAction, Side};

/// How a sweep would end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Forecast {
    /// The whole quantity trades.
    Fills,
    /// A corridor stops it.
    Interrupts,
    /// The book runs out, or self-match prevention takes a part.
    FallsShort,
}

impl Xetra {
    /// C4, C8: conditions are for continuous trading.
    pub(super) fn check_phase(&self, order: &Order) -> Result<(), Reject> {
        if matches!(self.model.state, State::Continuous | State::Balancing(_)) {
            return Ok(());
        }
        ensure(!order.conditions.is_immediate(), Reject::ImmediateOutsideContinuous)?;
        ensure(!order.conditions.is_passive(), Reject::PassiveOutsideContinuous)
    }

    pub(super) fn check_passive(&self, order: &Order) -> Result<(), Reject> {
        match order.limit {
            Limit::At(limit) if order.conditions.is_passive() => {
                self.check_book_or_cancel(order)?;
                match order.conditions {
                    Conditions::TOP => self.check_top(order.side, limit),
                    Conditions::TOP_PLUS => self.check_top_plus(order.side, limit),
                    _ => Ok(()),
                }
            }
            _ => Ok(()),
        }
    }

    /// C5: it must not reach a visible order. C8: it may trade with hidden ones, inside the corridors.
    fn check_book_or_cancel(&self, order: &Order) -> Result<(), Reject> {
        let mut reached = self.reached_levels(order);
        ensure(reached.all(|level| level.visible().is_zero()), Reject::WouldTrade)?;
        ensure(self.foresee(order) != Forecast::Interrupts, Reject::WouldInterrupt)
    }

    /// C6: it must be the new best on its side, where a market order is better than any limit.
    fn check_top(&self, side: Side, limit: Price) -> Result<(), Reject> {
        let beats = |level: &Level| level.price().is_some_and(|best| side.is_better(limit, best));
        ensure(self.book.visible_levels(side).next().is_none_or(beats), Reject::NotTopOfBook)
    }

    /// C7: the orders at its limit or better must be worth less than the threshold.
    fn check_top_plus(&self, side: Side, limit: Price) -> Result<(), Reject> {
        let threshold = self.model.rules.top_plus_threshold;
        let is_too_much = |ahead: Money| self.instrument.in_money(ahead) >= threshold;
        let mut ahead = Money::default();
        for level in self.book.levels(side) {
            if is_too_much(ahead) || level.price().is_some_and(|price| side.is_better(limit, price))
            {
                break;
            }
            ahead += level.price().unwrap_or(self.reference_price) * level.open;
        }
        ensure(!is_too_much(ahead), Reject::TooMuchAhead)
    }

    /// C9: in continuous trading the best order on the other side must have a limit.
    pub(super) fn check_market_to_limit(&self, order: &Order) -> Result<(), Reject> {
        if order.limit != Limit::MarketToLimit || !self.is_continuous() {
            return Ok(());
        }
        let best = self.book.best(order.side.opposite());
        ensure(best.is_some_and(|level| level.price().is_some()), Reject::NoOppositeLimit)
    }

    fn reached_levels(&self, order: &Order) -> impl Iterator<Item = &Level> {
        self.book.levels(order.side.opposite()).take_while(|level| level.is_reached_by(order))
    }

    /// Walks the book as `order` would, without changing it.
    pub(super) fn foresee(&self, order: &Order) -> Forecast {
        let mut left = order.quantity;
        let mut when_used_up = Forecast::Fills;
        for level in self.reached_levels(order) {
            let outside = self.breach(self.price_against(level, order)).is_some();
            let mut offered = level.open;
            if order.terms().self_match.is_none() {
                if outside {
                    return Forecast::Interrupts;
                }
            } else {
                // C14: own orders matter one by one. Refills (C10) queue behind all of them.
                offered = Quantity::ZERO;
                for resting in self.book.queue(level).map(|slot| &self.book[slot]) {
                    match self_match(order, &resting.order) {
                        Some(SelfMatchAction::CancelIncoming) => return Forecast::FallsShort,
                        Some(SelfMatchAction::CancelResting) => {}
                        Some(SelfMatchAction::Shrink) => {
                            when_used_up = Forecast::FallsShort;
                            left = left.saturating_sub(resting.order.quantity);
                        }
                        None if outside => return Forecast::Interrupts,
                        None => {
                            left = left.saturating_sub(resting.next_fill());
                            offered += resting.order.quantity - resting.next_fill();
                        }
                    }
                    if left.is_zero() {
                        return when_used_up;
                    }
                }
            }
            if offered >= left {
                return when_used_up;
            }
            left -= offered;
        }
        Forecast::FallsShort
    }
}
