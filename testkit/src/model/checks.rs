//! What the model rejects. Where several rules are broken, it names the same one as the engine.

use super::{Model, limit_allows, sign};
use parkett_engine::{
    Conditions, Date, Limit, Money, Order, Phase, Price, Quantity, Reject, Restriction, Validity,
};

pub(super) fn unless(holds: bool, reason: Reject) -> Result<(), Reject> {
    holds.then_some(()).ok_or(reason)
}

impl Model<'_> {
    pub(super) fn check_open(&self, accepts_surplus: bool) -> Result<(), Reject> {
        unless(self.phase != Phase::Closed, Reject::Closed)?;
        unless(self.phase != Phase::Suspended, Reject::Suspended)?;
        unless(accepts_surplus || self.phase != Phase::Balancing, Reject::Balancing)?;
        unless(!accepts_surplus || self.phase == Phase::Balancing, Reject::InvalidAcceptSurplus)
    }

    pub(super) fn check_quantity(&self, quantity: Quantity) -> Result<(), Reject> {
        let lot = self.case.instrument.lot;
        unless(quantity.0 > 0 && quantity.0 / lot.0 * lot.0 == quantity.0, Reject::OffLot { lot })?;
        unless(quantity.0 <= 1_000_000_000_000, Reject::QuantityTooLarge)
    }

    pub(super) fn check_price(&self, price: Price) -> Result<(), Reject> {
        unless(price.units() > 0 && price <= Price::MAX, Reject::PriceOutOfRange)?;
        let ticks = &self.case.instrument.ticks;
        let (below, above) = (ticks.round_down(price), ticks.round_up(price));
        unless(
            price.units() % ticks.size_at(price).units() == 0,
            Reject::OffTick { price, below, above },
        )
    }

    pub(super) fn check_form(&self, order: &Order) -> Result<(), Reject> {
        let (terms, limit) = (order.terms(), order.limit.price());
        let conditions = order.conditions.iter().count();
        self.check_quantity(order.quantity)?;
        limit.map_or(Ok(()), |limit| self.check_price(limit))?;
        let instrument = &self.case.instrument;
        unless(
            order.quantity <= instrument.maximum_quantity.unwrap_or(Quantity::MAX),
            Reject::AboveMaximumQuantity,
        )?;
        let value = instrument.in_money(limit.unwrap_or(self.last_price) * order.quantity);
        unless(
            instrument.maximum_value.is_none_or(|most| value <= most),
            Reject::AboveMaximumValue,
        )?;
        if order.conditions.is_passive() {
            unless(conditions == 1 && limit.is_some(), Reject::InvalidPassiveOrder)?;
        }
        unless(conditions < 2, Reject::BothImmediateConditions)?;
        for price in terms.strike.iter().chain(&terms.stop).chain(&terms.other_stop) {
            self.check_price(*price)?;
        }
        if let Some(peak) = terms.peak {
            self.check_quantity(peak)?;
            unless(order.quantity.0.div_ceil(peak.0) <= 10_000, Reject::TooManyPeaks)?;
        }
        check_combination(order)
    }

    pub(super) fn check_validity(&self, order: &Order) -> Result<Date, Reject> {
        let terms = order.terms();
        let is_late = self.phase == Phase::PostTrading;
        unless(
            !is_late || (terms.peak.is_none() && terms.strike.is_none()),
            Reject::TooLateInTheDay,
        )?;
        let first_day = if is_late { self.case.rules.calendar().after(self.day) } else { self.day };
        match terms.validity {
            Validity::GoodTillCancelled => Ok(self.day.plus_days(359)),
            Validity::GoodTillDate(date) => {
                let days = date.number() - self.day.number() + 1;
                unless(date >= first_day && days <= 360, Reject::ValidityOutOfRange).map(|()| date)
            }
            _ => Ok(first_day),
        }
    }

    pub(super) fn check_order(&self, order: &Order) -> Result<(), Reject> {
        if self.stuttgart.is_some() {
            return super::stuttgart::check_order(order);
        }
        if self.phase != Phase::Continuous && self.phase != Phase::Balancing {
            unless(!order.conditions.is_immediate(), Reject::ImmediateOutsideContinuous)?;
            unless(order.conditions == Conditions::empty(), Reject::PassiveOutsideContinuous)?;
        }
        if order.limit != Limit::MarketToLimit || self.phase != Phase::Continuous {
            return Ok(());
        }
        let others = self.queue(order.side.opposite());
        let all_limited = others.iter().all(|other| other.order.limit.price().is_some());
        unless(!others.is_empty() && all_limited, Reject::NoOppositeLimit)
    }

    /// C5-C8, for an order that is not in the book.
    pub(super) fn check_passive(&mut self, order: &Order) -> Result<(), Reject> {
        if !order.conditions.is_passive() || self.phase != Phase::Continuous {
            return Ok(());
        }
        let (side, limit) = (order.side, order.limit.price().expect("it has a limit"));
        let is_reached =
            |other: &Order| other.limit.price().is_none_or(|it| limit_allows(order, it));
        let others = self.queue(side.opposite());
        let mut visible = others.iter().filter(|other| !other.order.terms().hidden);
        unless(!visible.any(|other| is_reached(&other.order)), Reject::WouldTrade)?;
        unless(self.trial(order).phase == Phase::Continuous, Reject::WouldInterrupt)?;

        let mut ahead = self.queue(side);
        ahead.retain(|it| {
            it.order.limit.price().is_none_or(|it| sign(side) * (it.units() - limit.units()) >= 0)
        });
        if order.conditions == Conditions::TOP {
            unless(ahead.iter().all(|it| it.order.terms().hidden), Reject::NotTopOfBook)?;
        }
        if order.conditions == Conditions::TOP_PLUS {
            let mut value = Money::default();
            for held in ahead {
                value += held.order.limit.price().unwrap_or(self.last_price) * held.order.quantity;
            }
            let value = self.case.instrument.in_money(value);
            unless(value < self.xetra().top_plus_threshold, Reject::TooMuchAhead)?;
        }
        Ok(())
    }
}

fn check_combination(order: &Order) -> Result<(), Reject> {
    let (terms, has_limit) = (order.terms(), order.limit.price().is_some());
    let has_condition = !order.conditions.is_empty();
    let is_restricted = terms.restriction.is_some()
        || terms.strike.is_some()
        || terms.accept_surplus
        || terms.trade_at_close;
    let (iceberg, stop, oco) =
        (terms.peak.is_some(), terms.stop.is_some(), terms.other_stop.is_some());
    let specialities =
        [iceberg, terms.hidden, stop, terms.trail.is_some(), oco, has_condition, is_restricted];
    let alone = specialities.iter().filter(|it| **it).count() == 1;

    unless(!iceberg || (alone && has_limit), Reject::InvalidIceberg)?;
    unless(!terms.hidden || (alone && has_limit), Reject::InvalidHidden)?;
    unless(!stop || (alone && order.limit != Limit::MarketToLimit), Reject::InvalidStop)?;
    if let Some(distance) = terms.trail {
        unless(
            alone && order.limit == Limit::Market && distance.is_in_range(),
            Reject::InvalidTrailingStop,
        )?;
    }
    unless(!oco || (alone && has_limit), Reject::InvalidOneCancelsOther)?;
    unless(!is_restricted || order.limit != Limit::MarketToLimit, Reject::InvalidMarketToLimit)?;
    if terms.strike.is_some() {
        let for_closing = matches!(terms.restriction, None | Some(Restriction::Closing));
        unless(for_closing && !has_condition && !terms.trade_at_close, Reject::InvalidStrikeMatch)?;
    }
    if terms.accept_surplus {
        unless(
            order.conditions.is_immediate() && terms.restriction.is_none(),
            Reject::InvalidAcceptSurplus,
        )?;
    }
    let is_continuous = matches!(terms.restriction, None | Some(Restriction::Main));
    unless(is_continuous || !has_condition, Reject::ConditionOnAuctionOrder)?;
    unless(
        terms.validity == Validity::Day || (!iceberg && terms.strike.is_none()),
        Reject::DayOrderOnly,
    )
}
