//! LOBSTER's message file, with or without its book file.

use super::{Message, Recorded, Row, Rows, Snapshot, check};
use crate::table::Table;
use crate::{Fault, InputError};
use hashbrown::{HashMap, HashSet};
use parkett_engine::{Date, Price, Quantity, Side, Time, TimeOfDay};
use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

/// Prices are dollars times 10,000.
const PRICE_UNITS: i64 = Price::UNITS / 10_000;
const EMPTY_LEVEL: &str = "9999999999";

fn message_column(heading: &str) -> Option<usize> {
    let word: String =
        heading.split('(').next()?.chars().filter(char::is_ascii_alphabetic).collect();
    let names: [&[&str]; 6] = [
        &["time", "timestamp", "seconds"],
        &["type", "event", "eventtype", "messagetype"],
        &["id", "orderid", "order"],
        &["size", "quantity", "volume", "shares"],
        &["price"],
        &["direction", "side"],
    ];
    names.iter().position(|names| names.contains(&word.as_str()))
}

/// Ask, ask size, bid and bid size, for each level.
fn book_column(heading: &str) -> Option<usize> {
    let has = |words: &[&str]| words.iter().any(|word| heading.contains(word));
    let side = if has(&["ask", "sell"]) { 0 } else { has(&["bid", "buy"]).then_some(2)? };
    let level = heading
        .chars()
        .filter(char::is_ascii_digit)
        .collect::<String>()
        .parse::<u16>()
        .unwrap_or(1);
    Some(
        4 * usize::from(level.checked_sub(1)?)
            + side
            + usize::from(has(&["size", "vol", "qty", "quantity"])),
    )
}

#[derive(Clone)]
pub(super) struct Lobster {
    messages: Table,
    book: Option<Table>,
    date: Date,
    last: Time,
    /// Without a book file: the orders that rested before the record shows them, by id.
    unseen: BTreeMap<u64, Recorded>,
    waiting: Option<Row>,
}

impl Lobster {
    pub fn open(messages: &Path, book: Option<&Path>, date: Date) -> Result<Self, InputError> {
        let mut record = Self::open_files(messages, book, date)?;
        if book.is_none() {
            record.unseen = Self::open_files(messages, None, date)?.orders_without_add()?;
        }
        Ok(record)
    }

    fn open_files(messages: &Path, book: Option<&Path>, date: Date) -> Result<Self, InputError> {
        let messages = Table::open_headerless(messages, message_column)?;
        if messages.width() < 6 {
            return Err(messages
                .error(Fault::new("a message has time, type, id, size, price and direction")));
        }
        let book = book.map(|path| Table::open_headerless(path, book_column)).transpose()?;
        if let Some(book) = book.as_ref().filter(|book| !book.width().is_multiple_of(4)) {
            return Err(
                book.error(Fault::new("a book has four columns a level: ask, size, bid and size"))
            );
        }
        Ok(Self {
            messages,
            book,
            date,
            last: date.at(TimeOfDay::MIDNIGHT),
            unseen: BTreeMap::new(),
            waiting: None,
        })
    }

    /// Each has the sum of all that is later taken from it.
    fn orders_without_add(mut self) -> Result<BTreeMap<u64, Recorded>, InputError> {
        let (mut live, mut unseen) =
            (HashMap::<u64, Quantity>::new(), BTreeMap::<u64, Recorded>::new());
        let mut added_later = HashSet::new();
        while let Some(Row { message, .. }) = self.read_row()? {
            let Some(order) = message.order() else { continue };
            match (message, live.get_mut(&order.id)) {
                (Message::Add(_), _) => {
                    live.insert(order.id, order.quantity);
                    added_later.extend(unseen.contains_key(&order.id).then_some(order.id));
                }
                (Message::Reduce(_) | Message::Execute(_), Some(left))
                    if *left > order.quantity =>
                {
                    *left -= order.quantity
                }
                (_, Some(_)) => drop(live.remove(&order.id)),
                (_, None) if added_later.contains(&order.id) => {}
                (_, None) => {
                    let sum = &mut unseen
                        .entry(order.id)
                        .or_insert(Recorded { quantity: Quantity::ZERO, ..order })
                        .quantity;
                    *sum = Quantity::MAX.min(*sum + order.quantity);
                }
            }
        }
        Ok(unseen)
    }

    fn read_row(&mut self) -> Result<Option<Row>, InputError> {
        let has_message = self.messages.next_row()?;
        if let Some(book) = &mut self.book
            && book.next_row()? != has_message
        {
            let longer = if has_message { &self.messages } else { &*book };
            return Err(longer.error(Fault::new(
                "the other file ends before this row: a book file has one row for each message",
            )));
        }
        if !has_message {
            return Ok(None);
        }
        let (time, message) = self.read_message().map_err(|fault| self.messages.error(fault))?;
        let book = self
            .book
            .as_ref()
            .map(|book| snapshot(book).map_err(|fault| book.error(fault)))
            .transpose()?;
        self.last = time;
        Ok(Some(Row { time, message, is_inferred: false, book }))
    }

    fn read_message(&self) -> Result<(Time, Message), Fault> {
        let table = &self.messages;
        let time = self.date.at(TimeOfDay::MIDNIGHT) + seconds(table.need(0)?)?;
        if time < self.last {
            return Err(Fault::about(
                table.cell(0),
                format!("this is out of time order: it follows {}", self.last),
            ));
        }
        let whole = |column: usize| table.quantity(table.need(column)?);
        let order = || {
            let side = match table.need(5)?.trim_end_matches(".0") {
                "1" => Side::Buy,
                "-1" => Side::Sell,
                other => return Err(Fault::not_a("a direction", other, "expected 1 or -1")),
            };
            check(Recorded { id: whole(2)?.0, side, price: price(table, 4)?, quantity: whole(3)? })
        };
        let message = match whole(1)?.0 {
            1 => Message::Add(order()?),
            2 => Message::Reduce(order()?),
            3 => Message::Delete(order()?),
            4 => Message::Execute(order()?),
            5 => Message::HiddenExecution(whole(3)?),
            6 | 7 => Message::Other,
            _ => return Err(Fault::not_a("a message type", table.cell(1), "expected 1 to 7")),
        };
        Ok((time, message))
    }
}

impl Rows for Lobster {
    /// An order without an add enters when the record's ids pass it, or else just before it is needed.
    fn read(&mut self) -> Result<Option<Row>, InputError> {
        let Some(row) = self.waiting.take().map_or_else(|| self.read_row(), |row| Ok(Some(row)))?
        else {
            return Ok(None);
        };
        let due = match row.message {
            Message::Add(order) => self.unseen.range(..order.id).next().map(|(id, _)| *id),
            other => other.order().map(|order| order.id),
        };
        let Some(order) = due.and_then(|id| self.unseen.remove(&id)) else { return Ok(Some(row)) };
        let inferred =
            Row { time: row.time, message: Message::Add(order), is_inferred: true, book: None };
        self.waiting = Some(row);
        Ok(Some(inferred))
    }
}

/// After midnight. Decimals beyond the ninth are dropped.
fn seconds(text: &str) -> Result<Duration, Fault> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let whole = whole
        .parse()
        .ok()
        .filter(|whole| *whole < 86_400 && fraction.bytes().all(|it| it.is_ascii_digit()));
    let whole =
        whole.ok_or_else(|| Fault::not_a("a time", text, "expected seconds after midnight"))?;
    let digits = fraction.bytes().chain(std::iter::repeat(b'0')).take(9);
    Ok(Duration::new(whole, digits.fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0'))))
}

fn price(table: &Table, column: usize) -> Result<Price, Fault> {
    let cell = table.need(column)?;
    let whole =
        table.quantity(cell).ok().and_then(|it| i64::try_from(it.0).ok()?.checked_mul(PRICE_UNITS));
    whole
        .map(Price::from_units)
        .ok_or_else(|| Fault::not_a("a price", cell, "expected dollars times 10,000"))
}

fn snapshot(table: &Table) -> Result<Snapshot, Fault> {
    let mut snapshot = Snapshot { depth: table.width() / 4, ..Snapshot::default() };
    for column in (0..table.width()).step_by(2) {
        let side = if column.is_multiple_of(4) { Side::Sell } else { Side::Buy };
        let quantity = table.quantity(table.need(column + 1)?)?;
        if table.cell(column).contains(EMPTY_LEVEL) || quantity.is_zero() {
            continue;
        }
        let Recorded { price, .. } =
            check(Recorded { id: 0, side, price: price(table, column)?, quantity })?;
        let levels = &mut snapshot.sides[side as usize];
        if levels.last().is_some_and(|(better, _)| !side.is_better(*better, price)) {
            return Err(Fault::about(
                table.cell(column),
                "the levels are not in order, best first",
            ));
        }
        levels.push((price, quantity));
    }
    Ok(snapshot)
}
