//! Follows the visible quantity ahead of each of a participant's orders.

use crate::strategy::Sight;
use hashbrown::HashMap;
use parkett_engine::{
    Event, EventKind, Limit, Order, OrderId, Participant, Price, Quantity, Replica, Side,
};
use std::collections::BTreeMap;

type Level = (Side, Price);

/// Only the queues that an event touches are walked again.
#[derive(Clone, Default)]
pub(super) struct Queues {
    has_started: bool,
    /// Those that hold an own order. Each order comes with the quantity ahead, if it is an own one.
    queues: BTreeMap<Level, Vec<(OrderId, Option<Quantity>)>>,
    /// Where each of those orders stands, since the event that takes one away does not say.
    levels: HashMap<OrderId, Level>,
}

impl Queues {
    /// Returns the orders whose quantity ahead has changed, or is no longer known.
    #[inline]
    pub fn follow(
        &mut self,
        events: &[Event],
        sight: Sight<'_>,
        (owner, own): (Participant, &Replica),
    ) -> Vec<(OrderId, Option<Quantity>)> {
        if self.queues.is_empty() && own.orders().next().is_none() {
            return Vec::new();
        }
        let touched = self.touched(events, sight, (owner, own));
        if touched.is_empty() { Vec::new() } else { self.walk(touched, sight, owner) }
    }

    fn walk(
        &mut self,
        mut touched: Vec<Level>,
        sight: Sight<'_>,
        owner: Participant,
    ) -> Vec<(OrderId, Option<Quantity>)> {
        touched.sort_unstable();
        touched.dedup();
        let (mut before, mut after) = (BTreeMap::new(), BTreeMap::new());
        for (id, ahead) in touched.iter().filter_map(|level| self.queues.remove(level)).flatten() {
            self.levels.remove(&id);
            before.extend(ahead.map(|ahead| (id, ahead)));
        }
        for level @ (side, limit) in touched {
            let (mut queue, mut ahead) = (Vec::new(), Quantity::ZERO);
            for (order, shown) in sight.queue(side, limit) {
                queue.push((order.id, (order.participant == owner).then_some(ahead)));
                ahead += shown;
            }
            if queue.iter().any(|(_, ahead)| ahead.is_some()) {
                self.levels.extend(queue.iter().map(|(id, _)| (*id, level)));
                after.extend(queue.iter().filter(|(_, ahead)| ahead.is_some()).copied());
                self.queues.insert(level, queue);
            }
        }
        before.keys().for_each(|id| _ = after.entry(*id).or_insert(None));
        after.into_iter().filter(|(id, ahead)| before.get(id) != ahead.as_ref()).collect()
    }

    fn touched(
        &mut self,
        events: &[Event],
        sight: Sight<'_>,
        (owner, own): (Participant, &Replica),
    ) -> Vec<Level> {
        let mut touched = Vec::new();
        let is_first = !std::mem::replace(&mut self.has_started, true);
        if is_first || events.iter().any(|it| matches!(it.kind, EventKind::PhaseChanged(_))) {
            touched.extend(
                own.orders().filter_map(|it| Some((it.order.side, it.order.limit.price()?))),
            );
            touched.extend(self.queues.keys());
            return touched;
        }
        for event in events {
            let ids = match event.kind {
                EventKind::Requeued(id) => [Some(id), None],
                // Most are others' orders far from the own ones, and need no look at the book.
                EventKind::Accepted(Order {
                    participant, side, limit: Limit::At(limit), ..
                }) if participant != owner
                    && !self.queues.contains_key(&(side, limit))
                    && events.len() == 1 =>
                {
                    continue;
                }
                _ => event.kind.orders(),
            };
            for id in ids.into_iter().flatten() {
                touched.extend(self.levels.get(&id));
                let place = sight
                    .place(id)
                    .filter(|(level, whose)| *whose == owner || self.queues.contains_key(level));
                touched.extend(place.map(|(level, _)| level));
            }
        }
        touched
    }
}
