//! Where a venue stands in its timetable, and the draws that end its calls.

use super::timetable::{Step, timetable};
use crate::{Date, Time, TimeOfDay, XetraRules};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use std::time::Duration;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Schedule {
    steps: Vec<(TimeOfDay, Step)>,
    /// The trading day that runs, or that comes next while the exchange is closed.
    pub day: Date,
    /// How many of the day's steps have been taken.
    taken: usize,
    seed: u64,
    /// How many interruptions and extensions have drawn an end today.
    unscheduled_draws: u64,
}

impl Schedule {
    pub fn new(rules: &XetraRules, start: Date, seed: u64) -> Self {
        let day = rules.calendar.on_or_after(start);
        Self { steps: timetable(rules, day), day, taken: 0, seed, unscheduled_draws: 0 }
    }

    pub fn next(&self) -> (Time, Step) {
        let (time, step) = self.steps[self.taken];
        (self.day.at(time), step)
    }

    /// The step taken last today.
    pub fn previous(&self) -> Option<Step> {
        self.steps[..self.taken].last().map(|&(_, step)| step)
    }

    pub fn take(&mut self, rules: &XetraRules) -> Step {
        let (_, step) = self.next();
        self.taken += 1;
        if step == Step::EndDay {
            *self = Self::new(rules, self.day.plus_days(1), self.seed);
        }
        step
    }

    /// A2, for the call that was taken last. It does not depend on how many interruptions came
    /// before, so runs with one seed and different traders share their scheduled ends.
    pub fn scheduled_draw(&self, most: Duration) -> Duration {
        self.draw(self.taken as u64, most)
    }

    /// A2, for an interruption or an extension.
    pub fn unscheduled_draw(&mut self, most: Duration) -> Duration {
        self.unscheduled_draws += 1;
        self.draw(self.steps.len() as u64 + self.unscheduled_draws, most)
    }

    /// Each day is a ChaCha stream, and each draw has its own place in it.
    fn draw(&self, place: u64, most: Duration) -> Duration {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&self.seed.to_le_bytes());
        let mut stream = ChaCha8Rng::from_seed(key);
        stream.set_stream(self.day.number().unsigned_abs().into());
        stream.set_word_pos(2 * u128::from(place));
        // Scaled here, since `rand` may change its distributions.
        Duration::from_nanos(((u128::from(stream.next_u64()) * (most.as_nanos() + 1)) >> 64) as u64)
    }
}
