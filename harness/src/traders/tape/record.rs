//! The book as the record has it, whatever has happened in the run.

use hashbrown::HashMap;
use parkett_engine::{OrderId, Price, Quantity, Side};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub side: Side,
    pub price: Price,
    pub left: Quantity,
    /// What traders outside the record have taken from it.
    pub taken: Quantity,
    /// Whether it stands for orders that the book file shows and the messages do not.
    pub is_filler: bool,
}

#[derive(Clone, Default)]
struct Level {
    total: Quantity,
    /// Oldest first.
    ids: Vec<OrderId>,
}

#[derive(Clone, Default)]
pub(super) struct Record {
    orders: HashMap<OrderId, Entry>,
    /// Buys' prices are negated, so that the first level is the best.
    levels: [BTreeMap<i64, Level>; 2],
}

fn key(side: Side, price: Price) -> i64 {
    if side == Side::Buy { -price.units() } else { price.units() }
}

impl Record {
    pub fn get(&self, id: OrderId) -> Option<Entry> {
        self.orders.get(&id).copied()
    }

    pub fn note_taken(&mut self, id: OrderId, quantity: Quantity) -> bool {
        self.orders.get_mut(&id).map(|entry| entry.taken += quantity).is_some()
    }

    /// The id must not be in the record.
    pub fn add(&mut self, id: OrderId, entry: Entry) {
        if !entry.left.is_zero() {
            let level =
                self.levels[entry.side as usize].entry(key(entry.side, entry.price)).or_default();
            level.total = Quantity(level.total.0.saturating_add(entry.left.0));
            level.ids.push(id);
            self.orders.insert(id, entry);
        }
    }

    /// Takes up to `quantity` from an order, and returns how much that was.
    pub fn reduce(&mut self, id: OrderId, quantity: Quantity) -> Quantity {
        let Some(entry) = self.orders.get_mut(&id) else { return Quantity::ZERO };
        let (taken, key) = (quantity.min(entry.left), key(entry.side, entry.price));
        let levels = &mut self.levels[entry.side as usize];
        let level = levels.get_mut(&key).expect("an order has a level");
        (entry.left, level.total) = (entry.left - taken, level.total - taken.min(level.total));
        if entry.left.is_zero() {
            self.orders.remove(&id);
            level.ids.retain(|other| *other != id);
            if level.ids.is_empty() {
                levels.remove(&key);
            }
        }
        taken
    }

    /// Best first.
    pub fn depth(&self, side: Side) -> impl Iterator<Item = (Price, Quantity)> {
        self.levels[side as usize]
            .iter()
            .map(|(key, level)| (Price::from_units(key.abs()), level.total))
    }

    pub fn total_at(&self, side: Side, price: Price) -> Quantity {
        self.levels[side as usize]
            .get(&key(side, price))
            .map_or(Quantity::ZERO, |level| level.total)
    }

    /// The orders at a price: fillers first, since they stand for the oldest, and then by age.
    pub fn ids_at(&self, side: Side, price: Price) -> Vec<OrderId> {
        let mut ids = self.levels[side as usize]
            .get(&key(side, price))
            .map_or(Vec::new(), |level| level.ids.clone());
        ids.sort_by_key(|id| !self.orders[id].is_filler);
        ids
    }

    pub fn is_crossed(&self) -> bool {
        let [bid, ask] = Side::BOTH.map(|side| self.depth(side).next());
        bid.zip(ask).is_some_and(|((bid, _), (ask, _))| bid >= ask)
    }
}
