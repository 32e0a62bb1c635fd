//! The order book: every live order, queued by O4 or waiting outside the queues.

mod curves;
mod ladder;
mod snapshot;
mod steps;
mod store;

pub(crate) use curves::{Curves, Plateau};
pub(crate) use ladder::Level;
pub(crate) use store::{Entry, Slot};

use crate::{Candidates, LiveOrder, Order, OrderId, Price, Quantity, Side, Ticks};
use ladder::{Ladder, LevelKey, Rank};
use std::collections::BTreeSet;
use std::ops::Index;
use store::{Node, Store, WAITING};

#[derive(Clone, Debug)]
pub(crate) struct Book {
    ticks: Ticks,
    store: Store,
    ladders: [Ladder; 2],
    /// Kept during a call only, so that continuous trading does not pay for them.
    curves: Option<Box<Curves>>,
}

impl Book {
    /// With [`Quantity::MAX`] each, the sum of all orders still fits an `i64`.
    pub const MAX_ORDERS: usize = 9_000_000;

    pub fn new(ticks: Ticks) -> Self {
        let ladders = [Ladder::new(), Ladder::new()];
        Self { ticks, store: Store::default(), ladders, curves: None }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.store.len() >= Self::MAX_ORDERS
    }

    #[inline]
    pub fn find(&self, id: OrderId) -> Option<Slot> {
        self.store.find(id)
    }

    pub fn is_waiting(&self, slot: Slot) -> bool {
        self.store[slot].level == WAITING
    }

    pub fn live_order(&self, slot: Slot) -> LiveOrder {
        let Entry { order, visible, .. } = self[slot].clone();
        LiveOrder { order, visible, waiting: self.is_waiting(slot) }
    }

    /// The orders that `wanted` picks, oldest first.
    pub fn select(&self, wanted: impl Fn(&Entry) -> bool) -> Vec<Slot> {
        let picked = self.store.iter().filter(|(_, node)| wanted(&node.entry));
        let mut slots: Vec<Slot> = picked.map(|(slot, _)| slot).collect();
        slots.sort_unstable_by_key(|&slot| self[slot].time);
        slots
    }

    #[inline]
    pub fn best(&self, side: Side) -> Option<&Level> {
        self.ladders[side as usize].best()
    }

    /// The order that trades next on `side`.
    #[inline]
    pub fn front(&self, side: Side) -> Option<Slot> {
        self.best(side).map(|level| level.first)
    }

    /// Best first. Hidden orders form a level of their own behind the visible ones at their price.
    pub fn levels(&self, side: Side) -> impl Iterator<Item = &Level> {
        self.ladders[side as usize].iter()
    }

    pub fn visible_levels(&self, side: Side) -> impl Iterator<Item = &Level> {
        self.levels(side).filter(|level| !level.visible.is_zero())
    }

    /// The best limit, hidden ones included.
    pub fn best_limit(&self, side: Side) -> Option<Price> {
        self.levels(side).find_map(|level| level.price)
    }

    pub fn queue(&self, level: &Level) -> impl Iterator<Item = Slot> {
        std::iter::successors(level.first.some(), |&slot| self.store[slot].behind.some())
    }

    /// Puts an order at the back of its queue.
    #[inline]
    pub fn insert(&mut self, entry: Entry) {
        let slot = self.store.insert(entry);
        self.link(slot);
    }

    pub fn insert_waiting(&mut self, entry: Entry) {
        self.store.insert(entry);
    }

    #[inline]
    pub fn remove(&mut self, slot: Slot) -> Entry {
        self.park(slot);
        self.store.remove(slot)
    }

    /// Lowers an order's quantities, and leaves it in its place.
    #[inline]
    pub fn reduce(&mut self, slot: Slot, open: Quantity, visible: Quantity) {
        let Node { entry, level, .. } = &mut self.store[slot];
        if *level != WAITING {
            let level = self.ladders[entry.order.side as usize].level_mut(*level);
            level.open -= entry.order.quantity - open;
            level.visible -= entry.visible - visible;
            if let Some(curves) = &mut self.curves {
                curves.reduce(&entry.order, entry.order.quantity - open);
            }
        }
        (entry.order.quantity, entry.visible) = (open, visible);
    }

    /// Swaps in a version of the order with the same limit and no more quantity.
    pub fn replace_in_place(&mut self, slot: Slot, order: Order) {
        self.reduce(slot, order.quantity, self[slot].visible.min(order.full_peak()));
        self.store[slot].entry.order = order;
    }

    /// Takes an order out of its queue to change what decides its place.
    pub fn park_and_edit(&mut self, slot: Slot) -> &mut Entry {
        self.park(slot);
        &mut self.store[slot].entry
    }

    /// Takes an order out of its queue, if it is in one.
    #[inline]
    pub fn park(&mut self, slot: Slot) {
        let node = &mut self.store[slot];
        let key = std::mem::replace(&mut node.level, WAITING);
        if key == WAITING {
            return;
        }
        let Node { ahead, behind, ref entry, .. } = *node;
        if let Some(curves) = &mut self.curves {
            curves.remove(&entry.order);
        }
        let ladder = &mut self.ladders[entry.order.side as usize];
        let level = ladder.level_mut(key);
        level.open -= entry.order.quantity;
        level.visible -= entry.visible;
        match ahead.some() {
            Some(ahead) => self.store[ahead].behind = behind,
            None => level.first = behind,
        }
        match behind.some() {
            Some(behind) => self.store[behind].ahead = ahead,
            None => level.last = ahead,
        }
        if level.first == Slot::NONE {
            ladder.close(key);
        }
    }

    /// Puts a waiting order at the back of its queue.
    #[inline]
    pub fn link(&mut self, slot: Slot) {
        let node = &mut self.store[slot];
        let order = &node.entry.order;
        if let Some(curves) = &mut self.curves {
            curves.add(order);
        }
        let ladder = &mut self.ladders[order.side as usize];
        let key = ladder.open(rank(&self.ticks, order), order.limit.price());
        let level = ladder.level_mut(key);
        level.open += order.quantity;
        level.visible += node.entry.visible;
        (node.level, node.ahead, node.behind) = (key, level.last, Slot::NONE);
        match std::mem::replace(&mut level.last, slot).some() {
            Some(ahead) => self.store[ahead].behind = slot,
            None => level.first = slot,
        }
    }

    /// Puts waiting orders into their queues by their time, not at the back.
    pub fn link_by_time(&mut self, slots: &[Slot]) {
        let mut touched: BTreeSet<(Side, LevelKey)> = BTreeSet::new();
        for &slot in slots {
            self.link(slot);
            touched.insert((self[slot].order.side, self.store[slot].level));
        }
        for (side, key) in touched {
            let level = self.ladders[side as usize].level_mut(key).clone();
            let mut queue: Vec<Slot> = self.queue(&level).collect();
            queue.sort_by_key(|&slot| self[slot].time);
            let level = self.ladders[side as usize].level_mut(key);
            (level.first, level.last) = (queue[0], queue[queue.len() - 1]);
            self.store[level.first].ahead = Slot::NONE;
            self.store[level.last].behind = Slot::NONE;
            for pair in queue.windows(2) {
                self.store[pair[0]].behind = pair[1];
                self.store[pair[1]].ahead = pair[0];
            }
        }
    }

    /// Starts to keep demand and supply, which [`curves`](Self::curves) then has.
    pub fn keep_curves(&mut self, candidates: Candidates) {
        let mut curves = Curves::new(self.ticks.clone(), candidates);
        for (_, node) in self.store.iter().filter(|(_, node)| node.level != WAITING) {
            curves.add(&node.entry.order);
        }
        self.curves = Some(Box::new(curves));
    }

    pub fn drop_curves(&mut self) {
        self.curves = None;
    }

    pub fn curves(&self) -> &Curves {
        self.curves.as_deref().expect("curves are kept during a call")
    }
}

/// O4: market orders, then price, then visible before hidden.
#[inline]
fn rank(ticks: &Ticks, order: &Order) -> Rank {
    const ABOVE_ALL_TICKS: u64 = 1 << 60;
    let Some(limit) = order.limit.price() else { return 0 };
    let distance = match order.side {
        Side::Buy => ABOVE_ALL_TICKS - ticks.floor(limit),
        Side::Sell => ticks.floor(limit),
    };
    2 * distance + Rank::from(order.terms().hidden)
}

impl Index<Slot> for Book {
    type Output = Entry;

    #[inline]
    fn index(&self, slot: Slot) -> &Entry {
        &self.store[slot].entry
    }
}
