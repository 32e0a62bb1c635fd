//! Q2, Q3, Q18: the QLP's indication, and the reference quote that bounds it.

use super::Stuttgart;
use crate::reject::ensure;
use crate::{Distance, EventKind, Price, QlpIndication, Reject, Security, Side, TwoWay};

impl TwoWay {
    /// Q3: whether no price of `inner` is worse for a customer than this quote, by more than
    /// `deviation`, or lies beyond its other side.
    pub fn contains(&self, inner: &Self, deviation: Option<Distance>) -> bool {
        let respects = |side: Side, price: Price| {
            self.side(side).is_none_or(|bound| {
                !side.is_better(bound.price, price)
                    || deviation.is_some_and(|deviation| deviation.covers(bound.price, price))
            })
        };
        inner.offers().all(|offer| Side::BOTH.into_iter().all(|side| respects(side, offer.price)))
    }

    fn check_order_of_sides(&self) -> Result<(), Reject> {
        ensure(
            self.bid.zip(self.ask).is_none_or(|(bid, ask)| bid.price <= ask.price),
            Reject::BidAboveAsk,
        )
    }
}

impl Stuttgart {
    pub(super) fn indicate(&mut self, indication: QlpIndication) -> Result<(), Reject> {
        let quote = indication.quote;
        self.check_qlp_quote(&quote)?;
        self.model.indication = quote.offers().next().map(|_| (quote, self.now));
        if indication.arranged {
            self.model.announced = Some(self.now);
        }
        self.emit(EventKind::QlpIndicated(Box::new(indication)));
        Ok(())
    }

    /// What an indication and a frame must both pass.
    pub(super) fn check_qlp_quote(&self, quote: &TwoWay) -> Result<(), Reject> {
        self.check_open(false)?;
        for offer in quote.offers() {
            self.instrument.check_price(offer.price)?;
            // A size of zero gives a price, and no liquidity.
            if let Some(size) = offer.size.filter(|size| !size.is_zero()) {
                self.instrument.check_quantity(size)?;
            }
        }
        quote.check_order_of_sides()?;
        let reference = &self.model.reference;
        // Q18
        ensure(!reference.is_exception(), Reject::MarketMakerException)?;
        if let Some(spread) = self.instrument.best_x_spread {
            return self.check_best_x(quote, Distance::Percent(spread));
        }
        // Q3: the best-price principle.
        let is_inside = reference.contains(quote, self.instrument.permitted_deviation);
        ensure(is_inside || self.model.exceptional, Reject::OutsideReference)
    }

    /// Returns whether it can make an order executable, which is so for a derivative's stops (Q14).
    pub(super) fn take_reference(&mut self, quote: TwoWay) -> Result<bool, Reject> {
        if quote.is_exception() {
            self.withdraw_indication();
        } else {
            ensure(quote.offers().all(|offer| offer.price.is_in_range()), Reject::PriceOutOfRange)?;
            quote.check_order_of_sides()?;
        }
        self.model.reference = quote;
        self.emit(EventKind::ReferenceQuoted(quote));
        Ok(quote.is_exception() || self.instrument.security == Security::Derivative)
    }

    pub(super) fn withdraw_indication(&mut self) {
        (self.model.indication, self.model.announced) = (None, None);
    }
}
