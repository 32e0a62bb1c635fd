//! Xetra's continuous trading with auctions. Each module adds one rule concept to [`Xetra`].

mod auction_price;
mod balancing;
mod call;
mod conditions;
mod continuous;
mod corridors;
mod day;
mod fills;
mod recorded;
mod restrictions;
mod rules;
mod schedule;
mod shortcut;
mod timetable;
mod trade_at_close;
mod uncrossing;

pub use rules::{Boundary, Candidates, XetraRules};

use crate::book::Entry;
use crate::floor::{Floor, Procedure};
use crate::{
    Calendar, Command, Date, EventKind, Instrument, Order, Phase, Price, Quantity, Reject,
};
use schedule::Schedule;
use serde::{Deserialize, Serialize};

pub(crate) type Xetra = Floor<Model>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Model {
    rules: XetraRules,
    schedule: Schedule,
    state: State,
    /// V1: the centre of the static corridor.
    static_price: Price,
    /// Whether the record that the venue follows shows no trading.
    is_halted: bool,
    /// The instrument's, kept for the short way.
    sure_size: Quantity,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[repr(u8)]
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

impl Xetra {
    pub fn open(instrument: Instrument, rules: XetraRules, start: Date, seed: u64) -> Self {
        let schedule = Schedule::new(&rules, start, seed);
        let (wake_up, static_price) = (schedule.next().0, instrument.reference_price);
        Self::new(
            Model {
                rules,
                schedule,
                state: State::Closed,
                static_price,
                is_halted: false,
                sure_size: instrument.sure_size(),
            },
            instrument,
            start,
            wake_up,
        )
    }

    #[inline]
    fn is_continuous(&self) -> bool {
        matches!(self.model.state, State::Continuous)
    }

    #[inline(always)]
    fn rest(&mut self, entry: Entry) {
        if entry.order.has_terms() {
            let waits = self.must_wait(&entry.order);
            self.hold(entry, waits);
        } else {
            self.book.insert(entry);
        }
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
}

impl Procedure for Xetra {
    #[inline]
    fn phase(&self) -> Phase {
        match &self.model.state {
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

    fn calendar(&self) -> &Calendar {
        &self.model.rules.calendar
    }

    #[inline]
    fn day(&self) -> Date {
        self.model.schedule.day
    }

    #[inline]
    fn execute(&mut self, command: &Command) {
        let outcome = match *command {
            Command::Enter(ref order) => self.enter(order),
            Command::Cancel { participant, id } => self.cancel_own(participant, id, None),
            Command::Amend(ref amendment) => self.amend(amendment, None),
            Command::Quote(ref quote) => self.quote(quote),
            Command::Pull(participant) => self.pull(participant, None),
            Command::AmendByAlgo { ref amendment, algo } => self.amend(amendment, Some(algo)),
            Command::CancelByAlgo { participant, id, algo } => {
                self.cancel_own(participant, id, Some(algo))
            }
            Command::PullByAlgo { participant, algo } => self.pull(participant, Some(algo)),
            Command::Suspend => self.suspend(),
            Command::Resume => self.resume(),
            Command::Recorded(ref recorded) => self.follow_record(recorded),
            Command::Release => self.release(),
            Command::Declare { state, on } => return self.emit(EventKind::Declared { state, on }),
            Command::Indicate(_) | Command::Frame(_) | Command::Reference(_) => Err(Reject::NoQlp),
        };
        if let Err(reason) = outcome {
            self.reject(command, reason);
        }
        if !self.is_continuous() || self.stops.any_triggered() {
            self.settle();
        }
    }

    #[cold]
    fn wake(&mut self) {
        self.end_phase();
        self.settle();
    }

    fn check_order(&self, order: &Order) -> Result<(), Reject> {
        self.check_phase(order)?;
        self.check_market_to_limit(order)
    }

    fn check_condition(&self, order: &Order) -> Result<(), Reject> {
        self.check_passive(order)
    }

    fn admit(&mut self, incoming: Entry) {
        match self.model.state {
            State::Continuous if !self.must_wait(&incoming.order) => self.match_incoming(incoming),
            State::Balancing(_) => self.accept_surplus(incoming.order),
            State::TradeAtClose(_) => self.match_at_close(incoming),
            _ => self.rest(incoming),
        }
    }
}
