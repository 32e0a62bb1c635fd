//! Any table of trades, with the column names that such tables usually have.

use super::coverage::Coverage;
use super::series::{Choice, Market, PricePoint, Series};
use crate::script::Clock;
use crate::table::{Column, Table, day_of};
use crate::{Fault, InputError};
use parkett_engine::{Date, Quantity};
use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

const COLUMNS: &[Column] = &[
    Column::number("price"),
    Column::text("date").optional(),
    Column::number("trades").optional(),
    Column::text("currency").optional(),
    Column::text("aggressor").optional(),
    Column::text("time").optional(),
    Column::text("timestamp").optional(),
    Column::text("datetime").optional(),
    Column::number("quantity").optional(),
    Column::number("volume").optional(),
    Column::number("size").optional(),
    Column::number("qty").optional(),
    Column::number("shares").optional(),
    Column::text("isin").optional(),
    Column::text("mnemonic").optional(),
    Column::text("symbol").optional(),
    Column::text("instrument").optional(),
    Column::text("ticker").optional(),
];
const PRICE: usize = 0;
const DATE: usize = 1;
const TRADES: usize = 2;
const CURRENCY: usize = 3;
const AGGRESSOR: usize = 4;
/// Of these two, the first that the table has counts.
const TIMES: Range<usize> = 5..8;
const QUANTITIES: Range<usize> = 8..13;
const NAMES: Range<usize> = 13..18;

/// In the exchange's local time, unless a time has an offset. Rows with a date come in any order.
pub(super) fn read(paths: &[PathBuf], choice: &Choice) -> Result<(Series, Coverage), InputError> {
    let any_day = Date::new(2026, 3, 2).expect("the day exists");
    let (mut dated, mut undated) = (Clock::unbounded(any_day), Clock::unbounded(any_day));
    let (mut points, mut warnings, mut market) = (Vec::new(), Vec::new(), Market::new(choice));
    let (mut in_auctions, mut without_shares, mut has_undated) = (0, 0, false);
    let mut starts = Vec::new();
    for path in paths {
        starts.push(points.len());
        let (mut table, named) = (Table::open(path, COLUMNS)?, day_of(path, &dated));
        let [time, quantity] = [TIMES, QUANTITIES].map(|mut columns| {
            let lack =
                format!("the header lacks the column `{}`", table.column_name(columns.start));
            columns.find(|it| table.has(*it)).ok_or_else(|| table.error(Fault::new(lack)))
        });
        let (time, quantity) = (time?, quantity?);
        let others = QUANTITIES.filter(|it| *it != quantity && table.has(*it));
        warnings.extend(others.map(|other| {
            let [read, other] = [quantity, other].map(|it| table.column_name(it));
            let cause =
                format!("the shares are read from the column `{read}`, and `{other}` is not read");
            InputError::in_file(&path.to_string_lossy(), cause)
        }));
        let names: Vec<usize> = NAMES.filter(|it| table.has(*it)).collect();
        while table.next_row()? {
            let mut read = || {
                let mut names: Vec<&str> = names.iter().map(|it| table.cell(*it)).collect();
                names.extend(names.is_empty().then_some(&*choice.name));
                let (date, text) = (table.cell(DATE), table.need(time)?);
                dated.rewind();
                let time = dated.read_on(named, date, text).or_else(|_| {
                    has_undated = true;
                    undated.read_cells(date, text)
                })?;
                market.add_minute(time);
                if !market.is_chosen(&names, table.cell(CURRENCY))? {
                    return Ok(None);
                }
                let price = table.price(table.need(PRICE)?)?;
                let trades = table.need(TRADES).ok().map(|it| table.quantity(it)).transpose()?;
                let shares = table.quantity(table.need(quantity)?)?;
                let is_auction = table.has(AGGRESSOR) && table.cell(AGGRESSOR).is_empty();
                in_auctions += u64::from(is_auction);
                without_shares += u64::from(!is_auction && shares == Quantity::ZERO);
                let shares = if is_auction { Quantity::ZERO } else { shares };
                let point =
                    PricePoint::new(time, price, trades.map_or(1, |it| it.0), Some(shares))?;
                Ok(Some(PricePoint { length: Duration::ZERO, ..point }))
            };
            points.extend(read().map_err(|fault| table.error(fault))?);
        }
        warnings.extend(table.take_warnings());
    }
    warnings.extend(repeats(paths, &starts, &points));
    let (series, mut coverage) = market.finish(points, &paths[0], "trade in the table is of")?;
    let notes = [
        (in_auctions > 0).then(|| {
            format!("Trades without an `aggressor` are taken for auctions, and left out ({in_auctions}).")
        }),
        (without_shares > 0)
            .then(|| format!("Rows with no shares do not count as trades ({without_shares}).")),
        has_undated.then(|| format!("Times without a date are taken to be of one day, {any_day}.")),
    ];
    coverage.notes.extend(notes.into_iter().flatten());
    Ok((series, Coverage { table_warnings: warnings, ..coverage }))
}

/// Names each file that has trades of an earlier one. `starts` says where its `points` begin. Rows
/// have no id, and two real trades can look alike, so none is dropped.
fn repeats(paths: &[PathBuf], starts: &[usize], points: &[PricePoint]) -> Vec<InputError> {
    let trades = |span: Range<usize>| {
        points[span].iter().filter(|it| it.trades > 0).map(|it| (it.time, it.price, it.volume))
    };
    let (mut earlier, mut warnings) = (HashSet::new(), Vec::new());
    for (place, path) in paths.iter().enumerate().skip(1) {
        earlier.extend(trades(starts[place - 1]..starts[place]));
        let end = starts.get(place + 1).copied().unwrap_or(points.len());
        let count = trades(starts[place]..end).filter(|it| earlier.contains(it)).count();
        warnings.extend((count > 0).then(|| {
            let cause = format!(
                "an earlier file has {count} of these trades too, and they count twice; leave out a copy, or merge files that overlap"
            );
            InputError::in_file(&path.to_string_lossy(), cause)
        }));
    }
    warnings
}
