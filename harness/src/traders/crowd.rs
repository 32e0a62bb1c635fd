//! The simulated market: orders that arrive at random around the fair value, and are cancelled.
//!
//! No draw depends on the book, so every sponsor meets the same orders.

use super::fair_value::FairValue;
use super::{fraction, in_lots, to_price};
use crate::sim::Stream;
use parkett_engine::{
    Command, Instrument, Limit, Offer, Order, OrderId, Participant, Phase, Side, Time, TwoWay,
    Venue, Window,
};
use parkett_scenarios::{Flow, Names, Setup};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

/// Limits start this share of `limit_distance` through the fair value, so that some of them cross.
const EAGERNESS: f64 = 0.25;

pub(crate) struct Crowd<'a> {
    setup: &'a Setup,
    flow: &'a Flow,
    instrument: &'a Instrument,
    participant: Participant,
    stream: Stream,
    fair_value: FairValue,
    /// The next order's time, and the days of trading time from the order before.
    arrival: Option<(Time, f64)>,
    days_left: u32,
    sent: u64,
    cancellations: BinaryHeap<Reverse<(Time, OrderId)>>,
}

impl<'a> Crowd<'a> {
    pub fn new(setup: &'a Setup, listing: usize, names: &mut Names) -> Option<Self> {
        let listing = &setup.listings[listing];
        let (flow, instrument) = (listing.flow.as_ref()?, &listing.instrument);
        let stream = |name: &str| Stream::new(setup.seed, &listing.symbol, name);
        let mut crowd = Self {
            setup,
            flow,
            instrument,
            participant: names.participant("crowd"),
            stream: stream("crowd"),
            fair_value: FairValue::new(flow, instrument.reference_price, stream("fair value")),
            arrival: None,
            days_left: setup.days,
            sent: 0,
            cancellations: BinaryHeap::new(),
        };
        crowd.arrival = crowd.arrival_after(setup.first_day().at(setup.rules.hours().start));
        Some(crowd)
    }

    pub fn next_time(&self) -> Option<Time> {
        let cancellation = self.cancellations.peek().map(|Reverse((time, _))| *time);
        self.arrival.map(|(time, _)| time).into_iter().chain(cancellation).min()
    }

    /// Does what is due at [`next_time`](Self::next_time).
    pub fn act(&mut self, venue: &Venue, now: Time) -> Vec<Command> {
        let is_trading = !matches!(
            venue.phase(),
            Phase::Closed | Phase::Suspended | Phase::PostTrading | Phase::Balancing
        );
        let Some((_, days)) = self.arrival.filter(|(time, _)| *time == now) else {
            let Reverse((_, id)) = self.cancellations.pop().expect("it is due");
            let cancel = Command::Cancel { participant: self.participant, id };
            return Vec::from_iter((is_trading && venue.order(id).is_some()).then_some(cancel));
        };
        let fair_value = self.fair_value.advance(days);
        let reference = self.flow.reference_spread.map(|spread| {
            let [bid, ask] =
                [-0.5, 0.5].map(|half| to_price(fair_value * (1.0 + half * fraction(spread))));
            let (ticks, size) = (&self.instrument.ticks, None);
            let [bid, ask] = [ticks.round_down(bid), ticks.round_up(ask)]
                .map(|price| Some(Offer { price, size }));
            Command::Reference(TwoWay { bid, ask })
        });
        let order = self.draw_order(fair_value);
        let lifetime = self.stream.exponential(self.flow.order_lifetime.as_secs_f64());
        if lifetime < 86_400.0 {
            self.cancellations.push(Reverse((now + Duration::from_secs_f64(lifetime), order.id)));
        }
        self.arrival = self.arrival_after(now);
        reference.into_iter().chain(is_trading.then_some(Command::Enter(order))).collect()
    }

    fn draw_order(&mut self, fair_value: f64) -> Order {
        let side = if self.stream.chance(0.5) { Side::Buy } else { Side::Sell };
        let shares = self.stream.exponential(self.flow.order_size.0 as f64) as u64;
        let distance = (self.stream.exponential(1.0 + EAGERNESS) - EAGERNESS)
            * fraction(self.flow.limit_distance);
        let ticks = &self.instrument.ticks;
        let limit = match side {
            _ if self.stream.chance(fraction(self.flow.market_orders)) => Limit::Market,
            Side::Buy => Limit::At(ticks.round_down(to_price(fair_value * libm::exp(-distance)))),
            Side::Sell => Limit::At(ticks.round_up(to_price(fair_value * libm::exp(distance)))),
        };
        self.sent += 1;
        let (id, quantity) =
            (Names::simulated_order(self.sent), in_lots(shares, self.instrument.lot));
        Order::new(id, self.participant, side, quantity, limit)
    }

    /// Orders arrive from the start of the opening call to the end of the closing call.
    fn arrival_after(&mut self, mut time: Time) -> Option<(Time, f64)> {
        let rules = &self.setup.rules;
        let Window { start: open, end: close } = rules.hours();
        let mut wait = self.stream.exponential(3600.0 / self.flow.orders_per_hour.abs());
        let days = wait / close.since(open).as_secs_f64();
        while self.days_left > 0 {
            let left_today = time.date().at(close).since(time).as_secs_f64();
            if wait < left_today {
                return Some((time + Duration::from_secs_f64(wait), days));
            }
            wait -= left_today;
            time = rules.calendar().after(time.date()).at(open);
            self.days_left -= 1;
        }
        None
    }
}
