//! The simulated traders' commands on their way to the venue, and the orders that they look after.

use parkett_engine::{
    Command, Conditions, Event, EventKind, Order, OrderId, Participant, Phase, Time, Venue,
};
use slab::Slab;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Duration;

/// How long an order that would take liquidity waits in Stuttgart for the QLP's frame.
const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Clone)]
enum Parcel {
    Command(Command),
    /// It trades at the first chance or not at all, so that it is no bargain for anyone later.
    Taking(Order),
}

#[derive(Clone, Default)]
pub(super) struct Outbox {
    sent: u64,
    /// By arrival, and then in the order sent.
    under_way: BinaryHeap<Reverse<(Time, u64, usize)>>,
    parcels: Slab<Parcel>,
    /// One that arrives before all those. Most commands leave at once, and need no heap.
    first: Option<(Time, u64, Parcel)>,
    /// The last command, if that was taking liquidity in continuous trading.
    taking: Option<Order>,
    /// These go when the call ends.
    for_call: Vec<(Participant, OrderId)>,
}

impl Outbox {
    #[inline]
    pub fn next_time(&self) -> Option<Time> {
        match &self.first {
            Some((time, ..)) => Some(*time),
            None => self.under_way.peek().map(|Reverse((time, ..))| *time),
        }
    }

    pub fn send(&mut self, arrival: Time, command: Command) {
        self.post(arrival, Parcel::Command(command));
    }

    pub fn cancel(&mut self, arrival: Time, (participant, id): (Participant, OrderId)) {
        self.send(arrival, Command::Cancel { participant, id });
    }

    /// Sends an order that is an IOC in continuous trading, and in a call is for that call alone.
    pub fn take(&mut self, arrival: Time, order: Order) {
        self.post(arrival, Parcel::Taking(order));
    }

    /// Whether the last command was an order from [`take`](Self::take) in continuous trading.
    pub fn is_taking(&self) -> bool {
        self.taking.is_some()
    }

    #[inline]
    fn post(&mut self, arrival: Time, parcel: Parcel) {
        self.sent += 1;
        let mut later = Some((arrival, self.sent, parcel));
        if self.next_time().is_none_or(|next| arrival < next) {
            std::mem::swap(&mut self.first, &mut later);
        }
        if let Some((arrival, sent, parcel)) = later {
            self.under_way.push(Reverse((arrival, sent, self.parcels.insert(parcel))));
        }
    }

    /// The next command, unless the venue would only reject it.
    pub fn deliver(&mut self, venue: &Venue) -> Option<Command> {
        let (now, _, parcel) = self.first.take().or_else(|| {
            let Reverse((now, sent, place)) = self.under_way.pop()?;
            Some((now, sent, self.parcels.remove(place)))
        })?;
        let phase = venue.phase();
        self.taking = None;
        match parcel {
            Parcel::Command(command @ Command::Reference(_)) => Some(command),
            _ if !takes_orders(phase) => None,
            Parcel::Command(Command::Cancel { id, .. }) if venue.find(id).is_none() => None,
            Parcel::Command(command) => Some(command),
            Parcel::Taking(order) if order.terms().restriction.is_some() && !phase.is_call() => {
                None
            }
            Parcel::Taking(mut order) => {
                if phase == Phase::Continuous {
                    self.taking = Some(order.clone());
                    order.conditions = Conditions::IOC;
                } else if phase.is_call() {
                    self.for_call.push((order.participant, order.id));
                } else {
                    self.cancel(now + PATIENCE, (order.participant, order.id));
                }
                Some(Command::Enter(order))
            }
        }
    }

    /// `events` have changed the phase.
    pub fn change_phase(&mut self, now: Time, events: &[Event], phase: Phase) {
        let taking = self.taking.take();
        if !phase.is_call() {
            std::mem::take(&mut self.for_call).into_iter().for_each(|it| self.cancel(now, it));
        } else if let Some(order) = taking {
            // V3 cancels the rest of an IOC that starts an interruption, and its sender still wants it.
            let rest = events.iter().find_map(|event| match event.kind {
                EventKind::Cancelled { id, quantity, .. } if id == order.id => Some(quantity),
                _ => None,
            });
            let mut order = order;
            if let Some(rest) = rest {
                order.quantity = rest;
                self.take(now, order);
            }
        }
    }
}

pub(super) fn takes_orders(phase: Phase) -> bool {
    !matches!(
        phase,
        Phase::Closed
            | Phase::Suspended
            | Phase::Balancing
            | Phase::TradeAtClose
            | Phase::PostTrading
    )
}
