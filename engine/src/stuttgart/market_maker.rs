//! Q18: the QLP needs a plausible quote from the market maker.

use super::Stuttgart;
use crate::reject::ensure;
use crate::{Distance, Instrument, Reject, Security, TwoWay, Window};

impl Stuttgart {
    /// In ETF Best-X nothing sets the market maker's quote aside, and no deviation widens it.
    pub(super) fn check_best_x(&self, quote: &TwoWay, maximum: Distance) -> Result<(), Reject> {
        // An indication can always be withdrawn.
        if *quote == TwoWay::default() {
            return Ok(());
        }
        let reference = &self.model.reference;
        let (bid, ask) = reference.bid.zip(reference.ask).ok_or(Reject::NoMarketMakerQuote)?;
        let Window { start, end } = self.model.rules.main_hours;
        let has_duty = (start..end).contains(&self.now.time_of_day());
        ensure(!has_duty || maximum.covers(bid.price, ask.price), Reject::MarketMakerTooWide)?;
        ensure(reference.contains(quote, None), Reject::OutsideReference)
    }

    /// The close ends a reference quote. A market maker's exception lasts until it quotes again.
    pub(super) fn end_reference(&mut self) {
        if !(self.instrument.has_market_maker() && self.model.reference.is_exception()) {
            self.model.reference = TwoWay::default();
        }
    }
}

impl Instrument {
    /// Whether its reference quote is a market maker's, and not another market's.
    #[doc(hidden)]
    pub fn has_market_maker(&self) -> bool {
        self.best_x_spread.is_some() || self.security == Security::Derivative
    }
}
