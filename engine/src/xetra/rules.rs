//! The settings of a day on Xetra, and their two presets.

use crate::error::require;
use crate::rules::window;
use crate::{Calendar, Date, Money, Price, Quantity, SetupError, TimeOfDay, Window};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// A3: the prices that an auction chooses from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Candidates {
    /// The limits in the book.
    Limits,
    /// Every tick.
    Ticks,
}

/// How continuous trading starts or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Boundary {
    /// With an auction.
    Auction(Window),
    /// At a time, with no auction.
    At(TimeOfDay),
}

impl Boundary {
    /// The time that the boundary takes up, which is none without an auction.
    pub fn window(self) -> Window {
        match self {
            Self::Auction(window) => window,
            Self::At(time) => Window { start: time, end: time },
        }
    }
}

/// The schedule and the switches of a Xetra venue. Start from a preset and change fields.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct XetraRules {
    /// A3: the prices that an auction chooses from.
    pub auction_price: Candidates,
    /// D1: the trading days.
    pub calendar: Calendar,
    /// D2: when pre-trading starts.
    pub pre_trading: TimeOfDay,
    /// How continuous trading starts.
    pub opening: Boundary,
    /// The intraday calls, in order.
    pub intraday: Vec<Window>,
    /// How continuous trading ends.
    pub closing: Boundary,
    /// A12: when Trade-at-Close ends, if there is one.
    pub trade_at_close: Option<TimeOfDay>,
    /// When post-trading ends.
    pub post_trading: TimeOfDay,
    /// A2: the most that chance adds to a call.
    pub random_end: Duration,
    /// V2: the least length of a volatility interruption.
    pub interruption: Duration,
    /// V5: the most that an extended interruption lasts.
    pub extended_interruption: Duration,
    /// A10: the length of a market order interruption, if there are any.
    pub market_order_interruption: Option<Duration>,
    /// A11: the length of order book balancing, if there is any.
    pub balancing: Option<Duration>,
    /// C7: the value that may not stand ahead of a TOP+ order.
    pub top_plus_threshold: Money,
    /// D1: when the closing call starts on the year's last trading day, if that day is short.
    /// Trade-at-Close moves with it.
    #[serde(default)]
    pub year_end_closing: Option<TimeOfDay>,
    /// A1: whether a call shows all limits, and icebergs with their whole quantity.
    #[serde(default)]
    pub open_auctions: bool,
    /// For a market that follows data: the days that have any, in order, each with the part of the
    /// timetable that it covers. On other trading days the venue stays closed.
    #[doc(hidden)]
    #[serde(default)]
    pub sessions: Option<Vec<(Date, Window)>>,
}

impl XetraRules {
    /// Xetra's market model of 2013.
    pub fn of_2013() -> Self {
        Self {
            auction_price: Candidates::Limits,
            calendar: Calendar::default(),
            pre_trading: TimeOfDay::hour_minute(7, 30),
            opening: Boundary::Auction(window((8, 50), (9, 0))),
            intraday: vec![window((13, 0), (13, 2))],
            closing: Boundary::Auction(window((17, 30), (17, 35))),
            trade_at_close: None,
            post_trading: TimeOfDay::hour_minute(20, 30),
            random_end: Duration::from_secs(30),
            interruption: Duration::from_secs(120),
            extended_interruption: Duration::from_secs(300),
            market_order_interruption: Some(Duration::from_secs(60)),
            balancing: None,
            top_plus_threshold: Price::from_cents(100) * Quantity(10_000),
            year_end_closing: Some(TimeOfDay::hour_minute(14, 0)),
            open_auctions: false,
            sessions: None,
        }
    }

    /// Xetra as it runs on T7.
    pub fn t7() -> Self {
        Self {
            auction_price: Candidates::Ticks,
            pre_trading: TimeOfDay::hour_minute(7, 0),
            opening: Boundary::Auction(window((8, 55), (9, 0))),
            trade_at_close: Some(TimeOfDay::hour_minute(17, 40)),
            post_trading: TimeOfDay::hour_minute(22, 5),
            market_order_interruption: None,
            ..Self::of_2013()
        }
    }

    /// D1: how continuous trading ends on `day`, and when its Trade-at-Close does.
    #[doc(hidden)]
    pub fn close_on(&self, day: Date) -> (Boundary, Option<TimeOfDay>) {
        let (opens, usual) = (self.opening.window().end, self.closing.window());
        let is_short = |start: &TimeOfDay| {
            (opens..usual.start).contains(start) && self.calendar.ends_year(day)
        };
        let Some(start) = self.year_end_closing.filter(is_short) else {
            return (self.closing, self.trade_at_close);
        };
        let moved = |time: TimeOfDay| (day.at(start) + time.since(usual.start)).time_of_day();
        let closing = match self.closing {
            Boundary::Auction(_) => Boundary::Auction(Window { start, end: moved(usual.end) }),
            Boundary::At(_) => Boundary::At(start),
        };
        (closing, self.trade_at_close.map(moved))
    }

    /// The part of a trading day in which the venue may be open, if there is any.
    #[doc(hidden)]
    pub fn session(&self, day: Date) -> Option<Window> {
        let Some(sessions) = &self.sessions else { return Some(Window::WHOLE_DAY) };
        sessions.binary_search_by_key(&day, |(day, _)| *day).ok().map(|place| sessions[place].1)
    }

    pub(crate) fn validate(&self) -> Result<(), SetupError> {
        require(self.intraday.len() <= 100, "intraday", "has at most 100 calls")?;
        let parts = [("opening", self.opening.window())]
            .into_iter()
            .chain(self.intraday.iter().map(|window| ("intraday", *window)))
            .chain([("closing", self.closing.window())])
            .chain(self.trade_at_close.map(|end| ("trade_at_close", Boundary::At(end).window())))
            .chain([("post_trading", Boundary::At(self.post_trading).window())]);
        let mut earliest = self.pre_trading;
        for (setting, Window { start, end }) in parts {
            require(start <= end, setting, "ends before it starts")?;
            require(earliest <= start, setting, "overlaps or precedes an earlier part of the day")?;
            earliest = end;
        }
        for (setting, length) in [
            ("random_end", Some(self.random_end)),
            ("interruption", Some(self.interruption)),
            ("extended_interruption", Some(self.extended_interruption)),
            ("market_order_interruption", self.market_order_interruption),
            ("balancing", self.balancing),
        ] {
            require(length <= Some(Duration::from_secs(6 * 3600)), setting, "is at most 6 hours")?;
        }
        let is_sound = self.sessions.iter().flatten().all(|(_, it)| it.start <= it.end);
        require(is_sound, "sessions", "end before they start")?;
        require(self.top_plus_threshold.units() >= 0, "top_plus_threshold", "must not be negative")
    }
}
