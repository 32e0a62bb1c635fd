//! The book, rebuilt from events alone.

mod queue;

use crate::order::Priority;
use crate::{EventKind, Limit, LiveOrder, Order, OrderId, Price, Quantity, Side};
use hashbrown::hash_table::{Entry, HashTable};
use queue::Queue;
use slab::Slab;

/// A copy of a venue's orders that follows its events.
///
/// Events about orders that it does not hold change nothing. So to follow only some orders, keep
/// the others' `Accepted` events from it.
#[derive(Clone, Debug, Default)]
pub struct Replica {
    orders: Slab<Held>,
    /// Only ever looked up, so its order cannot show.
    places: HashTable<(OrderId, usize)>,
    queues: [Queue; 2],
    clock: u64,
}

#[derive(Clone, Debug)]
struct Held {
    live: LiveOrder,
    time: u64,
    triggered: bool,
}

impl Replica {
    /// Takes in the venue's next event.
    #[inline]
    pub fn apply(&mut self, event: &EventKind) {
        self.clock += 1;
        match *event {
            EventKind::Accepted(ref order) => self.add(order),
            EventKind::Cancelled { id, quantity, .. } => self.take(id, quantity, Quantity::ZERO),
            _ => self.apply_other(event),
        }
    }

    fn add(&mut self, order: &Order) {
        let held = Held::new(order, self.clock);
        let (priority, place) = (held.priority(), self.orders.insert(held));
        match self.places.entry(hash(order.id), |it| it.0 == order.id, |it| hash(it.0)) {
            Entry::Vacant(entry) => _ = entry.insert((order.id, place)),
            Entry::Occupied(mut entry) => {
                std::hint::cold_path();
                let twin = self.orders.remove(std::mem::replace(&mut entry.get_mut().1, place));
                self.queues[twin.live.order.side as usize].remove(twin.priority());
            }
        }
        self.queues[order.side as usize].insert(priority, place);
    }

    /// Lowers an order, and by `shown` what it shows.
    fn take(&mut self, id: OrderId, quantity: Quantity, shown: Quantity) {
        let Ok(entry) = self.places.find_entry(hash(id), |it| it.0 == id) else { return };
        let place = entry.get().1;
        let held = &mut self.orders[place];
        if quantity < held.live.order.quantity {
            let LiveOrder { order, visible, .. } = &mut held.live;
            order.quantity -= quantity;
            *visible = visible.saturating_sub(shown).min(order.quantity);
            return;
        }
        entry.remove();
        self.queues[held.live.order.side as usize].remove(held.priority());
        self.orders.remove(place);
    }

    #[inline(never)]
    fn apply_other(&mut self, event: &EventKind) {
        let now = self.clock;
        match *event {
            EventKind::Amended { ref order, keeps_priority, .. } => self.change(order.id, |held| {
                if keeps_priority {
                    held.live.visible = held.live.visible.min(order.full_peak());
                    held.live.order = order.clone();
                } else {
                    *held = Held::new(order, now);
                }
            }),
            EventKind::Traded(trade) => {
                for id in [trade.buy.id, trade.sell.id] {
                    self.take(id, trade.quantity, trade.quantity);
                }
            }
            EventKind::Shrunk { id, quantity } => self.take(id, quantity, Quantity::ZERO),
            EventKind::Parked(id) => self.change(id, |held| held.live.waiting = true),
            EventKind::Triggered(id) => self.change(id, |held| {
                held.live.order.trigger();
                (held.live.waiting, held.triggered) = (true, true);
            }),
            EventKind::Activated(id) => self.change(id, |held| {
                held.live.waiting = false;
                if std::mem::take(&mut held.triggered) {
                    held.time = now;
                }
            }),
            EventKind::Refilled { id, visible } => {
                self.change(id, |held| (held.live.visible, held.time) = (visible, now));
            }
            EventKind::Requeued(id) => self.change(id, |held| held.time = now),
            EventKind::Converted { id, limit } => {
                self.change(id, |held| held.live.order.limit = Limit::At(limit));
            }
            EventKind::Accepted(_)
            | EventKind::Cancelled { .. }
            | EventKind::Rejected { .. }
            | EventKind::PhaseChanged(_)
            | EventKind::Indicated(_)
            | EventKind::Uncrossed(_)
            | EventKind::CorridorBreached { .. }
            | EventKind::CallExtended(_)
            | EventKind::Declared { .. }
            | EventKind::QlpIndicated(_)
            | EventKind::Framed(_)
            | EventKind::ReferenceQuoted(_)
            | EventKind::Alerted { .. }
            | EventKind::Deferred(_)
            | EventKind::Flagged { .. } => {}
        }
    }

    /// The live order with this id.
    #[inline]
    pub fn order(&self, id: OrderId) -> Option<&LiveOrder> {
        self.places.find(hash(id), |it| it.0 == id).map(|it| &self.orders[it.1].live)
    }

    /// All live orders, in the order of [`Venue::orders`](crate::Venue::orders).
    #[inline]
    pub fn orders(&self) -> impl Iterator<Item = &LiveOrder> {
        self.queues.iter().flat_map(Queue::places).map(|place| &self.orders[place].live)
    }

    /// The orders in the book on one side, by priority (O4). Waiting orders are left out.
    #[inline]
    pub fn queue(&self, side: Side) -> impl Iterator<Item = &LiveOrder> {
        let mut places = self.queues[side as usize].places();
        std::iter::from_fn(move || Some(&self.orders[places.next()?].live).filter(|it| !it.waiting))
    }

    /// The best limit in the book that shows anything.
    #[doc(hidden)]
    #[inline(always)]
    pub fn best_visible(&self, side: Side) -> Option<Price> {
        let first = &self.orders[self.queues[side as usize].first()?].live;
        shown_limit(first).or_else(|| self.search_visible(side))
    }

    #[cold]
    fn search_visible(&self, side: Side) -> Option<Price> {
        self.queue(side).find_map(shown_limit)
    }

    fn change(&mut self, id: OrderId, change: impl FnOnce(&mut Held)) {
        let Ok(entry) = self.places.find_entry(hash(id), |it| it.0 == id) else { return };
        let place = entry.get().1;
        let held = &mut self.orders[place];
        let position = |held: &Held| (held.live.order.side as usize, held.priority());
        let before = position(held);
        change(held);
        let after = (!held.live.order.quantity.is_zero()).then(|| position(held));
        if after == Some(before) {
            return;
        }
        self.queues[before.0].remove(before.1);
        if let Some((side, priority)) = after {
            self.queues[side].insert(priority, place);
        } else {
            entry.remove();
            self.orders.remove(place);
        }
    }
}

#[inline]
fn shown_limit(live: &LiveOrder) -> Option<Price> {
    live.order.limit.price().filter(|_| !live.waiting && !live.visible.is_zero())
}

/// Both halves of a product, so that every bit of the id reaches every bit of the hash.
#[inline]
fn hash(id: OrderId) -> u64 {
    let product = u128::from(id.0) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

impl Held {
    #[inline]
    fn priority(&self) -> Priority {
        self.live.priority(self.time)
    }

    #[inline(always)]
    fn new(order: &Order, time: u64) -> Self {
        let live = LiveOrder { order: order.clone(), visible: order.full_peak(), waiting: false };
        Self { live, time, triggered: false }
    }
}
