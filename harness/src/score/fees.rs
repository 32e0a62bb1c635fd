//! S11: a day's fees, and the parts of them that can be refunded.

use num_bigint::BigInt;
use parkett_engine::{Money, OrderId, Percent};
use parkett_scenarios::FeeRates;
use std::collections::BTreeMap;

/// An amount, with the parts of it that come from each kind of trade.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Split {
    pub all: Money,
    /// From its quotes and flagged orders.
    pub sponsor: Money,
    /// Of those, the passive ones, and of those the ones in a stressed market (S20).
    pub passive: Money,
    pub stressed: Money,
}

impl Split {
    pub fn merge(&mut self, other: Self) {
        self.all += other.all;
        self.sponsor += other.sponsor;
        self.passive += other.passive;
        self.stressed += other.stressed;
    }
}

#[derive(Clone)]
pub(super) struct Fees {
    rates: FeeRates,
    /// Today's turnover of each order or quote side.
    turnovers: BTreeMap<OrderId, Split>,
    charged: Split,
}

impl Fees {
    pub fn new(rates: FeeRates) -> Self {
        Self { rates, turnovers: BTreeMap::new(), charged: Split::default() }
    }

    pub fn add_trade(&mut self, id: OrderId, turnover: Split) {
        self.turnovers.entry(id).or_default().merge(turnover);
    }

    /// An id that is used again is another order's. A quote side is one all day.
    #[inline]
    pub fn start_order(&mut self, id: OrderId) {
        if id.as_quote().is_none()
            && let Some(turnover) = self.turnovers.remove(&id)
        {
            self.charge(turnover);
        }
    }

    pub fn end_day(&mut self) -> Split {
        std::mem::take(&mut self.turnovers)
            .into_values()
            .for_each(|turnover| self.charge(turnover));
        std::mem::take(&mut self.charged)
    }

    /// The minimum applies once a day to each order. Its fee is split like its turnover.
    #[inline(never)]
    fn charge(&mut self, turnover: Split) {
        let scaled = |amount: Money, above: i128, below: i128| {
            let exact = BigInt::from(amount.units()) * above / below;
            Money::from_units(exact.try_into().expect("it is a part of an amount"))
        };
        let by_rate = scaled(turnover.all, self.rates.rate.units().into(), Percent::UNITS.into());
        let all = by_rate.max(self.rates.minimum);
        let [sponsor, passive, stressed] = [turnover.sponsor, turnover.passive, turnover.stressed]
            .map(|part| scaled(all, part.units(), turnover.all.units()));
        self.charged.merge(Split { all, sponsor, passive, stressed });
    }
}
