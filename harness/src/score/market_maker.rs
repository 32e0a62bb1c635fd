//! S20: the duty of a Regulated Market Maker, which every sponsor is.

use super::exact::{Fraction, Presence};
use serde::Serialize;
use std::time::Duration;

const MINIMUM: u8 = 50;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MarketMaking {
    all: Presence,
    stressed: Presence,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct MarketMakerMonth {
    pub presence: Option<f64>,
    pub stressed_presence: Option<f64>,
    pub compliant: bool,
    /// Whether the fees of its passive trades in stressed markets are refunded.
    pub refund: bool,
}

impl MarketMaking {
    pub(super) fn add(&mut self, time: Duration, is_valid: bool, is_stressed: bool) {
        self.all.add(time, is_valid);
        self.stressed.add(time * u32::from(is_stressed), is_valid);
    }

    pub(super) fn month(self, is_liquid: bool) -> MarketMakerMonth {
        let rates = [self.all.rate(), self.stressed.rate()];
        let [compliant, under_stress] =
            rates.each_ref().map(|it| it.as_ref().is_none_or(|it| it.at_least(MINIMUM)));
        let [presence, stressed_presence] = rates.map(|rate| rate.as_ref().map(Fraction::to_f64));
        MarketMakerMonth {
            presence,
            stressed_presence,
            compliant,
            refund: is_liquid && compliant && under_stress,
        }
    }
}
