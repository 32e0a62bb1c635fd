//! Xetra's minute bars, as the Deutsche Börse Public Dataset has them.

use super::coverage::Coverage;
use super::prices::point;
use super::series::{Choice, Market, PricePoint, Series, frankfurt, local};
use crate::script::Clock;
use crate::table::{Column, Table};
use crate::{Fault, InputError};
use jiff::tz::TimeZone;
use parkett_engine::{Date, Quantity, Time};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const COLUMNS: &[Column] = &[
    Column::text("isin"),
    Column::text("mnemonic"),
    Column::text("date"),
    Column::text("time"),
    Column::number("startprice"),
    Column::number("endprice"),
    Column::number("numberoftrades"),
    Column::number("tradedvolume"),
    Column::text("currency").optional(),
    Column::text("securitytype").optional(),
    Column::number("minprice").optional(),
    Column::number("maxprice").optional(),
];
const ISIN: usize = 0;
const MNEMONIC: usize = 1;
const DATE: usize = 2;
const TIME: usize = 3;
const START_PRICE: usize = 4;
const END_PRICE: usize = 5;
const TRADES: usize = 6;
const VOLUME: usize = 7;
const CURRENCY: usize = 8;
const SECURITY_TYPE: usize = 9;
const RANGE: [usize; 2] = [10, 11];

struct Bars<'a> {
    market: Market<'a>,
    zone: TimeZone,
    /// The date and the time of the last row, and what they stand for. The next mostly has the same.
    minute: Option<(String, String, Time)>,
    bars: BTreeMap<Time, [PricePoint; 2]>,
    reads_range: bool,
    is_fund: bool,
}

pub(super) fn has_bars(path: &Path) -> bool {
    Table::open(path, &COLUMNS[START_PRICE..=END_PRICE]).is_ok()
}

/// The bars of one instrument, from files in any order.
pub(crate) fn read(
    paths: &[PathBuf],
    choice: &Choice,
    reads_range: bool,
) -> Result<(Series, Coverage), InputError> {
    let mut bars = Bars {
        market: Market::new(choice),
        zone: frankfurt(),
        minute: None,
        bars: BTreeMap::new(),
        reads_range,
        is_fund: false,
    };
    for path in paths {
        let mut table = Table::open(path, COLUMNS)?;
        while table.next_row()? {
            bars.add(&table).map_err(|fault| table.error(fault))?;
        }
    }
    let points = bars.bars.into_values().flatten().collect();
    let (series, coverage) =
        bars.market.finish(points, &paths[0], "bar in the files has the ISIN or mnemonic")?;
    Ok((series, Coverage { is_fund: bars.is_fund, ..coverage }))
}

impl Bars<'_> {
    #[inline]
    fn add(&mut self, table: &Table) -> Result<(), Fault> {
        let (date, time) = (table.need(DATE)?, table.need(TIME)?);
        // The last cell, so that a file that is cut short shows in anyone's row.
        table.need(TRADES)?;
        let start = match &self.minute {
            Some((last_date, last_time, start)) if last_time == time && last_date == date => *start,
            _ => self.start_minute(date, time)?,
        };
        if !self
            .market
            .is_chosen(&[table.cell(ISIN), table.cell(MNEMONIC)], table.cell(CURRENCY))?
        {
            return Ok(());
        }
        self.is_fund = ["ETF", "ETC", "ETN"].contains(&table.cell(SECURITY_TYPE));
        let mut first = point(table, start, [START_PRICE, TRADES, VOLUME])?;
        if self.reads_range && RANGE.iter().all(|column| !table.cell(*column).is_empty()) {
            let [low, high] = RANGE.map(|column| point(table, start, [column, TRADES, VOLUME]));
            first.range = Some([low?.price, high?.price]);
        }
        let last = point(table, start + first.length, [END_PRICE, TRADES, VOLUME])?;
        match self
            .bars
            .insert(start, [first, PricePoint { trades: 0, volume: Quantity::ZERO, ..last }])
        {
            Some(_) => {
                Err(Fault::new("there is a bar for this minute already; is a file there twice?"))
            }
            None => Ok(()),
        }
    }

    /// The files' times are UTC.
    fn start_minute(&mut self, date: &str, time: &str) -> Result<Time, Fault> {
        let any_day = Date::new(2000, 1, 1).expect("the day exists");
        let utc = Clock::unbounded(any_day).in_zone(Some("UTC")).read_cells(date, time)?;
        let start = local(format!("{utc}Z").parse().expect("a time"), &self.zone)?;
        self.market.add_minute(start);
        self.minute = Some((date.into(), time.into(), start));
        Ok(start)
    }
}
