//! Levels that a book file shows and the messages do not.

use super::Tape;
use super::record::Entry;
use parkett_engine::{Price, Quantity, Side};
use parkett_scenarios::import::{Message, Recorded, Snapshot};

impl Tape {
    /// Makes the record's best levels those of `book`. Returns whether any differed.
    pub(super) fn set_book(&mut self, book: &Snapshot) -> bool {
        if Side::BOTH.into_iter().all(|side| shows(book, side, self.record.depth(side))) {
            return false;
        }
        // All that goes comes before all that is added, so that nothing crosses on the way.
        for (side, shown) in Side::BOTH.into_iter().zip(&book.sides) {
            let worst = shown.last().filter(|_| shown.len() == book.depth).map(|(price, _)| *price);
            let is_in_view =
                |(price, _): &(Price, Quantity)| worst.is_none_or(|it| !side.is_better(it, *price));
            for (price, total) in self.record.depth(side).take_while(is_in_view).collect::<Vec<_>>()
            {
                let wanted =
                    shown.iter().find(|(it, _)| *it == price).map_or(Quantity::ZERO, |(_, it)| *it);
                self.shrink(side, price, total - wanted.min(total));
            }
        }
        for (side, shown) in Side::BOTH.into_iter().zip(&book.sides) {
            shown.iter().for_each(|&(price, total)| self.fill_up(side, price, total));
        }
        true
    }

    /// The file does not say who left. It is the oldest, unless that would move another trader up.
    fn shrink(&mut self, side: Side, price: Price, mut quantity: Quantity) {
        let is_shared = !quantity.is_zero() && self.others.rest_at(side, price);
        while !quantity.is_zero() {
            let mut ids = self.record.ids_at(side, price);
            let Some(id) = (if is_shared { ids.next_back() } else { ids.next() }) else { return };
            drop(ids);
            quantity -= self.record.reduce(id, quantity);
            self.unsettled.push_back(id);
        }
    }

    /// Adds a filler if the level has less than `total`. It may be older than any order in sight.
    pub(super) fn fill_up(&mut self, side: Side, price: Price, total: Quantity) {
        let left = total - self.record.total_at(side, price).min(total);
        if !left.is_zero() {
            self.log.departure.inferred_orders += 1;
            let (id, since) = (self.ids.fresh(), self.record.long_ago());
            self.insert(
                id,
                Entry { side, price, left, taken: Quantity::ZERO, since, is_withheld: false },
            );
        }
    }
}

pub(super) fn shows(
    book: &Snapshot,
    side: Side,
    depth: impl Iterator<Item = (Price, Quantity)>,
) -> bool {
    depth.take(book.depth).eq(book.sides[side as usize].iter().copied())
}

/// The book as it was before `message`.
pub(super) fn before(book: &Snapshot, message: Message) -> Snapshot {
    let mut book = book.clone();
    if let Some(Recorded { side, price, quantity, .. }) = message.order() {
        let levels = &mut book.sides[side as usize];
        match (message, levels.iter_mut().find(|(it, _)| *it == price)) {
            (Message::Add(_), Some((_, total))) => *total -= quantity.min(*total),
            (Message::Add(_), None) => {}
            (_, Some((_, total))) => *total += quantity,
            (_, None) => {
                let place = levels.partition_point(|(it, _)| side.is_better(*it, price));
                levels.insert(place, (price, quantity));
            }
        }
    }
    book
}
