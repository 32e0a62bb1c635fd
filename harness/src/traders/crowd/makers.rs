//! Competing market makers: they quote around their own estimate of the fair value, without duties.

use super::outbox::Outbox;
use crate::base::Stream;
use crate::base::{fraction, in_lots};
use parkett_engine::{Command, OrderId, Participant, Quote, Side, Time, Venue};
use parkett_scenarios::Names;

/// The error of an estimate, and the drift that they put up with, as shares of their spread.
const ERROR: f64 = 0.15;
const TOLERANCE: f64 = 0.25;

#[derive(Clone)]
struct Maker {
    participant: Participant,
    /// The estimate behind its last quote, and when that quote arrives.
    quoted: Option<(f64, Time)>,
}

#[derive(Clone)]
pub(super) struct Makers {
    makers: Vec<Maker>,
    stream: Stream,
}

impl Makers {
    pub fn new(count: u32, names: &mut Names, stream: Stream) -> Self {
        let maker = |number: u32| Maker {
            participant: names.participant(&format!("maker#{number}")),
            quoted: None,
        };
        Self { makers: (1..=count).map(maker).collect(), stream }
    }

    /// The fair value has just moved.
    pub fn act(&mut self, now: Time, fair_value: f64, venue: &Venue, outbox: &mut Outbox) {
        let spread = fraction(outbox.flow.market_maker_spread);
        let size = in_lots(outbox.flow.order_size.0, outbox.instrument.lot);
        for Maker { participant, quoted } in &mut self.makers {
            let estimate = fair_value * libm::exp(ERROR * spread * self.stream.normal());
            let arrival = outbox.arrival(now, &mut self.stream);
            let is_whole = |side: Side| {
                venue
                    .order(OrderId::of_quote(*participant, side))
                    .is_some_and(|it| it.order.quantity == size)
            };
            let is_near =
                quoted.is_some_and(|(old, _)| (estimate / old - 1.0).abs() <= TOLERANCE * spread);
            let [bid, ask] = Side::BOTH.map(|side| outbox.limit(side, estimate, spread / 2.0));
            if bid < ask && !(is_near && Side::BOTH.into_iter().all(is_whole)) {
                let arrival = quoted.map_or(arrival, |(_, earlier)| arrival.max(earlier));
                *quoted = Some((estimate, arrival));
                outbox.send(
                    arrival,
                    Command::Quote(Quote::new(*participant, (size, bid), (size, ask))),
                );
            }
        }
    }
}
