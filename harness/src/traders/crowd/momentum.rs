//! Momentum traders: they buy what has risen, and sell what has fallen.

use super::scene::Scene;
use super::tempo::Arrivals;
use crate::base::Stream;
use parkett_engine::{Side, Time};

/// The weight of the newest estimate in the average that they compare it with.
const WEIGHT: f64 = 0.3;

#[derive(Clone)]
pub(super) struct Momentum {
    pub times: Arrivals,
    stream: Stream,
    average: f64,
}

impl Momentum {
    pub fn new(start: f64, times: Arrivals, stream: Stream) -> Self {
        Self { times, stream, average: start }
    }

    /// They follow the public estimate and not the last price, which one small trade could set.
    pub fn act(&mut self, now: Time, scene: &mut Scene) {
        self.times.draw_after(now, &scene.tempo);
        let trend = scene.knowledge.public - self.average;
        if trend != 0.0 {
            let side = if trend > 0.0 { Side::Buy } else { Side::Sell };
            scene.send_market_order(now, side, 0.0, &mut self.stream);
        }
        self.average += WEIGHT * trend;
    }
}
