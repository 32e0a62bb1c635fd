//! An order's way in: whether the venue takes it, how long it lives, and where it rests.

use super::form::is_day_order_only;
use super::{Floor, Procedure};
use crate::book::{Entry, Stamp};
use crate::reject::ensure;
use crate::{CancelReason, Date, EventKind, Order, Phase, Reject, Validity};

/// O6: the entry day is one of them.
const MAX_CALENDAR_DAYS: i32 = 360;

impl<M> Floor<M>
where
    Self: Procedure,
{
    #[inline(never)]
    pub fn enter(&mut self, order: &Order) -> Result<(), Reject> {
        let last_day = self.check_new(order)?;
        self.accept(order.clone(), last_day);
        Ok(())
    }

    /// Returns the order's last day.
    pub fn check_new(&self, order: &Order) -> Result<Date, Reject> {
        self.check_open(order.terms().accept_surplus)?;
        self.check_id(order)?;
        self.instrument.check_form(order, self.reference_price)?;
        let last_day = self.last_day(order)?;
        self.check_order(order)?;
        self.check_condition(order)?;
        Ok(last_day)
    }

    pub fn accept(&mut self, order: Order, last_day: Date) {
        if order.terms().has_stop() {
            self.fired.remove(&order.id);
        }
        self.emit_in_place(|| EventKind::Accepted(order.clone()));
        self.admit_anew(order, last_day);
    }

    /// O4: with a new time.
    pub fn admit_anew(&mut self, order: Order, last_day: Date) {
        let incoming = self.stamp(order, last_day);
        self.admit(incoming);
    }

    /// D2, D3, A11: whether participants can do anything now.
    #[inline]
    pub fn check_open(&self, accepts_surplus: bool) -> Result<(), Reject> {
        match self.phase() {
            Phase::Closed => Err(Reject::Closed),
            Phase::Suspended => Err(Reject::Suspended),
            Phase::Balancing => ensure(accepts_surplus, Reject::Balancing),
            _ => ensure(!accepts_surplus, Reject::InvalidAcceptSurplus),
        }
    }

    /// O6: an order entered in post-trading is for the next day.
    fn last_day(&self, order: &Order) -> Result<Date, Reject> {
        let today = self.day();
        let mut first_day = today;
        if self.phase() == Phase::PostTrading {
            ensure(!is_day_order_only(order), Reject::TooLateInTheDay)?;
            first_day = self.calendar().after(today);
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

    /// O6: once the day has moved on, deletes the orders whose last day comes before it.
    pub fn expire(&mut self) {
        let next_day = self.day();
        self.cancel_all(CancelReason::Expired, |entry| entry.time.last_day() < next_day);
        self.forget_fired();
    }
}

impl<M> Floor<M> {
    #[inline(always)]
    pub fn check_id(&self, order: &Order) -> Result<(), Reject> {
        ensure(order.id.as_quote().is_none(), Reject::ReservedId)?;
        ensure(self.book.find(order.id).is_none(), Reject::DuplicateId)?;
        ensure(!self.book.is_full(), Reject::BookFull)
    }

    /// O4: gives an order its time.
    #[inline(always)]
    pub fn stamp(&mut self, order: Order, last_day: Date) -> Entry {
        Entry { visible: order.full_peak(), order, time: self.next_stamp(last_day) }
    }

    #[inline]
    pub fn next_stamp(&mut self, last_day: Date) -> Stamp {
        self.sequence += 1;
        Stamp::new(self.sequence, last_day)
    }

    /// Books an order or lets it wait, and watches its stop.
    #[cold]
    pub fn hold(&mut self, entry: Entry, waits: bool) {
        self.stops.watch(&entry.order, self.reference_price);
        if waits {
            self.emit(EventKind::Parked(entry.order.id));
            self.book.insert_waiting(entry);
        } else {
            self.book.insert(entry);
        }
    }
}
