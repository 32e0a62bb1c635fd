//! The simulated traders' commands on their way to the venue.

use crate::base::Stream;
use crate::base::{in_lots, to_price};
use parkett_engine::{Command, Instrument, Limit, Order, Participant, Phase, Side, Time, Venue};
use parkett_scenarios::{Flow, Names};
use slab::Slab;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone)]
pub(super) struct Outbox {
    pub flow: Flow,
    pub instrument: Instrument,
    /// When the first recorded price comes, if the market has none before. Nobody trades earlier.
    pub opens: Option<Time>,
    traders: Vec<Participant>,
    orders: u64,
    sent: u64,
    /// By arrival, and then in the order sent.
    under_way: BinaryHeap<Reverse<(Time, u64, usize)>>,
    commands: Slab<Command>,
}

impl Outbox {
    pub fn new(
        flow: &Flow,
        instrument: &Instrument,
        opens: Option<Time>,
        names: &mut Names,
    ) -> Self {
        let traders = (1..=flow.traders)
            .map(|number| names.participant(&format!("trader#{number}")))
            .collect();
        Self {
            flow: flow.clone(),
            instrument: instrument.clone(),
            opens,
            traders,
            orders: 0,
            sent: 0,
            under_way: BinaryHeap::new(),
            commands: Slab::new(),
        }
    }

    pub fn next_time(&self) -> Option<Time> {
        self.under_way.peek().map(|Reverse((time, ..))| *time)
    }

    /// A market order of any trader, of `scale` times the usual size on average.
    pub fn draw_order(&mut self, side: Side, scale: f64, stream: &mut Stream) -> Order {
        let trader = self.traders[(stream.uniform() * self.traders.len() as f64) as usize];
        let shares = stream.exponential(scale * self.flow.order_size.0 as f64) as u64;
        self.orders += 1;
        let (id, quantity) =
            (Names::simulated_order(self.orders), in_lots(shares, self.instrument.lot));
        Order::new(id, trader, side, quantity, Limit::Market)
    }

    /// The limit that lies `distance`, as a share, on the favourable side of `value`.
    pub fn limit(&self, side: Side, value: f64, distance: f64) -> parkett_engine::Price {
        match side {
            Side::Buy => self.instrument.ticks.round_down(to_price(value * libm::exp(-distance))),
            Side::Sell => self.instrument.ticks.round_up(to_price(value * libm::exp(distance))),
        }
    }

    /// When the answer to something that happened at `now` reaches the venue.
    pub fn arrival(&self, now: Time, stream: &mut Stream) -> Time {
        let latency = self.flow.latency;
        now + latency.feed_delay + latency.order_delay + stream.up_to(latency.jitter)
    }

    pub fn send(&mut self, arrival: Time, command: Command) {
        self.sent += 1;
        self.under_way.push(Reverse((arrival, self.sent, self.commands.insert(command))));
    }

    /// The next command, unless the venue would only reject it.
    pub fn deliver(&mut self, venue: &Venue) -> Option<Command> {
        let Reverse((.., place)) = self.under_way.pop()?;
        let (command, phase) = (self.commands.remove(place), venue.phase());
        let is_taken = match &command {
            Command::Reference(_) => true,
            _ if matches!(
                phase,
                Phase::Closed
                    | Phase::Suspended
                    | Phase::Balancing
                    | Phase::TradeAtClose
                    | Phase::PostTrading
            ) =>
            {
                false
            }
            Command::Cancel { id, .. } => venue.order(*id).is_some(),
            Command::Enter(order) => order.conditions.is_empty() || phase == Phase::Continuous,
            _ => true,
        };
        is_taken.then_some(command)
    }
}
