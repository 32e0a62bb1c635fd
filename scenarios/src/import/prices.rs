//! Any table of prices over time.

use super::coverage::Coverage;
use super::series::{Choice, Market, PricePoint, Series};
use crate::script::Clock;
use crate::table::{Column, Table, day_of};
use crate::{Fault, InputError};
use parkett_engine::{Date, Time};
use std::path::PathBuf;

const COLUMNS: &[Column] = &[
    Column::text("time"),
    Column::text("date").optional(),
    Column::number("price"),
    Column::number("trades").optional(),
    Column::number("volume").optional(),
    Column::text("currency").optional(),
];

/// From the columns of a price, a number of trades and a volume.
pub(super) fn point(
    table: &Table,
    time: Time,
    [price, trades, volume]: [usize; 3],
) -> Result<PricePoint, Fault> {
    let count =
        |column: usize| table.need(column).ok().map(|cell| table.quantity(cell)).transpose();
    PricePoint::new(
        time,
        table.price(table.need(price)?)?,
        count(trades)?.unwrap_or_default().0,
        count(volume)?,
    )
}

/// In the exchange's local time. Times without a date are on the day that the name of a daily file
/// gives, or else on `default_day`. Files may overlap.
pub(crate) fn read(
    paths: &[PathBuf],
    choice: &Choice,
    default_day: Date,
) -> Result<(Series, Coverage), InputError> {
    let (mut points, mut warnings, mut market) = (Vec::new(), Vec::new(), Market::new(choice));
    for path in paths {
        let named = day_of(path, &Clock::unbounded(default_day)).filter(|_| paths.len() > 1);
        let mut clock = Clock::unbounded(named.unwrap_or(default_day));
        let mut table = Table::open(path, COLUMNS)?;
        while table.next_row()? {
            let mut read = || {
                if !market.is_chosen(&[&choice.name], table.cell(5))? {
                    return Ok(None);
                }
                point(&table, clock.read_cells(table.cell(1), table.need(0)?)?, [2, 3, 4]).map(Some)
            };
            points.extend(read().map_err(|fault| table.error(fault))?);
        }
        warnings.extend(table.take_warnings());
    }
    let (series, coverage) = market.cover(points, &paths[0], "it has no prices")?;
    Ok((series, Coverage { table_warnings: warnings, ..coverage }))
}
