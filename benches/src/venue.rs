//! Parkett's venue, as it ships: every check made and every event produced.

use crate::Book;
use crate::stream::{Fill, Message, START_PRICE};
use parkett_engine::{
    Command, Conditions, Event, EventKind, Instrument, Limit, Order, OrderId, Participant, Price,
    Quantity, Rules, Side, Time, Venue, XetraRules,
};
use std::time::Duration;

pub struct Driver {
    pub venue: Venue,
    pub events: Vec<Event>,
    pub now: Time,
}

impl Driver {
    /// A venue at a time of its first day.
    pub fn at(time: &str, instrument: Instrument, rules: impl Into<Rules>) -> Self {
        let now: Time = format!("2026-03-02T{time}").parse().expect("a time of day");
        let mut venue = Venue::new(instrument, rules, now.date(), 1).expect("a valid setup");
        venue.advance(now, &mut Vec::new());
        Self { venue, events: Vec::new(), now }
    }

    /// Sends a command a microsecond after the last one.
    #[inline(always)]
    pub fn apply(&mut self, command: &Command) {
        self.now = self.now + Duration::from_micros(1);
        self.events.clear();
        self.venue.apply(self.now, command, &mut self.events);
    }

    /// Lets the running call end.
    pub fn uncross(&mut self) {
        self.events.clear();
        self.venue.advance(self.venue.next_wake_up(), &mut self.events);
    }

    pub fn trades(&self) -> usize {
        self.events.iter().filter(|event| matches!(event.kind, EventKind::Traded(_))).count()
    }
}

#[inline]
pub fn limit_order(id: u64, side: Side, quantity: u64, cents: u64) -> Order {
    let limit = Limit::At(Price::from_cents(cents.cast_signed()));
    Order::new(OrderId(id), Participant(0), side, Quantity(quantity), limit)
}

/// An instrument at the streams' starting price, without corridors.
pub fn instrument() -> Instrument {
    Instrument::new(Price::from_cents(START_PRICE.into()))
}

/// `count` orders on `prices` ticks, with buys and sells spread over all of them.
pub fn crossed_orders(count: u64, prices: u64) -> impl Iterator<Item = Order> {
    (0..count).map(move |id| {
        let scattered = id.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 20;
        limit_order(id, Side::BOTH[(id % 2) as usize], 1 + scattered % 997, 1 + scattered % prices)
    })
}

impl Book for Driver {
    const NAME: &str = "Parkett";

    fn new() -> Self {
        let mut instrument = instrument();
        instrument.dynamic_corridor = "10%".parse().ok();
        instrument.static_corridor = "20%".parse().ok();
        Self::at("10:00", instrument, XetraRules::of_2013())
    }

    #[inline(always)]
    fn send(&mut self, message: Message, fills: &mut Vec<Fill>) {
        match message {
            Message::Cancel(id) => {
                self.apply(&Command::Cancel { participant: Participant(0), id: OrderId(id) })
            }
            Message::Order { id, side, price, quantity, ioc } => {
                let mut order = limit_order(id, side, quantity.into(), price.into());
                order.conditions.set(Conditions::IOC, ioc);
                self.apply(&Command::Enter(order));
            }
        }
        for event in &self.events {
            if let EventKind::Traded(trade) = &event.kind {
                let side = trade.aggressor.expect("continuous trading");
                fills.push(Fill {
                    incoming: trade.party(side).id.0,
                    resting: trade.party(side.opposite()).id.0,
                    price: (trade.price.units() / (Price::UNITS / 100)) as u32,
                    quantity: trade.quantity.0 as u32,
                });
            }
        }
    }
}
