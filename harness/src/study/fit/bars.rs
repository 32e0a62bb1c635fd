//! Minute bars of continuous trading. Real trades and simulated ones are measured through them alike.

use crate::base::to_float;
use parkett_engine::{Price, Time, TimeOfDay};

/// 09:00 to 17:30, in minutes from midnight and from the opening.
const OPENING: u64 = 9 * 60;
pub(super) const MINUTES: usize = 510;

#[derive(Clone, Copy)]
pub(super) struct Bar {
    pub minute: usize,
    pub open: f64,
    pub low: f64,
    pub high: f64,
    pub close: f64,
    pub volume: f64,
    pub trades: f64,
}

#[derive(Clone, Default)]
pub(super) struct Day {
    /// In order, and only for minutes with a trade.
    pub bars: Vec<Bar>,
    /// How many of its minutes the data covers.
    pub covered: usize,
    /// Whether the data also has the trading day before it.
    pub follows: bool,
}

/// From the opening, and so negative before it.
pub(super) fn minutes_open(time: TimeOfDay) -> i64 {
    (time.since(TimeOfDay::MIDNIGHT).as_secs() / 60).cast_signed() - OPENING.cast_signed()
}

pub(super) fn minute_of(time: Time) -> Option<usize> {
    usize::try_from(minutes_open(time.time_of_day())).ok().filter(|it| *it < MINUTES)
}

impl Day {
    /// Adds trades that start at `price`, and may reach the two of `range`.
    pub fn add(
        &mut self,
        minute: usize,
        price: Price,
        range: Option<[Price; 2]>,
        (trades, volume): (u64, u64),
    ) {
        let open = to_float(price);
        if self.bars.last().is_none_or(|bar| bar.minute != minute) {
            self.bars.push(Bar {
                minute,
                open,
                low: open,
                high: open,
                close: open,
                volume: 0.0,
                trades: 0.0,
            });
        }
        let bar = self.bars.last_mut().expect("it was added");
        for price in range.into_iter().flatten().map(to_float).chain([open]) {
            (bar.low, bar.high, bar.close) = (bar.low.min(price), bar.high.max(price), price);
        }
        (bar.trades, bar.volume) = (bar.trades + trades as f64, bar.volume + volume as f64);
    }

    /// A day that lacks more than a quarter of an hour says nothing of a day's shape.
    pub fn is_whole(&self) -> bool {
        self.covered + 15 >= MINUTES
    }
}
