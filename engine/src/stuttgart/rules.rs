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
}

impl Default for StuttgartRules {
    fn default() -> Self {
        let hours = window((8, 0), (22, 0));
        Self { calendar: Calendar::default(), hours, daily_auction: None, lock: Duration::ZERO }
    }
}

impl StuttgartRules {
    pub(crate) fn validate(&self) -> Result<(), SetupError> {
        let Window { start, end } = self.hours;
        require(start < end, "hours", "must end after they start")?;
        let in_hours = self.daily_auction.is_none_or(|time| (start..end).contains(&time));
        require(in_hours, "daily_auction", "must lie within `hours`")?;
        require(self.lock <= Duration::from_secs(3600), "lock", "is at most an hour")
    }
}
