//! D1: which days are trading days.

use crate::Date;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// Monday to Friday, less holidays. The default has Xetra's holidays.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Calendar {
    holidays: Option<BTreeSet<Date>>,
    also_open: BTreeSet<Date>,
    #[serde(default)]
    also_closed: BTreeSet<Date>,
    /// A journal that lacks this was run with the years before 2022 open like later ones.
    #[serde(default)]
    has_former_holidays: bool,
}

impl Default for Calendar {
    fn default() -> Self {
        let (holidays, also_open, also_closed) = Default::default();
        Self { holidays, also_open, also_closed, has_former_holidays: true }
    }
}

impl Calendar {
    /// A calendar with these holidays in place of Xetra's.
    pub fn with_holidays(holidays: impl IntoIterator<Item = Date>) -> Self {
        Self { holidays: Some(holidays.into_iter().collect()), ..Self::default() }
    }

    /// The same calendar with these trading days added, be they holidays or weekends.
    #[doc(hidden)]
    pub fn also_open_on(mut self, days: impl IntoIterator<Item = Date>) -> Self {
        self.also_open.extend(days);
        self
    }

    /// The same calendar with these holidays added.
    #[doc(hidden)]
    pub fn also_closed_on(mut self, days: impl IntoIterator<Item = Date>) -> Self {
        self.also_closed.extend(days);
        self
    }

    /// Whether the exchange opens on `date`.
    pub fn is_trading_day(&self, date: Date) -> bool {
        let is_holiday = self.also_closed.contains(&date)
            || match &self.holidays {
                Some(holidays) => holidays.contains(&date),
                None => {
                    is_xetra_holiday(date) || self.has_former_holidays && is_former_holiday(date)
                }
            };
        (date.days_since_monday() < 5 && !is_holiday) || self.also_open.contains(&date)
    }

    /// `date` if it is a trading day, else the next one.
    pub fn on_or_after(&self, mut date: Date) -> Date {
        while !self.is_trading_day(date) {
            date = date.plus_days(1);
        }
        date
    }

    /// The first trading day after `date`.
    pub fn after(&self, date: Date) -> Date {
        self.on_or_after(date.plus_days(1))
    }

    pub(crate) fn ends_year(&self, date: Date) -> bool {
        let (year, month, _) = date.year_month_day();
        month == 12 && self.after(date).year_month_day().0 != year
    }

    /// All trading days from `date` on.
    #[doc(hidden)]
    pub fn days_from(&self, date: Date) -> impl Iterator<Item = Date> {
        std::iter::successors(Some(self.on_or_after(date)), |day| Some(self.after(*day)))
    }
}

fn is_xetra_holiday(date: Date) -> bool {
    let (year, month, day) = date.year_month_day();
    let easter = easter_sunday(year);
    matches!((month, day), (1 | 5, 1) | (12, 24 | 25 | 26 | 31))
        || date == easter.plus_days(-2)
        || date == easter.plus_days(1)
}

/// Whit Monday, the Day of German Unity, and the 500th Reformation Day.
fn is_former_holiday(date: Date) -> bool {
    match date.year_month_day() {
        (2014 | 2016..=2019, 10, 3) | (2017, 10, 31) => true,
        (year @ (2007 | 2015..=2021), ..) => date == easter_sunday(year).plus_days(50),
        _ => false,
    }
}

/// Gauss's Easter formula in Lichtenberg's form.
fn easter_sunday(year: i16) -> Date {
    let march_first = Date::from_civil(jiff::civil::date(year, 3, 1));
    let year = i32::from(year);
    let century = year / 100;
    let skipped_leap_days = (3 * century + 3) / 4;
    let moon_shift = 15 + skipped_leap_days - (8 * century + 13) / 25;
    let moon_cycle = year % 19;
    let seed = (19 * moon_cycle + moon_shift) % 30;
    let full_moon = 21 + seed - (seed + moon_cycle / 11) / 29;
    let first_sunday = 7 - (year + year / 4 + 2 - skipped_leap_days) % 7;
    march_first.plus_days(full_moon + 7 - (full_moon - first_sunday) % 7 - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn date(text: &str) -> Date {
        text.parse().unwrap()
    }

    #[test]
    fn easter_falls_on_the_known_dates() {
        for known in ["1981-04-19", "2008-03-23", "2024-03-31", "2026-04-05", "2038-04-25"] {
            assert_eq!(easter_sunday(date(known).year_month_day().0), date(known));
        }
    }

    #[test]
    fn seven_weekdays_of_2026_are_holidays() {
        let closed: Vec<String> = (0..365)
            .map(|days| date("2026-01-01").plus_days(days))
            .filter(|day| day.days_since_monday() < 5 && !Calendar::default().is_trading_day(*day))
            .map(|day| day.to_string()[5..].to_owned())
            .collect();
        assert_eq!(closed, ["01-01", "04-03", "04-06", "05-01", "12-24", "12-25", "12-31"]);
    }

    #[test]
    fn earlier_years_had_further_holidays() {
        let is_open = |day: &str| Calendar::default().is_trading_day(date(day));
        let closed =
            ["2007-05-28", "2015-05-25", "2021-05-24", "2014-10-03", "2019-10-03", "2017-10-31"];
        let open =
            ["2008-05-12", "2014-06-09", "2022-06-06", "2013-10-03", "2022-10-03", "2018-10-31"];
        assert_eq!((closed.map(is_open), open.map(is_open)), ([false; 6], [true; 6]));
    }

    #[test]
    fn own_holidays_replace_xetras() {
        let calendar = Calendar::with_holidays([date("2026-04-02")]);
        assert_eq!(calendar.after(date("2026-04-01")), date("2026-04-03"));
    }
}
