//! What the built-in sponsors make of the market.

use crate::base::{to_float, to_price};
use crate::strategy::Desk;
use parkett_engine::{Indication, Phase, Price, Side, Time};

/// How long the averages remember, in seconds.
const SHORT_MEMORY: f64 = 600.0;
const LONG_MEMORY: f64 = 3600.0;

/// The price to quote around: the signal, or else the last price moved inside the others' spread.
///
/// A call shows less, so there the `previous` anchor holds until the call shows better. An
/// indicative price at one of the sponsor's own limits may be its own doing, and it would chase that.
pub(super) fn anchor(desk: &Desk, previous: Option<Price>) -> Price {
    if let Some(signal) = desk.signal() {
        return to_price(signal).clamp(Price::from_units(1), Price::MAX);
    }
    let last = previous.filter(|_| desk.phase().is_call()).unwrap_or(desk.last_price());
    if let Some(Indication::Crossed(it)) = desk.indication() {
        let is_own = desk.orders().any(|live| live.order.limit.price() == Some(it.price));
        return if is_own { last } else { it.price };
    }
    let last = desk.best(Side::Buy).map_or(last, |bid| last.max(bid));
    desk.best(Side::Sell).map_or(last, |ask| last.min(ask))
}

/// Averages over time, of continuous trading.
#[derive(Clone, Default)]
pub(super) struct Estimates {
    pub others_spread: Option<f64>,
    pub recent_price: f64,
    /// Of the anchor, as a share of it.
    pub variance_per_second: f64,
    /// The last update's time, anchor and spread.
    last: Option<(Time, f64, Option<f64>)>,
}

impl Estimates {
    pub fn update(&mut self, desk: &Desk, anchor: Price) {
        let (now, price) = (desk.now(), to_float(anchor));
        let best = desk
            .best(Side::Buy)
            .zip(desk.best(Side::Sell))
            .filter(|_| desk.phase() == Phase::Continuous);
        let spread = best.map(|(bid, ask)| to_float(ask) - to_float(bid));
        let last =
            self.last.replace((now, price, spread)).filter(|(then, ..)| then.date() == now.date());
        let Some((then, last_price, last_spread)) = last else { return self.recent_price = price };
        let seconds = now.since(then).as_secs_f64();
        let [short, long] = [SHORT_MEMORY, LONG_MEMORY].map(|memory| seconds / (seconds + memory));
        self.recent_price += short * (last_price - self.recent_price);
        if let Some(spread) = last_spread {
            self.others_spread = Some(
                self.others_spread.map_or(spread, |average| average + short * (spread - average)),
            );
        }
        let change = price / last_price - 1.0;
        self.variance_per_second =
            (1.0 - long) * (self.variance_per_second + change * change / LONG_MEMORY);
    }
}
