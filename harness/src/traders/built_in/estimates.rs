//! What the built-in sponsors make of the market.

use crate::base::to_float;
use crate::strategy::Desk;
use parkett_engine::{Phase, Price, Side, Time};

/// How long the averages remember, in seconds.
const SHORT_MEMORY: f64 = 600.0;
const LONG_MEMORY: f64 = 3600.0;
/// A day's range of this share of the price shows a value that moves, however wide the spread.
const LIVELY_RANGE: f64 = 0.005;

/// Averages over time, of continuous trading.
#[derive(Clone, Default)]
pub(super) struct Estimates {
    pub others_spread: Option<f64>,
    /// Moved by the public news since. That is no danger, for the anchor follows it at once.
    pub recent_price: f64,
    news: f64,
    /// Of the anchor, as a share of it.
    pub variance_per_second: f64,
    /// The last update's time, anchor and spread.
    last: Option<(Time, f64, Option<f64>)>,
    /// The anchor's lowest and highest today, and their distance yesterday.
    extremes: (f64, f64),
    last_range: Option<f64>,
}

impl Estimates {
    /// From 0.1 to 1: how much a trade says of the value. While the price stays within the others'
    /// spread for days, trades only bounce between bid and ask.
    pub fn liveliness(&self) -> f64 {
        let (Some(yesterday), Some(spread)) = (self.last_range, self.others_spread) else {
            return 1.0;
        };
        let (low, high) = self.extremes;
        let ratio = yesterday.max(high - low) / spread.min(LIVELY_RANGE * high);
        (ratio * ratio).clamp(0.1, 1.0)
    }

    #[inline(always)]
    pub fn update(&mut self, desk: &Desk, anchor: Price) {
        let (now, price) = (desk.now(), to_float(anchor));
        let best = desk
            .best(Side::Buy)
            .zip(desk.best(Side::Sell))
            .filter(|_| desk.phase() == Phase::Continuous);
        let spread = best.map(|(bid, ask)| to_float(ask) - to_float(bid));
        let (before, (low, high)) = (self.last.replace((now, price, spread)), self.extremes);
        let moved = desk.news() / std::mem::replace(&mut self.news, desk.news());
        let Some((then, last_price, last_spread)) =
            before.filter(|(then, ..)| then.date() == now.date())
        else {
            self.last_range = before.map(|_| high - low);
            return (self.recent_price, self.extremes) = (price, (price, price));
        };
        self.extremes = (low.min(price), high.max(price));
        let seconds = now.since(then).as_secs_f64();
        let [short, long] = [SHORT_MEMORY, LONG_MEMORY].map(|memory| seconds / (seconds + memory));
        self.recent_price += short * (last_price - self.recent_price);
        self.recent_price *= if moved.is_normal() { moved } else { 1.0 };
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
