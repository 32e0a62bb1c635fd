//! A1, A2, A10, V4, V5, V7: a call, and what may keep it from ending.

use super::{State, Xetra};
use crate::reject::ensure;
use crate::{Clearing, EventKind, Extension, Indication, Phase, Price, Reject, Side, Time};
use serde::{Deserialize, Serialize};
use std::time::Duration;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Call {
    pub phase: Phase,
    pub end: Time,
    /// What the market was last told.
    indication: Indication,
    check: PriceCheck,
    market_orders: MarketOrderInterruption,
}

/// What the price must pass when the call ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum PriceCheck {
    /// V4: both corridors.
    Corridors,
    /// V5, V7: the wider corridor with this number.
    Widened(usize),
    /// V5: nothing, in an extended interruption.
    Waived,
}

/// A10: a call has at most one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum MarketOrderInterruption {
    Possible,
    Running,
    RuledOut,
}

impl Xetra {
    pub fn is_interrupted(&self) -> bool {
        matches!(&self.model.state, State::Call(call) if call.check != PriceCheck::Corridors)
    }

    #[inline]
    pub fn is_call_open(&self) -> bool {
        self.model.rules.open_auctions && matches!(self.model.state, State::Call(_))
    }

    #[inline]
    pub fn indication(&self) -> Option<Indication> {
        if let State::Call(call) = &self.model.state { Some(call.indication) } else { None }
    }

    pub(super) fn start_scheduled_call(&mut self, phase: Phase, earliest_end: Time) {
        let end = earliest_end + self.model.schedule.scheduled_draw(self.model.rules.random_end);
        self.start_call(phase, end, PriceCheck::Corridors, MarketOrderInterruption::Possible);
    }

    #[cold]
    pub(super) fn start_interruption(&mut self, phase: Phase) {
        let end = self.random_end_after(self.model.rules.interruption);
        self.start_call(phase, end, PriceCheck::Widened(0), MarketOrderInterruption::RuledOut);
    }

    /// An auction that has no time for orders, and no corridors.
    pub(super) fn reopen_at_once(&mut self) {
        let (check, market_orders) = (PriceCheck::Waived, MarketOrderInterruption::RuledOut);
        self.start_call(Phase::ReopeningCall, self.now, check, market_orders);
        self.end_call();
    }

    fn start_call(
        &mut self,
        phase: Phase,
        end: Time,
        check: PriceCheck,
        market_orders: MarketOrderInterruption,
    ) {
        let indication = Indication::Apart { bid: None, ask: None };
        self.change_state(State::Call(Call { phase, end, indication, check, market_orders }));
        self.book.keep_curves(self.model.rules.auction_price);
    }

    /// A2
    fn random_end_after(&mut self, least: Duration) -> Time {
        self.now + least + self.model.schedule.unscheduled_draw(self.model.rules.random_end)
    }

    /// A1: tells the market what has changed. Returns whether that ended the call's present stage.
    pub(super) fn review_call(&mut self) -> bool {
        let State::Call(call) = self.model.state else { return false };
        let clearing = self.auction_price();
        let best = |side: Side| self.book.depth(side).next().map(|(price, _)| price);
        let indication = clearing.map_or_else(
            || Indication::Apart { bid: best(Side::Buy), ask: best(Side::Sell) },
            Indication::Crossed,
        );
        if indication != call.indication {
            self.model.state = State::Call(Call { indication, ..call });
            self.emit(EventKind::Indicated(indication));
        }
        let ends_early = if call.market_orders == MarketOrderInterruption::Running {
            // A10
            self.market_orders_fill(clearing)
        } else {
            // V5
            call.check == PriceCheck::Waived
                && clearing.is_none()
                && !matches!(call.phase, Phase::IntradayCall | Phase::ClosingCall)
        };
        if ends_early {
            self.end_call();
        }
        ends_early
    }

    /// The call's time is up: it is extended, or its price is fixed.
    pub(super) fn end_call(&mut self) {
        let State::Call(mut call) = self.model.state else { unreachable!("a call is running") };
        let clearing = self.auction_price();
        let extension = self
            .extend_for_market_orders(&mut call, clearing)
            .or_else(|| self.extend_for_price(&mut call, clearing?.price));
        match extension {
            Some(extension) => {
                self.set_state(State::Call(call));
                self.emit(EventKind::CallExtended(extension));
            }
            None => self.uncross(call.phase, clearing),
        }
    }

    /// A10: a scheduled call is extended once if market orders would not fill.
    fn extend_for_market_orders(
        &mut self,
        call: &mut Call,
        clearing: Option<Clearing>,
    ) -> Option<Extension> {
        if call.market_orders == MarketOrderInterruption::Running {
            call.market_orders = MarketOrderInterruption::RuledOut;
        }
        let length = self.model.rules.market_order_interruption?;
        if call.market_orders == MarketOrderInterruption::RuledOut
            || call.check == PriceCheck::Waived
            || self.market_orders_fill(clearing)
        {
            return None;
        }
        call.market_orders = MarketOrderInterruption::Running;
        call.end = self.random_end_after(length);
        Some(Extension::MarketOrders)
    }

    /// Market orders go first (O4), so they fill if the volume covers them. A Strike-Match order
    /// counts where its strike allows the auction price, or without one the reference price.
    fn market_orders_fill(&self, clearing: Option<Clearing>) -> bool {
        let price = clearing.map_or(self.reference_price, |clearing| clearing.price);
        let volume = clearing.map(|clearing| clearing.volume).unwrap_or_default();
        Side::BOTH.iter().all(|&side| self.book.curves().market_quantity(side, price) <= volume)
    }

    fn extend_for_price(&mut self, call: &mut Call, price: Price) -> Option<Extension> {
        let (breach, next) = match call.check {
            PriceCheck::Corridors => (self.breach(price)?, 0),
            PriceCheck::Widened(step) => (self.breach_of_widened(step, price)?, step + 1),
            PriceCheck::Waived => return None,
        };
        self.report(breach);
        if next > 0 && next >= self.instrument.corridor_expansion.len() {
            // V5: as if ended by hand, so with no random end.
            (call.check, call.end) =
                (PriceCheck::Waived, self.now + self.model.rules.extended_interruption);
            return Some(Extension::ExtendedInterruption);
        }
        call.check = PriceCheck::Widened(next);
        call.end = self.random_end_after(self.model.rules.interruption);
        Some(if next == 0 { Extension::Volatility } else { Extension::Expansion })
    }

    /// V5: the exchange ends an extended interruption by hand.
    pub(super) fn release(&mut self) -> Result<(), Reject> {
        let extended =
            matches!(self.model.state, State::Call(Call { check: PriceCheck::Waived, .. }));
        ensure(extended, Reject::NothingToRelease)?;
        self.end_call();
        Ok(())
    }
}
