//! The orders of all traders outside the record, with their places in the record's time.

use super::record::{Record, Since, rank};
use hashbrown::HashMap;
use parkett_engine::{EventKind, OrderId, Participant, Price, Quantity, Replica, Side};

#[derive(Clone, Default)]
pub(super) struct Others {
    book: Replica,
    since: HashMap<OrderId, Since>,
    /// No order has a later place.
    latest: Since,
}

/// The first of them on a side.
#[derive(Clone, Copy)]
pub(super) struct First {
    /// As the record's orders sort.
    pub place: (i64, Since),
    /// What it can trade before it loses its place.
    pub quantity: Quantity,
}

impl Others {
    pub fn see(&mut self, event: &EventKind, own: Participant, record: &mut Record) {
        let ids = event.orders();
        let is_theirs = match event {
            EventKind::Accepted(order) => order.participant != own,
            _ => ids.into_iter().flatten().any(|id| self.since.contains_key(&id)),
        };
        if !is_theirs {
            return;
        }
        self.book.apply(event);
        let joins_queue = matches!(
            event,
            EventKind::Accepted(_)
                | EventKind::Amended { keeps_priority: false, .. }
                | EventKind::Refilled { .. }
                | EventKind::Activated(_)
        );
        for id in ids.into_iter().flatten() {
            if self.book.order(id).is_none() {
                self.since.remove(&id);
            } else if joins_queue {
                self.latest = record.now();
                self.since.insert(id, self.latest);
            }
        }
    }

    pub fn rest_at(&self, side: Side, price: Price) -> bool {
        let limits = self.book.queue(side).filter_map(|live| live.order.limit.price());
        limits.take_while(|limit| !side.is_better(price, *limit)).any(|limit| limit == price)
    }

    /// The visible orders at a limit that came after `since`.
    pub fn later_at(&self, side: Side, price: Price, since: Since) -> Vec<(Since, OrderId)> {
        if since > self.latest {
            return Vec::new();
        }
        let reaches = |limit: Option<Price>| limit.is_none_or(|it| !side.is_better(price, it));
        let near = self.book.queue(side).take_while(|live| reaches(live.order.limit.price()));
        near.filter(|live| live.order.limit.price() == Some(price) && !live.visible.is_zero())
            .map(|live| (self.since[&live.order.id], live.order.id))
            .filter(|(own, _)| *own > since)
            .collect()
    }

    /// If an execution at `price` reaches it. O4: a hidden order stands behind all at its limit.
    pub fn first(&self, side: Side, price: Price) -> Option<First> {
        let live = self.book.queue(side).next()?;
        let own_rank = live.order.limit.price().map_or(i64::MIN, |limit| rank(side, limit));
        let (since, quantity) = match live.visible {
            Quantity::ZERO => (Since::MAX, live.order.quantity),
            visible => (self.since[&live.order.id], visible),
        };
        (own_rank <= rank(side, price)).then_some(First { place: (own_rank, since), quantity })
    }
}
