//! A record of a Databento file, whichever way it was stored.

use crate::Fault;
use hashbrown::HashMap;
use jiff::Timestamp;
use parkett_engine::{Price, Quantity};
use std::ops::Range;

pub(super) const BAD_RECEIVE_TIME: u64 = 8;
/// A level, and no order.
pub(super) const LEVEL: u64 = 16;
pub(super) const SNAPSHOT: u64 = 32;
pub(super) const TOP_OF_BOOK: u64 = 64;

pub(super) enum Item {
    Mbo(Mbo),
    /// Whether the instrument trades, if the record says.
    Status(Mbo, Option<bool>),
    /// An instrument's tick.
    Definition(u64, Option<Price>),
    FeedError,
    OtherSchema,
    Nothing,
}

#[derive(Default)]
pub(super) struct Mbo {
    pub event: Option<Timestamp>,
    pub received: Option<Timestamp>,
    pub action: u8,
    pub side: u8,
    pub price: Option<Price>,
    pub size: Quantity,
    pub order_id: u64,
    pub flags: u64,
    pub instrument: u64,
    pub publisher: u64,
}

impl Mbo {
    pub fn has(&self, flag: u64) -> bool {
        self.flags & flag != 0
    }

    /// In UTC, from 1970.
    pub fn day(&self) -> i64 {
        self.received.or(self.event).map_or(0, |time| time.as_second() / 86_400)
    }
}

/// What each instrument id stands for. Some exchanges give out their ids anew each day.
#[derive(Clone, Default)]
pub(super) struct Symbols(HashMap<u64, Vec<(Range<i64>, String)>>);

impl Symbols {
    pub fn add(&mut self, id: u64, days: Range<i64>, symbol: &str) {
        self.0.entry(id).or_default().push((days, symbol.into()));
    }

    /// From now on.
    pub fn set(&mut self, id: u64, symbol: &str) {
        if self.get(id, i64::MIN) != Some(symbol) {
            self.0.insert(id, vec![(i64::MIN..i64::MAX, symbol.into())]);
        }
    }

    pub fn get(&self, id: u64, day: i64) -> Option<&str> {
        self.0.get(&id)?.iter().rfind(|(days, _)| days.contains(&day)).map(|(_, it)| &**it)
    }
}

/// From billionths.
pub(super) fn fixed_price(price: i64) -> Result<Option<Price>, Fault> {
    match price {
        dbn::UNDEF_PRICE => Ok(None),
        _ if price % 10 == 0 => Ok(Some(Price::from_units(price / 10))),
        _ => Err(Fault::new("a price has at most 8 decimals")),
    }
}

/// From nanoseconds. The largest number, signed or not, and zero stand for no time.
pub(super) fn timestamp(count: u64) -> Option<Timestamp> {
    let count = i64::try_from(count).ok().filter(|count| (1..i64::MAX).contains(count))?;
    Timestamp::from_nanosecond(count.into()).ok()
}
