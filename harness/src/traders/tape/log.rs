//! What a replay has to tell of how it went.

use crate::base::format::{counted, length};
use crate::score::Departure;
use crate::traders::trader::Findings;
use parkett_engine::{Quantity, Reject, Time};
use std::time::Duration;

#[derive(Clone, Default)]
pub(super) struct Log {
    pub departure: Departure,
    /// Executions of an order that was not the first at its price, and of one that was never added.
    pub out_of_turn: u64,
    pub unknown: u64,
    /// Messages from while the venue was shut, and executions from while it was not trading.
    pub skipped: u64,
    untraded: u64,
    auctions: (u64, u128),
    /// Each count with its first case.
    stale: Option<(u64, Time)>,
    rejected: Option<(u64, Reject)>,
    pauses: Option<(u64, Time)>,
    paused_since: Option<Time>,
    paused_for: Duration,
}

fn add<T>(count: &mut Option<(u64, T)>, more: u64, case: T) {
    count.get_or_insert((0, case)).0 += more;
}

impl Log {
    pub fn count_hidden(&mut self, quantity: Quantity) {
        self.departure.hidden_executions += 1;
        self.departure.hidden_volume += u128::from(quantity.0);
    }

    pub fn count_auction(&mut self, quantity: Quantity) {
        self.auctions = (self.auctions.0 + 1, self.auctions.1 + u128::from(quantity.0));
    }

    pub fn count_untraded(&mut self, executions: u64) {
        self.untraded += executions;
    }

    pub fn count_stale(&mut self, orders: u64, time: Time) {
        self.departure.dropped_orders += orders;
        if orders > 0 {
            add(&mut self.stale, orders, time);
        }
    }

    pub fn count_rejection(&mut self, reason: Reject) {
        add(&mut self.rejected, 1, reason);
    }

    /// Whether trading is stopped from now on, while the venue is open.
    pub fn set_paused(&mut self, time: Time, is_paused: bool) {
        let since = std::mem::replace(&mut self.paused_since, is_paused.then_some(time));
        if let Some(since) = since.filter(|since| *since < time) {
            self.paused_for += time.since(since);
            add(&mut self.pauses, 1, since);
        }
    }

    pub fn report(&self, is_complete: bool, findings: &mut Findings) {
        let at = |time: Time| time.to_string()[..19].replace('T', " ");
        let some = |count: u64, noun: &str| (count > 0).then(|| counted(count, noun));
        let unknown = some(self.unknown, "execution");
        let notes = [
            some(self.auctions.0, "auction").map(|auctions| {
                let shares = counted(self.auctions.1, "share");
                format!("The record has {auctions} of {shares}, which count as hidden executions and are not traded.")
            }),
            some(self.out_of_turn, "execution").map(|executions| {
                format!("In {executions} the recorded order was not the first at its price. It trades all the same, and moves no order of yours forward.")
            }),
            unknown.as_ref().filter(|_| !is_complete).map(|executions| {
                format!("In {executions} the record had never shown the order. It counts as ahead of yours, and cannot be seen before.")
            }),
        ];
        let warnings = [
            self.pauses.map(|(count, first)| {
                let (times, all) = (counted(count, "time"), length(self.paused_for));
                format!("The record is halted, in a break or crossed for {all} ({times}, first at {}). Nothing trades or is scored then.", at(first))
            }),
            self.stale.map(|(count, first)| {
                let orders = counted(count, "stale order");
                format!("The record traded while its book was crossed, so it lacks messages. The replay drops {orders}, first at {}.", at(first))
            }),
            unknown.filter(|_| is_complete).map(|executions| {
                format!("In {executions} the record had never added the order, so its book is incomplete. Use files that begin with a snapshot or a clear.")
            }),
            some(self.untraded, "execution").map(|it| format!("The replay leaves out {it} from outside continuous trading.")),
            some(self.skipped, "message").map(|it| format!("The replay skips {it} from while the market is shut, apart from their effect on the book.")),
            self.rejected.map(|(count, first)| {
                format!("The venue rejected {} of the record. The first reason was: {first}.", counted(count, "command"))
            }),
        ];
        findings.departure = Some(self.departure.clone());
        findings.notes.extend(notes.into_iter().flatten());
        findings.doubts.extend(warnings.into_iter().flatten());
    }
}
