//! An order's way in: whether the venue takes it now, and where it goes.

use super::form::is_day_order_only;
use super::{State, Venue};
use crate::book::Entry;
use crate::reject::ensure;
use crate::{Date, EventKind, Order, Reject, Validity};

/// O6: the entry day is one of them.
const MAX_CALENDAR_DAYS: i32 = 360;

impl Venue {
    #[inline(never)]
    pub(super) fn enter(&mut self, order: &Order) -> Result<(), Reject> {
        if !(self.is_continuous() && order.is_plain_limit()) {
            return self.enter_any(order);
        }
        // Most orders are of this kind, which no further check concerns. Built anew from its
        // parts, it lets the compiler drop the code for all other kinds.
        let order = order.plain_copy();
        self.check_id(&order)?;
        self.instrument.check_form(&order)?;
        self.emit(EventKind::Accepted(order.plain_copy()));
        let incoming = self.stamp(order, self.schedule.day);
        self.match_incoming(incoming);
        Ok(())
    }

    #[inline(never)]
    fn enter_any(&mut self, order: &Order) -> Result<(), Reject> {
        self.check_open(order.terms().accept_surplus)?;
        self.check_id(order)?;
        self.instrument.check_form(order)?;
        let last_day = self.last_day(order)?;
        self.check_phase(order)?;
        self.check_market_to_limit(order)?;
        self.check_passive(order)?;
        self.emit(EventKind::Accepted(order.clone()));
        self.admit(order.clone(), last_day);
        Ok(())
    }

    #[inline(always)]
    fn check_id(&self, order: &Order) -> Result<(), Reject> {
        ensure(order.id.as_quote().is_none(), Reject::ReservedId)?;
        ensure(self.book.find(order.id).is_none(), Reject::DuplicateId)?;
        ensure(!self.book.is_full(), Reject::BookFull)
    }

    /// D2, D3, A11: whether participants can do anything now.
    #[inline]
    pub(super) fn check_open(&self, accepts_surplus: bool) -> Result<(), Reject> {
        match self.state {
            State::Closed => Err(Reject::Closed),
            State::Suspended => Err(Reject::Suspended),
            State::Balancing(_) => ensure(accepts_surplus, Reject::Balancing),
            _ => ensure(!accepts_surplus, Reject::InvalidAcceptSurplus),
        }
    }

    /// C4, C8: conditions are for continuous trading.
    fn check_phase(&self, order: &Order) -> Result<(), Reject> {
        if matches!(self.state, State::Continuous | State::Balancing(_)) {
            return Ok(());
        }
        ensure(!order.conditions.is_immediate(), Reject::ImmediateOutsideContinuous)?;
        ensure(!order.conditions.is_passive(), Reject::PassiveOutsideContinuous)
    }

    /// O6: an order entered in post-trading is for the next day.
    fn last_day(&self, order: &Order) -> Result<Date, Reject> {
        let today = self.schedule.day;
        let mut first_day = today;
        if matches!(self.state, State::PostTrading) {
            ensure(!is_day_order_only(order), Reject::TooLateInTheDay)?;
            first_day = self.rules.calendar.after(today);
        }
        let latest = today.plus_days(MAX_CALENDAR_DAYS - 1);
        match order.terms().validity {
            Validity::Day => Ok(first_day),
            Validity::GoodTillCancelled => Ok(latest),
            Validity::GoodTillDate(date) => {
                ensure((first_day..=latest).contains(&date), Reject::ValidityOutOfRange)?;
                Ok(date)
            }
        }
    }

    /// Trades what the phase allows and books the rest.
    pub(super) fn admit(&mut self, order: Order, last_day: Date) {
        let incoming = self.stamp(order, last_day);
        match self.state {
            State::Continuous if !self.must_wait(&incoming.order) => self.match_incoming(incoming),
            State::Balancing(_) => self.accept_surplus(incoming.order),
            State::TradeAtClose(_) => self.match_at_close(incoming),
            _ => self.rest(incoming),
        }
    }

    /// O4: gives an order its time.
    #[inline(always)]
    fn stamp(&mut self, order: Order, last_day: Date) -> Entry {
        Entry { visible: order.full_peak(), order, time: self.next_sequence(), last_day }
    }

    #[inline(always)]
    pub(super) fn rest(&mut self, entry: Entry) {
        if entry.order.has_terms() { self.rest_with_terms(entry) } else { self.book.insert(entry) }
    }

    #[cold]
    fn rest_with_terms(&mut self, entry: Entry) {
        self.stops.watch(&entry.order, self.reference_price);
        if self.must_wait(&entry.order) {
            self.emit(EventKind::Parked(entry.order.id));
            self.book.insert_waiting(entry);
        } else {
            self.book.insert(entry);
        }
    }
}
