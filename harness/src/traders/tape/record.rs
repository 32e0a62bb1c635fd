//! The book as the record has it, whatever has happened in the run, with each order's place in line.

use hashbrown::HashMap;
use parkett_engine::{Date, OrderId, Price, Quantity, Side};
use std::collections::{BTreeMap, BTreeSet};

/// A place in time. Orders whose entry the record does not show get the early ones.
pub(super) type Since = u64;
const FIRST_SEEN: Since = 1 << 62;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub side: Side,
    pub price: Price,
    pub left: Quantity,
    /// What traders outside the record have taken from it. They keep it.
    pub taken: Quantity,
    pub since: Since,
    /// It arrived while the record was crossed, and waits outside the venue.
    pub is_withheld: bool,
}

impl Entry {
    /// What the venue should have of it.
    pub fn on_offer(&self) -> Quantity {
        if self.is_withheld { Quantity::ZERO } else { self.left - self.taken.min(self.left) }
    }

    fn place(&self, id: OrderId) -> Place {
        (rank(self.side, self.price), self.since, id)
    }
}

/// These sort by priority.
type Place = (i64, Since, OrderId);

/// The best price has the lowest.
pub(super) fn rank(side: Side, price: Price) -> i64 {
    if side == Side::Buy { -price.units() } else { price.units() }
}

#[derive(Clone, Default)]
pub(super) struct Record {
    orders: HashMap<OrderId, Entry>,
    queues: [BTreeSet<Place>; 2],
    /// Those of which other traders have left something.
    resting: [BTreeSet<Place>; 2],
    totals: [BTreeMap<i64, u128>; 2],
    /// Orders that the record has cleared away and may state again, and the day of that.
    aside: (HashMap<OrderId, Entry>, Option<Date>),
    /// Orders that were taken to have gone after other traders had taken from them.
    dropped: HashMap<OrderId, Entry>,
    stamps: u64,
}

impl Record {
    /// Behind all that has come so far.
    pub fn now(&mut self) -> Since {
        FIRST_SEEN + self.long_ago()
    }

    /// Ahead of every order whose entry was seen, the user's included.
    pub fn long_ago(&mut self) -> Since {
        self.stamps += 1;
        self.stamps
    }

    pub fn get(&self, id: OrderId) -> Option<Entry> {
        self.orders.get(&id).copied()
    }

    pub fn knows(&self, id: OrderId) -> bool {
        self.orders.contains_key(&id)
            || self.aside.0.contains_key(&id)
            || self.dropped.contains_key(&id)
    }

    /// The id must not be in the record.
    pub fn insert(&mut self, id: OrderId, entry: Entry) {
        if entry.left.is_zero() {
            return;
        }
        let (side, place) = (entry.side as usize, entry.place(id));
        self.queues[side].insert(place);
        self.resting[side].extend((entry.left > entry.taken).then_some(place));
        *self.totals[side].entry(place.0).or_default() += u128::from(entry.left.0);
        self.orders.insert(id, entry);
    }

    pub fn remove(&mut self, id: OrderId) -> Option<Entry> {
        let entry = self.orders.remove(&id)?;
        let (side, place) = (entry.side as usize, entry.place(id));
        self.queues[side].remove(&place);
        self.resting[side].remove(&place);
        let total = self.totals[side].get_mut(&place.0).expect("an order has a level");
        *total -= u128::from(entry.left.0);
        if *total == 0 {
            self.totals[side].remove(&place.0);
        }
        Some(entry)
    }

    /// Returns the order as it was.
    pub fn change(&mut self, id: OrderId, change: impl FnOnce(&mut Entry)) -> Option<Entry> {
        let before = self.remove(id)?;
        let mut after = before;
        change(&mut after);
        self.insert(id, after);
        Some(before)
    }

    /// Takes up to `quantity` from an order, and returns how much that was.
    pub fn reduce(&mut self, id: OrderId, quantity: Quantity) -> Quantity {
        let before = self.change(id, |entry| entry.left -= quantity.min(entry.left));
        before.map_or(Quantity::ZERO, |entry| quantity.min(entry.left))
    }

    /// Empties a side and returns its ids. What was set aside on an earlier day is forgotten.
    pub fn set_aside(&mut self, side: Side, today: Date) -> Vec<OrderId> {
        let ids: Vec<OrderId> = self.ids(side).collect();
        if !ids.is_empty() && self.aside.1.replace(today) != Some(today) {
            self.aside.0.clear();
        }
        for &id in &ids {
            let entry = self.remove(id).expect("it is listed");
            self.aside.0.insert(id, entry);
        }
        ids
    }

    pub fn take_back(&mut self, id: OrderId) -> Option<Entry> {
        self.aside.0.remove(&id).or_else(|| self.dropped.remove(&id))
    }

    /// Removes an order on suspicion. If it shows again, what was taken from it stays gone.
    pub fn drop_order(&mut self, id: OrderId) {
        let entry = self.remove(id).filter(|entry| !entry.taken.is_zero());
        self.dropped.extend(entry.map(|entry| (id, entry)));
    }

    pub fn forget_aside(&mut self) {
        self.aside.0.clear();
        self.dropped.clear();
    }

    /// By priority.
    pub fn ids(&self, side: Side) -> impl Iterator<Item = OrderId> {
        self.queues[side as usize].iter().map(|(.., id)| *id)
    }

    /// Oldest first.
    pub fn ids_at(&self, side: Side, price: Price) -> impl DoubleEndedIterator<Item = OrderId> {
        let rank = rank(side, price);
        let level = (rank, 0, OrderId(0))..(rank + 1, 0, OrderId(0));
        self.queues[side as usize].range(level).map(|(.., id)| *id)
    }

    /// The rank and the time of the first recorded quantity that still rests.
    pub fn first_resting(&self, side: Side) -> Option<(i64, Since)> {
        self.resting[side as usize].first().map(|&(rank, since, _)| (rank, since))
    }

    /// Best first.
    pub fn depth(&self, side: Side) -> impl Iterator<Item = (Price, Quantity)> {
        let totals = self.totals[side as usize].iter();
        totals.map(|(rank, total)| (Price::from_units(rank.abs()), capped(*total)))
    }

    pub fn total_at(&self, side: Side, price: Price) -> Quantity {
        self.totals[side as usize].get(&rank(side, price)).copied().map_or(Quantity::ZERO, capped)
    }

    /// Whether an order at this limit would meet the other side.
    pub fn is_crossed_by(&self, side: Side, price: Price) -> bool {
        self.depth(side.opposite()).next().is_some_and(|(best, _)| !side.is_better(best, price))
    }

    pub fn is_crossed(&self) -> bool {
        self.depth(Side::Buy).next().is_some_and(|(bid, _)| self.is_crossed_by(Side::Buy, bid))
    }
}

fn capped(total: u128) -> Quantity {
    Quantity(total.try_into().unwrap_or(u64::MAX))
}
