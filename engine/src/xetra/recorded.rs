//! What a venue needs to follow another market's record, and no rule of Xetra gives.

use super::timetable::Step;
use super::{State, Xetra};
use crate::floor::Procedure;
use crate::{CancelReason, EventKind, Order, OrderId, Phase, Recorded, Reject};

impl Xetra {
    #[inline(never)]
    pub(super) fn follow_record(&mut self, recorded: &Recorded) -> Result<(), Reject> {
        match *recorded {
            Recorded::Execution { ref incoming, resting } => self.hit(incoming, resting)?,
            Recorded::Halt => self.halt(),
            Recorded::Reopening => self.reopen(),
            Recorded::Requeue(ref ids) => ids.iter().for_each(|id| self.requeue(*id)),
        }
        Ok(())
    }

    fn requeue(&mut self, id: OrderId) {
        let Some(slot) = self.book.find(id).filter(|it| !self.book.is_waiting(*it)) else { return };
        let time = self.next_stamp(self.book[slot].time.last_day());
        self.book.park_and_edit(slot).time = time;
        self.book.link(slot);
        self.emit(EventKind::Requeued(id));
    }

    /// Only a plain limit can be hit, wherever it stands in its queue.
    fn hit(&mut self, incoming: &Order, resting: OrderId) -> Result<(), Reject> {
        self.check_new(incoming)?;
        self.emit(EventKind::Accepted(incoming.clone()));
        let mut incoming = incoming.clone();
        let target = self.book.find(resting).and_then(|slot| {
            let order = &self.book[slot].order;
            let is_plain = order.terms().peak.is_none() && !self.book.is_waiting(slot);
            let price = order.limit.price().filter(|price| incoming.accepts(*price))?;
            (is_plain && order.side != incoming.side && self.is_continuous()).then_some((
                slot,
                price,
                order.quantity.min(incoming.quantity),
            ))
        });
        let breach = target.and_then(|(_, price, _)| self.breach(price));
        if let Some((slot, price, quantity)) = target.filter(|_| breach.is_none()) {
            self.trade(&mut incoming, slot, price, quantity);
            self.reference_price = price;
            self.trigger_stops(price, price);
        }
        if !incoming.quantity.is_zero() {
            self.discard(&incoming, CancelReason::ImmediateOrCancel);
        }
        if let Some(breach) = breach {
            // V2
            self.report(breach);
            self.start_interruption(Phase::VolatilityCall);
        }
        Ok(())
    }

    /// As in pre-trading, orders stay and are taken, and nothing trades.
    fn halt(&mut self) {
        self.model.is_halted = true;
        let phase = self.phase();
        if phase == Phase::Continuous || phase.is_call() {
            self.book.drop_curves();
            let is_over = phase == Phase::ClosingCall;
            self.change_state(if is_over { State::PostTrading } else { State::PreTrading });
        }
    }

    /// The record goes on at once, so orders that have come to cross cannot wait for a call.
    fn reopen(&mut self) {
        if !std::mem::take(&mut self.model.is_halted) || self.phase() != Phase::PreTrading {
            return;
        }
        let day = self.model.schedule.day;
        match self.model.schedule.previous() {
            Some(Step::StartDay) => {}
            Some(Step::Call(phase, window)) if self.now < day.at(window.end) => {
                self.start_scheduled_call(phase, day.at(window.end));
            }
            _ if self.book.is_crossed() => self.reopen_at_once(),
            _ => {
                self.change_state(State::Continuous);
                self.convert_market_to_limit(None);
            }
        }
    }
}
