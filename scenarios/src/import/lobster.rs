//! LOBSTER's message file, with or without its book file.

use super::coverage::Coverage;
use super::grid::Custom;
use super::message::{Message, Origin, Recorded, Row, Snapshot, check};
use super::recording::{Reader, Recording, Rows};
use crate::table::Table;
use crate::{Fault, InputError};
use parkett_engine::{Date, Price, Side, Time, TimeOfDay};
use std::path::{Path, PathBuf};
use std::sync::Arc;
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

/// One message file, with its book file.
#[derive(Clone, Debug)]
struct Part {
    date: Date,
    messages: PathBuf,
    book: Option<PathBuf>,
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// From the file's name, or else from its folder's.
fn date_of(path: &Path) -> Option<Date> {
    let in_name = |path: &Path| name(path).split(['_', '.', ' ']).find_map(|it| it.parse().ok());
    in_name(path).or_else(|| in_name(path.parent()?))
}

/// LOBSTER puts messages and books, and often several shares, into one folder.
fn pick(mut paths: Vec<PathBuf>, other_kind: &str, symbol: &str) -> Vec<PathBuf> {
    let prefix = format!("{}_", symbol.to_lowercase());
    let filters: [&dyn Fn(&PathBuf) -> bool; 3] = [
        &|path| !name(path).contains("readme"),
        &|path| !name(path).contains(other_kind),
        &|path| name(path).starts_with(&prefix),
    ];
    for is_wanted in filters {
        if paths.iter().any(is_wanted) {
            paths.retain(is_wanted);
        }
    }
    paths.sort_by_key(|path| (date_of(path), name(path)));
    paths
}

/// A single file without a date in its name is of `default_day`.
pub(crate) fn survey(
    [messages, books]: [Vec<PathBuf>; 2],
    symbol: &str,
    default_day: Date,
    room: &mut usize,
) -> Result<(Recording, Coverage), InputError> {
    let (messages, books) = (pick(messages, "orderbook", symbol), pick(books, "message", symbol));
    let refuse = |path: &Path, cause: &str| InputError::in_file(&path.to_string_lossy(), cause);
    let ticker = |path: &Path| {
        let name = name(path);
        let (ticker, rest) = name.split_once('_')?;
        (rest.matches('_').count() >= 4).then(|| ticker.to_owned())
    };
    let mut parts = Vec::new();
    for (place, path) in messages.iter().enumerate() {
        let (date, book) = (date_of(path), books.get(place));
        if messages.len() > 1 && date.is_none() {
            return Err(refuse(
                path,
                "of several files, each needs a date such as 2012-06-21 in its name",
            ));
        }
        if ticker(path) != ticker(&messages[0]) {
            return Err(refuse(
                path,
                "the files are of several shares; give the instrument the `symbol` of one",
            ));
        }
        let is_pair = |book: &PathBuf| date.zip(date_of(book)).is_none_or(|(own, its)| own == its);
        if !books.is_empty() && !book.is_some_and(is_pair) {
            return Err(refuse(path, "`book` names no file of this day"));
        }
        parts.push(Part {
            date: date.unwrap_or(default_day),
            messages: path.clone(),
            book: book.cloned(),
        });
    }
    if let Some(extra) = books.get(messages.len()) {
        return Err(refuse(extra, "`messages` names no file for this book"));
    }
    let (file, parts) = (messages[0].to_string_lossy().into(), Arc::<[Part]>::from(parts));
    let open =
        move || Ok(Lobster { file: File::open(&parts[0])?, parts: parts.clone(), opened: 1 });
    let (recording, mut coverage) = Recording::survey(file, false, room, open)?;
    if date_of(&messages[0]).is_none() {
        coverage
            .notes
            .push(format!("The file's name has no date, so it is taken to be of {default_day}."));
    }
    Ok((recording, coverage))
}

#[derive(Clone)]
struct Lobster {
    parts: Arc<[Part]>,
    opened: usize,
    file: File,
}

impl Rows for Lobster {
    fn read(&mut self) -> Result<Option<Row>, InputError> {
        loop {
            let row = self.file.read_row()?;
            let Some(part) = self.parts.get(self.opened).filter(|_| row.is_none()) else {
                return Ok(row);
            };
            let earlier = std::mem::replace(&mut self.file, File::open(part)?);
            self.opened += 1;
            if earlier.date != part.date {
                let (time, message) = (self.file.last, Message::Reset);
                return Ok(Some(Row { time, message, origin: Origin::Implied, book: None }));
            }
            self.file.last = earlier.last;
        }
    }
}

impl Reader for Lobster {
    fn conclude(&mut self, coverage: &mut Coverage) -> Custom {
        coverage.time_zone = Some("America/New_York".into());
        Custom::AmericanShares
    }
}

#[derive(Clone)]
struct File {
    messages: Table,
    book: Option<Table>,
    date: Date,
    last: Time,
}

impl File {
    fn open(&Part { date, ref messages, ref book }: &Part) -> Result<Self, InputError> {
        let messages = Table::open_headerless(messages, message_column)?;
        if messages.width() < 6 {
            return Err(messages
                .error(Fault::new("a message has time, type, id, size, price and direction")));
        }
        let book =
            book.as_ref().map(|path| Table::open_headerless(path, book_column)).transpose()?;
        if let Some(book) = book.as_ref().filter(|book| !book.width().is_multiple_of(4)) {
            return Err(
                book.error(Fault::new("a book has four columns a level: ask, size, bid and size"))
            );
        }
        Ok(Self { messages, book, date, last: date.at(TimeOfDay::MIDNIGHT) })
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
            .map(|book| snapshot(book).map(Arc::new).map_err(|fault| book.error(fault)))
            .transpose()?;
        self.last = time;
        Ok(Some(Row { time, message, origin: Origin::Live, book }))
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
            check(Recorded {
                id: Some(whole(2)?.0),
                side,
                price: price(table, 4)?,
                quantity: whole(3)?,
            })
        };
        let message = match whole(1)?.0 {
            1 => Message::Add(order()?),
            2 => Message::Reduce(order()?),
            3 => Message::Delete(order()?),
            4 => Message::Execute(order()?),
            kind @ (5 | 6) => Message::Print {
                quantity: whole(3)?,
                price: price(table, 4).ok(),
                is_auction: kind == 6,
            },
            // At 0 orders are taken again, and nothing trades yet.
            7 => match table.need(4)?.trim_end_matches(".0") {
                "-1" | "0" => Message::Halt(true),
                "1" => Message::Halt(false),
                other => return Err(Fault::not_a("a kind of halt", other, "expected -1, 0 or 1")),
            },
            _ => return Err(Fault::not_a("a message type", table.cell(1), "expected 1 to 7")),
        };
        Ok((time, message))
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
            check(Recorded { id: None, side, price: price(table, column)?, quantity })?;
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
