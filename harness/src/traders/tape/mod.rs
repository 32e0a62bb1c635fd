//! Replays an order-by-order record.
//!
//! The tape keeps the record's own book, and sends the venue whatever keeps each recorded order as
//! the record has it, less what other traders have taken. A visible execution is sent as an
//! incoming order, so it fills whoever is first in the queue.

mod record;

use super::trader::{Findings, News, Trader, Turn};
use crate::base::Result;
use crate::score::Departure;
use parkett_engine::{
    Amendment, Command, Conditions, EventKind, Limit, Order, OrderId, Participant, Price, Quantity,
    Side, Time, Validity, Venue,
};
use parkett_scenarios::Names;
use parkett_scenarios::import::{Message, Recorded, Recording, Row, Rows, Snapshot};
use record::{Entry, Record};
use std::collections::VecDeque;

/// What is left to do for the present row.
#[derive(Clone)]
enum Step {
    /// Sends the incoming order of an execution.
    Execute(Recorded),
    /// Takes from the record what the execution or cancellation took.
    Take(Recorded),
    SetBook(Snapshot),
    Compare(Snapshot),
}

#[derive(Clone)]
pub(super) struct Tape {
    rows: Box<dyn Rows>,
    is_complete: bool,
    validity: Validity,
    participant: Participant,
    record: Record,
    next_row: Option<Row>,
    now: Option<Time>,
    steps: VecDeque<Step>,
    /// Orders whose quantity at the venue may differ from the record's.
    unsettled: VecDeque<OrderId>,
    /// Orders that arrived while the record was crossed, as it is before an auction.
    withheld: Vec<OrderId>,
    /// The incoming order of the present execution, its recorded order and its price.
    incoming: Option<(OrderId, OrderId, Recorded)>,
    /// The recorded orders that it has hit.
    hit: Vec<OrderId>,
    own_ids: u64,
    departure: Departure,
}

impl Tape {
    pub fn open(
        recording: Option<&Recording>,
        days: u32,
        names: &mut Names,
    ) -> Result<Option<Self>> {
        let Some(recording) = recording else { return Ok(None) };
        let mut rows = recording.open()?;
        Ok(Some(Self {
            next_row: rows.read()?,
            rows,
            is_complete: recording.is_complete(),
            validity: if days > 1 { Validity::GoodTillCancelled } else { Validity::Day },
            participant: names.participant("record"),
            record: Record::default(),
            now: None,
            steps: VecDeque::new(),
            unsettled: VecDeque::new(),
            withheld: Vec::new(),
            incoming: None,
            hit: Vec::new(),
            own_ids: 0,
            departure: Departure::default(),
        }))
    }

    /// The next command for the row that is due, until there is none.
    fn next_command(&mut self, venue: &Venue, names: &mut Names) -> Result<Option<Command>> {
        if self.now.is_none() {
            let row =
                std::mem::replace(&mut self.next_row, self.rows.read()?).expect("a row is due");
            self.now = Some(row.time);
            self.start(row, names);
        }
        loop {
            if let Some(id) = self.unsettled.pop_front() {
                match self.settle(id, venue) {
                    None => continue,
                    command => return Ok(command),
                }
            }
            match self.steps.pop_front() {
                Some(Step::Execute(order)) => return Ok(Some(self.execute(order, names))),
                Some(Step::Take(order)) => self.take(order, names),
                Some(Step::SetBook(book)) => {
                    let was_set = self.set_book(&book) || self.departure.messages == 1;
                    *(if was_set {
                        &mut self.departure.rows_set_from_book
                    } else {
                        &mut self.departure.rows_computed
                    }) += 1;
                    self.steps.push_back(Step::Compare(book));
                }
                Some(Step::Compare(book)) => {
                    let matches = |side: Side| {
                        venue
                            .depth(side)
                            .take(book.depth)
                            .eq(book.sides[side as usize].iter().copied())
                    };
                    self.departure.rows_matched += u64::from(Side::BOTH.into_iter().all(matches));
                }
                None if !self.withheld.is_empty() && !self.record.is_crossed() => {
                    self.unsettled.extend(self.withheld.drain(..))
                }
                None => break,
            }
        }
        self.now = None;
        Ok(None)
    }

    fn start(&mut self, Row { message, is_inferred, book, .. }: Row, names: &mut Names) {
        *(if is_inferred {
            &mut self.departure.inferred_orders
        } else {
            &mut self.departure.messages
        }) += 1;
        if let Some(book) = book.as_ref().filter(|_| self.departure.messages == 1) {
            self.set_book(&before(book, message));
        }
        match message {
            Message::Add(order) | Message::Modify(order) => {
                self.add(names.numbered_order(order.id), order)
            }
            Message::Delete(order) if book.is_none() => self.remove(names.numbered_order(order.id)),
            Message::Delete(order) | Message::Reduce(order) => {
                self.steps.push_back(Step::Take(order))
            }
            Message::Execute(order) => self.prepare_execution(order, names),
            Message::HiddenExecution(quantity) => self.count_hidden(quantity),
            Message::Clear => {
                for side in Side::BOTH {
                    self.remove_levels(side, |_| true);
                }
            }
            Message::Other => {}
        }
        self.steps.extend(book.map(Step::SetBook));
    }

    fn add(&mut self, id: OrderId, Recorded { side, price, quantity: left, .. }: Recorded) {
        let taken = self.record.get(id).map_or(Quantity::ZERO, |old| old.taken);
        self.record.reduce(id, Quantity(u64::MAX));
        if !self.is_complete {
            // An order that it would cross has gone, out of the record's sight.
            self.departure.dropped_orders +=
                self.remove_levels(side.opposite(), |other| !side.is_better(other, price));
        }
        self.record.add(id, Entry { side, price, left, taken, is_filler: false });
        if self.record.is_crossed() {
            self.withheld.push(id);
        }
        self.unsettled.push_back(id);
    }

    fn remove(&mut self, id: OrderId) {
        self.record.reduce(id, Quantity(u64::MAX));
        self.unsettled.push_back(id);
    }

    /// Removes the best levels for as long as `goes` says so, and returns the number of orders.
    fn remove_levels(&mut self, side: Side, goes: impl Fn(Price) -> bool) -> u64 {
        let prices =
            self.record.depth(side).map(|(price, _)| price).take_while(|price| goes(*price));
        let ids: Vec<OrderId> = prices.flat_map(|price| self.record.ids_at(side, price)).collect();
        ids.iter().for_each(|id| self.remove(*id));
        ids.len() as u64
    }

    fn count_hidden(&mut self, quantity: Quantity) {
        self.departure.hidden_executions += 1;
        self.departure.hidden_volume += u128::from(quantity.0);
    }

    fn prepare_execution(&mut self, mut order: Recorded, names: &mut Names) {
        let Recorded { side, price, quantity, .. } = order;
        let is_crossed = self.record.is_crossed();
        self.steps.push_back(Step::Take(order));
        if self.is_complete {
            // Beyond what it shows, the order was an iceberg. At another price, it was the aggressor.
            let Some(shown) = self
                .record
                .get(names.numbered_order(order.id))
                .filter(|it| it.price == price || is_crossed)
            else {
                return;
            };
            order.quantity = quantity.min(shown.left);
            if order.quantity < quantity {
                self.count_hidden(quantity - order.quantity);
            }
        } else {
            self.departure.dropped_orders +=
                self.remove_levels(side, |other| side.is_better(other, price));
            self.fill_up(side, price, quantity);
        }
        self.departure.executions += 1;
        self.departure.executed_volume += u128::from(order.quantity.0);
        if !is_crossed {
            self.steps.push_front(Step::Execute(order));
        }
    }

    fn execute(&mut self, order: Recorded, names: &mut Names) -> Command {
        let id = self.own_id();
        self.incoming = Some((id, names.numbered_order(order.id), order));
        let mut incoming = Order::new(
            id,
            self.participant,
            order.side.opposite(),
            order.quantity,
            Limit::At(order.price),
        );
        incoming.conditions = Conditions::IOC;
        Command::Enter(incoming)
    }

    /// What the order itself lacks comes from the others at its price, unless the record is complete.
    fn take(&mut self, order: Recorded, names: &mut Names) {
        let id = names.numbered_order(order.id);
        let lacking = order.quantity - self.record.reduce(id, order.quantity);
        self.unsettled.push_back(id);
        if !self.is_complete {
            self.take_from_level(order.side, order.price, lacking);
        }
        // What was hit out of turn is put back.
        self.unsettled.extend(self.hit.drain(..));
    }

    fn take_from_level(&mut self, side: Side, price: Price, mut quantity: Quantity) {
        let mut ids = if quantity.is_zero() { Vec::new() } else { self.record.ids_at(side, price) }
            .into_iter();
        while let Some(id) = ids.next().filter(|_| !quantity.is_zero()) {
            quantity -= self.record.reduce(id, quantity);
            self.unsettled.push_back(id);
        }
    }

    /// Adds a filler if the level has less than `total`.
    fn fill_up(&mut self, side: Side, price: Price, total: Quantity) {
        let left = total - self.record.total_at(side, price).min(total);
        if !left.is_zero() {
            let id = self.own_id();
            self.departure.inferred_orders += 1;
            self.record
                .add(id, Entry { side, price, left, taken: Quantity::ZERO, is_filler: true });
            self.unsettled.push_back(id);
        }
    }

    /// Makes the record's best levels those of `book`. Returns whether any differed.
    fn set_book(&mut self, book: &Snapshot) -> bool {
        let agrees = |side: Side| {
            self.record.depth(side).take(book.depth).eq(book.sides[side as usize].iter().copied())
        };
        if Side::BOTH.into_iter().all(agrees) {
            return false;
        }
        // All that goes comes before all that is added, so that nothing crosses on the way.
        for (side, shown) in Side::BOTH.into_iter().zip(&book.sides) {
            let worst = shown.last().filter(|_| shown.len() == book.depth).map(|(price, _)| *price);
            let in_view = self
                .record
                .depth(side)
                .take_while(|(price, _)| worst.is_none_or(|it| !side.is_better(it, *price)));
            for (price, total) in in_view.collect::<Vec<_>>() {
                let wanted =
                    shown.iter().find(|(it, _)| *it == price).map_or(Quantity::ZERO, |(_, it)| *it);
                self.take_from_level(side, price, total - wanted.min(total));
            }
        }
        for (side, shown) in Side::BOTH.into_iter().zip(&book.sides) {
            shown.iter().for_each(|&(price, total)| self.fill_up(side, price, total));
        }
        true
    }

    fn own_id(&mut self) -> OrderId {
        self.own_ids += 1;
        Names::recorded_order(self.own_ids)
    }

    /// The command that makes the venue's order what the record says.
    fn settle(&mut self, id: OrderId, venue: &Venue) -> Option<Command> {
        let participant = self.participant;
        let wanted = self.record.get(id).filter(|it| it.left > it.taken);
        let wanted = wanted
            .filter(|_| !self.withheld.contains(&id))
            .map(|it| (it.side, it.left - it.taken, Limit::At(it.price)));
        match (venue.order(id).map(|live| live.order), wanted) {
            (None, None) => None,
            (None, Some((side, quantity, limit))) => {
                let mut order = Order::new(id, participant, side, quantity, limit);
                order.set_terms(|terms| terms.validity = self.validity);
                Some(Command::Enter(order))
            }
            (Some(live), Some((side, quantity, limit))) if live.side == side => {
                let differs = (live.quantity, live.limit) != (quantity, limit);
                differs.then(|| Command::Amend(Amendment::new(id, participant, quantity, limit)))
            }
            (Some(live), _) => {
                self.unsettled
                    .extend(wanted.filter(|_| live.participant == participant).map(|_| id));
                Some(Command::Cancel { participant, id })
            }
        }
    }

    fn count(&mut self, event: &EventKind) {
        let EventKind::Traded(trade) = event else { return };
        let (departure, shares) = (&mut self.departure, u128::from(trade.quantity.0));
        for (own, other) in [(trade.buy, trade.sell), (trade.sell, trade.buy)] {
            let is_outsider = other.participant != self.participant;
            match self.incoming.filter(|(incoming, ..)| *incoming == own.id) {
                Some((_, wanted, order)) => {
                    departure.reproduced_volume += shares * u128::from(trade.price == order.price);
                    departure.executions_on_recorded_order +=
                        u64::from(other.id == wanted && trade.quantity == order.quantity);
                    departure.volume_to_others += shares * u128::from(is_outsider);
                    self.hit.extend((!is_outsider).then_some(other.id));
                }
                None if is_outsider && self.record.note_taken(own.id, trade.quantity) => {
                    departure.volume_taken_by_others += shares
                }
                None => {}
            }
        }
    }
}

impl Trader for Tape {
    fn next_time(&self) -> Option<Time> {
        self.now.or(self.next_row.as_ref().map(|row| row.time))
    }

    fn act(&mut self, turn: &mut Turn<'_, '_>) -> Result<Option<Command>> {
        self.next_command(turn.venue, turn.names)
    }

    fn see(&mut self, news: &News<'_>) {
        news.events.iter().for_each(|event| self.count(&event.kind));
    }

    fn is_input(&self) -> bool {
        true
    }

    fn finish(&mut self, findings: &mut Findings) {
        findings.departure = Some(self.departure.clone());
    }
}

/// The book as it was before `message`.
fn before(book: &Snapshot, message: Message) -> Snapshot {
    let mut book = book.clone();
    if let Some(Recorded { side, price, quantity, .. }) = message.order() {
        let levels = &mut book.sides[side as usize];
        match (message, levels.iter_mut().find(|(it, _)| *it == price)) {
            (Message::Add(_), Some((_, total))) => *total -= quantity.min(*total),
            (Message::Add(_), None) => {}
            (_, Some((_, total))) => *total += quantity,
            (_, None) => levels.insert(0, (price, quantity)),
        }
    }
    book
}
