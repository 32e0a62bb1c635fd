//! S18: when a sponsor holds its mandate.

use parkett_engine::{Calendar, Date};
use parkett_scenarios::Sponsor;
use serde::Serialize;

const FAILED_MONTHS: u32 = 6;
/// In trading days.
const NOTICE: usize = 10;
const WAIT_AFTER_NOTICE: usize = 20;
const WAIT_AFTER_FAILURE: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Reason {
    Notice,
    FailedMonths,
}

impl Reason {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Notice => "by notice",
            Self::FailedMonths => "after six failed months",
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Ending {
    pub last_day: Date,
    pub reason: Reason,
    /// The first day on which the mandate can be held again.
    pub available_from: Date,
}

#[derive(Clone)]
pub(super) struct Tenure {
    is_designated: bool,
    renews: bool,
    /// The first day of the present or the next mandate, if there is to be one.
    from: Option<Date>,
    last_day_by_notice: Option<Date>,
    failed_months: u32,
    pub endings: Vec<Ending>,
}

fn trading_days_after(calendar: &Calendar, date: Date, days: usize) -> Date {
    (0..days).fold(date, |date, _| calendar.after(date))
}

impl Tenure {
    pub fn new(sponsor: &Sponsor, calendar: &Calendar, first_day: Date) -> Self {
        let last_day_by_notice =
            sponsor.notice.map(|date| trading_days_after(calendar, date, NOTICE));
        let from =
            Some(sponsor.from.unwrap_or(sponsor.notice.map_or(first_day, |it| it.min(first_day))));
        let mut tenure = Self {
            is_designated: sponsor.designated,
            renews: sponsor.renew,
            from,
            last_day_by_notice,
            failed_months: 0,
            endings: Vec::new(),
        };
        if let Some(last_day) = last_day_by_notice.filter(|day| *day < first_day) {
            tenure.end_day(last_day, calendar);
        }
        tenure
    }

    pub fn holds(&self, date: Date) -> bool {
        self.from.is_some_and(|from| from <= date)
    }

    pub fn count_month(&mut self, compliant: bool) -> u32 {
        self.failed_months = if compliant { 0 } else { self.failed_months + 1 };
        self.failed_months
    }

    pub fn end_day(&mut self, today: Date, calendar: &Calendar) {
        let (reason, wait) = if self.failed_months >= FAILED_MONTHS && self.is_designated {
            (Reason::FailedMonths, WAIT_AFTER_FAILURE)
        } else if self.last_day_by_notice == Some(today) {
            (Reason::Notice, WAIT_AFTER_NOTICE)
        } else {
            return;
        };
        self.failed_months = 0;
        if self.holds(today) {
            let available_from = trading_days_after(calendar, today, wait + 1);
            self.endings.push(Ending { last_day: today, reason, available_from });
            self.from = self.renews.then_some(available_from);
        }
    }
}
