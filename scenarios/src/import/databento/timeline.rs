//! When each message takes effect, in the exchange's local time.

use super::item::{BAD_RECEIVE_TIME, Mbo};
use super::venues;
use crate::Fault;
use crate::import::message::{Message, Origin, Row};
use crate::import::series::local;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use parkett_engine::Time;
use std::collections::VecDeque;
use std::ops::Range;

/// An exchange's stamp that is further from the time of receipt is not that of the message.
const MOST_DELAY: SignedDuration = SignedDuration::from_mins(1);

#[derive(Clone, Default)]
pub(super) struct Timeline {
    pub zone_name: Option<String>,
    zone: Option<TimeZone>,
    last_received: Option<Timestamp>,
    last: Option<Time>,
    /// Messages that wait for the next live one, each with its own time if it has one.
    waiting: Vec<(Option<Time>, Message, Origin)>,
    /// The exchange's next break, and whether it has begun.
    daily_break: Option<(Range<Timestamp>, bool)>,
    /// Whether a status says that the instrument does not trade.
    is_halted: bool,
    pub ready: VecDeque<Row>,
}

impl Timeline {
    pub fn new(zone_name: Option<String>) -> Self {
        Self { zone_name, ..Self::default() }
    }

    fn local(&mut self, publisher: u64, time: Timestamp) -> Result<Time, Fault> {
        let name = self.zone_name.get_or_insert_with(|| venues::home_zone(publisher).into());
        local(
            time,
            self.zone.get_or_insert_with(|| TimeZone::get(name).expect("the zone is known")),
        )
    }

    /// A status may repeat one from long before the file, so it never opens a day.
    pub fn add_status(&mut self, record: &Mbo, is_trading: bool) -> Result<(), Fault> {
        if std::mem::replace(&mut self.is_halted, !is_trading) == is_trading {
            let time = record.received.or(record.event).map(|it| self.local(record.publisher, it));
            let (time, message) = (time.transpose()?, Message::Halt(!is_trading));
            match time.filter(|time| self.last.is_some_and(|last| last.date() == time.date())) {
                Some(time) if self.waiting.is_empty() => self.push(time, message, Origin::Implied),
                _ => self.waiting.push((time, message, Origin::Implied)),
            }
        }
        Ok(())
    }

    pub fn add(&mut self, record: &Mbo, message: Message, origin: Origin) -> Result<(), Fault> {
        if record.has(super::item::SNAPSHOT) {
            let time =
                record.received.map(|time| self.local(record.publisher, time)).transpose()?;
            self.waiting.push((time, message, origin));
            return Ok(());
        }
        let received = record.received.filter(|_| !record.has(BAD_RECEIVE_TIME));
        let in_order = received.or(record.event.filter(|_| record.received.is_none()));
        if in_order.is_some() && std::mem::replace(&mut self.last_received, in_order) > in_order {
            return Err(Fault::new("this is out of time order"));
        }
        let is_near = |event: &Timestamp| {
            received.is_none_or(|it| it.duration_since(*event).abs() <= MOST_DELAY)
        };
        let Some(stamp) = record.event.filter(is_near).or(record.received) else {
            self.waiting.push((None, message, origin));
            return Ok(());
        };
        let time = self.local(record.publisher, stamp)?;
        self.follow_break(record.publisher, stamp)?;
        self.release(time);
        self.push(time, message, origin);
        Ok(())
    }

    /// A snapshot takes effect at its own time within a day's session, and otherwise with the
    /// day's first message. So it comes no earlier than its time, and opens no session.
    fn release(&mut self, next: Time) {
        let is_in_session = self.last.is_some_and(|last| last.date() == next.date());
        for (time, message, origin) in std::mem::take(&mut self.waiting) {
            self.push(
                time.filter(|_| is_in_session).map_or(next, |it| it.min(next)),
                message,
                origin,
            );
        }
    }

    fn follow_break(&mut self, publisher: u64, now: Timestamp) -> Result<(), Fault> {
        loop {
            let next = || venues::daily_break(publisher, now).map(|span| (span, false));
            let Some((span, has_begun)) = self.daily_break.take().or_else(next) else {
                return Ok(());
            };
            let edge = if has_begun { span.end } else { span.start };
            if now < edge {
                self.daily_break = Some((span, has_begun));
                return Ok(());
            }
            self.daily_break = (!has_begun).then_some((span, true));
            let time = self.local(publisher, edge)?;
            self.push(time, Message::Halt(!has_begun || self.is_halted), Origin::Implied);
        }
    }

    /// The exchange's own stamps need not rise.
    fn push(&mut self, time: Time, message: Message, origin: Origin) {
        let time = self.ready.back().map_or(time, |row| row.time.max(time));
        let time = self.last.map_or(time, |last| last.max(time));
        if origin != Origin::Implied {
            self.last = Some(time);
        }
        self.ready.push_back(Row { time, message, origin, book: None });
    }
}
