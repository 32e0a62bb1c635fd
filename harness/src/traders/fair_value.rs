//! What a share is really worth: a random walk in its logarithm, with jumps.

use super::{fraction, to_float};
use crate::sim::Stream;
use parkett_engine::Price;
use parkett_scenarios::Flow;

pub(super) struct FairValue {
    stream: Stream,
    value: f64,
    volatility: f64,
    jump_size: f64,
    days_between_jumps: f64,
    days_to_jump: f64,
}

impl FairValue {
    pub fn new(flow: &Flow, start: Price, mut stream: Stream) -> Self {
        let days_between_jumps = 1.0 / flow.jumps_per_day.abs();
        Self {
            value: to_float(start),
            volatility: fraction(flow.volatility),
            jump_size: fraction(flow.jump_size),
            days_between_jumps,
            days_to_jump: stream.exponential(days_between_jumps),
            stream,
        }
    }

    /// The value after a further `days` of trading time.
    pub fn advance(&mut self, days: f64) -> f64 {
        let mut variance = self.volatility * self.volatility * days;
        self.days_to_jump -= days;
        while self.days_to_jump < 0.0 {
            variance += self.jump_size * self.jump_size;
            self.days_to_jump += self.stream.exponential(self.days_between_jumps);
        }
        // Less half the variance, so that holding the share earns nothing on average.
        let factor = libm::exp(libm::sqrt(variance) * self.stream.normal() - variance / 2.0);
        self.value = (self.value * factor).clamp(1e-8, to_float(Price::MAX));
        self.value
    }
}
