//! Where live orders are kept, and how one is found by its id.

use super::ladder::LevelKey;
use crate::{Date, Order, OrderId, Quantity};
use serde::{Deserialize, Serialize};
use slab::Slab;
use std::ops::{Index, IndexMut};

/// A live order's place in the store, from 1. It never reaches an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(u32);

impl Slot {
    /// The end of a queue.
    pub(super) const NONE: Self = Self(0);

    #[inline]
    pub(super) fn some(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }

    #[inline]
    fn key(self) -> usize {
        self.0 as usize - 1
    }
}

/// An order with what the venue adds to it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub order: Order,
    pub visible: Quantity,
    /// O4: time priority is a sequence number.
    pub time: u64,
    /// O6: the last day that it is valid.
    pub last_day: Date,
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

pub(super) const WAITING: LevelKey = LevelKey::MAX;
const UNLINKED: Link =
    Link { level: WAITING, ahead: Slot::NONE, behind: Slot::NONE, chained: Slot::NONE };

#[derive(Clone, Debug)]
pub(super) struct Store {
    entries: Slab<Entry>,
    /// [`Slot::NONE`] has one too, which takes the writes at a queue's ends and saves a branch.
    links: Vec<Link>,
    /// The index by id, chained through the links. A general hash table took a quarter of the time
    /// of a whole command.
    buckets: Vec<Slot>,
    /// What a hash is shifted by to give a bucket.
    shift: u32,
}

impl Store {
    pub fn new() -> Self {
        let mut store =
            Self { entries: Slab::new(), links: Vec::new(), buckets: Vec::new(), shift: 0 };
        store.grow();
        store
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Fibonacci hashing spreads counted ids evenly. The fold lets the high bits count too.
    #[inline]
    fn bucket(&self, OrderId(id): OrderId) -> usize {
        ((id ^ (id >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> self.shift) as usize
    }

    #[inline]
    pub fn find(&self, id: OrderId) -> Option<Slot> {
        let mut slot = self.buckets[self.bucket(id)].some()?;
        while self[slot].order.id != id {
            slot = self.link(slot).chained.some()?;
        }
        Some(slot)
    }

    #[inline(always)]
    pub fn insert(&mut self, entry: Entry) -> Slot {
        if self.entries.len() + 1 == self.links.len() {
            self.grow();
        }
        let id = entry.order.id;
        let slot = Slot(self.entries.insert(entry) as u32 + 1);
        self.index_by_id(id, slot);
        slot
    }

    #[inline]
    fn index_by_id(&mut self, id: OrderId, slot: Slot) {
        let bucket = self.bucket(id);
        self.link_mut(slot).chained = std::mem::replace(&mut self.buckets[bucket], slot);
    }

    /// Makes room for half as many orders again. A sparse index seldom walks a chain, but a large
    /// one is kept denser for its memory.
    #[cold]
    fn grow(&mut self) {
        let room = (self.len() * 3 / 2).max(16);
        self.links.resize(room, UNLINKED);
        let buckets = room.max((4 * room).min(1 << 16)).next_power_of_two();
        (self.buckets, self.shift) = (vec![Slot::NONE; buckets], 64 - buckets.ilog2());
        // The store is full, so every slot is taken.
        for slot in (1..=self.len() as u32).map(Slot) {
            self.index_by_id(self[slot].order.id, slot);
        }
    }

    /// The order must be in no queue.
    #[inline(always)]
    pub fn remove(&mut self, slot: Slot) -> Entry {
        let (bucket, next) = (self.bucket(self[slot].order.id), self.link(slot).chained);
        let mut pointer = &mut self.buckets[bucket];
        while *pointer != slot {
            let before = pointer.0 as usize;
            pointer = &mut self.links[before].chained;
        }
        *pointer = next;
        self.entries.remove(slot.key())
    }

    #[inline]
    pub fn link(&self, slot: Slot) -> Link {
        self.links[slot.0 as usize]
    }

    #[inline]
    pub fn link_mut(&mut self, slot: Slot) -> &mut Link {
        &mut self.links[slot.0 as usize]
    }

    /// Makes `behind` follow `ahead`. Either may be the end of the queue.
    #[inline]
    pub fn join(&mut self, ahead: Slot, behind: Slot) {
        self.link_mut(ahead).behind = behind;
        self.link_mut(behind).ahead = ahead;
    }

    /// In no meaningful order.
    pub fn iter(&self) -> impl Iterator<Item = (Slot, &Entry)> {
        self.entries.iter().map(|(key, entry)| (Slot(key as u32 + 1), entry))
    }
}

impl Index<Slot> for Store {
    type Output = Entry;

    #[inline]
    fn index(&self, slot: Slot) -> &Entry {
        &self.entries[slot.key()]
    }
}

impl IndexMut<Slot> for Store {
    #[inline]
    fn index_mut(&mut self, slot: Slot) -> &mut Entry {
        &mut self.entries[slot.key()]
    }
}
