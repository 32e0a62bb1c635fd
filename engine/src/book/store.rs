//! Where live orders are kept, and how one is found by its id.

use super::ladder::LevelKey;
use crate::{Date, Order, OrderId, Quantity};
use hashbrown::HashTable;
use serde::{Deserialize, Serialize};
use slab::Slab;
use std::ops::{Index, IndexMut};

/// A live order's place in the store. It never reaches an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(u32);

impl Slot {
    /// The end of a queue.
    pub(super) const NONE: Self = Self(u32::MAX);

    #[inline]
    pub(super) fn some(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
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

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub entry: Entry,
    /// [`WAITING`] while the order is in no queue.
    pub level: LevelKey,
    pub ahead: Slot,
    pub behind: Slot,
}

pub(super) const WAITING: LevelKey = LevelKey::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Store {
    nodes: Slab<Node>,
    by_id: HashTable<Slot>,
}

/// A folded multiplication spreads counted and scattered ids alike.
#[inline]
fn hash(id: OrderId) -> u64 {
    let product = u128::from(id.0) * 0x9e37_79b9_7f4a_7c15;
    (product as u64) ^ (product >> 64) as u64
}

impl Store {
    #[inline]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn find(&self, id: OrderId) -> Option<Slot> {
        self.by_id.find(hash(id), |&slot| self[slot].entry.order.id == id).copied()
    }

    #[inline]
    pub fn insert(&mut self, entry: Entry) -> Slot {
        let id = entry.order.id;
        let node = Node { entry, level: WAITING, ahead: Slot::NONE, behind: Slot::NONE };
        let slot = Slot(self.nodes.insert(node) as u32);
        let rehash = |slot: &Slot| hash(self.nodes[slot.0 as usize].entry.order.id);
        self.by_id.insert_unique(hash(id), slot, rehash);
        slot
    }

    #[inline]
    pub fn remove(&mut self, slot: Slot) -> Entry {
        let entry = self.nodes.remove(slot.0 as usize).entry;
        let indexed = self.by_id.find_entry(hash(entry.order.id), |&found| found == slot);
        indexed.expect("every order is indexed").remove();
        entry
    }

    /// In no meaningful order.
    pub fn iter(&self) -> impl Iterator<Item = (Slot, &Node)> {
        self.nodes.iter().map(|(key, node)| (Slot(key as u32), node))
    }
}

impl Index<Slot> for Store {
    type Output = Node;

    #[inline]
    fn index(&self, slot: Slot) -> &Node {
        &self.nodes[slot.0 as usize]
    }
}

impl IndexMut<Slot> for Store {
    #[inline]
    fn index_mut(&mut self, slot: Slot) -> &mut Node {
        &mut self.nodes[slot.0 as usize]
    }
}
