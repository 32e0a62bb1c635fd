//! S21: the Xetra Liquidity Measure, in millionths of a basis point.

use super::exact::Fraction;
use parkett_engine::{LiveOrder, Order, Price, Replica, Side};

pub(super) const UNITS_PER_BASIS_POINT: u128 = 1_000_000;

/// What it costs to buy and sell each of the rising amounts at once, among the orders that `counts`
/// picks, if they are deep enough.
#[inline]
pub(super) fn round_trips(
    book: &Replica,
    euros: [u64; 2],
    counts: impl Fn(&Order) -> bool,
) -> [Option<u128>; 2] {
    let offer = |LiveOrder { order, .. }: &LiveOrder| {
        let price = order.limit.price().filter(|_| counts(order))?;
        Some((price.units().unsigned_abs(), order.quantity.0))
    };
    let best = |side: Side| book.queue(side).find_map(offer);
    let Some(((bid, _), (ask, _))) = best(Side::Buy).zip(best(Side::Sell)) else {
        return [None; 2];
    };
    // The order's shares are its value over the midpoint. Times twice the midpoint, they are whole.
    let (twice_middle, wanted) = (bid + ask, euros.map(|it| 2 * it * Price::UNITS.unsigned_abs()));
    let costs = |side: Side| {
        let (mut costs, mut found, mut taken, mut cost) = ([None; 2], 0, 0, 0);
        let times = |price: u64, shares: u64| u128::from(price) * u128::from(shares);
        for live in book.queue(side) {
            let Some((price, quantity)) = offer(live) else { continue };
            let offered = quantity.saturating_mul(twice_middle);
            while offered >= wanted[found] - taken {
                costs[found] = Some(cost + times(price, wanted[found] - taken));
                found += 1;
                if found == wanted.len() {
                    return costs;
                }
            }
            (taken, cost) = (taken + offered, cost + times(price, offered));
        }
        costs
    };
    let paid = costs(Side::Sell);
    let received = if paid[0].is_some() { costs(Side::Buy) } else { [None; 2] };
    std::array::from_fn(|place| {
        let difference = paid[place]?.checked_sub(received[place]?)?;
        let relative = difference * 20_000 / u128::from(wanted[place]);
        Some(relative * UNITS_PER_BASIS_POINT / u128::from(twice_middle))
    })
}

/// Samples of one kind, averaged by day.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Xlm {
    /// Of the day that runs.
    sum: u128,
    with_value: u128,
    daily_means: u128,
    days: u128,
    samples: u128,
    missing: u128,
}

impl Xlm {
    pub fn add(&mut self, sample: Option<u128>, times: u128) {
        self.samples += times;
        match sample {
            Some(value) => {
                (self.sum, self.with_value) = (self.sum + value * times, self.with_value + times)
            }
            None => self.missing += times,
        }
    }

    pub fn end_day(&mut self) {
        if let Some(mean) =
            std::mem::take(&mut self.sum).checked_div(std::mem::take(&mut self.with_value))
        {
            (self.daily_means, self.days) = (self.daily_means + mean, self.days + 1);
        }
    }

    pub fn merge(mut self, other: Self) -> Self {
        (self.daily_means, self.days) =
            (self.daily_means + other.daily_means, self.days + other.days);
        (self.samples, self.missing) = (self.samples + other.samples, self.missing + other.missing);
        self
    }

    /// A share is illiquid, and has no XLM, if 10 % of the samples have no value.
    fn is_liquid(self) -> bool {
        10 * self.missing < self.samples
    }

    pub fn basis_points(self) -> Option<f64> {
        self.of_samples_with_value().filter(|_| self.is_liquid())
    }

    /// In basis points, however few they are.
    pub fn of_samples_with_value(self) -> Option<f64> {
        Fraction::of(self.daily_means, self.days * UNITS_PER_BASIS_POINT).map(|it| it.to_f64())
    }

    pub fn is_at_most(self, basis_points: u128) -> bool {
        self.is_liquid() && self.daily_means <= basis_points * UNITS_PER_BASIS_POINT * self.days
    }

    pub fn share_without_value(self) -> Option<f64> {
        Fraction::of(self.missing, self.samples).map(|share| share.to_f64())
    }
}
