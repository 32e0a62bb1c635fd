//! The times of a script or a table: in the exchange's local time, inside the run, and in order.

use crate::text::parse_with_point;
use crate::times::{self, Stamp, read_date};
use crate::{Fault, Setup};
use jiff::tz::TimeZone;
use parkett_engine::{Date, Time, TimeOfDay};
use std::ops::RangeInclusive;
use std::time::Duration;

const DEFAULT_ZONE: &str = "Europe/Berlin";

#[derive(Clone, Debug)]
pub struct Clock {
    first_day: Date,
    span: RangeInclusive<Time>,
    /// The days that a file's name is expected to have.
    run: RangeInclusive<Date>,
    last: Time,
    /// The date read last, and its text. The next row mostly has the same.
    day: (Date, String),
    /// The last whole second that was read, with its text.
    second: (TimeOfDay, [u8; 8]),
    zone_name: Option<String>,
    /// Looked up when a time first needs it.
    zone: Option<TimeZone>,
}

impl Clock {
    pub fn new(setup: &Setup) -> Self {
        Self::within(setup.span(), setup.first_scored_day()).in_zone(setup.time_zone.as_deref())
    }

    /// For a table that may reach beyond the run.
    pub(crate) fn unbounded(first_day: Date) -> Self {
        let day =
            |year: i16, month: i8, day: i8| Date::new(year, month, day).expect("the day exists");
        let span = day(1970, 1, 1).at(TimeOfDay::MIDNIGHT)..=day(2199, 12, 31).at(TimeOfDay::LAST);
        Self::within(span, first_day)
    }

    /// The same clock at its start, and without the bounds of the run.
    pub(crate) fn without_bounds(&self) -> Self {
        let Self { span, last, .. } = Self::unbounded(self.first_day);
        Self { span, last, ..self.clone() }
    }

    /// For a table whose rows come in any order.
    pub(crate) fn rewind(&mut self) {
        self.last = *self.span.start();
    }

    /// The exchange's zone, to which times with an offset are converted. None is Frankfurt's.
    pub(crate) fn in_zone(self, name: Option<&str>) -> Self {
        Self { zone_name: name.map(Into::into), zone: None, ..self }
    }

    fn within(span: RangeInclusive<Time>, first_day: Date) -> Self {
        Self {
            first_day,
            last: *span.start(),
            run: span.start().date()..=span.end().date(),
            span,
            day: (first_day, String::new()),
            second: (TimeOfDay::MIDNIGHT, *b"00:00:00"),
            zone_name: None,
            zone: None,
        }
    }

    pub(crate) fn first_day(&self) -> Date {
        self.first_day
    }

    pub(crate) fn last(&self) -> Time {
        self.last
    }

    pub(crate) fn run(&self) -> &RangeInclusive<Date> {
        &self.run
    }

    /// A time of day on the first day, or a date and a time.
    pub fn read(&mut self, text: &str) -> Result<Time, Fault> {
        self.read_cells("", text)
    }

    /// A table's time, whose date may have a cell of its own.
    pub(crate) fn read_cells(&mut self, date: &str, time: &str) -> Result<Time, Fault> {
        self.read_on(Some(self.first_day), date, time)
    }

    /// A time without any date is on `default`.
    #[inline(always)]
    pub(crate) fn read_on(
        &mut self,
        default: Option<Date>,
        date: &str,
        text: &str,
    ) -> Result<Time, Fault> {
        let time = match self.read_usual(default, date, text) {
            Some(time) => time,
            None => self.read_any(default, date, text)?,
        };
        if time < self.last || time > *self.span.end() {
            return Err(self.misplaced(time, date, text));
        }
        self.last = time;
        Ok(time)
    }

    /// A local time, which is quick to read.
    #[inline(always)]
    fn read_usual(&mut self, default: Option<Date>, date: &str, text: &str) -> Option<Time> {
        let (date, text) = match text.as_bytes() {
            [_, _, b':', ..] | [_, b':', ..] => (date, text),
            _ if !date.is_empty() => return None,
            // The date is that of the row before.
            bytes
                if let Some((day, [b'T' | b' ', ..])) = bytes.split_first_chunk::<10>()
                    && self.day.1.as_bytes() == day =>
            {
                let (time, fraction) = self.time_of_day(&text[11..])?;
                return Some(self.day.0.at(time) + fraction);
            }
            bytes => {
                let gap = memchr::memchr2(b'T', b' ', bytes).filter(|gap| *gap > 0)?;
                (&text[..gap], &text[gap + 1..])
            }
        };
        let (time, fraction) = self.time_of_day(text)?;
        Some(if date.is_empty() { default? } else { self.date(date).ok()? }.at(time) + fraction)
    }

    #[inline(always)]
    fn time_of_day(&mut self, text: &str) -> Option<(TimeOfDay, Duration)> {
        if let Some(found) = self.split_second(text) {
            return Some(found);
        }
        Some((text.parse().ok().or_else(|| parse_with_point(text))?, Duration::ZERO))
    }

    /// A time such as `09:05:30.25`. A busy table has many rows in a second, which is read once.
    #[inline(always)]
    fn split_second(&mut self, text: &str) -> Option<(TimeOfDay, Duration)> {
        const SCALES: [u32; 9] =
            [100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1000, 100, 10, 1];
        let (second, [b'.' | b',', decimals @ ..]) = text.as_bytes().split_first_chunk()? else {
            return None;
        };
        let scale = SCALES.get(decimals.len().checked_sub(1)?)?;
        let digit =
            |sum: u32, byte: &u8| byte.is_ascii_digit().then(|| 10 * sum + u32::from(byte - b'0'));
        let fraction = Duration::new(0, decimals.iter().try_fold(0, digit)? * scale);
        if *second != self.second.1 {
            self.second = (text[..8].parse().ok().filter(|_| second[5] == b':')?, *second);
        }
        Some((self.second.0, fraction))
    }

    #[inline]
    fn date(&mut self, text: &str) -> Result<Date, Fault> {
        if text != self.day.1 {
            self.day = (read_date(text)?, text.to_owned());
        }
        Ok(self.day.0)
    }

    #[inline(never)]
    fn read_any(&mut self, default: Option<Date>, date: &str, text: &str) -> Result<Time, Fault> {
        let given = (!date.is_empty()).then(|| self.date(date)).transpose()?;
        let stamp = Stamp::read(text, |date| self.date(date))?;
        let undated = || {
            let cause = "neither this row nor the file's name says which day it is; add a `date` \
                column, or name the file as in 2026-03-02.csv";
            Fault::about(text, cause)
        };
        let written = stamp.day.or(given).or(default).ok_or_else(undated)?.at(stamp.time);
        let time = match stamp.offset {
            Some(offset) => times::in_zone(written, offset, self.zone()?)
                .ok_or_else(|| Fault::not_a("a time", text, "it lies before 1970"))?,
            None => written,
        };
        match given.filter(|given| ![written.date(), time.date()].contains(given)) {
            Some(given) => {
                let cause =
                    format!("this time is on {}, and its row's date is {given}", time.date());
                Err(Fault::about(text, cause))
            }
            None => Ok(time),
        }
    }

    fn zone(&mut self) -> Result<&TimeZone, Fault> {
        let name = self.zone_name.as_deref().unwrap_or(DEFAULT_ZONE);
        let unknown = |_| Fault::new(format!("the exchange's time zone `{name}` is not known"));
        match &mut self.zone {
            Some(zone) => Ok(zone),
            none => Ok(none.insert(TimeZone::get(name).map_err(unknown)?)),
        }
    }

    #[cold]
    fn misplaced(&self, time: Time, date: &str, text: &str) -> Fault {
        if self.span.contains(&time) {
            return Fault::about(
                text,
                format!("this is out of time order: it follows {}", self.last),
            );
        }
        let (day, first, last) = (time.date(), self.span.start().date(), self.span.end().date());
        let cause = format!("{day} is outside the run, {first} to {last}; set `start` and `days`");
        Fault::about(if date.is_empty() { text } else { date }, cause)
    }
}
