//! D1-D3, V6: the run of phases through a day.

use super::timetable::Step;
use super::{State, Xetra};
use crate::floor::Procedure;
use crate::reject::ensure;
use crate::{CancelReason, EventKind, Phase, Price, Reject, Time};

impl Xetra {
    pub(super) fn set_state(&mut self, state: State) {
        self.model.state = state;
        self.set_wake_up();
    }

    fn set_wake_up(&mut self) {
        self.wake_up = self.next_due().max(self.now);
    }

    /// When the present phase ends, or the timetable cuts in.
    fn next_due(&self) -> Time {
        let (scheduled, step) = self.model.schedule.next();
        match &self.model.state {
            // V6: an interruption gives way to a scheduled call.
            State::Call(call)
                if !call.phase.is_scheduled_call() && matches!(step, Step::Call(..)) =>
            {
                call.end.min(scheduled)
            }
            // V6: otherwise the timetable waits for the auction.
            State::Call(call) => call.end,
            State::Balancing(balancing) => balancing.end,
            State::TradeAtClose(trade_at_close) => trade_at_close.end,
            _ => scheduled,
        }
    }

    pub(super) fn end_phase(&mut self) {
        match &self.model.state {
            State::Call(call) if call.end <= self.now => self.end_call(),
            State::Balancing(_) => self.end_balancing(),
            State::TradeAtClose(_) => self.change_state(State::PostTrading),
            _ => self.take_step(),
        }
    }

    fn take_step(&mut self) {
        match self.model.schedule.take(&self.model.rules) {
            Step::StartDay => {
                // V1: until the first auction, the previous day's last price.
                self.model.static_price = self.reference_price;
                self.change_state(if self.suspended {
                    State::Suspended
                } else {
                    State::PreTrading
                });
            }
            Step::EndDay => {
                self.expire();
                self.change_state(State::Closed);
            }
            _ if self.suspended => self.set_wake_up(),
            Step::Call(Phase::ClosingCall, _) if self.model.is_halted => {
                self.change_state(State::PostTrading);
            }
            Step::Call(..) | Step::OpenWithoutAuction if self.model.is_halted => self.set_wake_up(),
            Step::Call(phase, window) => {
                self.start_scheduled_call(phase, self.now + window.end.since(window.start));
            }
            Step::OpenWithoutAuction => self.open_without_auction(),
            Step::CloseWithoutAuction => self.change_state(State::PostTrading),
        }
    }

    /// Orders from pre-trading that cross need an auction all the same.
    fn open_without_auction(&mut self) {
        self.change_state(State::Continuous);
        if self.book.is_crossed() {
            self.start_interruption(Phase::VolatilityCall);
        } else {
            self.convert_market_to_limit(None);
        }
    }

    /// Goes on with the day once the auction of `call`, and its balancing, are over.
    pub(super) fn leave_auction(&mut self, call: Phase, price: Option<Price>) {
        if call == Phase::ClosingCall {
            let trade_at_close = price.and_then(|price| self.trade_at_close(price));
            self.change_state(trade_at_close.map_or(State::PostTrading, State::TradeAtClose));
        } else if self.model.schedule.next().0 <= self.now {
            self.take_step();
        } else {
            self.change_state(State::Continuous);
        }
        if let Some(price) = price {
            self.trigger_stops(price, price);
        }
    }

    pub(super) fn change_state(&mut self, state: State) {
        self.set_state(state);
        let phase = self.phase();
        self.emit(EventKind::PhaseChanged(phase));
        if phase.is_call() {
            // C8
            self.cancel_all(CancelReason::CallStarted, |entry| entry.order.conditions.is_passive());
        }
        // A11: the surplus stays in the book, whatever its restrictions.
        if phase != Phase::Balancing {
            self.apply_restrictions();
        }
    }

    /// D3: all orders are deleted, and new ones rejected.
    pub(super) fn suspend(&mut self) -> Result<(), Reject> {
        ensure(!self.suspended, Reject::Suspended)?;
        self.suspended = true;
        self.book.drop_curves();
        self.cancel_all(CancelReason::Suspended, |_| true);
        if self.phase() != Phase::Closed {
            self.change_state(State::Suspended);
        }
        Ok(())
    }

    /// D3: trading starts again with an auction, the scheduled one if its call is on.
    pub(super) fn resume(&mut self) -> Result<(), Reject> {
        ensure(self.suspended, Reject::NotSuspended)?;
        self.suspended = false;
        let day = self.model.schedule.day;
        match self.model.schedule.previous() {
            None | Some(Step::EndDay) => {}
            Some(Step::StartDay) => self.change_state(State::PreTrading),
            Some(
                Step::Call(Phase::OpeningCall | Phase::IntradayCall, _) | Step::OpenWithoutAuction,
            ) if self.model.is_halted => {
                self.change_state(State::PreTrading);
            }
            Some(Step::Call(phase, window)) if self.now < day.at(window.end) => {
                self.start_scheduled_call(phase, day.at(window.end));
            }
            Some(Step::Call(Phase::ClosingCall, _) | Step::CloseWithoutAuction) => {
                self.change_state(State::PostTrading);
            }
            Some(Step::Call(..) | Step::OpenWithoutAuction) => {
                self.start_interruption(Phase::ReopeningCall);
            }
        }
        Ok(())
    }
}
