//! Who knows what: the true value, and the public's estimate of it.
//!
//! Neither looks at the book, so all strategies meet the same two. They act on the pressure alone.

use super::pressure::Pressure;
use super::scales::Scales;
use super::tempo::Minute;
use crate::base::{Stream, fraction, to_float};
use parkett_engine::{Order, Price, Side};

#[derive(Clone)]
pub(super) struct Knowledge {
    pub true_value: f64,
    /// What public news and the simulated takers' orders say.
    pub public: f64,
    /// All public news so far, as one factor.
    pub news: f64,
    pub pressure: Pressure,
    secrecy: Stream,
}

fn in_range(value: f64) -> f64 {
    value.clamp(1e-8, to_float(Price::MAX))
}

pub(super) fn sign(side: Side) -> f64 {
    if side == Side::Buy { 1.0 } else { -1.0 }
}

impl Knowledge {
    pub fn new(start: Price, scales: &Scales, secrecy: Stream) -> Self {
        let (start, pressure) = (to_float(start), Pressure::new(scales));
        Self { true_value: start, public: start, news: 1.0, pressure, secrecy }
    }

    /// What the uninformed price their orders off.
    pub fn estimate(&self) -> f64 {
        self.public * self.pressure.factor()
    }

    /// What the informed price theirs off. They mind the pressure like anyone.
    pub fn informed_estimate(&self) -> f64 {
        self.true_value * self.pressure.factor()
    }

    /// The side that gains from what is not public yet, and how much, as a share of the price.
    pub fn secret(&self) -> Option<(Side, f64)> {
        let side = if self.true_value > self.public { Side::Buy } else { Side::Sell };
        let gain = (self.true_value - self.public).abs() / self.true_value.min(self.public);
        (gain > 1e-9).then_some((side, gain))
    }

    /// The true value moves by `factor`. The public hears of it, unless the informed do so first.
    pub fn take_news(&mut self, factor: f64, scales: &Scales) {
        let before = self.true_value;
        self.true_value = in_range(before * factor);
        if !self.secrecy.chance(fraction(scales.flow.informed)) {
            self.publish(self.true_value / before);
        }
    }

    pub fn publish(&mut self, factor: f64) {
        (self.public, self.news) = (in_range(self.public * factor), self.news * factor);
    }

    /// The public learns from a taker's order, as far as its side was not `expected` (-1 to 1).
    ///
    /// An order counts whether it is filled or not, as it would go on to another venue. Otherwise a
    /// strategy could steer the estimate by quoting on one side only.
    pub fn learn_from(&mut self, order: &Order, expected: f64, scales: &Scales, minute: Minute) {
        let size = f64::sqrt(order.quantity.0 as f64 / scales.flow.order_size.0 as f64).min(5.0);
        let lesson = scales.lesson * minute.unrest * size * (sign(order.side) - expected);
        self.public = in_range(self.public * libm::exp(lesson - lesson * lesson / 2.0));
    }
}
