//! Q1: the day in Stuttgart, and D3's suspension.

use super::Stuttgart;
use crate::floor::Procedure;
use crate::reject::ensure;
use crate::{CancelReason, EventKind, Phase, Reject, Time};

impl Stuttgart {
    fn next_step(&self) -> (Time, Phase) {
        let rules = &self.model.rules;
        let (time, stage) = match (self.model.stage, rules.daily_auction) {
            (Phase::Closed, None) => (rules.hours.start, Phase::QlpCall),
            (Phase::Closed, Some(_)) => (rules.hours.start, Phase::PreTrading),
            (Phase::PreTrading, Some(time)) => (time, Phase::QlpCall),
            _ => (rules.hours.end, Phase::Closed),
        };
        (self.model.day.at(time), stage)
    }

    pub(super) fn take_step(&mut self) {
        let (before, (_, stage)) = (self.phase(), self.next_step());
        self.model.stage = stage;
        if stage == Phase::Closed {
            self.model.day = self.calendar().after(self.day());
            self.end_reference();
            self.model.fill_or_kill.retain(|&id| self.book.find(id).is_some());
            self.withdraw_indication();
            self.expire();
        }
        self.announce_phase(before);
        self.control_limits();
    }

    /// Tells of a phase that is no longer `before`, and sets the clock for the next step.
    pub(super) fn announce_phase(&mut self, before: Phase) {
        let phase = self.phase();
        if phase != before {
            self.model.alerted = false;
            self.emit(EventKind::PhaseChanged(phase));
        }
        self.wake_up = self.next_step().0.max(self.now);
    }

    pub(super) fn suspend(&mut self) -> Result<(), Reject> {
        ensure(!self.suspended, Reject::Suspended)?;
        let before = self.phase();
        self.suspended = true;
        self.withdraw_indication();
        self.cancel_all(CancelReason::Suspended, |_| true);
        self.announce_phase(before);
        Ok(())
    }

    pub(super) fn resume(&mut self) -> Result<(), Reject> {
        ensure(self.suspended, Reject::NotSuspended)?;
        let before = self.phase();
        self.suspended = false;
        self.announce_phase(before);
        Ok(())
    }
}
