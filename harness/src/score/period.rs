//! The months and quarters that scores are given for.

use parkett_engine::{Calendar, Date};
use serde::{Serialize, Serializer};
use std::fmt;

/// Written `2026-03`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct YearMonth {
    pub year: i16,
    pub month: i8,
}

impl YearMonth {
    pub fn of(date: Date) -> Self {
        let (year, month, _) = date.year_month_day();
        Self { year, month }
    }

    /// The year, and the quarter from 1.
    pub fn quarter(self) -> (i16, i8) {
        (self.year, (self.month + 2) / 3)
    }
}

impl fmt::Display for YearMonth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:02}", self.year, self.month)
    }
}

impl Serialize for YearMonth {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

/// Whether no trading day of its month comes before `date`.
pub(super) fn starts_month(date: Date, calendar: &Calendar) -> bool {
    calendar.on_or_after(date.plus_days(1 - i32::from(date.year_month_day().2))) == date
}

pub(super) fn monday_of(date: Date) -> Date {
    date.plus_days(-date.days_since_monday())
}
