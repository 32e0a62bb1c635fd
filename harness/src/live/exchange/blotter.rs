//! One player's orders and account in one instrument.

use super::why::Reason;
use crate::score::Account;
use hashbrown::HashMap;
use parkett_engine::{Clearing, Money, Order, OrderId, Participant, Price, Quantity, Side, Time};
use std::collections::BTreeMap;

/// So many finished orders can still be asked about.
const MOST_FINISHED: usize = 50;
const LONGEST_STORY: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    /// The venue has not answered yet, as during Stuttgart's lock (Q4).
    Sent,
    Open,
    Filled,
    Cancelled,
    Rejected,
}

pub(crate) struct Record {
    pub id: OrderId,
    pub name: String,
    /// As it was entered or last amended. A command about an unknown id has none.
    pub order: Option<Order>,
    pub status: Status,
    pub open: Quantity,
    pub filled: Quantity,
    pub story: Vec<Reason>,
    /// If the story ends with a fill: its time, price and shares.
    pub last_fill: Option<(Time, Price, Quantity)>,
    /// The last auction that it took part in.
    pub auction: Option<(Time, Option<Clearing>)>,
}

impl Record {
    pub fn tell(&mut self, reason: Reason) {
        if self.story.len() == LONGEST_STORY {
            self.story.remove(1);
        }
        self.story.push(reason);
        self.last_fill = None;
    }
}

pub(crate) struct Blotter {
    pub participant: Participant,
    pub account: Account,
    /// By serial number, which is their order of entry.
    pub live: BTreeMap<u64, Record>,
    /// The latest to finish is the last.
    pub finished: Vec<Record>,
    serials: HashMap<OrderId, u64>,
    live_names: HashMap<String, OrderId>,
    pub entered: u64,
    pub surprises: u64,
    /// The last `o1`, `o2` and so on that it gave away.
    unnamed: u64,
    /// Shares by side: those in live orders, and those that have traded.
    pub open: [u128; 2],
    pub traded: [u128; 2],
    /// Q4: what the commands that wait for the end of a lock may add to the open shares.
    pub deferred: [u128; 2],
    /// The ids of the records that it no longer keeps.
    pub dropped: Vec<OrderId>,
}

impl Blotter {
    pub fn new(participant: Participant, account: Account) -> Self {
        let (live, finished, serials, live_names, dropped) = Default::default();
        let (entered, surprises, unnamed, open, traded, deferred) = Default::default();
        Self {
            participant,
            account,
            live,
            finished,
            serials,
            live_names,
            entered,
            surprises,
            unnamed,
            open,
            traded,
            deferred,
            dropped,
        }
    }

    /// What its sales brought in, less what its purchases cost.
    pub fn cash(&self) -> Money {
        self.account.profit(Price::from_units(0))
    }

    pub fn fresh_name(&mut self) -> String {
        loop {
            self.unnamed += 1;
            let name = format!("o{}", self.unnamed);
            if self.named(&name).is_none() {
                return name;
            }
        }
    }

    pub fn live_named(&self, name: &str) -> Option<&Record> {
        self.get(*self.live_names.get(name)?)
    }

    /// The latest order of that name.
    pub fn named(&self, name: &str) -> Option<&Record> {
        let finished = || self.finished.iter().rfind(|it| it.name == name && it.order.is_some());
        self.live_named(name).or_else(finished)
    }

    pub fn get(&self, id: OrderId) -> Option<&Record> {
        self.live.get(self.serials.get(&id)?)
    }

    pub fn start(&mut self, id: OrderId, name: String, order: Option<Order>) {
        let open = order.as_ref().map_or(Quantity::ZERO, |it| it.quantity);
        order.iter().for_each(|it| self.open[it.side as usize] += u128::from(open.0));
        self.entered += 1;
        self.serials.insert(id, self.entered);
        // A script may send an order in the seat's name, with an id that the seat has in use.
        self.live_names.entry(name.clone()).or_insert(id);
        let (status, filled, story) = (Status::Sent, Quantity::ZERO, Vec::new());
        let record =
            Record { id, name, order, status, open, filled, story, last_fill: None, auction: None };
        self.live.insert(self.entered, record);
    }

    /// Changes a live record, and finishes it if that leaves it no longer open.
    pub fn change(&mut self, id: OrderId, change: impl FnOnce(&mut Record)) {
        let Some(&serial) = self.serials.get(&id) else { return };
        let record = self.live.get_mut(&serial).expect("each serial has its record");
        let before = record.open;
        change(record);
        if let Some(side) = record.order.as_ref().map(|it| it.side as usize) {
            self.open[side] = self.open[side] - u128::from(before.0) + u128::from(record.open.0);
        }
        if !matches!(record.status, Status::Sent | Status::Open) {
            self.finish(serial);
        }
    }

    fn finish(&mut self, serial: u64) {
        let record = self.live.remove(&serial).expect("each serial has its record");
        self.serials.remove(&record.id);
        if self.live_names.get(&record.name) == Some(&record.id) {
            self.live_names.remove(&record.name);
        }
        // A market maker's old quotes would crowd out all that matters.
        if record.id.as_quote().is_none() || !record.filled.is_zero() {
            self.finished.push(record);
        }
        if self.finished.len() > MOST_FINISHED {
            let id = self.finished.remove(0).id;
            let is_kept =
                self.serials.contains_key(&id) || self.finished.iter().any(|it| it.id == id);
            self.dropped.extend((!is_kept).then_some(id));
        }
    }

    pub fn quoted(&self, side: Side) -> Quantity {
        self.get(OrderId::of_quote(self.participant, side)).map_or(Quantity::ZERO, |it| it.open)
    }
}
