//! A scenario with every default filled in. Journals store it as JSON, so a new field needs a
//! serde default.

use crate::Keyword;
use parkett_engine::{Date, Distance, Instrument, Percent, Quantity, Rules, Time, TimeOfDay};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::time::Duration;

pub const MAX_DAYS: u32 = 10_000;
pub const MAX_INSTRUMENTS: usize = 1_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub title: Option<String>,
    pub market: Market,
    pub seed: u64,
    pub start: Date,
    pub days: u32,
    pub rules: Rules,
    pub listings: Vec<Listing>,
    pub sponsors: Vec<Sponsor>,
}

impl Setup {
    pub fn first_day(&self) -> Date {
        self.rules.calendar.on_or_after(self.start)
    }

    pub fn last_day(&self) -> Date {
        (1..self.days).fold(self.first_day(), |day, _| self.rules.calendar.after(day))
    }

    /// For a setup that no scenario file has vouched for, such as a journal's.
    pub fn validate(&self) -> Result<(), String> {
        let in_range = |listing: &Listing| {
            (1..=4).contains(&listing.liquidity_class)
                && listing.maximum_spread.is_none_or(Distance::is_in_range)
        };
        let holds = (1..=MAX_DAYS).contains(&self.days)
            && (1..=MAX_INSTRUMENTS).contains(&self.listings.len())
            && self.listings.iter().all(in_range)
            && self.sponsors.iter().all(|sponsor| sponsor.listing < self.listings.len());
        if !holds {
            return Err("its scenario is outside Parkett's limits".into());
        }
        let mut instruments = self.listings.iter().map(|listing| listing.instrument.validate());
        instruments
            .try_for_each(|valid| valid)
            .and(self.rules.validate())
            .map_err(|it| it.to_string())
    }

    /// The times that a command may have.
    pub fn span(&self) -> RangeInclusive<Time> {
        self.start.at(TimeOfDay::MIDNIGHT)..=self.last_day().at(TimeOfDay::LAST)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Market {
    Xetra,
    XetraT7,
}

impl Keyword for Market {
    const WHAT: &str = "market";
    const WORDS: &[(&str, Self)] = &[("xetra", Self::Xetra), ("xetra-t7", Self::XetraT7)];
}

/// An instrument, with what the engine need not know about it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Listing {
    pub symbol: String,
    pub instrument: Instrument,
    pub kind: Kind,
    pub liquidity_class: u8,
    /// S4: in place of the edition's.
    pub minimum_size: Option<Quantity>,
    pub maximum_spread: Option<Distance>,
    pub flow: Option<Flow>,
}

/// The distinctions that sponsors' duties make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// A domestic share outside the Quotation Board, or a foreign one in the Prime Standard.
    Share,
    /// Any other foreign share outside the Quotation Board.
    ForeignShare,
    QuotationBoardShare,
    ForeignQuotationBoardShare,
    Etf,
    Etp,
}

impl Kind {
    pub fn is_share(self) -> bool {
        !matches!(self, Self::Etf | Self::Etp)
    }
}

impl Keyword for Kind {
    const WHAT: &str = "kind";
    const WORDS: &[(&str, Self)] = &[
        ("share", Self::Share),
        ("foreign-share", Self::ForeignShare),
        ("quotation-board-share", Self::QuotationBoardShare),
        ("foreign-quotation-board-share", Self::ForeignQuotationBoardShare),
        ("etf", Self::Etf),
        ("etp", Self::Etp),
    ];
}

/// A simulated market.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    /// Of the fair value over one trading day, without jumps.
    pub volatility: Percent,
    pub jumps_per_day: f64,
    pub jump_size: Percent,
    pub orders_per_hour: f64,
    pub market_orders: Percent,
    pub order_size: Quantity,
    /// The mean distance of a limit from the fair value.
    pub limit_distance: Percent,
    pub order_lifetime: Duration,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sponsor {
    pub participant: String,
    /// Its instrument's place in [`Setup::listings`].
    pub listing: usize,
    pub edition: Edition,
    /// S16: a category A share is rated only on request.
    pub rating_requested: bool,
    /// Without one, the quotes come from the script and the orders file.
    pub quoting: Option<Quoting>,
}

/// The settings of the built-in strategy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Quoting {
    /// These two follow the week's duties unless they are given.
    pub spread: Option<Distance>,
    pub size: Option<Quantity>,
    pub skew: f64,
    pub reaction: Duration,
}

/// The Designated Sponsor Guide that a sponsor is measured by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Edition {
    Of2025,
    V11,
}

impl Keyword for Edition {
    const WHAT: &str = "edition";
    const WORDS: &[(&str, Self)] = &[("2025", Self::Of2025), ("v11", Self::V11)];
}
