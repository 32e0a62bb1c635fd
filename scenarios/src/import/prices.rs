//! Prices over time that drive the simulated market: Xetra's minute bars, or any table.

use crate::script::Clock;
use crate::table::{Column, Table};
use crate::{Fault, InputError};
use jiff::Timestamp;
use jiff::tz::TimeZone;
use parkett_engine::{Date, Price, Quantity, Time};
use std::path::{Path, PathBuf};
use std::time::Duration;

const MOST_TRADES: u64 = 100_000;

/// The fair value from a time on.
#[derive(Clone, Copy, Debug)]
pub struct PricePoint {
    pub time: Time,
    pub price: Price,
    /// How many trades follow within a minute, and their shares together.
    pub trades: u64,
    pub volume: Quantity,
}

/// In time order.
#[derive(Clone, Debug, Default)]
pub struct Series {
    pub points: Vec<PricePoint>,
    /// Whether the points say how much was traded.
    pub has_activity: bool,
}

pub(super) fn local(time: Timestamp, zone: &TimeZone) -> Result<Time, Fault> {
    let text = zone.to_datetime(time).to_string();
    text.parse().map_err(|why| Fault::not_a("a time", &text, why))
}

fn point(
    table: &Table,
    time: Time,
    [price, trades, volume]: [usize; 3],
) -> Result<PricePoint, Fault> {
    let count =
        |column: usize| table.need(column).map_or(Ok(Quantity::ZERO), |cell| table.quantity(cell));
    let (price, trades, volume) =
        (table.price(table.need(price)?)?, count(trades)?.0, count(volume)?);
    if price.units() <= 0 || price > Price::MAX || trades > MOST_TRADES {
        return Err(Fault::new(
            "a price is above zero and at most a billion, and a row has at most 100,000 trades",
        ));
    }
    Ok(PricePoint { time, price, trades: trades.max((!volume.is_zero()).into()), volume })
}

fn finish(points: Vec<PricePoint>, path: &Path, lack: &str) -> Result<Series, InputError> {
    if points.is_empty() {
        return Err(InputError::in_file(&path.to_string_lossy(), lack));
    }
    Ok(Series { has_activity: points.iter().any(|point| point.trades > 0), points })
}

/// In the exchange's local time. Times without a date are on `default_day`.
pub(crate) fn read_prices(
    path: &Path,
    default_day: Date,
) -> Result<(Series, Vec<InputError>), InputError> {
    const COLUMNS: &[Column] = &[
        Column::text("time"),
        Column::text("date").optional(),
        Column::number("price"),
        Column::number("trades").optional(),
        Column::number("volume").optional(),
    ];
    let (mut table, mut clock, mut points) =
        (Table::open(path, COLUMNS)?, Clock::unbounded(default_day), Vec::new());
    while table.next_row()? {
        let mut read =
            || point(&table, clock.read_cells(table.cell(1), table.need(0)?)?, [2, 3, 4]);
        points.push(read().map_err(|fault| table.error(fault))?);
    }
    Ok((finish(points, path, "it has no prices")?, table.take_warnings()))
}

/// The bars of one instrument, from files in any order. Their times are UTC.
pub(crate) fn read_minute_bars(paths: &[PathBuf], wanted: &str) -> Result<Series, InputError> {
    const COLUMNS: &[Column] = &[
        Column::text("isin"),
        Column::text("mnemonic"),
        Column::text("date"),
        Column::text("time"),
        Column::number("startprice"),
        Column::number("endprice"),
        Column::number("numberoftrades"),
        Column::number("tradedvolume"),
    ];
    let zone = TimeZone::get("Europe/Berlin").expect("the zone is bundled");
    let mut bars = std::collections::BTreeMap::new();
    for path in paths {
        let mut table = Table::open(path, COLUMNS)?;
        while table.next_row()? {
            if !(0..2).any(|column| table.cell(column).eq_ignore_ascii_case(wanted)) {
                continue;
            }
            let mut read = || {
                let any_day = Date::new(2000, 1, 1).expect("the day exists");
                let utc = Clock::unbounded(any_day).read_cells(table.need(2)?, table.need(3)?)?;
                let start = local(format!("{utc}Z").parse().expect("a time"), &zone)?;
                let end = PricePoint {
                    trades: 0,
                    volume: Quantity::ZERO,
                    ..point(&table, start + Duration::from_secs(59), [5, 6, 7])?
                };
                match bars.insert(start, [point(&table, start, [4, 6, 7])?, end]) {
                    Some(_) => Err(Fault::new(
                        "there is a bar for this minute already; if the ISIN trades in two currencies, give the mnemonic",
                    )),
                    None => Ok(()),
                }
            };
            read().map_err(|fault| table.error(fault))?;
        }
    }
    let mut points: Vec<PricePoint> = bars.into_values().flatten().collect();
    points.sort_by_key(|point| point.time);
    finish(points, &paths[0], &format!("no bar in the files has the ISIN or mnemonic `{wanted}`"))
}
