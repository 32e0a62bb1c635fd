//! Which venue's rules apply.

use crate::{Calendar, Date, SetupError, StuttgartRules, TimeOfDay, XetraRules};
use serde::{Deserialize, Serialize};

/// A market model with its settings.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Rules {
    /// Continuous trading with auctions.
    Xetra(XetraRules),
    /// Auctions led by a Quality Liquidity Provider (QLP).
    Stuttgart(StuttgartRules),
}

/// A part of the day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Window {
    /// Its start.
    pub start: TimeOfDay,
    /// Its end, which for a call comes before the random part.
    pub end: TimeOfDay,
}

impl Window {
    #[doc(hidden)]
    pub const WHOLE_DAY: Self = Self { start: TimeOfDay::MIDNIGHT, end: TimeOfDay::LAST };
}

pub(crate) const fn window(start: (i64, i64), end: (i64, i64)) -> Window {
    Window {
        start: TimeOfDay::hour_minute(start.0, start.1),
        end: TimeOfDay::hour_minute(end.0, end.1),
    }
}

impl Rules {
    /// D1: the trading days.
    pub fn calendar(&self) -> &Calendar {
        match self {
            Self::Xetra(rules) => &rules.calendar,
            Self::Stuttgart(rules) => &rules.calendar,
        }
    }

    /// From the first call of a day to the scheduled end of its last.
    pub fn hours(&self) -> Window {
        match self {
            Self::Xetra(it) => {
                Window { start: it.opening.window().start, end: it.closing.window().end }
            }
            Self::Stuttgart(rules) => rules.hours,
        }
    }

    /// The same on one day, which may be short (D1).
    #[doc(hidden)]
    pub fn hours_on(&self, day: Date) -> Window {
        match self {
            Self::Xetra(it) => Window { end: it.close_on(day).0.window().end, ..self.hours() },
            Self::Stuttgart(_) => self.hours(),
        }
    }

    /// Names the first setting that a venue cannot run with.
    pub fn validate(&self) -> Result<(), SetupError> {
        match self {
            Self::Xetra(rules) => rules.validate(),
            Self::Stuttgart(rules) => rules.validate(),
        }
    }
}

impl From<XetraRules> for Rules {
    fn from(rules: XetraRules) -> Self {
        Self::Xetra(rules)
    }
}

impl From<StuttgartRules> for Rules {
    fn from(rules: StuttgartRules) -> Self {
        Self::Stuttgart(rules)
    }
}
