//! Replays an order-by-order record.
//!
//! The tape keeps the record's own book, and sends the venue whatever keeps each recorded order as
//! the record has it, less what other traders have taken. It acts on no row before its time.

mod book_file;
mod execution;
mod ids;
mod log;
mod messages;
mod others;
mod record;

use super::trader::{Findings, News, Trader, Turn};
use crate::base::Result;
use execution::Execution;
use hashbrown::HashSet;
use ids::Ids;
use log::Log;
use others::Others;
use parkett_engine::{
    Amendment, Command, Date, EventKind, Limit, Order, OrderId, Participant, Phase, Recorded, Side,
    Time, Validity, Venue,
};
use parkett_scenarios::import::{self, Message, Origin, Row, Rows, Snapshot};
use parkett_scenarios::script::Clock;
use parkett_scenarios::{Inputs, Names, Orders, Setup};
use record::{Entry, Record};
use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// What is left to do for the present row.
#[derive(Clone)]
enum Step {
    /// Halts or reopens the venue, if the record asks for it.
    Review,
    Plan(OrderId, import::Recorded),
    Trade,
    SetBook(Arc<Snapshot>),
    Compare(Arc<Snapshot>),
}

/// What holds for the rows of one time.
#[derive(Clone)]
struct Instant {
    time: Time,
    is_over: bool,
    /// From a clear to the end of what is stated again, the venue hears nothing.
    is_restating: bool,
    has_print: bool,
    /// Whether the present row comes with a book.
    has_book: bool,
    executed: HashSet<OrderId>,
}

impl Instant {
    fn at(time: Time) -> Self {
        let (is_over, is_restating, has_print, has_book, executed) = Default::default();
        Self { time, is_over, is_restating, has_print, has_book, executed }
    }
}

#[derive(Clone)]
pub(super) struct Tape {
    rows: Box<dyn Rows>,
    next_row: Option<Row>,
    is_complete: bool,
    days: RangeInclusive<Date>,
    validity: Validity,
    participant: Participant,
    record: Record,
    others: Others,
    ids: Ids,
    instant: Instant,
    steps: VecDeque<Step>,
    execution: Option<Execution>,
    /// Orders whose quantity at the venue may differ from the record's.
    unsettled: VecDeque<OrderId>,
    /// Those that the venue has put at the back of a queue, where they may not belong.
    appended: Vec<OrderId>,
    /// Set while the venue takes no orders. Then any may differ.
    is_behind: bool,
    withheld: Vec<OrderId>,
    /// Whether the record says that trading has stopped, and whether the venue was told to stop.
    is_halted: bool,
    is_paused: bool,
    /// Whether the day's file has had a row, and whether the present one is its first.
    has_begun: bool,
    is_seeding: bool,
    log: Log,
}

fn takes_orders(phase: Phase) -> bool {
    phase.is_call() || matches!(phase, Phase::PreTrading | Phase::Continuous)
}

/// The ids of the orders in the script and the table.
fn users_ids(inputs: &Inputs, setup: &Setup) -> Result<Vec<OrderId>> {
    let id =
        |command: &Command| if let Command::Enter(order) = command { Some(order.id) } else { None };
    let mut ids: Vec<_> =
        inputs.script.lines.iter().filter_map(|line| id(line.command.as_ref()?)).collect();
    if let Some(path) = &inputs.orders {
        let (mut table, mut names) = (Orders::open(path, Clock::new(setup))?, inputs.names.clone());
        while let Some((_, command)) = table.advance(&mut names).map(|()| table.next.take())? {
            ids.extend(id(&command));
        }
    }
    Ok(ids)
}

impl Tape {
    pub fn open(inputs: &Inputs, setup: &Setup, names: &mut Names) -> Result<Option<Self>> {
        let Some(recording) = &inputs.recording else { return Ok(None) };
        let mut rows = recording.open()?;
        Ok(Some(Self {
            next_row: rows.read()?,
            rows,
            is_complete: recording.is_complete,
            days: setup.first_day()..=setup.last_day(),
            validity: if setup.days > 1 { Validity::GoodTillCancelled } else { Validity::Day },
            participant: names.participant("record"),
            record: Record::default(),
            others: Others::default(),
            ids: Ids::avoiding(users_ids(inputs, setup)?),
            instant: Instant { is_over: true, ..Instant::at(*setup.span().start()) },
            steps: VecDeque::new(),
            execution: None,
            unsettled: VecDeque::new(),
            appended: Vec::new(),
            is_behind: true,
            withheld: Vec::new(),
            is_halted: false,
            is_paused: false,
            has_begun: false,
            is_seeding: false,
            log: Log::default(),
        }))
    }

    /// The next command for the rows that are due, until there is none.
    fn next_command(&mut self, venue: &Venue, names: &mut Names) -> Result<Option<Command>> {
        let is_open = takes_orders(venue.phase());
        loop {
            if !self.instant.is_restating {
                self.catch_up(venue, is_open);
                while let Some(id) = self.unsettled.pop_front() {
                    if let Some(command) = self.settle(id, venue) {
                        return Ok(Some(command));
                    }
                }
                while let Some(id) = self.appended.pop() {
                    if let Some(command) = self.requeue(id) {
                        return Ok(Some(command));
                    }
                }
            }
            let row = self.next_row.as_ref().filter(|row| row.time <= self.instant.time);
            let restates =
                row.is_some_and(|row| matches!(row.message, Message::Add(_) | Message::Clear));
            if let Some(step) = self.steps.pop_front() {
                if let Some(command) = self.take_step(step, venue) {
                    return Ok(Some(command));
                }
            } else if self.instant.is_restating && !restates {
                self.instant.is_restating = false;
            } else if row.is_some() {
                let row = std::mem::replace(&mut self.next_row, self.rows.read()?);
                self.read(row.expect("it is due"), venue, names);
            } else {
                let command = self.review(venue);
                self.instant.is_over = command.is_none();
                return Ok(command);
            }
        }
    }

    /// A row from while the venue is shut changes the book, and counts for nothing.
    fn read(&mut self, row: Row, venue: &Venue, names: &mut Names) {
        if takes_orders(venue.phase()) {
            return self.start(row, names);
        }
        let is_skipped = self.days.contains(&row.time.date())
            && row.origin == Origin::Live
            && row.message.order().is_some();
        let log = self.log.clone();
        self.start(row, names);
        while let Some(step) = self.steps.pop_front() {
            self.take_step(step, venue);
        }
        self.log = log;
        self.log.skipped += u64::from(is_skipped);
    }

    /// Finds the orders that the venue could not take, or that had to wait for the record to uncross.
    fn catch_up(&mut self, venue: &Venue, is_open: bool) {
        if !self.withheld.is_empty() && self.execution.is_none() && !self.record.is_crossed() {
            for id in std::mem::take(&mut self.withheld) {
                self.record.change(id, |entry| entry.is_withheld = false);
                self.unsettled.push_back(id);
            }
        }
        if !is_open {
            self.unsettled.clear();
        } else if self.is_behind {
            let live =
                venue.orders().into_iter().filter(|it| it.order.participant == self.participant);
            let recorded = Side::BOTH.into_iter().flat_map(|side| self.record.ids(side));
            self.unsettled = live.map(|live| live.order.id).chain(recorded).collect();
        }
        self.is_behind = !is_open;
    }

    fn take_step(&mut self, step: Step, venue: &Venue) -> Option<Command> {
        match step {
            Step::Review => return self.review(venue),
            Step::Plan(id, order) => self.plan(id, order),
            Step::Trade => return self.trade(venue),
            Step::SetBook(book) => {
                let was_set = self.set_book(&book) || self.is_seeding;
                self.log.departure.rows_set_from_book += u64::from(was_set);
                self.log.departure.rows_computed += u64::from(!was_set);
                self.steps.push_back(Step::Compare(book));
            }
            Step::Compare(book) => {
                let matches = |side: Side| book_file::shows(&book, side, venue.depth(side));
                self.log.departure.rows_matched += u64::from(Side::BOTH.into_iter().all(matches));
            }
        }
        None
    }

    /// A book that stays crossed belongs to a market that is not matching, as before an opening.
    fn review(&mut self, venue: &Venue) -> Option<Command> {
        let is_crossed = self.record.is_crossed() && (self.is_paused || self.steps.is_empty());
        let pauses = self.is_halted || is_crossed;
        if pauses == self.is_paused || !takes_orders(venue.phase()) {
            return None;
        }
        self.is_paused = pauses;
        self.log.set_paused(self.instant.time, pauses);
        Some(Command::Recorded(Box::new(if pauses { Recorded::Halt } else { Recorded::Reopening })))
    }

    /// The command that makes the venue's order what the record says.
    fn settle(&mut self, id: OrderId, venue: &Venue) -> Option<Command> {
        let participant = self.participant;
        let wanted = self.record.get(id).filter(|it| !it.on_offer().is_zero());
        let live = venue.order(id).map(|live| live.order);
        let Some(wanted) = wanted else { return live.map(|_| Command::Cancel { participant, id }) };
        let (side, quantity, limit) = (wanted.side, wanted.on_offer(), Limit::At(wanted.price));
        let Some(live) = live else {
            let mut order = Order::new(id, participant, side, quantity, limit);
            order.set_terms(|terms| terms.validity = self.validity);
            self.appended.push(id);
            return Some(Command::Enter(order));
        };
        // At its new limit it could meet a recorded order that has yet to leave.
        let best = venue.depth(side.opposite()).next();
        let could_cross = !self.unsettled.is_empty()
            && best.is_some_and(|(best, _)| !side.is_better(best, wanted.price));
        if live.side != side || live.limit != limit && could_cross {
            self.unsettled.push_back(id);
            return Some(Command::Cancel { participant, id });
        }
        let differs = (live.quantity, live.limit) != (quantity, limit);
        self.appended.extend((live.quantity < quantity || live.limit != limit).then_some(id));
        differs.then(|| Command::Amend(Amendment::new(id, participant, quantity, limit)))
    }

    /// Puts other traders' younger orders behind a recorded one, and all that came after them.
    fn requeue(&self, id: OrderId) -> Option<Command> {
        let Entry { side, price, since, .. } = self.record.get(id)?;
        let mut later = self.others.later_at(side, price, since);
        let first = later.iter().map(|(since, _)| *since).min()?;
        let recorded = self.record.ids_at(side, price).rev();
        let recorded = recorded.filter_map(|id| Some((self.record.get(id)?.since, id)));
        later.extend(recorded.take_while(|(since, _)| *since > first));
        later.sort_unstable();
        let ids = later.into_iter().map(|(_, id)| id).collect();
        Some(Command::Recorded(Box::new(Recorded::Requeue(ids))))
    }
}

impl Trader for Tape {
    fn next_time(&self) -> Option<Time> {
        let row = self.next_row.as_ref().map(|row| row.time);
        let row = row.filter(|time| time.date() <= *self.days.end());
        if self.instant.is_over { row } else { Some(self.instant.time) }
    }

    fn act(&mut self, turn: &mut Turn<'_, '_>) -> Result<Option<Command>> {
        if self.instant.is_over {
            self.instant = Instant::at(turn.now);
            turn.names.sweep(None, |id| self.record.knows(id) || turn.venue.find(id).is_some());
        }
        self.next_command(turn.venue, turn.names)
    }

    fn see(&mut self, news: &News<'_>) {
        for event in news.events {
            self.others.see(&event.kind, self.participant, &mut self.record);
            match event.kind {
                EventKind::Traded(ref trade) => self.count(trade),
                EventKind::Rejected { reason, .. } if news.is_own_doing => {
                    self.log.count_rejection(reason)
                }
                EventKind::PhaseChanged(phase) if !takes_orders(phase) => {
                    self.is_behind = true;
                    self.log.set_paused(event.time, false);
                }
                EventKind::PhaseChanged(_) if self.is_behind && self.instant.is_over => {
                    self.instant = Instant::at(event.time);
                    self.log.set_paused(event.time, self.is_paused);
                }
                _ => {}
            }
        }
    }

    fn next_time_after_close(&self) -> Option<Time> {
        self.next_time()
    }

    fn finish(&mut self, findings: &mut Findings) {
        self.log.report(self.is_complete, findings);
    }
}
