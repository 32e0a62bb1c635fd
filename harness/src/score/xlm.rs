//! S21: the Xetra Liquidity Measure, in millionths of a basis point.

use super::exact::Fraction;
use parkett_engine::{Order, Price, Replica, Side};

pub(super) const UNITS_PER_BASIS_POINT: u128 = 1_000_000;

/// What it costs to buy and sell `euros` at once among the orders that `counts` picks, if they
/// are deep enough.
pub(super) fn round_trip(
    book: &Replica,
    euros: u128,
    counts: impl Fn(&Order) -> bool,
) -> Option<u128> {
    let offers = |side: Side| {
        let orders = book.queue(side).map(|live| &live.order).filter(|order| counts(order));
        orders.filter_map(|it| {
            Some((u128::from(it.limit.price()?.units().unsigned_abs()), u128::from(it.quantity.0)))
        })
    };
    let twice_middle = offers(Side::Buy).next()?.0 + offers(Side::Sell).next()?.0;
    // The order's shares are its value over the midpoint. Times twice the midpoint, they are whole.
    let wanted = 2 * euros * u128::from(Price::UNITS.unsigned_abs());
    let cost = |side: Side| {
        let (mut left, mut cost) = (wanted, 0);
        for (price, quantity) in offers(side) {
            let taken = left.min(quantity * twice_middle);
            (left, cost) = (left - taken, cost + price * taken);
            if left == 0 {
                return Some(cost);
            }
        }
        None
    };
    let difference = cost(Side::Sell)?.checked_sub(cost(Side::Buy)?)?;
    Some(difference * 20_000 / wanted * UNITS_PER_BASIS_POINT / twice_middle)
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
