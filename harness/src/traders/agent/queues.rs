//! Follows the visible quantity ahead of each of a participant's orders.

use crate::strategy::Sight;
use hashbrown::HashMap;
use parkett_engine::{Event, EventKind, OrderId, Participant, Price, Quantity, Replica, Side};
use std::collections::{BTreeMap, BTreeSet};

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
    pub fn follow(
        &mut self,
        events: &[Event],
        sight: Sight<'_>,
        (owner, own): (Participant, &Replica),
    ) -> BTreeMap<OrderId, Option<Quantity>> {
        let touched = self.touched(events, sight, (owner, own));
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
        after.retain(|id, ahead| before.get(id) != ahead.as_ref());
        after
    }

    fn touched(
        &mut self,
        events: &[Event],
        sight: Sight<'_>,
        (owner, own): (Participant, &Replica),
    ) -> BTreeSet<Level> {
        let mut touched = BTreeSet::new();
        if self.queues.is_empty() && own.orders().next().is_none() {
            return touched;
        }
        let is_first = !std::mem::replace(&mut self.has_started, true);
        if is_first || events.iter().any(|it| matches!(it.kind, EventKind::PhaseChanged(_))) {
            touched.extend(
                own.orders().filter_map(|it| Some((it.order.side, it.order.limit.price()?))),
            );
            touched.extend(self.queues.keys());
            return touched;
        }
        let ids = events.iter().flat_map(|it| match it.kind {
            EventKind::Requeued(id) => [Some(id), None],
            _ => it.kind.orders(),
        });
        for id in ids.flatten() {
            touched.extend(self.levels.get(&id));
            let place = sight
                .place(id)
                .filter(|(level, whose)| *whose == owner || self.queues.contains_key(level));
            touched.extend(place.map(|(level, _)| level));
        }
        touched
    }
}
