//! A recorded execution, as the incoming orders that carry it out.
//!
//! It goes to the recorded order that it names. Another trader's order gets it instead only where
//! no recorded quantity rests ahead of that order.

use super::record::{Entry, Since, rank};
use super::{Step, Tape};
use parkett_engine::{
    Command, Conditions, Limit, Order, OrderId, Phase, Quantity, Recorded as Shown, Trade, Venue,
};
use parkett_scenarios::import::Recorded;

#[derive(Clone)]
pub(super) struct Execution {
    recorded: Recorded,
    named: OrderId,
    /// What is still to be traded.
    left: Quantity,
    /// The recorded orders that it takes from, the oldest last, with what each has on offer.
    targets: Vec<(Since, OrderId, Quantity)>,
    incoming: Option<OrderId>,
}

impl Tape {
    /// Makes the record fit the execution, and counts it.
    pub(super) fn prepare(&mut self, id: OrderId, mut order: Recorded, has_book: bool) {
        let Recorded { side, price, quantity, .. } = order;
        let known = self.record.get(id);
        if self.is_halted || self.instant.has_print && self.record.is_crossed() {
            // It belongs to an auction, whose trade has its own message.
            self.take(id, order, has_book);
            return self.log.count_untraded(u64::from(!self.instant.has_print));
        }
        if self.is_complete {
            // Beyond what it shows, the order was an iceberg. At another price it showed nothing.
            let is_spent = !self.instant.executed.insert(id) && order.id.is_some();
            let shown = known.map(|it| if it.price == price { it.left } else { Quantity::ZERO });
            order.quantity =
                quantity.min(shown.unwrap_or(if is_spent { Quantity::ZERO } else { quantity }));
            if order.quantity < quantity {
                self.log.count_hidden(quantity - order.quantity);
            }
            if order.quantity.is_zero() {
                self.record.reduce(id, quantity);
                return self.unsettled.push_back(id);
            }
        } else {
            self.log.departure.dropped_orders +=
                self.remove_levels(side, |it| side.is_better(it, price));
        }
        if self.record.is_crossed() && (self.is_paused || known.is_some_and(|it| it.is_withheld)) {
            self.drop_stale(order);
        }
        if has_book {
            self.fill_up(side, price, quantity);
        } else if known.is_none() || !self.is_complete && known.is_some_and(|it| it.left < quantity)
        {
            self.infer(id, order);
        } else if self.record.ids_at(side, price).next().is_some_and(|first| first != id) {
            self.log.out_of_turn += 1;
        }
        self.log.departure.executions += 1;
        self.log.departure.executed_volume += u128::from(order.quantity.0);
        self.steps.extend([Step::Review, Step::Plan(id, order)]);
    }

    /// The market trades, so its book cannot be crossed: the record has missed a deletion.
    fn drop_stale(&mut self, Recorded { side, price, .. }: Recorded) {
        let dropped = self.remove_levels(side, |own| side.is_better(own, price))
            + self.remove_levels(side.opposite(), |other| !side.is_better(other, price));
        self.log.count_stale(dropped, self.instant.time);
    }

    /// An order that the record has not shown rested before all that it has.
    fn infer(&mut self, id: OrderId, order: Recorded) {
        self.log.departure.inferred_orders += 1;
        self.log.unknown += u64::from(order.id.is_some());
        self.state(id, order, true);
    }

    /// Takes the quantity from the record. With a book file, what the order itself lacks comes from
    /// the others at its price.
    pub(super) fn take(
        &mut self,
        id: OrderId,
        order: Recorded,
        from_level: bool,
    ) -> Vec<(OrderId, Entry, Quantity)> {
        let (mut lacking, mut taken) = (order.quantity, Vec::new());
        let mut next = Some(id);
        while let Some(id) = next.filter(|_| !lacking.is_zero()) {
            if let Some(entry) = self.record.get(id) {
                let part = self.record.reduce(id, lacking);
                lacking -= part;
                taken.push((id, entry, part));
                self.unsettled.push_back(id);
            }
            next = self.record.ids_at(order.side, order.price).next().filter(|_| from_level);
        }
        taken
    }

    pub(super) fn plan(&mut self, named: OrderId, recorded: Recorded) {
        let taken = self.take(named, recorded, self.instant.has_book);
        // The venue keeps them until they have traded.
        self.unsettled.clear();
        let target = |(id, entry, part): (OrderId, Entry, Quantity)| {
            (entry.since, id, part.min(entry.on_offer()))
        };
        let mut targets: Vec<_> = taken.into_iter().map(target).collect();
        targets.sort_unstable_by(|a, b| b.cmp(a));
        self.execution =
            Some(Execution { recorded, named, left: recorded.quantity, targets, incoming: None });
        self.steps.push_front(Step::Trade);
    }

    /// The next incoming order, until there is none.
    pub(super) fn trade(&mut self, venue: &Venue) -> Option<Command> {
        let it = self.execution.as_mut()?;
        let Recorded { side, price, .. } = it.recorded;
        let is_open = venue.phase() == Phase::Continuous;
        self.log.count_untraded(u64::from(!is_open && it.incoming.is_none()));
        let target = it.targets.iter().rposition(|(.., quantity)| !quantity.is_zero());
        let places = target.map(|place| (rank(side, price), it.targets[place].0));
        let first_recorded = places.into_iter().chain(self.record.first_resting(side)).min();
        let other = self.others.first(side, price);
        let other = other.filter(|other| first_recorded.is_none_or(|first| other.place < first));
        let (quantity, resting) = match (other, target) {
            _ if it.left.is_zero() || !is_open => (Quantity::ZERO, None),
            (Some(other), _) => (other.quantity, None),
            (None, Some(place)) => {
                (std::mem::take(&mut it.targets[place].2), Some(it.targets[place].1))
            }
            (None, None) => (Quantity::ZERO, None),
        };
        if quantity.is_zero() {
            self.unsettled.extend(self.execution.take()?.targets.iter().map(|(_, id, _)| *id));
            return None;
        }
        let (id, quantity) = (self.ids.fresh(), quantity.min(it.left));
        (it.left, it.incoming) = (it.left - quantity, Some(id));
        self.steps.push_front(Step::Trade);
        let mut incoming =
            Order::new(id, self.participant, side.opposite(), quantity, Limit::At(price));
        incoming.conditions = Conditions::IOC;
        Some(match resting {
            Some(resting) => Command::Recorded(Box::new(Shown::Execution { incoming, resting })),
            None => Command::Enter(incoming),
        })
    }

    pub(super) fn count(&mut self, trade: &Trade) {
        let (departure, shares) = (&mut self.log.departure, u128::from(trade.quantity.0));
        for (own, other) in [(trade.buy, trade.sell), (trade.sell, trade.buy)] {
            let is_outsider = other.participant != self.participant;
            match self.execution.as_ref().filter(|it| it.incoming == Some(own.id)) {
                Some(Execution { recorded, named, .. }) => {
                    departure.reproduced_volume +=
                        shares * u128::from(trade.price == recorded.price);
                    departure.executions_on_recorded_order +=
                        u64::from(other.id == *named && trade.quantity == recorded.quantity);
                    departure.volume_to_others += shares * u128::from(is_outsider);
                }
                None if is_outsider && own.participant == self.participant => {
                    self.record.change(own.id, |entry| entry.taken += trade.quantity);
                    departure.volume_taken_by_others += shares;
                }
                None => {}
            }
        }
    }
}
