//! Nine commands in ten rest or cancel a plain limit in continuous trading, and set off nothing else.
//! They take a short way. Whatever is in doubt, a rejection included, takes the full one.

use super::Xetra;
use crate::floor::{Procedure, push_in_place};
use crate::{CancelReason, Command, Event, EventKind, Order, OrderId, Participant, Time};

impl Xetra {
    /// Does what [`apply`](Self::apply) does.
    #[inline(always)]
    pub fn apply_quickly(&mut self, time: Time, command: &Command, events: &mut Vec<Event>) {
        let is_done = self.is_continuous()
            && (self.now..self.wake_up).contains(&time)
            && match *command {
                Command::Enter(ref order) => self.rest_plain(time, order, events),
                Command::Cancel { participant, id } => {
                    self.cancel_plain(time, participant, id, events)
                }
                _ => false,
            };
        if is_done {
            self.now = time;
        } else {
            self.apply(time, command, events);
        }
    }

    #[inline(never)]
    fn rest_plain(&mut self, time: Time, order: &Order, events: &mut Vec<Event>) -> bool {
        if !order.is_plain_limit() || self.can_trade(order) {
            return false;
        }
        // Built anew from its parts, the order lets the compiler drop the code for all other kinds.
        let order = order.plain_copy();
        if self.instrument.check_form(&order, self.reference_price).is_err()
            || self.check_id(&order).is_err()
        {
            return false;
        }
        push_in_place(events, time, || EventKind::Accepted(order.plain_copy()));
        let entry = self.stamp(order, self.day());
        self.book.insert(entry);
        true
    }

    #[inline(never)]
    fn cancel_plain(
        &mut self,
        time: Time,
        who: Participant,
        id: OrderId,
        events: &mut Vec<Event>,
    ) -> bool {
        let is_plain = |order: &Order| order.participant == who && !order.has_terms();
        let Some(slot) = self.book.find(id).filter(|&slot| is_plain(&self.book[slot].order)) else {
            return false;
        };
        let order = self.book.remove(slot).order;
        push_in_place(events, time, || EventKind::cancelled(&order, CancelReason::Requested));
        true
    }
}
