//! What each message does to the record's book.

use super::record::Entry;
use super::{Step, Tape, book_file};
use parkett_engine::{OrderId, Price, Quantity, Side};
use parkett_scenarios::Names;
use parkett_scenarios::import::{Message, Origin, Recorded, Row};

impl Tape {
    pub(super) fn start(&mut self, Row { message, origin, book, .. }: Row, names: &mut Names) {
        self.log.departure.messages += u64::from(origin != Origin::Implied);
        self.instant.has_book = book.is_some();
        let is_first = origin != Origin::Implied && !std::mem::replace(&mut self.has_begun, true);
        if let Some(book) = book.as_ref().filter(|_| is_first) {
            self.set_book(&book_file::before(book, message));
        }
        let named = message.order().map(|order| (self.ids.of(order, names), order));
        match (message, named) {
            (Message::Add(_), Some((id, order))) => {
                self.state(id, order, origin == Origin::Snapshot)
            }
            (Message::Modify(_), Some((id, order))) => self.modify(id, order),
            (Message::Delete(_), Some((id, _))) if book.is_none() => self.remove(id),
            (Message::Delete(_) | Message::Reduce(_), Some((id, order))) => {
                self.take(id, order, book.is_some());
            }
            (Message::Execute(_), Some((id, order))) => self.prepare(id, order, book.is_some()),
            (Message::Print { quantity, is_auction, .. }, _) => {
                self.instant.has_print = true;
                self.log.count_hidden(quantity);
                if is_auction || self.is_halted || self.record.is_crossed() {
                    self.log.count_auction(quantity);
                }
            }
            (Message::Top(side, _), best) => {
                self.set_aside(side);
                // Levels behind the best are only out of sight. Those ahead of it have gone.
                for id in self.ids.pass_levels(side, best.map(|(_, level)| level.price)) {
                    self.record.take_back(id);
                }
                best.into_iter().for_each(|(id, level)| self.state(id, level, true));
            }
            (Message::Clear | Message::Reset, _) => {
                Side::BOTH.into_iter().for_each(|side| self.set_aside(side));
                self.instant.is_restating = message == Message::Clear;
                if message == Message::Reset {
                    self.record.forget_aside();
                    (self.is_halted, self.has_begun) = (self.is_halted && self.is_complete, false);
                }
            }
            (Message::Halt(is_halted), _) => self.is_halted = is_halted,
            _ => {}
        }
        self.is_seeding = is_first;
        self.steps.extend(book.map(Step::SetBook));
    }

    /// An order that is stated again keeps its place in line, and what was taken from it stays gone.
    /// `is_old` says that one which is new to us has been resting.
    pub(super) fn state(
        &mut self,
        id: OrderId,
        Recorded { side, price, quantity: left, .. }: Recorded,
        is_old: bool,
    ) {
        let is_same =
            |it: &Entry| it.side == side && (it.price == price || self.instant.is_restating);
        let aside = self.record.take_back(id).filter(is_same);
        let known = self.record.remove(id).or(aside);
        let since = match known.filter(|it| (it.side, it.price) == (side, price)) {
            Some(known) => known.since,
            None if is_old => self.record.long_ago(),
            None => self.record.now(),
        };
        if !self.is_complete && !self.is_halted {
            // An order that it would cross has gone, out of the record's sight.
            self.log.departure.dropped_orders +=
                self.remove_levels(side.opposite(), |other| !side.is_better(other, price));
        }
        let taken = known.map_or(Quantity::ZERO, |it| it.taken);
        self.insert(id, Entry { side, price, left, taken, since, is_withheld: false });
    }

    /// O5: more quantity costs an order its place. A level has none to lose.
    fn modify(&mut self, id: OrderId, order: Recorded) {
        let was_known = self.record.knows(id) || self.instant.executed.contains(&id);
        if order.id.is_some() && self.record.get(id).is_some_and(|old| old.left < order.quantity) {
            let since = self.record.now();
            self.record.change(id, |entry| entry.since = since);
        }
        self.state(id, order, !was_known);
    }

    pub(super) fn insert(&mut self, id: OrderId, mut entry: Entry) {
        entry.is_withheld = self.record.is_crossed_by(entry.side, entry.price);
        self.withheld.extend(entry.is_withheld.then_some(id));
        self.record.insert(id, entry);
        self.unsettled.push_back(id);
    }

    fn remove(&mut self, id: OrderId) {
        self.record.remove(id).or_else(|| self.record.take_back(id));
        self.unsettled.push_back(id);
    }

    fn set_aside(&mut self, side: Side) {
        self.unsettled.extend(self.record.set_aside(side, self.instant.time.date()));
    }

    /// Removes the best levels for as long as `goes` says so, and returns the number of orders.
    pub(super) fn remove_levels(&mut self, side: Side, goes: impl Fn(Price) -> bool) -> u64 {
        let prices = self.record.depth(side).map(|(price, _)| price).take_while(|it| goes(*it));
        let ids: Vec<OrderId> = prices.flat_map(|price| self.record.ids_at(side, price)).collect();
        ids.iter().for_each(|id| self.record.drop_order(*id));
        self.unsettled.extend(&ids);
        ids.len() as u64
    }
}
