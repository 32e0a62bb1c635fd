//! Dates, times and the calendar.

use crate::support::{assert_round_trip, at, parse};
use parkett::engine::{Calendar, Date, Time, TimeOfDay};
use serde_json::json;
use std::time::Duration;

#[test]
fn dates() {
    let date: Date = Date::new(2026_i16, 3_i8, 2_i8).unwrap();
    assert_eq!(date.year_month_day(), (2026_i16, 3_i8, 2_i8));
    assert_eq!(date, parse("2026-03-02"));
    assert_eq!(date.to_string(), "2026-03-02");
    assert_eq!(Date::new(2026, 2, 30), None);
}

#[test]
fn times() {
    let (day, ten): (Date, TimeOfDay) = (parse("2026-03-02"), parse("10:00"));
    let time: Time = day.at(ten);
    assert_eq!((time.date(), time.time_of_day()), (day, ten));
    assert_eq!(time + Duration::from_millis(1500), at("10:00:01.5"));
    assert_eq!(at("10:01").since(time), Duration::from_secs(60));
    assert_eq!(time.since(at("10:01")), Duration::ZERO);
    assert_eq!(TimeOfDay::LAST.since(TimeOfDay::MIDNIGHT), Duration::new(86_399, 999_999_999));
    assert_eq!(ten.to_string(), "10:00:00.000000000");
    assert_eq!(time.to_string(), "2026-03-02T10:00:00.000000000");
    assert_eq!(
        json!((day, ten, time)),
        json!([day.to_string(), ten.to_string(), time.to_string()])
    );
}

#[test]
fn calendars() {
    let [friday, saturday, monday]: [Date; 3] =
        ["2026-05-01", "2026-05-02", "2026-05-04"].map(parse);
    // D1: 1 May is one of Xetra's holidays.
    let xetra = Calendar::default();
    assert!(!xetra.is_trading_day(friday));
    assert_eq!(xetra.on_or_after(friday), monday);

    let own = Calendar::with_holidays([monday]);
    assert!(own.is_trading_day(friday) && !own.is_trading_day(saturday));
    assert_eq!(own.after(friday), parse("2026-05-05"));
    assert_round_trip!(Calendar, own);
}
