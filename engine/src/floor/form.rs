//! O2 and what each order type may be combined with. None of it depends on the phase or the book.

use crate::reject::ensure;
use crate::{Conditions, Instrument, Limit, Order, Price, Quantity, Reject, Restriction, Validity};

/// C10: bounds the events that one sweep through an iceberg can cause.
const MAX_PEAKS: u64 = 10_000;

impl Instrument {
    /// Every size from 1 up to this passes [`check_form`](Self::check_form), whatever the limit.
    pub(crate) fn sure_size(&self) -> Quantity {
        if self.lot.0 != 1 || self.maximum_value.is_some() {
            return Quantity::ZERO;
        }
        self.maximum_quantity.map_or(Quantity::MAX, |most| most.min(Quantity::MAX))
    }

    /// What [`check_form`](Self::check_form) asks of the size of an order with a limit.
    #[inline(always)]
    pub(crate) fn takes_size(&self, quantity: Quantity, limit: Price) -> bool {
        // Most sizes are sure, and never come here.
        std::hint::cold_path();
        self.check_quantity(quantity).is_ok() && self.check_size(quantity, limit).is_ok()
    }

    #[inline]
    fn has_maximum(&self) -> bool {
        self.maximum_quantity.is_some() || self.maximum_value.is_some()
    }

    #[inline]
    pub(crate) fn check_form(&self, order: &Order, last_price: Price) -> Result<(), Reject> {
        self.check_quantity(order.quantity)?;
        if let Some(limit) = order.limit.price() {
            self.check_price(limit)?;
        }
        if self.has_maximum() {
            self.check_size(order.quantity, order.limit.price().unwrap_or(last_price))?;
        }
        if !order.conditions.is_empty() {
            check_conditions(order)?;
        }
        if order.has_terms() {
            self.check_terms(order)?;
        }
        Ok(())
    }

    /// O2: a quantity is a positive multiple of the lot.
    #[inline]
    pub(crate) fn check_quantity(&self, quantity: Quantity) -> Result<(), Reject> {
        let whole_lots = self.lot.0 == 1 || quantity.0.is_multiple_of(self.lot.0);
        ensure(whole_lots && !quantity.is_zero(), Reject::OffLot { lot: self.lot })?;
        ensure(quantity <= Quantity::MAX, Reject::QuantityTooLarge)
    }

    fn check_size(&self, quantity: Quantity, price: Price) -> Result<(), Reject> {
        ensure(
            self.maximum_quantity.is_none_or(|most| quantity <= most),
            Reject::AboveMaximumQuantity,
        )?;
        let value = self.in_money(price * quantity);
        ensure(self.maximum_value.is_none_or(|most| value <= most), Reject::AboveMaximumValue)
    }

    /// O2: a limit lies on the tick grid.
    #[inline(always)]
    pub(crate) fn check_price(&self, price: Price) -> Result<(), Reject> {
        ensure(price.is_in_range(), Reject::PriceOutOfRange)?;
        if self.ticks.contains(price) {
            return Ok(());
        }
        let (below, above) = (self.ticks.round_down(price), self.ticks.round_up(price));
        Err(Reject::OffTick { price, below, above })
    }

    #[cold]
    fn check_terms(&self, order: &Order) -> Result<(), Reject> {
        let terms = order.terms();
        for price in [terms.strike, terms.stop, terms.other_stop].into_iter().flatten() {
            self.check_price(price)?;
        }
        if let Some(peak) = terms.peak {
            self.check_quantity(peak)?;
            ensure(order.quantity.0 <= peak.0 * MAX_PEAKS, Reject::TooManyPeaks)?;
        }
        check_type(order)?;
        check_restrictions(order)
    }
}

/// C4, C8: one condition at most, and a passive one needs a limit.
fn check_conditions(order: &Order) -> Result<(), Reject> {
    let alone =
        order.conditions.bits().is_power_of_two() && Conditions::all().contains(order.conditions);
    if order.conditions.is_passive() {
        ensure(alone && order.limit.price().is_some(), Reject::InvalidPassiveOrder)
    } else {
        ensure(alone, Reject::BothImmediateConditions)
    }
}

/// C10-C13: these types combine with no condition, no restriction and none of the others.
fn check_type(order: &Order) -> Result<(), Reject> {
    let terms = order.terms();
    let has_limit = order.limit.price().is_some();
    let trails = order.limit == Limit::Market && terms.trail.is_some_and(|it| it.is_in_range());
    let types = [
        (terms.peak.is_some(), has_limit, Reject::InvalidIceberg),
        (terms.hidden, has_limit, Reject::InvalidHidden),
        (terms.stop.is_some(), order.limit != Limit::MarketToLimit, Reject::InvalidStop),
        (terms.trail.is_some(), trails, Reject::InvalidTrailingStop),
        (terms.other_stop.is_some(), has_limit, Reject::InvalidOneCancelsOther),
    ];
    let mut given = types.into_iter().filter(|(is_given, ..)| *is_given);
    let Some((_, limit_fits, reject)) = given.next() else { return Ok(()) };
    let alone = given.next().is_none() && order.conditions.is_empty() && !is_restricted(order);
    ensure(limit_fits && alone, reject)
}

fn check_restrictions(order: &Order) -> Result<(), Reject> {
    let (terms, conditions) = (order.terms(), order.conditions);
    if order.limit == Limit::MarketToLimit {
        ensure(!is_restricted(order), Reject::InvalidMarketToLimit)?;
    }
    if terms.strike.is_some() {
        let closing_only = terms.restriction.is_none_or(|only| only == Restriction::Closing);
        let alone = conditions.is_empty() && !terms.trade_at_close;
        ensure(closing_only && alone, Reject::InvalidStrikeMatch)?;
    }
    if terms.accept_surplus {
        let fits = conditions.is_immediate() && terms.restriction.is_none();
        ensure(fits, Reject::InvalidAcceptSurplus)?;
    }
    if terms.restriction.is_some_and(|only| only != Restriction::Main) {
        ensure(conditions.is_empty(), Reject::ConditionOnAuctionOrder)?;
    }
    ensure(terms.validity == Validity::Day || !is_day_order_only(order), Reject::DayOrderOnly)
}

fn is_restricted(order: &Order) -> bool {
    let terms = order.terms();
    terms.restriction.is_some()
        || terms.strike.is_some()
        || terms.accept_surplus
        || terms.trade_at_close
}

/// O6
pub(crate) fn is_day_order_only(order: &Order) -> bool {
    order.terms().peak.is_some() || order.terms().strike.is_some()
}
