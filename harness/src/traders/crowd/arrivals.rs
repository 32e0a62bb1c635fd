//! Random times that follow the day's activity curve.

use crate::base::Stream;
use parkett_engine::{Date, Time, Window};
use parkett_scenarios::Setup;
use std::sync::Arc;
use std::time::Duration;

/// Activity in each seventeenth of the day, which on Xetra is about half an hour. It is the count of
/// trades in all shares on one real day, smoothed, and has a mean of 1.
const CURVE: [f64; 17] =
    [1.4, 1.0, 1.0, 0.8, 0.8, 0.8, 0.7, 0.8, 0.8, 1.0, 0.9, 1.0, 1.15, 1.3, 1.05, 1.2, 1.3];

#[derive(Clone)]
pub(super) struct Arrivals {
    setup: Arc<Setup>,
    stream: Stream,
    /// The mean number of arrivals in a day.
    pub per_day: f64,
    day: Date,
    days_left: u32,
    /// How much of the day's activity has passed, from 0 to 1.
    elapsed: f64,
    pub next: Option<Time>,
}

impl Arrivals {
    pub fn new(setup: &Arc<Setup>, per_hour: f64, stream: Stream) -> Self {
        let Window { start, end } = setup.rules.hours();
        let per_day = per_hour.abs() * end.since(start).as_secs_f64() / 3600.0;
        let mut arrivals = Self {
            setup: setup.clone(),
            stream,
            per_day,
            day: setup.first_day(),
            days_left: setup.days,
            elapsed: 0.0,
            next: None,
        };
        arrivals.advance();
        arrivals
    }

    pub fn advance(&mut self) {
        self.elapsed += self.stream.exponential(1.0 / self.per_day);
        while self.elapsed >= 1.0 && self.days_left > 0 {
            (self.elapsed, self.days_left) = (self.elapsed - 1.0, self.days_left - 1);
            self.day = self.setup.rules.calendar().after(self.day);
        }
        self.next = (self.days_left > 0)
            .then(|| self.time())
            .map(|time| self.next.map_or(time, |last| last.max(time)));
    }

    fn time(&self) -> Time {
        let (mut left, mut parts) = (self.elapsed * CURVE.len() as f64, 0.0);
        for weight in CURVE {
            parts += (left / weight).clamp(0.0, 1.0);
            left -= weight;
        }
        let Window { start, end } = self.setup.rules.hours();
        let nanoseconds = end.since(start).as_nanos() as f64 * parts / CURVE.len() as f64;
        self.day.at(start) + Duration::from_nanos(nanoseconds as u64)
    }
}
