//! The price that a built-in sponsor quotes around: its estimate of the value.

use crate::base::{to_float, to_price};
use crate::strategy::{Desk, Fill};
use parkett_engine::{Indication, Price, Side, Time};
use std::time::Duration;

/// How far the estimate goes towards the price of a trade. A seller may know nothing, so it is little.
const WEIGHT: f64 = 0.12;
/// Large fills on one side, each this soon after the last, are no chance. Each triples the weight.
const STREAK: Duration = Duration::from_secs(5);
/// How far it goes towards a new indicative price.
const CALL_WEIGHT: f64 = 0.5;
/// The seconds in which it goes half the way to the middle of the others' spread, if that is 1 %.
/// They grow with the square of the spread.
const PULL: f64 = 700.0;

#[derive(Clone, Default)]
pub(super) struct Anchor {
    /// With the time and the desk's news that it is as of.
    value: Option<(f64, Time, f64)>,
    /// The others' best limits and the indicative price, as they were then.
    best: [Option<Price>; 2],
    indicated: Option<Price>,
    /// The last price since then.
    traded: Option<Price>,
    /// The side and time of the last large fill, and how many came in a row.
    streak: Option<(Side, Time, i32)>,
}

impl Anchor {
    pub fn note_trade(&mut self, price: Price) {
        self.traded = Some(price);
    }

    pub fn note_fill(&mut self, desk: &Desk, fill: Fill) {
        if 2 * fill.quantity.0 >= desk.strictest_duties().minimum_size.0 {
            let goes_on =
                |(side, time, _): &_| *side == fill.side && desk.now().since(*time) < STREAK;
            let before = self.streak.filter(goes_on).map_or(0, |(.., count)| count);
            self.streak = Some((fill.side, desk.now(), (before + 1).min(10)));
        }
    }

    /// The book has been cleared, so its limits no longer pull.
    pub fn forget_book(&mut self) {
        self.best = [None; 2];
    }

    /// The signal if there is one. Otherwise it follows news in full, and prices in part.
    pub fn update(&mut self, desk: &Desk, liveliness: impl Fn() -> f64) -> Price {
        let value = desk.signal().unwrap_or_else(|| self.estimate(desk, liveliness));
        let value = value.clamp(1e-8, to_float(Price::MAX));
        self.value = Some((value, desk.now(), desk.news()));
        to_price(value)
    }

    fn estimate(&mut self, desk: &Desk, liveliness: impl Fn() -> f64) -> f64 {
        let start = (to_float(desk.last_price()), desk.now(), 1.0);
        let (mut value, then, news) = self.value.unwrap_or(start);
        let mut towards = |price: f64, weight: f64| value += weight * (price - value);
        if let [Some(bid), Some(ask)] = self.best {
            let [bid, ask] = [bid, ask].map(to_float);
            let (seconds, percent) =
                (desk.now().since(then).as_secs_f64(), 100.0 * (ask / bid - 1.0));
            towards(bid.midpoint(ask), seconds / (seconds + PULL * percent * percent).max(1e-9));
        }
        if let Some(price) = self.traded.take() {
            let streak = self.streak.filter(|(_, time, _)| *time == desk.now());
            let repeats = streak.map_or(0, |(.., count)| count - 1);
            towards(
                to_float(price),
                (liveliness() * WEIGHT * libm::pow(3.0, repeats.into())).min(1.0),
            );
        }
        // An indicative price at one of its own limits may be its own doing, and it would chase that.
        let indicated = match desk.indication() {
            Some(Indication::Crossed(it)) => Some(it.price),
            _ => None,
        };
        let is_own = |price| desk.orders().any(|live| live.order.limit.price() == Some(price));
        if std::mem::replace(&mut self.indicated, indicated) != indicated
            && let Some(price) = indicated.filter(|price| !is_own(*price))
        {
            towards(to_float(price), liveliness() * CALL_WEIGHT);
        }
        let moved = desk.news() / news;
        value *= if moved.is_normal() { moved } else { 1.0 };
        // A limit that has stood since before the news says nothing against it.
        let best = Side::BOTH.map(|side| desk.best(side));
        let [bid, ask] = [0, 1].map(|side| best[side].filter(|_| best[side] != self.best[side]));
        self.best = best;
        let value = bid.map_or(value, |bid| value.max(to_float(bid)));
        ask.map_or(value, |ask| value.min(to_float(ask)))
    }
}
