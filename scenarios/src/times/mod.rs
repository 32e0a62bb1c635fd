//! Dates and times as other programs write them.

mod date;
mod epoch;
mod name;

pub(crate) use date::read_date;
pub(crate) use name::date_in_name;

use crate::Fault;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use parkett_engine::{Date, Time, TimeOfDay};
use std::time::Duration;

const SECOND: i128 = 1_000_000_000;
/// The zones whose short names mean one offset everywhere, in hours.
const ZONES: &[(&str, i32)] =
    &[("z", 0), ("utc", 0), ("gmt", 0), ("cet", 1), ("mez", 1), ("cest", 2), ("mesz", 2)];
const FORMS: &str = "expected a time such as 09:05:30 or 2026-03-02T09:05:30+01:00, or the \
    seconds, milliseconds, microseconds or nanoseconds since 1970";

/// A time as it is written.
#[derive(Clone, Copy)]
pub(crate) struct Stamp {
    pub day: Option<Date>,
    pub time: TimeOfDay,
    /// Seconds ahead of UTC. Without it, the time is the exchange's own.
    pub offset: Option<i32>,
}

impl Stamp {
    /// `read_date` is given the date's text, if there is one.
    pub fn read(
        text: &str,
        read_date: impl FnOnce(&str) -> Result<Date, Fault>,
    ) -> Result<Self, Fault> {
        let Some(colon) = text.find(':') else {
            let time = epoch::read(text)?;
            return Ok(Self { day: Some(time.date()), time: time.time_of_day(), offset: Some(0) });
        };
        let hour = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let (before, rest) = text.split_at(hour);
        let is_fix = before.len() == 9 && before.ends_with('-') && is_digits(&before[..8]);
        let day = match before.trim_end_matches(['T', 't', ' ', ',', '-', '_']) {
            // pandas writes a time since midnight so.
            "0 days" => None,
            "" if before.is_empty() => None,
            "" => return Err(Fault::not_a("a time", text, FORMS)),
            date => Some(read_date(date)?),
        };
        let end = rest.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
        let (clock, zone) = rest.split_at(end.unwrap_or(rest.len()));
        let zone = zone.trim_start().to_ascii_lowercase();
        let (clock, zone) = on_24_hours(&clock.replace(',', "."), &zone)
            .ok_or_else(|| Fault::not_a("a time", text, "with AM or PM the hour is 1 to 12"))?;
        let time = clock.parse().map_err(|why| Fault::not_a("a time", &clock, why))?;
        let unknown = || Fault::not_a("a time", text, "write its zone as Z or as in +01:00");
        let offset = match zone {
            "" => is_fix.then_some(0),
            _ => Some(offset(zone).ok_or_else(unknown)?),
        };
        Ok(Self { day, time, offset })
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Takes an `am` or `pm` from the start of `after`.
fn on_24_hours<'a>(clock: &str, after: &'a str) -> Option<(String, &'a str)> {
    let Some((half @ ("am" | "pm"), zone)) = after.split_at_checked(2) else {
        return Some((clock.into(), after));
    };
    let (hour, rest) = clock.split_once(':')?;
    let hour = hour.parse::<u8>().ok().filter(|hour| (1..=12).contains(hour))?;
    Some((format!("{}:{rest}", hour % 12 + if half == "pm" { 12 } else { 0 }), zone.trim_start()))
}

/// `z`, `utc`, `+01:00`, `+0100`, `+01` or `utc+01:00`. A name in brackets after it adds nothing.
fn offset(zone: &str) -> Option<i32> {
    let zone = zone.split_once('[').map_or(zone, |(offset, _)| offset);
    if let Some((_, hours)) = ZONES.iter().find(|(name, _)| *name == zone) {
        return Some(3600 * hours);
    }
    let (sign, rest) = zone.strip_prefix("utc").unwrap_or(zone).split_at_checked(1)?;
    let (hours, minutes) = rest.split_at_checked(2)?;
    let minutes =
        if minutes.is_empty() { "00" } else { minutes.strip_prefix(':').unwrap_or(minutes) };
    let under = |text: &str, end: i32| {
        text.parse::<i32>().ok().filter(|it| text.len() == 2 && is_digits(text) && *it < end)
    };
    let seconds = 3600 * under(hours, 19)? + 60 * under(minutes, 60)?;
    match sign {
        "+" => Some(seconds),
        "-" => Some(-seconds),
        _ => None,
    }
}

fn start_of_1970() -> Time {
    Date::new(1970, 1, 1).expect("the day exists").at(TimeOfDay::MIDNIGHT)
}

fn since_1970(nanoseconds: i128) -> Option<Time> {
    let nanoseconds = i64::try_from(nanoseconds).ok()?.try_into().ok()?;
    Some(start_of_1970() + Duration::from_nanos(nanoseconds))
}

/// What the clocks of `zone` show when those at `offset` show `time`.
pub(crate) fn in_zone(time: Time, offset: i32, zone: &TimeZone) -> Option<Time> {
    let utc = time.since(start_of_1970()).as_nanos() as i128 - i128::from(offset) * SECOND;
    let ahead = zone.to_offset(Timestamp::from_second(utc.div_euclid(SECOND) as i64).ok()?);
    since_1970(utc + i128::from(ahead.seconds()) * SECOND)
}
