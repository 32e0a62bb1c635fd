//! Scores a desk's own log. Its rows become the events that a venue would have given.

use super::Summary;
use super::Tally;
use super::{Observers, Place};
use crate::base::{Error, Result};
use parkett_engine::{
    CancelReason, Conditions, Date, Event, EventKind, Limit, Order, OrderId, Participant, Party,
    Phase, Price, Quantity, Side, Time, TimeOfDay, Trade,
};
use parkett_scenarios::desk_log::{DeskLog, Entry, Liquidity};
use parkett_scenarios::{Fault, InputError, MAX_DAYS, Names, Setup};
use std::path::Path;

/// Sets the days of `setup` to the log's, and returns what its reader should know.
pub(crate) fn survey(path: &Path, setup: &mut Setup) -> Result<Vec<InputError>> {
    let mut log = DeskLog::open(path, setup.first_day())?;
    let (mut days, mut phase) = (Vec::<Date>::new(), Phase::Closed);
    setup.has_own_trades_only = true;
    while let Some((time, entry)) = log.read()? {
        let refuse = |cause: String| Err(log.table.error(Fault::new(cause)).into());
        match days.last() {
            Some(last) if *last == time.date() => {}
            _ if !setup.rules.calendar().is_trading_day(time.date()) => {
                return refuse(format!("{} is no trading day", time.date()));
            }
            Some(last) if is_trading(phase) => return refuse(unfinished(*last, phase)),
            _ => {
                days.push(time.date());
                phase = Phase::Closed;
            }
        }
        match entry {
            Entry::Phase(next) => phase = next,
            Entry::Trade { .. } if phase == Phase::Continuous => setup.has_own_trades_only = false,
            _ => {}
        }
    }
    let (&first, &last) =
        days.first().zip(days.last()).ok_or_else(|| Error::in_file(path, "the log has no rows"))?;
    if is_trading(phase) {
        return Err(Error::in_file(path, unfinished(last, phase)));
    }
    let count = setup.rules.calendar().days_from(first).take_while(|day| *day <= last).count();
    (setup.start, setup.days) = (first, count as u32);
    if setup.days > MAX_DAYS {
        return Err(Error::in_file(path, format!("a log covers at most {MAX_DAYS} trading days")));
    }
    let missing = setup.days as usize - days.len();
    let notes = [
        (missing > 0).then(|| format!("{missing} of its {} trading days have no rows, and are not measured", setup.days)),
        setup.has_own_trades_only.then(|| "it has no `trade` rows in continuous trading, so the passive share is unknown and taken as met".into()),
    ];
    let notes =
        notes.into_iter().flatten().map(|note| InputError::in_file(&path.to_string_lossy(), note));
    Ok(log.table.take_warnings().into_iter().chain(notes).collect())
}

fn is_trading(phase: Phase) -> bool {
    phase == Phase::Continuous || phase.is_call()
}

fn unfinished(day: Date, phase: Phase) -> String {
    format!(
        "{day} ends in the phase {}; it needs a row for `post_trading` or `closed`",
        phase.name()
    )
}

/// Scores the log for the first sponsor of `setup`, which [`survey`] has prepared.
pub(crate) fn score(path: &Path, setup: &Setup, observers: Observers<'_, '_>) -> Result<Summary> {
    let mut names = [Names::default()];
    let mut tally = Tally::new(setup, &mut names, observers);
    let [desk, others] =
        [setup.sponsors[0].participant.as_str(), "the market"].map(|it| names[0].participant(it));
    let mut day = Day {
        desk,
        others,
        date: setup.first_day(),
        phase: Phase::Closed,
        is_uncrossed: false,
        open: Default::default(),
        events: vec![],
    };
    let mut log = DeskLog::open(path, day.date)?;
    loop {
        let row = log.read()?;
        while row.map_or(day.date <= setup.last_day(), |(time, _)| day.date < time.date()) {
            day.close(setup.rules.calendar().after(day.date));
        }
        row.into_iter().for_each(|(time, entry)| day.add(time, entry));
        for event in day.events.drain(..) {
            tally.add(Place::new(setup, 0, &names[0]), &event, observers)?;
        }
        if row.is_none() {
            return Ok(tally.finish_log());
        }
    }
}

struct Day {
    desk: Participant,
    others: Participant,
    date: Date,
    phase: Phase,
    /// Whether the running call has had its price determination.
    is_uncrossed: bool,
    /// What is left of the quote's sides.
    open: [Quantity; 2],
    events: Vec<Event>,
}

impl Day {
    fn add(&mut self, time: Time, entry: Entry) {
        match entry {
            Entry::Phase(phase) if phase == self.phase => {}
            // V4: an interruption that extends a scheduled auction is a part of it.
            Entry::Phase(Phase::VolatilityCall)
                if self.phase.is_scheduled_call() && !self.is_uncrossed => {}
            Entry::Phase(phase) => {
                // V6, D3: these calls end without a price determination.
                let is_cut_off = phase == Phase::Suspended
                    || (!self.phase.is_scheduled_call() && phase.is_scheduled_call());
                if !is_cut_off {
                    self.uncross(time);
                }
                (self.phase, self.is_uncrossed) = (phase, false);
                // The day ends once, after its last row.
                self.emit(
                    time,
                    EventKind::PhaseChanged(if phase == Phase::Closed {
                        Phase::PostTrading
                    } else {
                        phase
                    }),
                );
            }
            Entry::Quote(sides) => {
                Side::BOTH.into_iter().for_each(|side| self.quote(time, side, sides[side as usize]))
            }
            Entry::Fill { side, quantity, price, liquidity } => {
                let passive = match liquidity {
                    Some(Liquidity::Auction) => None,
                    Some(Liquidity::Aggressive) => Some(side.opposite()),
                    Some(Liquidity::Passive) | None => Some(side),
                };
                let open = &mut self.open[side as usize];
                *open -= quantity.min(*open);
                self.trade(time, Some(side), passive, quantity, price);
            }
            Entry::Trade { quantity, price } => {
                self.trade(time, None, Some(Side::Buy), quantity, price)
            }
            Entry::Declared(state, on) => self.emit(time, EventKind::Declared { state, on }),
        }
    }

    fn uncross(&mut self, time: Time) {
        if self.phase.is_call() && !std::mem::replace(&mut self.is_uncrossed, true) {
            self.emit(time, EventKind::Uncrossed(None));
        }
    }

    fn quote(&mut self, time: Time, side: Side, offer: Option<(Quantity, Price)>) {
        self.cancel(
            time,
            side,
            if offer.is_some() { CancelReason::Replaced } else { CancelReason::Requested },
        );
        if let Some((size, price)) = offer {
            let mut order = Order::new(
                OrderId::of_quote(self.desk, side),
                self.desk,
                side,
                size,
                Limit::At(price),
            );
            order.liquidity_provision = true;
            self.open[side as usize] = size;
            self.emit(time, EventKind::Accepted(order));
        }
    }

    fn cancel(&mut self, time: Time, side: Side, reason: CancelReason) {
        let (id, quantity) =
            (OrderId::of_quote(self.desk, side), std::mem::take(&mut self.open[side as usize]));
        if !quantity.is_zero() {
            let (participant, conditions) = (self.desk, Conditions::empty());
            self.emit(time, EventKind::Cancelled { id, participant, conditions, quantity, reason });
        }
    }

    /// A trade during a call shows that its price has been determined.
    fn trade(
        &mut self,
        time: Time,
        own: Option<Side>,
        passive: Option<Side>,
        quantity: Quantity,
        price: Price,
    ) {
        self.uncross(time);
        let [buy, sell] = Side::BOTH.map(|side| {
            let participant = if own == Some(side) { self.desk } else { self.others };
            Party {
                id: OrderId::of_quote(participant, side),
                participant,
                liquidity_provision: own == Some(side),
            }
        });
        let passive = passive.filter(|_| self.phase == Phase::Continuous);
        let trade =
            Trade { price, quantity, buy, sell, aggressor: passive.map(Side::opposite), passive };
        self.emit(time, EventKind::Traded(trade));
    }

    /// O6: a quote lasts the day.
    fn close(&mut self, next_day: Date) {
        let time = self.date.at(TimeOfDay::LAST);
        Side::BOTH.into_iter().for_each(|side| self.cancel(time, side, CancelReason::Expired));
        self.emit(time, EventKind::PhaseChanged(Phase::Closed));
        (self.date, self.phase) = (next_day, Phase::Closed);
    }

    fn emit(&mut self, time: Time, kind: EventKind) {
        self.events.push(Event { time, kind });
    }
}
