//! Nine commands in ten rest or cancel a plain limit in continuous trading, and set off nothing else.
//! They take a short way. Whatever is in doubt, a rejection included, takes the full one. So does
//! all growth of memory, which leaves the short way without a call.

use super::Xetra;
use crate::floor::Procedure;
use crate::{CancelReason, Command, Event, EventKind, Time};
use std::hint::cold_path;

impl Xetra {
    /// Does what [`apply`](Self::apply) does.
    #[inline(always)]
    pub fn apply_quickly(&mut self, time: Time, command: &Command, events: &mut Vec<Event>) {
        if let Command::Cancel { .. } = command {
            self.cancel_plain(time, command, events);
        } else {
            self.rest_plain(time, command, events);
        }
    }

    #[inline(always)]
    fn is_calm(&self, time: Time, events: &Vec<Event>) -> bool {
        self.is_continuous()
            && (self.now..self.wake_up).contains(&time)
            && events.len() != events.capacity()
    }

    #[inline(never)]
    fn rest_plain(&mut self, time: Time, command: &Command, events: &mut Vec<Event>) {
        if let Command::Enter(order) = command
            && self.is_calm(time, events)
            && let Some(limit) = order.plain_limit()
            && ((1..=self.model.sure_size.0).contains(&order.quantity.0)
                || self.instrument.takes_size(order.quantity, limit))
            && let Some(tick) = self.instrument.ticks.quick_tick(limit)
            && let Some(level) = self.book.vacancy(order.side, tick)
            && self.check_id(order).is_ok()
        {
            self.now = time;
            events.push(Event { time, kind: EventKind::Accepted(order.plain_copy(limit)) });
            let entry = self.stamp(order.plain_copy(limit), self.day());
            self.book.insert_at(level, entry);
        } else {
            cold_path();
            self.apply(time, command, events);
        }
    }

    #[inline(never)]
    fn cancel_plain(&mut self, time: Time, command: &Command, events: &mut Vec<Event>) {
        if let Command::Cancel { participant, id } = *command
            && self.is_calm(time, events)
            && let Some(found) = self.book.search(id)
            && let order = &self.book[found.slot].order
            && order.participant == participant
            && !order.has_terms()
        {
            self.now = time;
            events.push(Event { time, kind: EventKind::cancelled(order, CancelReason::Requested) });
            self.book.remove_plain(found);
        } else {
            cold_path();
            self.apply(time, command, events);
        }
    }
}
