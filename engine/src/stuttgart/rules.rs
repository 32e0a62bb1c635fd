//! The settings of a day in Stuttgart.

use crate::error::require;
use crate::rules::window;
use crate::{Calendar, SetupError, TimeOfDay, Window};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// The schedule of a Stuttgart venue. Start from the default and change fields.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StuttgartRules {
    /// D1: the trading days.
    pub calendar: Calendar,
    /// Q1: when orders are taken.
    pub hours: Window,
    /// Q1: the time from which the day's only auction is held, if there is only one.
    pub daily_auction: Option<TimeOfDay>,
    /// Q4: how long the book is locked between a frame and its result.
    pub lock: Duration,
    /// Q18: the part of the day between early and late trading.
    #[serde(default = "main_hours")]
    pub main_hours: Window,
}

/// The rulebook names no times, so these are Xetra's.
fn main_hours() -> Window {
    window((9, 0), (17, 30))
}

impl Default for StuttgartRules {
    fn default() -> Self {
        Self {
            calendar: Calendar::default(),
            hours: window((8, 0), (22, 0)),
            daily_auction: None,
            lock: Duration::ZERO,
            main_hours: main_hours(),
        }
    }
}

impl StuttgartRules {
    pub(crate) fn validate(&self) -> Result<(), SetupError> {
        let Window { start, end } = self.hours;
        require(start < end, "hours", "must end after they start")?;
        let main = self.main_hours;
        require(main.start < main.end, "main_hours", "must end after they start")?;
        let in_hours = self.daily_auction.is_none_or(|time| (start..end).contains(&time));
        require(in_hours, "daily_auction", "must lie within `hours`")?;
        require(self.lock <= Duration::from_secs(3600), "lock", "is at most an hour")
    }
}
