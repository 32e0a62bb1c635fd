//! The model's clock and phases.

use super::checks::unless;
use super::{Call, Model};
use parkett_engine::{
    Boundary, CancelReason, Date, EventKind, Order, Phase, Reject, Restriction, Side, Time,
    TimeOfDay, Window,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::time::Duration;

impl Model<'_> {
    /// The phases that the timetable starts, each with its window.
    fn timetable(&self) -> Vec<(Phase, Window)> {
        let rules = self.xetra();
        let either = |boundary: Boundary, call: Phase, otherwise: Phase| match boundary {
            Boundary::Auction(window) => (call, window),
            Boundary::At(_) => (otherwise, boundary.window()),
        };
        let mut steps = vec![(Phase::PreTrading, Boundary::At(rules.pre_trading).window())];
        steps.push(either(rules.opening, Phase::OpeningCall, Phase::Continuous));
        let (phase, Window { start, end }) =
            either(rules.closing, Phase::ClosingCall, Phase::PostTrading);
        let closing = Window { start: self.earlier(start), end: self.earlier(end) };
        let intraday = rules.intraday.iter().filter(|window| window.end <= closing.start);
        steps.extend(intraday.map(|window| (Phase::IntradayCall, *window)));
        steps.push((phase, closing));
        steps.push((Phase::Closed, Boundary::At(rules.post_trading).window()));
        steps
    }

    /// D1: a time from the close on, as it is today. The year's last trading day is short.
    fn earlier(&self, time: TimeOfDay) -> TimeOfDay {
        let (rules, year) = (self.xetra(), |day: Date| day.year_month_day().0);
        let (opens, closes) = (rules.opening.window().end, rules.closing.window().start);
        match rules.year_end_closing {
            Some(early)
                if year(rules.calendar.after(self.day)) > year(self.day)
                    && opens <= early
                    && early < closes =>
            {
                (self.day.at(early) + time.since(closes)).time_of_day()
            }
            _ => time,
        }
    }

    /// A2, as the manual's page on determinism defines the draw.
    fn draw(&mut self, place: u64) -> Duration {
        let most = self.xetra().random_end.as_nanos();
        if most == 0 {
            return Duration::ZERO;
        }
        self.reach("A2");
        let key = [self.case.seed, 0, 0, 0].map(u64::to_le_bytes).concat();
        let mut stream = ChaCha8Rng::from_seed(key.try_into().expect("32 bytes"));
        stream.set_stream(self.day.number() as u64);
        let number = (0..=place).fold(0, |_, _| stream.next_u64());
        Duration::from_nanos((u128::from(number) * (most + 1) / (1 << 64)) as u64)
    }

    pub(super) fn unscheduled_draw(&mut self) -> Duration {
        self.draws_today += 1;
        self.draw(self.timetable().len() as u64 + self.draws_today)
    }

    pub(super) fn advance_on_xetra(&mut self, until: Time) {
        loop {
            let (next, window) = self.timetable()[self.steps_taken];
            let scheduled = self.day.at(window.start).max(self.now);
            let is_interruption = self.phase.is_call() && !self.phase.is_scheduled_call();
            let is_cut_in = is_interruption && next.is_call() && scheduled < self.phase_end;
            let has_own_end = self.phase.is_call()
                || matches!(self.phase, Phase::Balancing | Phase::TradeAtClose);
            let due = if has_own_end && !is_cut_in { self.phase_end } else { scheduled };
            if due > until {
                self.now = until;
                return;
            }
            self.now = due;
            self.reached.extend(is_cut_in.then_some("V6"));
            match self.phase {
                _ if is_cut_in || !has_own_end => self.take_step(),
                Phase::Balancing => self.after_auction(),
                Phase::TradeAtClose => self.change_phase(Phase::PostTrading),
                _ => self.end_call(),
            }
            self.settle();
        }
    }

    fn take_step(&mut self) {
        let (phase, window) = self.timetable()[self.steps_taken];
        self.steps_taken += 1;
        match phase {
            Phase::PreTrading => {
                self.last_auction_price = self.last_price;
                self.change_phase(if self.suspended { Phase::Suspended } else { phase });
            }
            Phase::Closed => {
                let next_day = self.case.rules.calendar().after(self.day);
                self.reached.extend((next_day != self.day.plus_days(1)).then_some("D1"));
                (self.day, self.steps_taken, self.draws_today) = (next_day, 0, 0);
                self.cancel_all("O6", CancelReason::Expired, |held| held.last_day < next_day);
                self.change_phase(phase);
            }
            _ if self.suspended => {}
            Phase::PostTrading => self.change_phase(phase),
            Phase::Continuous => {
                self.change_phase(phase);
                let [buy, sell] = Side::BOTH
                    .map(|side| self.queue(side).first().map(|it| it.order.limit.price()));
                match (buy, sell) {
                    (None, _) | (_, None) => self.settle_market_to_limit(None),
                    (Some(Some(bid)), Some(Some(ask))) if bid < ask => {
                        self.settle_market_to_limit(None)
                    }
                    _ => self.start_interruption(Phase::VolatilityCall),
                }
            }
            _ => self.start_scheduled_call(phase, self.now + window.end.since(window.start)),
        }
    }

    fn start_scheduled_call(&mut self, phase: Phase, least_end: Time) {
        self.phase_end = least_end + self.draw(self.steps_taken as u64);
        self.call = Call::default();
        self.change_phase(phase);
    }

    pub(super) fn start_interruption(&mut self, phase: Phase) {
        self.phase_end = self.now + self.xetra().interruption + self.unscheduled_draw();
        self.call = Call { interruptions: 1, ..Call::default() };
        self.change_phase(phase);
    }

    pub(super) fn after_auction(&mut self) {
        let call = self.auction.map_or(self.phase, |(call, _)| call);
        let close = self.xetra().trade_at_close.map(|end| self.day.at(self.earlier(end)));
        match close.filter(|end| self.now < *end && self.auction.is_some()) {
            Some(end) if call == Phase::ClosingCall => {
                self.phase_end = end;
                self.change_phase(Phase::TradeAtClose);
            }
            _ if call == Phase::ClosingCall => self.change_phase(Phase::PostTrading),
            _ if self.day.at(self.timetable()[self.steps_taken].1.start) <= self.now => {
                self.take_step()
            }
            _ => self.change_phase(Phase::Continuous),
        }
        self.trigger_stops(&Vec::from_iter(self.auction.map(|(_, clearing)| clearing.price)));
    }

    /// O7, A9
    pub(super) fn admits(&self, order: &Order) -> bool {
        use Phase::*;
        let phases: &[Phase] = match order.terms().restriction {
            _ if order.terms().strike.is_some() => &[ClosingCall],
            None => return true,
            Some(Restriction::Opening) => &[OpeningCall],
            Some(Restriction::Closing) => &[ClosingCall],
            Some(Restriction::Main) => {
                &[OpeningCall, Continuous, IntradayCall, VolatilityCall, ReopeningCall, ClosingCall]
            }
            Some(_) => &[OpeningCall, IntradayCall, ClosingCall],
        };
        phases.contains(&self.phase)
    }

    pub(super) fn change_phase(&mut self, phase: Phase) {
        self.phase = phase;
        self.emit(EventKind::PhaseChanged(phase));
        if phase.is_call() {
            self.cancel_all("C8", CancelReason::CallStarted, |held| {
                held.order.conditions.is_passive()
            });
        }
        let is_restricted =
            |order: &Order| order.terms().restriction.is_some() || order.terms().strike.is_some();
        let must_move = self
            .oldest_first(|it| is_restricted(&it.order) && it.in_book != self.admits(&it.order));
        for id in must_move.into_iter().filter(|_| phase != Phase::Balancing) {
            self.reach("O7");
            let held = self.held(id);
            held.in_book = !held.in_book;
            let event = if held.in_book { EventKind::Activated(id) } else { EventKind::Parked(id) };
            self.emit(event);
        }
    }

    /// D3
    pub(super) fn suspend(&mut self) -> Result<(), Reject> {
        unless(!self.suspended, Reject::Suspended)?;
        self.suspended = true;
        self.cancel_all("D3", CancelReason::Suspended, |_| true);
        if self.phase != Phase::Closed {
            self.change_phase(Phase::Suspended);
        }
        Ok(())
    }

    pub(super) fn resume(&mut self) -> Result<(), Reject> {
        unless(self.suspended, Reject::NotSuspended)?;
        self.suspended = false;
        let Some(&(phase, window)) = self.timetable()[..self.steps_taken].last() else {
            return Ok(());
        };
        match phase {
            _ if self.now < self.day.at(window.end) => {
                self.start_scheduled_call(phase, self.day.at(window.end))
            }
            Phase::PreTrading => self.change_phase(phase),
            Phase::ClosingCall | Phase::PostTrading => self.change_phase(Phase::PostTrading),
            _ => self.start_interruption(Phase::ReopeningCall),
        }
        Ok(())
    }
}
