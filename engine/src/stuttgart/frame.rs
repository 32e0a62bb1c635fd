//! Q3, Q4, Q15, Q16: a frame is checked, and locks the book until its result.

use super::Stuttgart;
use crate::floor::Procedure;
use crate::reject::ensure;
use crate::{Command, EventKind, Frame, OrderId, Phase, Price, Reject, Security, Side};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::time::Duration;

/// Q15: from the announcement to the frame.
const NOTICE: RangeInclusive<Duration> = Duration::from_secs(5)..=Duration::from_secs(60);

/// Q16: how far a bond may move from its last price without consent.
fn plausible_move(last_price: Price) -> Price {
    let above = |cents: i64| last_price > Price::from_cents(cents);
    Price::from_cents(if above(7000) {
        500
    } else if above(4000) {
        400
    } else {
        300
    })
}

impl Stuttgart {
    pub(super) fn frame(&mut self, frame: &Frame) -> Result<(), Reject> {
        self.check_frame(frame)?;
        self.check_third_parties(frame)?;
        self.check_bond_move(frame)?;
        if frame.arranged {
            self.model.announced = None;
        }
        self.model.alerted = false;
        self.emit(EventKind::Framed(Box::new(frame.clone())));
        for order in &frame.orders {
            self.accept(order.clone(), self.day());
        }
        // Q14
        for side in Side::BOTH {
            if let Some(price) = self.market_makers_trigger(side) {
                self.trigger_side(side, price);
            }
        }
        self.enter_triggered_stops();
        if self.model.rules.lock.is_zero() {
            self.determine(frame, Phase::QlpCall);
        } else {
            self.model.locked_by = Some(Box::new(frame.clone()));
            self.emit(EventKind::PhaseChanged(Phase::Locked));
            self.wake_up = self.now + self.model.rules.lock;
        }
        Ok(())
    }

    fn check_frame(&self, frame: &Frame) -> Result<(), Reject> {
        self.check_qlp_quote(&frame.quote())?;
        // Q1
        ensure(self.phase() == Phase::QlpCall, Reject::NoAuctionNow)?;
        // Q3
        let (indication, _) = self.model.indication.ok_or(Reject::NoIndication)?;
        ensure(indication.contains(&frame.quote(), None), Reject::OutsideIndication)?;
        // Q15
        let is_due =
            self.model.announced.is_some_and(|time| NOTICE.contains(&self.now.since(time)));
        ensure(is_due || !frame.arranged, Reject::NotAnnounced)?;
        // The QLP's part takes the ids of its quote.
        let is_free =
            |side: Side| self.book.find(OrderId::of_quote(frame.participant, side)).is_none();
        ensure(Side::BOTH.into_iter().all(is_free), Reject::DuplicateId)
    }

    fn check_third_parties(&self, frame: &Frame) -> Result<(), Reject> {
        let mut ids = BTreeSet::new();
        frame.orders.iter().try_for_each(|order| {
            self.check_new(order)?;
            ensure(!order.has_terms() && order.conditions.is_empty(), Reject::InvalidThirdParty)?;
            ensure(ids.insert(order.id), Reject::DuplicateId)
        })
    }

    /// Q16: a large move needs consent, and an indication that was there before.
    fn check_bond_move(&self, frame: &Frame) -> Result<(), Reject> {
        if !matches!(self.instrument.security, Security::Bond | Security::BondByPiece) {
            return Ok(());
        }
        let (last, (clearing, _)) = (self.reference_price, self.find_price(frame, &frame.orders));
        let is_plausible =
            (clearing.price.units() - last.units()).abs() <= plausible_move(last).units();
        let was_indicated = self.model.indication.is_some_and(|(_, time)| time < self.now);
        ensure(is_plausible || (frame.consent && was_indicated), Reject::ImplausibleMove)
    }

    /// Q4
    pub(super) fn defer(&mut self, command: &Command) {
        command.subjects().for_each(|id| self.emit(EventKind::Deferred(id)));
        self.model.deferred.push_back(command.clone());
    }

    /// Q4: what has arrived is applied in order, and before any new determination.
    pub(super) fn unlock(&mut self, frame: &Frame) {
        self.determine(frame, Phase::Locked);
        if self.wake_up <= self.now {
            self.take_step();
        }
        let is_frame = |command: &Command| matches!(command, Command::Frame(_));
        let (frames, others): (Vec<_>, Vec<_>) = self.model.deferred.drain(..).partition(is_frame);
        others.iter().for_each(|command| self.execute(command));
        self.model.deferred = frames.into();
        while self.model.locked_by.is_none()
            && let Some(frame) = self.model.deferred.pop_front()
        {
            self.execute(&frame);
        }
    }
}
