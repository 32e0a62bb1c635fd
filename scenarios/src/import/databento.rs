//! Databento's market-by-order data, as CSV or as DBN.

use super::dbn_file::DbnFile;
use super::{Message, Recorded, Row, Rows, check};
use crate::compression;
use crate::table::{Column, Table};
use crate::{Fault, InputError};
use dbn::{MboMsg, Publisher, Venue};
use hashbrown::HashMap;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use parkett_engine::{Price, Quantity, Side, Time};
use std::collections::VecDeque;
use std::io::BufRead;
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
];
const SNAPSHOT_FLAG: u64 = 32;

/// A record, whichever way it was stored.
struct Mbo {
    event: Timestamp,
    received: Timestamp,
    action: u8,
    side: u8,
    price: Option<Price>,
    size: Quantity,
    order_id: u64,
    is_snapshot: bool,
    instrument_id: u64,
    publisher_id: u64,
}

#[derive(Clone)]
enum Source {
    Csv(Box<Table>),
    Dbn(Box<DbnFile>),
}

#[derive(Clone)]
pub(super) struct Databento {
    name: String,
    source: Source,
    wanted: Option<u64>,
    first_instrument: Option<u64>,
    zone: Option<TimeZone>,
    last_received: Timestamp,
    last: Option<Time>,
    /// A snapshot's orders take the time of the first message after it.
    ready: VecDeque<Message>,
    /// What fills have taken from each order that the record has yet to take with a cancel.
    filled: HashMap<u64, Quantity>,
}

impl Databento {
    pub fn open(
        path: &Path,
        instrument_id: Option<u32>,
        zone: Option<&str>,
    ) -> Result<Self, InputError> {
        let name = path.to_string_lossy().into_owned();
        let failed = |error: &dyn std::fmt::Display| {
            InputError::in_file(&name, format!("cannot read it: {error}"))
        };
        let mut bytes = compression::open(path).map_err(|error| failed(&error))?;
        let source = if bytes.fill_buf().map_err(|error| failed(&error))?.starts_with(b"DBN") {
            Source::Dbn(Box::new(DbnFile::open(path).map_err(|error| failed(&error))?))
        } else {
            Source::Csv(Box::new(Table::open(path, COLUMNS)?))
        };
        Ok(Self {
            zone: zone.map(TimeZone::get).transpose().map_err(|error| failed(&error))?,
            name,
            source,
            wanted: instrument_id.map(Into::into),
            first_instrument: None,
            last_received: Timestamp::MIN,
            last: None,
            ready: VecDeque::new(),
            filled: HashMap::new(),
        })
    }

    fn error(&self, fault: Fault) -> InputError {
        match &self.source {
            Source::Csv(table) => table.error(fault),
            Source::Dbn(file) => InputError::in_file(
                &self.name,
                format!("record {}: {}", file.record, fault.into_cause()),
            ),
        }
    }

    fn next_record(&mut self) -> Result<Option<Mbo>, InputError> {
        let record = match &mut self.source {
            Source::Csv(table) => table.next_row()?.then(|| from_csv(table)).transpose(),
            Source::Dbn(file) => {
                file.next().map_err(Fault::new).and_then(|it| it.map(from_dbn).transpose())
            }
        };
        record.map_err(|fault| self.error(fault))
    }

    /// Returns the record's time, unless it is another instrument's or part of a snapshot.
    fn take(&mut self, record: &Mbo) -> Result<Option<Time>, Fault> {
        let id = record.instrument_id;
        if self.wanted.is_some_and(|wanted| wanted != id) {
            return Ok(None);
        }
        let first = *self.first_instrument.get_or_insert(id);
        if id != first {
            return Err(Fault::new(format!(
                "the file has the instruments {first} and {id}; choose one with `instrument_id`"
            )));
        }
        let message = self.message(record)?;
        self.ready.push_back(message);
        if record.is_snapshot {
            return Ok(None);
        }
        if std::mem::replace(&mut self.last_received, record.received) > record.received {
            return Err(Fault::new("this is out of time order"));
        }
        let zone = self.zone.get_or_insert_with(|| home_zone(record.publisher_id));
        let time = super::prices::local(record.event, zone)?;
        // The exchange's own stamps need not rise.
        self.last = self.last.max(Some(time));
        Ok(self.last)
    }

    fn message(&mut self, record: &Mbo) -> Result<Message, Fault> {
        let (id, mut quantity) = (record.order_id, record.size);
        let side = [(b'B', Side::Buy), (b'A', Side::Sell)]
            .into_iter()
            .find(|(letter, _)| *letter == record.side);
        let order = |quantity: Quantity| {
            let ((_, side), price) = side
                .zip(record.price)
                .ok_or_else(|| Fault::new("an order needs a side and a price"))?;
            check(Recorded { id, side, price, quantity })
        };
        Ok(match record.action {
            b'A' => Message::Add(order(quantity)?),
            // An auction's fills have no side. Its trade is counted, and cancels take the orders.
            b'F' if side.is_none() => Message::Other,
            b'F' => {
                *self.filled.entry(id).or_default() += quantity.min(Quantity::MAX);
                Message::Execute(order(quantity)?)
            }
            b'C' => {
                quantity -= self.filled.remove(&id).unwrap_or_default().min(quantity);
                Message::Reduce(order(quantity)?)
            }
            b'M' => {
                self.filled.remove(&id);
                Message::Modify(order(quantity)?)
            }
            // A trade with a side has fills of its own.
            b'T' if side.is_none() => Message::HiddenExecution(quantity),
            b'T' | b'N' => Message::Other,
            b'R' => Message::Clear,
            other => {
                return Err(Fault::not_a(
                    "an action",
                    &char::from(other).to_string(),
                    "expected A, C, M, F, T, R or N",
                ));
            }
        })
    }
}

impl Rows for Databento {
    fn read(&mut self) -> Result<Option<Row>, InputError> {
        while self.ready.is_empty() || self.last.is_none() {
            let Some(record) = self.next_record()? else { return Ok(None) };
            self.take(&record).map_err(|fault| self.error(fault))?;
        }
        Ok(self.last.zip(self.ready.pop_front()).map(|(time, message)| Row {
            time,
            message,
            is_inferred: false,
            book: None,
        }))
    }
}

fn home_zone(publisher_id: u64) -> TimeZone {
    let publisher = u16::try_from(publisher_id).ok().and_then(|id| Publisher::try_from(id).ok());
    let name = match publisher.map(|publisher| publisher.venue()) {
        Some(Venue::Glbx | Venue::Xcbf) => "America/Chicago",
        Some(Venue::Ifeu | Venue::Ifll) => "Europe/London",
        Some(Venue::Xeur | Venue::Xeee | Venue::Ndex) => "Europe/Berlin",
        Some(Venue::Xtks | Venue::Xtkt | Venue::Xose) => "Asia/Tokyo",
        _ => "America/New_York",
    };
    TimeZone::get(name).expect("the zone is bundled")
}

/// From billionths.
fn fixed_price(price: i64) -> Result<Option<Price>, Fault> {
    match price {
        dbn::UNDEF_PRICE => Ok(None),
        _ if price % 10 == 0 => Ok(Some(Price::from_units(price / 10))),
        _ => Err(Fault::new("a price has at most 8 decimals")),
    }
}

fn from_nanoseconds(count: u64) -> Timestamp {
    Timestamp::from_nanosecond(count.into()).expect("64 bits of nanoseconds are in range")
}

fn from_dbn(record: MboMsg) -> Result<Mbo, Fault> {
    Ok(Mbo {
        event: from_nanoseconds(record.hd.ts_event),
        received: from_nanoseconds(record.ts_recv),
        action: record.action as u8,
        side: record.side as u8,
        price: fixed_price(record.price)?,
        size: Quantity(record.size.into()),
        order_id: record.order_id,
        is_snapshot: record.flags.is_snapshot(),
        instrument_id: record.hd.instrument_id.into(),
        publisher_id: record.hd.publisher_id.into(),
    })
}

/// Times and prices may each be written for people, or as the integers that DBN stores.
fn from_csv(table: &Table) -> Result<Mbo, Fault> {
    let time = |column: usize| {
        let cell = table.need(column)?;
        let time = cell
            .parse()
            .map(from_nanoseconds)
            .or_else(|_| cell.parse())
            .or_else(|_| format!("{cell}Z").parse());
        time.map_err(|_| {
            Fault::not_a(
                "a time",
                cell,
                "expected UTC as in 2025-07-17T13:30:00.5Z, or nanoseconds",
            )
        })
    };
    let letter = |column: usize| match table.need(column)?.as_bytes() {
        [letter] => Ok(letter.to_ascii_uppercase()),
        _ => Err(Fault::not_a("a code", table.cell(column), "expected one letter")),
    };
    let whole = |column: usize| {
        table.need(column).map_or(Ok(0), |cell| table.quantity(cell).map(|it| it.0))
    };
    let price = match (table.cell(3), table.cell(3).parse::<i64>()) {
        ("", _) => None,
        (_, Ok(billionths @ 1_000_000..)) => fixed_price(billionths)?,
        (cell, _) => Some(table.price(cell)?),
    };
    Ok(Mbo {
        event: time(0)?,
        received: time(if table.cell(6).is_empty() { 0 } else { 6 })?,
        action: letter(1)?,
        side: letter(2)?,
        price,
        size: table.quantity(table.need(4)?)?,
        order_id: table.quantity(table.need(5)?)?.0,
        is_snapshot: whole(7)? & SNAPSHOT_FLAG != 0,
        instrument_id: whole(8)?,
        publisher_id: whole(9)?,
    })
}
