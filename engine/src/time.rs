//! D1: dates and times in the exchange's local time. There are no time zones.

use crate::ParseError;
use crate::decimal::{POWERS_OF_TEN, serde_as_text};
use jiff::{SignedDuration, civil};
use std::fmt;
use std::ops::Add;
use std::str::FromStr;
use std::time::Duration;

const SECOND: i64 = 1_000_000_000;
const DAY: i64 = 86_400 * SECOND;
const EPOCH: civil::Date = civil::date(1970, 1, 1);

/// A calendar day, written `2026-03-02`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(i32);

impl Date {
    /// The day with the number 0.
    pub(crate) const FIRST: Self = Self(0);

    /// The day, if it exists and lies in the years 1970 to 2199.
    pub fn new(year: i16, month: i8, day: i8) -> Option<Self> {
        let date = civil::Date::new(year, month, day).ok()?;
        (1970..2200).contains(&year).then(|| Self::from_civil(date))
    }

    /// Year, month and day of the month.
    pub fn year_month_day(self) -> (i16, i8, i8) {
        let date = EPOCH.saturating_add(SignedDuration::from_hours(24 * i64::from(self.0)));
        (date.year(), date.month(), date.day())
    }

    /// The day that many calendar days later, or earlier if negative.
    #[doc(hidden)]
    pub fn plus_days(self, days: i32) -> Self {
        Self(self.0.saturating_add(days))
    }

    /// 0 for a Monday, up to 6 for a Sunday.
    #[doc(hidden)]
    pub fn days_since_monday(self) -> i32 {
        (self.0.rem_euclid(7) + 3) % 7
    }

    /// Days since 1970-01-01.
    #[doc(hidden)]
    pub fn number(self) -> i32 {
        self.0
    }

    /// An instant on this day.
    #[inline]
    pub fn at(self, time: TimeOfDay) -> Time {
        Time(i64::from(self.0).saturating_mul(DAY).saturating_add(time.0))
    }

    pub(crate) fn from_civil(date: civil::Date) -> Self {
        Self((date.duration_since(EPOCH).as_hours() / 24) as i32)
    }
}

/// A time of day, written `09:00`, `09:00:05` or with up to nine decimals.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TimeOfDay(i64);

impl TimeOfDay {
    /// The first instant of a day.
    pub const MIDNIGHT: Self = Self(0);
    /// The last instant of a day.
    pub const LAST: Self = Self(DAY - 1);

    pub(crate) const fn hour_minute(hour: i64, minute: i64) -> Self {
        Self((hour * 60 + minute) * 60 * SECOND)
    }

    /// How long after `earlier` this is, or zero if it is not.
    #[inline]
    pub fn since(self, earlier: Self) -> Duration {
        Time(self.0).since(Time(earlier.0))
    }
}

/// An instant, to the nanosecond, written `2026-03-02T10:00:00.000000000`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(i64);

impl Time {
    /// Where a venue's clock stops, in 2257: short of overflow, so that a later wake-up exists.
    pub(crate) const END: Self = Self(105_000 * DAY);

    /// Nanoseconds since the start of 1970-01-01.
    #[doc(hidden)]
    pub fn number(self) -> i64 {
        self.0
    }

    /// The day that the instant falls on.
    #[inline]
    pub fn date(self) -> Date {
        match u64::try_from(self.0) {
            // Without a sign, it takes half the instructions.
            Ok(since_1970) => Date((since_1970 / DAY.unsigned_abs()) as i32),
            Err(_) => {
                std::hint::cold_path();
                Date(self.0.div_euclid(DAY) as i32)
            }
        }
    }

    /// The instant's time of day.
    #[inline]
    pub fn time_of_day(self) -> TimeOfDay {
        TimeOfDay(self.0.rem_euclid(DAY))
    }

    /// How long after `earlier` this is, or zero if it is not.
    #[inline]
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0).max(0).unsigned_abs())
    }
}

impl Add<Duration> for Time {
    type Output = Self;

    #[inline]
    fn add(self, length: Duration) -> Self {
        let nanoseconds = match u32::try_from(length.as_secs()) {
            // A century or less needs no wider numbers.
            Ok(seconds) => i64::from(seconds) * SECOND + i64::from(length.subsec_nanos()),
            Err(_) => {
                std::hint::cold_path();
                i64::try_from(length.as_nanos()).unwrap_or(i64::MAX)
            }
        };
        Self(self.0.saturating_add(nanoseconds))
    }
}

/// A number of `least` to `most` digits and nothing else.
#[inline]
fn digits(text: &[u8], least: usize, most: usize) -> Option<i64> {
    if !(least..=most).contains(&text.len()) {
        return None;
    }
    text.iter()
        .try_fold(0, |sum, byte| byte.is_ascii_digit().then(|| sum * 10 + i64::from(byte - b'0')))
}

impl FromStr for Date {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let fields = || {
            let (year, rest) = text.split_once('-')?;
            let (month, day) = rest.split_once('-')?;
            let [year, month, day] = [year, month, day].map(str::as_bytes);
            Some((digits(year, 4, 4)? as i16, digits(month, 1, 2)? as i8, digits(day, 1, 2)? as i8))
        };
        let (year, month, day) =
            fields().ok_or(ParseError("expected a date such as 2026-03-02"))?;
        Self::new(year, month, day).ok_or(ParseError("there is no such day from 1970 to 2199"))
    }
}

impl FromStr for TimeOfDay {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let nanoseconds = || {
            let (hour, rest) = match *text.as_bytes() {
                [h, b':', ref rest @ ..] => ([b'0', h], rest),
                [h0, h1, b':', ref rest @ ..] => ([h0, h1], rest),
                _ => return None,
            };
            let (minute, second, decimals): (_, _, &[u8]) = match *rest {
                [m0, m1] => ([m0, m1], *b"00", b"0"),
                [m0, m1, b':', s0, s1] => ([m0, m1], [s0, s1], b"0"),
                [m0, m1, b':', s0, s1, b'.', ref decimals @ ..] => ([m0, m1], [s0, s1], decimals),
                _ => return None,
            };
            let under = |field: [u8; 2], end: i64| digits(&field, 2, 2).filter(|it| *it < end);
            let start = Self::hour_minute(under(hour, 24)?, under(minute, 60)?);
            let fraction = digits(decimals, 1, 9)? * POWERS_OF_TEN[9 - decimals.len()];
            Some(start.0 + under(second, 60)? * SECOND + fraction)
        };
        let error = ParseError("expected a time such as 09:05:30, with up to nine decimals");
        nanoseconds().map(Self).ok_or(error)
    }
}

impl FromStr for Time {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let error = ParseError("expected a date and time such as 2026-03-03T10:00:00");
        let (date, time) = text.split_once('T').ok_or(error)?;
        Ok(date.parse::<Date>()?.at(time.parse()?))
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.year_month_day();
        write!(f, "{year:04}-{month:02}-{day:02}")
    }
}

impl fmt::Display for TimeOfDay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.0 / SECOND;
        let (hour, minute, second) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        write!(f, "{hour:02}:{minute:02}:{second:02}.{:09}", self.0 % SECOND)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}T{}", self.date(), self.time_of_day())
    }
}

serde_as_text!(Date);
serde_as_text!(TimeOfDay);
serde_as_text!(Time);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_written_with_nine_decimals() {
        let time: Time = "2024-02-29T9:05:07.25".parse().unwrap();
        assert_eq!(time.to_string(), "2024-02-29T09:05:07.250000000");
        assert_eq!(time.date().days_since_monday(), 3);
    }

    #[test]
    fn impossible_times_and_dates_are_refused() {
        for text in ["24:00", "10:60", "10:00:60", "10:0", "10", "10:00:00.", "1:00:00.1234567891"]
        {
            assert!(text.parse::<TimeOfDay>().is_err(), "{text}");
        }
        for text in ["2026-02-29", "1969-12-31", "2200-01-01", "26-03-02", "2026-03"] {
            assert!(text.parse::<Date>().is_err(), "{text}");
        }
    }
}
