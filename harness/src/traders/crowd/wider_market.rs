//! The news that all instruments share. Each instrument draws the same path from the same seed.

use super::tempo::Tempo;
use crate::base::Stream;
use parkett_engine::{Date, Rules, Time};
use parkett_scenarios::Setup;
use std::time::Duration;

const STEP: Duration = Duration::from_secs(15);
/// Less than any single share's, as an index has.
const CLUSTERING: f64 = 0.35;

/// Its variance is 1 over a day, and 1 over a night.
#[derive(Clone)]
pub(super) struct WiderMarket {
    /// The scenario's, since an instrument's own hours must not change the path.
    rules: Rules,
    tempo: Tempo,
    stream: Stream,
    steps_per_day: f64,
    next_step: Time,
}

impl WiderMarket {
    pub fn new(setup: &Setup) -> Self {
        let stream = |name: &str| Stream::new(setup.seed, "", name);
        let tempo = Tempo::new(CLUSTERING, 0.0, setup.first_day(), stream("market tempo"));
        let hours = setup.rules.hours();
        Self {
            rules: setup.rules.clone(),
            stream: stream("market news"),
            steps_per_day: hours.end.since(hours.start).div_duration_f64(STEP),
            next_step: tempo.start,
            tempo,
        }
    }

    /// Returns what was left of the day before with its variance, and the night's move.
    pub fn open(&mut self, day: Date) -> ((f64, f64), f64) {
        let rest = self.move_until(self.tempo.end);
        self.tempo.open(day, &self.rules);
        self.next_step = self.tempo.start + STEP;
        (rest, self.stream.normal())
    }

    /// The move since the last call, and its variance.
    pub fn move_until(&mut self, now: Time) -> (f64, f64) {
        let (mut moved, mut variance) = (0.0, 0.0);
        while self.next_step < now.min(self.tempo.end) {
            let of_step = self.tempo.at(self.next_step).activity / self.steps_per_day;
            moved += f64::sqrt(of_step) * self.stream.normal();
            variance += of_step;
            self.next_step = self.next_step + STEP;
        }
        (moved, variance)
    }
}
