//! What both venues do alike: keep the clock and the book, take orders, amendments and quotes, and
//! watch stops. A [`Procedure`] adds how prices are found.

mod amendment;
mod entry;
mod fills;
mod form;
mod quotes;
mod stop_book;
mod stops;

use crate::book::{Book, Entry, Stamp};
use crate::{
    Calendar, Command, Date, Event, EventKind, Instrument, Order, OrderId, Phase, Price, Reject,
    Time, TimeOfDay,
};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use stop_book::StopBook;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Floor<M> {
    /// The state of one market model.
    pub model: M,
    pub instrument: Instrument,
    pub book: Book,
    pub stops: StopBook,
    /// The stops that have fired, each with its time priority and the day on which it fired. It is
    /// kept apart from the orders, so that plain ones do not pay for it.
    fired: BTreeMap<OrderId, (Stamp, Date)>,
    /// C3: the last price.
    pub reference_price: Price,
    /// D3: outlasts the night, during which the phase is `Closed`.
    pub suspended: bool,
    pub now: Time,
    pub wake_up: Time,
    /// O4: the last time priority given out.
    sequence: u64,
    /// The caller's buffer, held for the length of one call.
    #[serde(skip)]
    events: Vec<Event>,
}

/// What a market model decides.
pub(crate) trait Procedure {
    fn phase(&self) -> Phase;
    fn calendar(&self) -> &Calendar;
    /// The trading day that runs, or that comes next while the exchange is closed.
    fn day(&self) -> Date;
    /// Carries out a command, and all that it sets off.
    fn execute(&mut self, command: &Command);
    /// Does what is due at `wake_up`, and sets the next one.
    fn wake(&mut self);
    /// Whether an order may enter or be amended now. One that may not leaves the book as it was.
    fn check_order(&self, order: &Order) -> Result<(), Reject>;
    /// Whether its execution condition holds. An amended order is deleted if not (O5).
    fn check_condition(&self, order: &Order) -> Result<(), Reject>;
    /// Trades what the phase allows, and books the rest.
    fn admit(&mut self, incoming: Entry);
}

impl<M> Floor<M> {
    pub fn new(model: M, instrument: Instrument, start: Date, wake_up: Time) -> Self {
        Self {
            model,
            book: Book::new(instrument.ticks.clone()),
            stops: StopBook::default(),
            fired: BTreeMap::new(),
            reference_price: instrument.reference_price,
            suspended: false,
            now: start.at(TimeOfDay::MIDNIGHT),
            wake_up,
            sequence: 0,
            events: Vec::new(),
            instrument,
        }
    }

    #[inline(always)]
    pub fn emit(&mut self, kind: EventKind) {
        self.events.push(Event { time: self.now, kind });
    }

    /// Makes room first, so that the event is built in its place. Copying one that was just built
    /// stalls the processor.
    #[inline(always)]
    pub fn emit_in_place(&mut self, kind: impl FnOnce() -> EventKind) {
        let time = self.now;
        self.events.extend(std::iter::once_with(|| Event { time, kind: kind() }));
    }

    #[cold]
    pub fn reject(&mut self, command: &Command, reason: Reject) {
        command.subjects().for_each(|id| self.emit(EventKind::Rejected { id, reason }));
    }
}

impl<M> Floor<M>
where
    Self: Procedure,
{
    #[inline(never)]
    pub fn apply(&mut self, time: Time, command: &Command, events: &mut Vec<Event>) {
        std::mem::swap(&mut self.events, events);
        if time < self.now {
            self.reject(command, Reject::InThePast);
        } else {
            self.move_clock(time);
            self.execute(command);
        }
        std::mem::swap(&mut self.events, events);
    }

    pub fn advance(&mut self, time: Time, events: &mut Vec<Event>) {
        std::mem::swap(&mut self.events, events);
        self.move_clock(time.max(self.now));
        std::mem::swap(&mut self.events, events);
    }

    #[inline]
    fn move_clock(&mut self, time: Time) {
        let time = time.min(Time::END);
        while self.wake_up <= time {
            self.now = self.wake_up;
            self.wake();
        }
        self.now = time;
    }
}
