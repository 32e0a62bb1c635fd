//! Stuttgart's auctions, led by a Quality Liquidity Provider. Each module adds one rule concept to
//! [`Stuttgart`].

mod allocation;
mod day;
mod determination;
mod fill_or_kill;
mod frame;
mod indication;
mod limit_control;
mod market_maker;
mod price;
mod rules;

pub use rules::StuttgartRules;

use crate::book::Entry;
use crate::floor::{Floor, Procedure};
use crate::reject::ensure;
use crate::{
    Calendar, Candidates, Command, Conditions, Date, EventKind, Frame, Instrument, Limit,
    MarketState, Order, OrderId, Phase, Reject, Terms, Time, TwoWay,
};
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

pub(crate) type Stuttgart = Floor<Model>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Model {
    rules: StuttgartRules,
    day: Date,
    /// Where the day stands, whether or not the instrument is suspended or the book locked.
    stage: Phase,
    /// Q4: the frame whose result is due at `wake_up`, and what has arrived since.
    locked_by: Option<Box<Frame>>,
    deferred: VecDeque<Command>,
    /// Q2: the QLP's indication, and when it was made.
    indication: Option<(TwoWay, Time)>,
    /// Q15: when an arranged trade was announced.
    announced: Option<Time>,
    /// Q3: the reference market's or the market maker's quote.
    reference: TwoWay,
    /// Q3: whether the reference is set aside.
    exceptional: bool,
    /// Q2: what the QLP was last told.
    alerted: bool,
    /// Q10: the FOK orders since the last determination. Some may have gone.
    fill_or_kill: Vec<OrderId>,
}

impl Stuttgart {
    pub fn open(instrument: Instrument, rules: StuttgartRules, start: Date) -> Self {
        let day = rules.calendar.on_or_after(start);
        let wake_up = day.at(rules.hours.start);
        let model = Model {
            rules,
            day,
            stage: Phase::Closed,
            locked_by: None,
            deferred: VecDeque::new(),
            indication: None,
            announced: None,
            reference: TwoWay::default(),
            exceptional: false,
            alerted: false,
            fill_or_kill: Vec::new(),
        };
        let mut floor = Self::new(model, instrument, start, wake_up);
        // Q6
        floor.book.keep_curves(Candidates::Ticks);
        floor
    }

    /// Returns whether the limit control must look at the book (Q2).
    fn carry_out(&mut self, command: &Command) -> Result<bool, Reject> {
        match *command {
            Command::Enter(ref order) => self.enter(order)?,
            Command::Amend(ref amendment) => self.amend(amendment, None)?,
            Command::AmendByAlgo { ref amendment, algo } => self.amend(amendment, Some(algo))?,
            Command::Cancel { participant, id } => self.cancel_own(participant, id, None)?,
            Command::CancelByAlgo { participant, id, algo } => {
                self.cancel_own(participant, id, Some(algo))?
            }
            Command::Quote(ref quote) => self.quote(quote)?,
            Command::Pull(participant) => self.pull(participant, None)?,
            Command::PullByAlgo { participant, algo } => self.pull(participant, Some(algo))?,
            Command::Indicate(ref indication) => self.indicate(**indication)?,
            Command::Recorded(_) => return Err(Reject::NothingToRelease),
            Command::Resume => self.resume()?,
            Command::Reference(quote) => return self.take_reference(quote),
            Command::Frame(ref frame) => return self.frame(frame).map(|()| false),
            Command::Suspend => return self.suspend().map(|()| false),
            Command::Release => return Err(Reject::NothingToRelease),
            Command::Declare { state, on } => {
                if state == MarketState::Exceptional {
                    self.model.exceptional = on;
                }
                self.emit(EventKind::Declared { state, on });
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Procedure for Stuttgart {
    fn phase(&self) -> Phase {
        match self.model.stage {
            Phase::Closed => Phase::Closed,
            _ if self.suspended => Phase::Suspended,
            _ if self.model.locked_by.is_some() => Phase::Locked,
            stage => stage,
        }
    }

    fn calendar(&self) -> &Calendar {
        &self.model.rules.calendar
    }

    fn day(&self) -> Date {
        self.model.day
    }

    fn execute(&mut self, command: &Command) {
        if self.model.locked_by.is_some() {
            return self.defer(command);
        }
        match self.carry_out(command) {
            Ok(true) => self.control_limits(),
            Ok(false) => {}
            Err(reason) => self.reject(command, reason),
        }
    }

    fn wake(&mut self) {
        match self.model.locked_by.take() {
            Some(frame) => self.unlock(&frame),
            None => self.take_step(),
        }
    }

    /// Q14: of Xetra's types and conditions, only FOK, validities and the stops are left.
    fn check_order(&self, order: &Order) -> Result<(), Reject> {
        let &Terms { validity, stop, trail, other_stop, .. } = order.terms();
        let known = Terms { validity, stop, trail, other_stop, ..Terms::default() };
        let is_known = *order.terms() == known
            && order.limit != Limit::MarketToLimit
            && Conditions::FOK.contains(order.conditions);
        ensure(is_known, Reject::NotInStuttgart)
    }

    /// Q10: a FOK is judged in the next determination.
    fn check_condition(&self, _: &Order) -> Result<(), Reject> {
        Ok(())
    }

    /// Q1: nothing trades on entry.
    fn admit(&mut self, incoming: Entry) {
        if incoming.order.conditions == Conditions::FOK {
            self.model.fill_or_kill.push(incoming.order.id);
        }
        let waits = incoming.order.terms().is_stop();
        self.hold(incoming, waits);
    }
}
