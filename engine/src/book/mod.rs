//! The order book: every live order, queued by O4 or waiting outside the queues.

mod curves;
mod ladder;
mod plateau;
mod snapshot;
mod steps;
mod store;

pub(crate) use curves::Curves;
pub(crate) use ladder::Level;
pub(crate) use plateau::{Plateau, nearest};
pub(crate) use store::{Entry, Slot, Stamp};

use crate::ticks::Tick;
use crate::{Candidates, LiveOrder, Order, OrderId, Price, Quantity, Side, Ticks};
use ladder::{Ladder, LevelKey, Rank};
use std::collections::BTreeSet;
use std::hint::select_unpredictable;
use std::ops::Index;
use store::{Found, Link, Store, WAITING};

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
        Self { ticks, store: Store::new(), ladders, curves: None }
    }

    pub fn order_count(&self) -> usize {
        self.store.len()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.store.len() >= Self::MAX_ORDERS
    }

    #[inline(always)]
    pub fn find(&self, id: OrderId) -> Option<Slot> {
        self.store.find(id)
    }

    /// The same, with all that a removal needs.
    #[inline(always)]
    pub fn search(&self, id: OrderId) -> Option<Found> {
        self.store.search(id)
    }

    #[inline]
    pub fn is_waiting(&self, slot: Slot) -> bool {
        self.store.link(slot).level == WAITING
    }

    #[inline]
    pub fn live_order(&self, slot: Slot) -> LiveOrder {
        let Entry { order, visible, .. } = self[slot].clone();
        LiveOrder { order, visible, waiting: self.is_waiting(slot) }
    }

    /// The orders that `wanted` picks, oldest first.
    pub fn select(&self, wanted: impl Fn(&Entry) -> bool) -> Vec<Slot> {
        let picked = self.store.iter().filter(|(_, entry)| wanted(entry));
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
    #[inline]
    pub fn levels(&self, side: Side) -> impl Iterator<Item = &Level> {
        self.ladders[side as usize].iter()
    }

    #[inline]
    pub fn visible_levels(&self, side: Side) -> impl Iterator<Item = &Level> {
        self.levels(side).filter(|level| !level.visible().is_zero())
    }

    /// The visible quantity at each limit, best first.
    #[inline]
    pub fn depth(&self, side: Side) -> impl Iterator<Item = (Price, Quantity)> {
        self.visible_levels(side).filter_map(|level| Some((level.price()?, level.visible())))
    }

    /// Whether the best buy and the best sell could trade.
    pub fn is_crossed(&self) -> bool {
        let best = self.best(Side::Buy).zip(self.best(Side::Sell));
        best.is_some_and(|(buy, sell)| {
            buy.price().zip(sell.price()).is_none_or(|(bid, ask)| bid >= ask)
        })
    }

    /// The best limit, hidden ones included.
    pub fn best_limit(&self, side: Side) -> Option<Price> {
        self.levels(side).find_map(|level| level.price())
    }

    pub fn queue(&self, level: &Level) -> impl Iterator<Item = Slot> {
        std::iter::successors(level.first.some(), |&slot| self.store.link(slot).behind.some())
    }

    /// Puts an order at the back of its queue.
    #[inline(always)]
    pub fn insert(&mut self, entry: Entry) {
        let slot = self.store.insert(entry);
        self.link(slot);
    }

    /// Where a plain limit would rest, outside a call. None if it could trade, or the book must
    /// first make room.
    #[inline(always)]
    pub fn vacancy(&self, side: Side, tick: Tick) -> Option<LevelKey> {
        let rank = visible_rank(side, tick);
        // That of a hidden order at the same price on the other side.
        let reach = rank ^ (2 * ALL_TICKS + 1);
        if self.ladders[side.opposite() as usize].reaches(reach) || !self.store.has_free_slot() {
            return None;
        }
        self.ladders[side as usize].cached_key(rank)
    }

    #[inline(always)]
    pub fn insert_at(&mut self, level: LevelKey, entry: Entry) {
        let (slot, shape) = (self.store.free_slot(), entry.shape());
        let ahead = self.ladders[shape.side as usize].append(level, slot, shape);
        self.store.occupy(entry, level, ahead);
    }

    pub fn insert_waiting(&mut self, entry: Entry) -> Slot {
        self.store.insert(entry)
    }

    #[inline(always)]
    pub fn remove(&mut self, slot: Slot) -> Entry {
        let (entry, link) = self.store.remove(slot);
        if link.level != WAITING {
            self.curves.iter_mut().for_each(|curves| curves.remove(&entry.order));
            self.dequeue(link, entry.shape());
        }
        entry
    }

    /// Removes an order without terms, outside a call.
    #[inline(always)]
    pub fn remove_plain(&mut self, found: Found) {
        let shape = Shape { hidden: Quantity::ZERO, ..self[found.slot].shape() };
        let link = self.store.release(found);
        self.dequeue(link, shape);
    }

    /// Lowers an order's quantities, and leaves it in its place.
    #[inline]
    pub fn reduce(&mut self, slot: Slot, open: Quantity, visible: Quantity) {
        let (key, entry) = (self.store.link(slot).level, &mut self.store[slot]);
        if key != WAITING {
            let level = self.ladders[entry.order.side as usize].level_mut(key);
            level.open -= entry.order.quantity - open;
            level.hidden = level.hidden - entry.shape().hidden + (open - visible);
            if let Some(curves) = &mut self.curves {
                curves.reduce(&entry.order, entry.order.quantity - open);
            }
        }
        (entry.order.quantity, entry.visible) = (open, visible);
    }

    /// Swaps in a version of the order with the same limit and no more quantity.
    pub fn replace_in_place(&mut self, slot: Slot, order: Order) {
        self.reduce(slot, order.quantity, self[slot].visible.min(order.full_peak()));
        self.store[slot].order = order;
    }

    /// Takes an order out of its queue to change what decides its place.
    pub fn park_and_edit(&mut self, slot: Slot) -> &mut Entry {
        self.park(slot);
        &mut self.store[slot]
    }

    /// Takes an order out of its queue, if it is in one.
    pub fn park(&mut self, slot: Slot) {
        let link = self.store.link(slot);
        if link.level != WAITING {
            self.store.link_mut(slot).level = WAITING;
            self.curves.iter_mut().for_each(|curves| curves.remove(&self.store[slot].order));
            self.dequeue(link, self[slot].shape());
        }
    }

    #[inline(always)]
    fn dequeue(&mut self, Link { level: key, ahead, behind, .. }: Link, shape: Shape) {
        self.store.join(ahead, behind);
        self.ladders[shape.side as usize].take_from(key, |level| {
            level.open -= shape.open;
            level.hidden -= shape.hidden;
            level.first = select_unpredictable(ahead == Slot::NONE, behind, level.first);
            level.last = select_unpredictable(behind == Slot::NONE, ahead, level.last);
        });
    }

    /// Puts a waiting order at the back of its queue.
    #[inline(always)]
    pub fn link(&mut self, slot: Slot) {
        let entry = &self.store[slot];
        if let Some(curves) = &mut self.curves {
            curves.add(&entry.order);
        }
        let (shape, rank) = (entry.shape(), rank(&self.ticks, &entry.order));
        let ladder = &mut self.ladders[shape.side as usize];
        let key = ladder.key(rank);
        let ahead = ladder.append(key, slot, shape);
        let link = self.store.link_mut(slot);
        (link.level, link.ahead, link.behind) = (key, ahead, Slot::NONE);
        self.store.link_mut(ahead).behind = slot;
    }

    /// Puts waiting orders into their queues by their time, not at the back.
    pub fn link_by_time(&mut self, slots: &[Slot]) {
        let mut touched: BTreeSet<(Side, LevelKey)> = BTreeSet::new();
        for &slot in slots {
            self.link(slot);
            touched.insert((self[slot].order.side, self.store.link(slot).level));
        }
        for (side, key) in touched {
            let level = self.ladders[side as usize].level_mut(key).clone();
            let mut queue: Vec<Slot> = self.queue(&level).collect();
            queue.sort_by_key(|&slot| self[slot].time);
            let level = self.ladders[side as usize].level_mut(key);
            (level.first, level.last) = (queue[0], queue[queue.len() - 1]);
            for pair in [&[Slot::NONE], &queue[..], &[Slot::NONE]].concat().windows(2) {
                self.store.join(pair[0], pair[1]);
            }
        }
    }

    /// Starts to keep demand and supply, which [`curves`](Self::curves) then has.
    pub fn keep_curves(&mut self, candidates: Candidates) {
        let mut curves = Curves::new(self.ticks.clone(), candidates);
        for (_, entry) in self.store.iter().filter(|(slot, _)| !self.is_waiting(*slot)) {
            curves.add(&entry.order);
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

/// What a level needs to know of an order.
#[derive(Clone, Copy)]
struct Shape {
    side: Side,
    limit: Option<Price>,
    open: Quantity,
    hidden: Quantity,
}

impl Entry {
    #[inline(always)]
    fn shape(&self) -> Shape {
        let Order { side, limit, quantity: open, .. } = self.order;
        Shape { side, limit: limit.price(), open, hidden: open - self.visible }
    }
}

/// Every tick fits into these bits. Flipping them puts the highest first.
const ALL_TICKS: u64 = (1 << 60) - 1;

/// O4: market orders, then price, then visible before hidden.
#[inline(always)]
fn rank(ticks: &Ticks, order: &Order) -> Rank {
    let Some(limit) = order.limit.price() else { return 0 };
    visible_rank(order.side, ticks.floor(limit)) + Rank::from(order.terms().hidden)
}

#[inline(always)]
fn visible_rank(side: Side, tick: Tick) -> Rank {
    2 * (tick ^ select_unpredictable(side == Side::Buy, ALL_TICKS, 0))
}

impl Index<Slot> for Book {
    type Output = Entry;

    #[inline]
    fn index(&self, slot: Slot) -> &Entry {
        &self.store[slot]
    }
}
