//! Xetra's continuous trading with auctions. Each module adds one rule concept to [`Venue`].

mod amendment;
mod auction_price;
mod balancing;
mod call;
mod conditions;
mod continuous;
mod corridors;
mod day;
mod entry;
mod fills;
mod form;
mod quotes;
mod restrictions;
mod schedule;
mod stop_book;
mod stops;
mod trade_at_close;
mod uncrossing;

use crate::book::Book;
use crate::{
    Command, Date, Event, EventKind, Indication, Instrument, LiveOrder, OrderId, Phase, Price,
    Quantity, Reject, Rules, SetupError, Side, Time, TimeOfDay,
};
use schedule::Schedule;
use serde::{Deserialize, Serialize};
use stop_book::StopBook;

/// The market in one instrument.
///
/// A venue can be cloned, and saved with serde and restored by the same version of Parkett.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Venue {
    instrument: Instrument,
    rules: Rules,
    schedule: Schedule,
    state: State,
    /// D3: outlasts the night, during which the state is `Closed`.
    suspended: bool,
    book: Book,
    stops: StopBook,
    /// C3: the last traded price.
    reference_price: Price,
    /// V1: the centre of the static corridor.
    static_price: Price,
    now: Time,
    wake_up: Time,
    /// O4: the last time priority given out.
    sequence: u64,
    /// The caller's buffer, held for the length of one call.
    #[serde(skip)]
    events: Vec<Event>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum State {
    Closed,
    PreTrading,
    Continuous,
    Call(call::Call),
    Balancing(balancing::Balancing),
    TradeAtClose(trade_at_close::TradeAtClose),
    PostTrading,
    Suspended,
}

impl Venue {
    /// A closed venue that opens on the first trading day from `start`. `seed` decides the random
    /// ends of its calls.
    pub fn new(
        instrument: Instrument,
        rules: Rules,
        start: Date,
        seed: u64,
    ) -> Result<Self, SetupError> {
        instrument.validate()?;
        rules.validate()?;
        let schedule = Schedule::new(&rules, start, seed);
        Ok(Self {
            state: State::Closed,
            suspended: false,
            book: Book::new(instrument.ticks.clone()),
            stops: StopBook::default(),
            reference_price: instrument.reference_price,
            static_price: instrument.reference_price,
            now: start.at(TimeOfDay::MIDNIGHT),
            wake_up: schedule.next().0,
            sequence: 0,
            events: Vec::new(),
            schedule,
            instrument,
            rules,
        })
    }

    /// Moves the clock to `time`, then carries out `command`. Events are appended to `events`.
    pub fn apply(&mut self, time: Time, command: &Command, events: &mut Vec<Event>) {
        std::mem::swap(&mut self.events, events);
        let outcome = if time < self.now {
            Err(Reject::InThePast)
        } else {
            self.move_clock(time);
            self.execute(command)
        };
        if let Err(reason) = outcome {
            self.reject(command, reason);
        }
        if !self.is_continuous() || self.stops.any_triggered() {
            self.settle();
        }
        std::mem::swap(&mut self.events, events);
    }

    /// Moves the clock to `time`, with all that is scheduled up to and at that instant.
    pub fn advance(&mut self, time: Time, events: &mut Vec<Event>) {
        std::mem::swap(&mut self.events, events);
        self.move_clock(time.max(self.now));
        std::mem::swap(&mut self.events, events);
    }

    /// When the venue next needs the clock. This gives away a call's random end (A2), so keep it
    /// from traders.
    pub fn next_wake_up(&self) -> Time {
        self.wake_up
    }

    /// The present phase.
    pub fn phase(&self) -> Phase {
        match &self.state {
            State::Closed => Phase::Closed,
            State::PreTrading => Phase::PreTrading,
            State::Continuous => Phase::Continuous,
            State::Call(call) => call.phase,
            State::Balancing(_) => Phase::Balancing,
            State::TradeAtClose(_) => Phase::TradeAtClose,
            State::PostTrading => Phase::PostTrading,
            State::Suspended => Phase::Suspended,
        }
    }

    /// Whether a volatility interruption runs, on its own (V2) or within a scheduled call (V4).
    pub fn is_interrupted(&self) -> bool {
        matches!(&self.state, State::Call(call) if call.is_interrupted())
    }

    /// C3: the last traded price.
    pub fn reference_price(&self) -> Price {
        self.reference_price
    }

    /// A1: what the market sees, during a call.
    pub fn indication(&self) -> Option<Indication> {
        match &self.state {
            State::Call(call) => Some(call.indication),
            _ => None,
        }
    }

    /// The visible quantity at each limit, best first.
    pub fn depth(&self, side: Side) -> impl Iterator<Item = (Price, Quantity)> {
        self.book.visible_levels(side).filter_map(|level| Some((level.price?, level.visible)))
    }

    /// The live order with this id.
    pub fn order(&self, id: OrderId) -> Option<LiveOrder> {
        self.book.find(id).map(|slot| self.book.live_order(slot))
    }

    /// All live orders: buys, then sells, each by priority (O4) with the waiting ones last.
    pub fn orders(&self) -> Vec<LiveOrder> {
        let slots = self.book.select(|_| true).into_iter();
        let mut orders: Vec<LiveOrder> = slots.map(|slot| self.book.live_order(slot)).collect();
        // The sort is stable, and the orders come oldest first.
        orders.sort_by_key(|live| (live.order.side, live.priority(0)));
        orders
    }

    #[inline]
    fn execute(&mut self, command: &Command) -> Result<(), Reject> {
        match *command {
            Command::Enter(ref order) => self.enter(order),
            Command::Cancel { participant, id } => self.cancel_own(participant, id),
            Command::Amend(ref amendment) => self.amend(amendment),
            Command::Quote(ref quote) => self.quote(quote),
            Command::Pull(participant) => self.pull(participant),
            Command::Suspend => self.suspend(),
            Command::Resume => self.resume(),
            Command::Release => self.release(),
            Command::Declare { state, on } => {
                self.emit(EventKind::Declared { state, on });
                Ok(())
            }
        }
    }

    /// A command about a quote is rejected once for each side.
    #[cold]
    fn reject(&mut self, command: &Command, reason: Reject) {
        let mut reject = |id: Option<OrderId>| self.emit(EventKind::Rejected { id, reason });
        match *command {
            Command::Enter(crate::Order { id, .. })
            | Command::Amend(crate::Amendment { id, .. })
            | Command::Cancel { id, .. } => reject(Some(id)),
            Command::Quote(crate::Quote { participant, .. }) | Command::Pull(participant) => {
                for side in Side::BOTH {
                    reject(Some(OrderId::of_quote(participant, side)));
                }
            }
            Command::Suspend | Command::Resume | Command::Release | Command::Declare { .. } => {
                reject(None);
            }
        }
    }

    #[inline]
    fn move_clock(&mut self, time: Time) {
        let time = time.min(Time::END);
        while self.wake_up <= time {
            self.now = self.wake_up;
            self.wake();
            self.settle();
        }
        self.now = time;
    }

    /// Finishes what a command or the clock set off: stops enter, and a call may end early, which
    /// can trigger more stops.
    #[inline(never)]
    fn settle(&mut self) {
        self.enter_triggered_stops();
        while self.review_call() {
            self.enter_triggered_stops();
        }
    }

    #[inline]
    fn is_continuous(&self) -> bool {
        matches!(self.state, State::Continuous)
    }

    #[inline]
    fn next_sequence(&mut self) -> u64 {
        self.sequence += 1;
        self.sequence
    }

    #[inline(always)]
    fn emit(&mut self, kind: EventKind) {
        self.events.push(Event { time: self.now, kind });
    }
}
