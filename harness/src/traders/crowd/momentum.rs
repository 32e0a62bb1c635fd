//! Momentum traders: they buy what has risen, and sell what has fallen.

use super::arrivals::Arrivals;
use super::outbox::Outbox;
use crate::base::Stream;
use crate::base::{fraction, to_float};
use parkett_engine::{Command, Limit, Price, Side, Time};
use std::time::Duration;

/// The weight of the newest price in the average that they compare it with.
const WEIGHT: f64 = 0.3;
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Clone)]
pub(super) struct Momentum {
    pub times: Arrivals,
    stream: Stream,
    average: f64,
}

impl Momentum {
    pub fn new(start: Price, times: Arrivals, stream: Stream) -> Self {
        Self { times, stream, average: to_float(start) }
    }

    pub fn act(&mut self, now: Time, last_price: Price, outbox: &mut Outbox) {
        self.times.advance();
        let price = to_float(last_price);
        let side = if price > self.average { Side::Buy } else { Side::Sell };
        let (mut order, arrival) =
            (outbox.draw_order(side, 1.0, &mut self.stream), outbox.arrival(now, &mut self.stream));
        order.limit = Limit::At(outbox.limit(side, price, -fraction(outbox.flow.limit_distance)));
        if price != self.average {
            outbox.send(
                arrival + PATIENCE,
                Command::Cancel { participant: order.participant, id: order.id },
            );
            outbox.send(arrival, Command::Enter(order));
        }
        self.average += WEIGHT * (price - self.average);
    }
}
