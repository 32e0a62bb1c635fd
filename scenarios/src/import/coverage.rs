//! What market data covers, and what a scenario may take from it.

use crate::InputError;
use parkett_engine::{Date, Price, Ticks, Time, Window};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Coverage {
    /// The first file, for messages.
    pub file: String,
    /// Whether it is a record of orders, which brings its own days and hours.
    pub is_record: bool,
    /// Whether the data says that the instrument is a fund or the like.
    pub is_fund: bool,
    pub days: BTreeMap<Date, Day>,
    /// The first price that it shows, and when.
    pub first_price: Option<(Time, Price)>,
    pub first_trade: Option<Price>,
    /// With where they come from.
    pub ticks: Option<(Ticks, String)>,
    pub time_zone: Option<String>,
    pub currency: Option<String>,
    /// Stretches within a day for which the files have nothing.
    pub gaps: Vec<(Time, Time)>,
    /// What was inferred, and what was left out. Each is a sentence.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    /// Those that name a line of their own.
    pub table_warnings: Vec<InputError>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Day {
    /// None if the data cannot tell a quiet time from a missing one.
    pub hours: Option<Window>,
    pub last_price: Option<Price>,
    /// From the first price of a series to its last.
    pub priced: Option<Window>,
}

impl Coverage {
    /// The last price before `day`, or else the first of all, which is not known before its time.
    pub fn price_for(&self, day: Date) -> Option<(Price, Option<Time>)> {
        let before = self.days.range(..day).rev().find_map(|(_, day)| day.last_price);
        let first =
            self.first_price.map(|(time, price)| (price, (day <= time.date()).then_some(time)));
        before.map(|price| (price, None)).or(first)
    }
}
