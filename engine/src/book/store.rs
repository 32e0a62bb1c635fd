//! Where live orders are kept, and how one is found by its id.

use super::ladder::LevelKey;
use crate::{Date, Limit, Order, OrderId, Participant, Quantity, Side};
use serde::{Deserialize, Serialize};
use std::ops::{Index, IndexMut};

/// A live order's place in the store, from 1. It never reaches an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(u32);

impl Slot {
    /// The end of a queue.
    pub(super) const NONE: Self = Self(0);
    #[cfg(test)]
    pub(super) const FIRST: Self = Self(1);

    #[inline]
    pub(super) fn some(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }

    #[inline]
    fn place(self) -> usize {
        self.0 as usize
    }
}

/// An order with what the venue adds to it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub order: Order,
    pub visible: Quantity,
    pub time: Stamp,
}

impl Entry {
    fn blank() -> Self {
        let order =
            Order::new(OrderId(0), Participant(0), Side::Buy, Quantity::ZERO, Limit::Market);
        Self { order, visible: Quantity::ZERO, time: Stamp(0) }
    }
}

/// O4: a sequence number for time priority. O6: below it, the last day that the order is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Stamp(u64);

impl Stamp {
    /// Enough for the days from 1970 to beyond 2300.
    const DAY_BITS: u32 = 17;

    #[inline]
    pub fn new(sequence: u64, last_day: Date) -> Self {
        Self(sequence << Self::DAY_BITS | (last_day.number() as u64 % (1 << Self::DAY_BITS)))
    }

    pub fn last_day(self) -> Date {
        Date::FIRST.plus_days((self.0 % (1 << Self::DAY_BITS)) as i32)
    }
}

/// An order's neighbours. They are kept apart from it, so that a whole book's fit into the cache.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    /// [`WAITING`] while the order is in no queue.
    pub level: LevelKey,
    pub ahead: Slot,
    pub behind: Slot,
    /// The next order in its bucket of the index.
    chained: Slot,
}

/// An order's place in the index: its bucket, and the order before it there.
pub(crate) struct Found {
    pub slot: Slot,
    bucket: usize,
    before: Slot,
}

pub(super) const WAITING: LevelKey = LevelKey::MAX;
/// The level of a slot without an order. Such slots are chained through `behind`.
const FREE: LevelKey = WAITING - 1;
const GROWTH: u32 = 16;
const UNLINKED: Link =
    Link { level: FREE, ahead: Slot::NONE, behind: Slot::NONE, chained: Slot::NONE };

#[derive(Clone, Debug)]
pub(super) struct Store {
    /// [`Slot::NONE`] has one that is never used. A free slot keeps a stale entry, which spares every access a check.
    entries: Vec<Entry>,
    free: Slot,
    len: usize,
    /// [`Slot::NONE`] has one too, which takes the writes at a queue's ends and saves a branch.
    links: Vec<Link>,
    /// The index by id, chained through the links. A general hash table took a quarter of the time
    /// of a whole command.
    buckets: Vec<Slot>,
    /// An id's bucket is the top of its product with this.
    factor: u64,
    shift: u32,
}

impl Store {
    pub fn new() -> Self {
        let (entries, links, buckets) = (vec![Entry::blank()], vec![UNLINKED], Vec::new());
        let mut store =
            Self { entries, free: Slot::NONE, len: 0, links, buckets, factor: 0, shift: 0 };
        store.make_index(64);
        store
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn has_free_slot(&self) -> bool {
        self.free != Slot::NONE
    }

    #[inline]
    fn bucket(&self, OrderId(id): OrderId) -> usize {
        (id.wrapping_mul(self.factor) >> self.shift) as usize
    }

    #[inline(always)]
    pub fn find(&self, id: OrderId) -> Option<Slot> {
        self.search(id).map(|found| found.slot)
    }

    #[inline(always)]
    pub fn search(&self, id: OrderId) -> Option<Found> {
        let bucket = self.bucket(id);
        let (mut before, mut slot) = (Slot::NONE, self.buckets[bucket].some()?);
        while self[slot].order.id != id {
            (before, slot) = (slot, self.link(slot).chained.some()?);
        }
        Some(Found { slot, bucket, before })
    }

    /// The slot that the next order gets, if there is one.
    #[inline]
    pub fn free_slot(&self) -> Slot {
        self.free
    }

    /// The order waits.
    #[inline(always)]
    pub fn insert(&mut self, entry: Entry) -> Slot {
        if !self.has_free_slot() {
            self.grow();
        }
        self.occupy(entry, WAITING, Slot::NONE)
    }

    /// Puts an order into the free slot, and behind the last of its level.
    #[inline(always)]
    pub fn occupy(&mut self, entry: Entry, level: LevelKey, ahead: Slot) -> Slot {
        let (slot, bucket) = (self.free, self.bucket(entry.order.id));
        let chained = std::mem::replace(&mut self.buckets[bucket], slot);
        // The stale entry owns nothing, and a look at it would wait for memory.
        std::mem::forget(std::mem::replace(&mut self[slot], entry));
        let link = Link { level, ahead, behind: Slot::NONE, chained };
        self.free = std::mem::replace(self.link_mut(slot), link).behind;
        self.link_mut(ahead).behind = slot;
        self.len += 1;
        slot
    }

    /// Adds some free slots. A sparse index seldom walks a chain, but a large one is kept denser for
    /// its memory.
    #[inline(never)]
    fn grow(&mut self) {
        let buckets = (2 * self.len).max((8 * self.len).min(1 << 16)).next_power_of_two();
        if buckets > self.buckets.len() {
            self.make_index(buckets);
        }
        let (first, end) = (self.links.len() as u32, self.links.len() as u32 + GROWTH);
        let behind = (first + 1..end).map(Slot).chain([Slot::NONE]);
        self.links.extend(behind.map(|behind| Link { behind, ..UNLINKED }));
        self.entries.resize(end as usize, Entry::blank());
        self.free = Slot(first);
    }

    /// Counted ids go to neighbouring buckets, a little over one apart. That little has the golden
    /// ratio's digits, which spread any other pattern. No slot may be free.
    fn make_index(&mut self, buckets: usize) {
        self.shift = 64 - buckets.ilog2();
        self.factor = 1 << self.shift | 0x9e37_79b9_7f4a_7c15 >> (buckets.ilog2() + 3) | 1;
        self.buckets = vec![Slot::NONE; buckets];
        for slot in (1..=self.len as u32).map(Slot) {
            let bucket = self.bucket(self[slot].order.id);
            self.link_mut(slot).chained = std::mem::replace(&mut self.buckets[bucket], slot);
        }
    }

    /// Returns the order and the neighbours that it had, who are not told.
    #[inline(always)]
    pub fn remove(&mut self, slot: Slot) -> (Entry, Link) {
        let (bucket, mut before) = (self.bucket(self[slot].order.id), Slot::NONE);
        let mut next = self.buckets[bucket];
        while next != slot {
            (before, next) = (next, self.link(next).chained);
        }
        let link = self.release(Found { slot, bucket, before });
        let entry = &mut self[slot];
        (Entry { order: entry.order.take(), ..*entry }, link)
    }

    /// The same for an order without terms, which leaves nothing to take out.
    #[inline(always)]
    pub fn release(&mut self, Found { slot, bucket, before }: Found) -> Link {
        let free = std::mem::replace(&mut self.free, slot);
        let link = self.link_mut(slot);
        let old = *link;
        (link.level, link.behind) = (FREE, free);
        match before.some() {
            None => self.buckets[bucket] = old.chained,
            Some(before) => self.link_mut(before).chained = old.chained,
        }
        self.len -= 1;
        old
    }

    #[inline]
    pub fn link(&self, slot: Slot) -> Link {
        self.links[slot.place()]
    }

    #[inline]
    pub fn link_mut(&mut self, slot: Slot) -> &mut Link {
        &mut self.links[slot.place()]
    }

    /// Makes `behind` follow `ahead`. Either may be the end of the queue.
    #[inline]
    pub fn join(&mut self, ahead: Slot, behind: Slot) {
        self.link_mut(ahead).behind = behind;
        self.link_mut(behind).ahead = ahead;
    }

    /// In no meaningful order.
    pub fn iter(&self) -> impl Iterator<Item = (Slot, &Entry)> {
        (0..).map(Slot).zip(&self.entries).filter(|(slot, _)| self.link(*slot).level != FREE)
    }
}

impl Index<Slot> for Store {
    type Output = Entry;

    #[inline]
    fn index(&self, slot: Slot) -> &Entry {
        &self.entries[slot.place()]
    }
}

impl IndexMut<Slot> for Store {
    #[inline]
    fn index_mut(&mut self, slot: Slot) -> &mut Entry {
        &mut self.entries[slot.place()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(id: u64) -> Entry {
        let order = Order::new(OrderId(id), Participant(0), Side::Buy, Quantity(1), Limit::Market);
        Entry { order, visible: Quantity(1), time: Stamp(0) }
    }

    #[test]
    fn no_usual_pattern_of_ids_makes_long_chains() {
        let steps = (0..48).map(|power| 1 << power).chain((1..15).map(|power| 10_u64.pow(power)));
        for step in steps {
            let mut store = Store::new();
            let ids = || (0..5000).map(|count| count * step);
            let slots: Vec<Slot> = ids().map(|id| store.insert(entry(id))).collect();
            assert!(ids().map(|id| store.find(OrderId(id))).eq(slots.into_iter().map(Some)));
            let chain = |first: &Slot| {
                std::iter::successors(first.some(), |&slot| store.link(slot).chained.some()).count()
            };
            let longest = store.buckets.iter().map(chain).max();
            assert!(longest <= Some(8), "ids {step} apart make a chain of {longest:?}");
        }
    }
}
