//! The times of a script or a table: inside the run, and in order.

use crate::text::parse_with_point;
use crate::{Fault, Setup};
use parkett_engine::{Date, Time, TimeOfDay};
use std::ops::RangeInclusive;

#[derive(Clone, Debug)]
pub struct Clock {
    first_day: Date,
    span: RangeInclusive<Time>,
    last: Time,
    /// The date read last, and its text. The next row mostly has the same.
    day: (Date, String),
}

impl Clock {
    pub fn new(setup: &Setup) -> Self {
        Self::within(setup.span(), setup.first_day())
    }

    /// For a table that may reach beyond the run.
    pub(crate) fn unbounded(first_day: Date) -> Self {
        let day =
            |year: i16, month: i8, day: i8| Date::new(year, month, day).expect("the day exists");
        let span = day(1970, 1, 1).at(TimeOfDay::MIDNIGHT)..=day(2199, 12, 31).at(TimeOfDay::LAST);
        Self::within(span, first_day)
    }

    fn within(span: RangeInclusive<Time>, first_day: Date) -> Self {
        Self { first_day, last: *span.start(), span, day: (first_day, first_day.to_string()) }
    }

    /// A time of day on the first day, or a date and a time.
    pub fn read(&mut self, text: &str) -> Result<Time, Fault> {
        let is_time_alone = text.as_bytes().get(2) == Some(&b':');
        let gap = || memchr::memchr2(b'T', b' ', text.as_bytes());
        match (!is_time_alone).then(gap).flatten() {
            Some(gap) => self.read_on(Some(&text[..gap]), text[gap + 1..].trim_start()),
            None => self.read_on(None, text),
        }
    }

    /// A table's time, whose date may have a cell of its own.
    pub(crate) fn read_cells(&mut self, date: &str, time: &str) -> Result<Time, Fault> {
        if date.is_empty() { self.read(time) } else { self.read_on(Some(date), time) }
    }

    #[inline(always)]
    fn read_on(&mut self, date: Option<&str>, text: &str) -> Result<Time, Fault> {
        if let Some(date) = date.filter(|date| *date != self.day.1) {
            self.day = (read_date(date)?, date.to_owned());
        }
        let day = if date.is_some() { self.day.0 } else { self.first_day };
        let time = text.parse().or_else(|why| parse_with_point(text).ok_or(why));
        let time = day.at(time.map_err(|why| Fault::not_a("a time", text, why))?);
        if !self.span.contains(&time) {
            let (first, last) = (self.span.start().date(), self.span.end().date());
            let cause =
                format!("{day} is outside the run, {first} to {last}; set `start` and `days`");
            return Err(Fault::about(date.unwrap_or(text), cause));
        }
        if time < self.last {
            let cause = format!("this is out of time order: it follows {}", self.last);
            return Err(Fault::about(text, cause));
        }
        self.last = time;
        Ok(time)
    }
}

/// `2026-03-02` or `02.03.2026`. Slashes leave open which is the day, so they are refused.
pub(crate) fn read_date(text: &str) -> Result<Date, Fault> {
    let german = || {
        let (day, rest) = text.split_once('.')?;
        let (month, year) = rest.split_once('.')?;
        Some(format!("{year}-{month}-{day}").parse())
    };
    german().unwrap_or_else(|| text.parse()).map_err(|why| Fault::not_a("a date", text, why))
}
