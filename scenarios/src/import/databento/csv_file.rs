//! Databento's CSV. Times and prices may each be written for people, or as the integers of DBN.

use super::item::{Item, Mbo, Symbols, fixed_price, timestamp};
use crate::table::{Column, Table};
use crate::{Fault, InputError, Keyword};
use parkett_engine::Price;
use std::path::Path;

const COLUMNS: &[Column] = &[
    Column::text("ts_event"),
    Column::text("action"),
    Column::text("side"),
    Column::number("price"),
    Column::number("size"),
    Column::text("order_id"),
    Column::text("ts_recv").optional(),
    Column::text("flags").optional(),
    Column::text("instrument_id").optional(),
    Column::text("publisher_id").optional(),
    Column::text("symbol").optional(),
];
const EVENT_TIME: usize = 0;
const ACTION: usize = 1;
const SIDE: usize = 2;
const PRICE: usize = 3;
const SIZE: usize = 4;
const ORDER: usize = 5;
const RECEIVE_TIME: usize = 6;
const FLAGS: usize = 7;
const INSTRUMENT: usize = 8;
const PUBLISHER: usize = 9;
const SYMBOL: usize = 10;

/// What a file's prices count. It is the same in all its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Decimal,
    Billionths,
}

impl Keyword for Unit {
    const WHAT: &str = "unit";
    const WORDS: &[(&str, Self)] = &[("decimal", Self::Decimal), ("billionths", Self::Billionths)];
}

pub(super) fn open(path: &Path) -> Result<Table, InputError> {
    Table::open(path, COLUMNS)
}

/// No price: an empty cell, or the largest integer, which may have passed through a float.
fn is_undefined(cell: &str) -> bool {
    cell.is_empty() || cell.starts_with("922337203685477") || cell.starts_with("9.22337203685477")
}

/// With whether the file leaves no doubt. The least tick, 0.0001, is 100,000 billionths.
pub(super) fn unit(path: &Path) -> Result<(Unit, bool), InputError> {
    let (mut table, mut largest, mut is_float) = (open(path)?, 0, false);
    while table.next_row()? {
        let cell = table.cell(PRICE);
        // A data frame writes a whole number with one zero behind the point.
        let whole = cell.strip_suffix(".0").inspect(|_| is_float = true).unwrap_or(cell);
        match whole.parse::<i64>() {
            _ if is_undefined(cell) => {}
            Ok(number) => largest = largest.max(number),
            // With thousands separators, and too large for a price.
            Err(_) if table.quantity(cell).is_ok_and(|it| it.0 > 1_000_000_000) => {
                largest = i64::MAX
            }
            Err(_) => return Ok((Unit::Decimal, true)),
        }
        if largest > 1_000_000_000 {
            return Ok((Unit::Billionths, true));
        }
    }
    let least = if is_float { 10_000_000 } else { 100_000 };
    Ok((if largest >= least { Unit::Billionths } else { Unit::Decimal }, largest < 100_000))
}

pub(super) fn item(table: &Table, unit: Unit, symbols: &mut Symbols) -> Result<Item, Fault> {
    let time = |column: usize| {
        let cell = table.cell(column);
        let written = || cell.parse().or_else(|_| format!("{cell}Z").parse()).map(Some);
        let time = if cell.is_empty() {
            Ok(None)
        } else {
            cell.parse().map(timestamp).or_else(|_| written())
        };
        let expected = "expected UTC as in 2025-07-17T13:30:00.5Z, or nanoseconds";
        time.map_err(|_| Fault::not_a("a time", cell, expected))
    };
    let letter = |column: usize| match table.need(column)?.as_bytes() {
        [letter] => Ok(letter.to_ascii_uppercase()),
        _ => Err(Fault::not_a("a code", table.cell(column), "expected one letter")),
    };
    let whole = |column: usize| {
        table.need(column).map_or(Ok(0), |cell| table.quantity(cell).map(|it| it.0))
    };
    let mbo = Mbo {
        event: time(EVENT_TIME)?,
        received: time(RECEIVE_TIME)?,
        action: letter(ACTION)?,
        side: letter(SIDE)?,
        price: price(table, unit)?,
        size: table.quantity(table.need(SIZE)?)?,
        order_id: table.quantity(table.need(ORDER)?)?.0,
        flags: whole(FLAGS)?,
        instrument: whole(INSTRUMENT)?,
        publisher: whole(PUBLISHER)?,
    };
    if let Ok(symbol) = table.need(SYMBOL) {
        symbols.set(mbo.instrument, symbol);
    }
    Ok(Item::Mbo(mbo))
}

fn price(table: &Table, unit: Unit) -> Result<Option<Price>, Fault> {
    match (table.cell(PRICE), unit) {
        (cell, _) if is_undefined(cell) => Ok(None),
        (cell, Unit::Decimal) => table.price(cell).map(Some),
        (cell, Unit::Billionths) => {
            let whole = cell.parse().ok().or_else(|| table.quantity(cell).ok()?.0.try_into().ok());
            let why = "the file's other prices are whole billionths";
            fixed_price(whole.ok_or_else(|| Fault::not_a("a price", cell, why))?)
        }
    }
}
