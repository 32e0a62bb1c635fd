//! The CSV files of a run.

use super::Dialect;
use crate::base::{Error, Result};
use crate::score::{Place, Scorecard, Summary, Valuation};
use parkett_engine::{Side, Time, Trade};
use parkett_scenarios::printable;
use serde::Serialize;
use serde_json::{Map, Value, json};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

pub(super) struct Csv {
    path: PathBuf,
    writer: csv::Writer<File>,
    dialect: Dialect,
    header: Vec<String>,
}

impl Csv {
    pub fn create(path: &Path, header: &[&str], dialect: Dialect) -> Result<Self> {
        let start = || -> csv::Result<_> {
            let mut file = File::create(path)?;
            file.write_all(dialect.start().as_bytes())?;
            let mut writer =
                csv::WriterBuilder::new().delimiter(dialect.delimiter()).from_writer(file);
            writer.write_record(header).map(|()| writer)
        };
        let writer = start().map_err(|error| Error::writing(path, error))?;
        let header = header.iter().map(ToString::to_string).collect();
        Ok(Self { path: path.to_owned(), writer, dialect, header })
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) -> Result<()> {
        let mut header = self.header.iter();
        let cells = cells
            .into_iter()
            .map(|cell| self.dialect.cell(header.next().map_or("", |it| it), cell));
        self.writer.write_record(cells).map_err(|error| Error::writing(&self.path, error))
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer.flush().map_err(|error| Error::writing(&self.path, error))
    }
}

/// A user's name as a cell that no spreadsheet takes for a formula.
pub(crate) fn text(name: &str) -> String {
    let name = printable(name);
    if name.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{name}")
    } else {
        name.into()
    }
}

pub(crate) const TRADES: &[&str] =
    &["time", "instrument", "price", "quantity", "buy", "sell", "buyer", "seller", "aggressor"];

pub(super) fn trade(
    Place { symbol, names, .. }: Place<'_>,
    time: Time,
    trade: &Trade,
) -> [String; 9] {
    [
        time.to_string(),
        text(symbol),
        trade.price.to_string(),
        trade.quantity.to_string(),
        text(&names.order_name(trade.buy.id)),
        text(&names.order_name(trade.sell.id)),
        text(&names.participant_name(trade.buy.participant)),
        text(&names.participant_name(trade.sell.participant)),
        trade.aggressor.map_or("", Side::name).into(),
    ]
}

pub(crate) const VALUES: &[&str] = &["time", "instrument", "true_value", "estimate"];

pub(super) fn value(place: Place<'_>, it: Valuation) -> [String; 4] {
    [it.time.to_string(), text(place.symbol), it.true_value.to_string(), it.estimate.to_string()]
}

type Row = Map<String, Value>;
type Rows = fn(&Summary) -> Vec<Row>;

/// The tables that are parts of the summary. Their columns are its fields.
pub(crate) const SUMMARY_TABLES: [(&str, Rows); 10] = [
    ("days.csv", |summary| of_sponsors(summary, |card| &card.days)),
    ("months.csv", |summary| of_sponsors(summary, |card| &card.months)),
    ("quarters.csv", |summary| summary.quarters.iter().map(flat).collect()),
    ("share-quarters.csv", share_quarters),
    ("ratings.csv", |summary| summary.daily_ratings.iter().map(flat).collect()),
    ("issuer-days.csv", |summary| of_sponsors(summary, |card| &card.issuer_days)),
    ("liquidity.csv", |summary| summary.liquidity.iter().map(flat).collect()),
    ("order-to-trade.csv", |summary| summary.order_to_trade.iter().map(flat).collect()),
    ("participants.csv", |summary| summary.participants.iter().map(flat).collect()),
    ("trader-days.csv", trader_days),
];

fn trader_days(summary: &Summary) -> Vec<Row> {
    let rows = summary.traders.iter().flat_map(|it| {
        let whose = flat(&json!({"participant": it.participant, "instrument": it.instrument}));
        it.days.iter().map(move |day| whose.clone().into_iter().chain(flat(day)).collect())
    });
    rows.collect()
}

fn share_quarters(summary: &Summary) -> Vec<Row> {
    let rows = summary.quarters.iter().flat_map(|it| {
        let whose =
            flat(&json!({"quarter": it.quarter, "name": it.name, "indicative": it.indicative}));
        it.by_share.iter().map(move |share| whose.clone().into_iter().chain(flat(share)).collect())
    });
    rows.collect()
}

fn of_sponsors<T: Serialize>(summary: &Summary, parts: fn(&Scorecard) -> &Vec<T>) -> Vec<Row> {
    let row = |card: &Scorecard, part: &T| {
        let Scorecard { participant, principal, instrument, issuer, edition, .. } = card;
        let whose = json!({"participant": participant, "principal": principal, "instrument": instrument, "issuer": issuer, "edition": edition});
        flat(&whose).into_iter().chain(flat(part)).collect()
    };
    summary
        .sponsors
        .iter()
        .flat_map(|card| parts(card).iter().map(move |part| row(card, part)))
        .collect()
}

/// An inner object's fields get its name as a prefix. Lists of objects are left to the JSON.
pub(crate) fn flat(value: &impl Serialize) -> Row {
    let Ok(Value::Object(fields)) = serde_json::to_value(value) else {
        unreachable!("a row is an object")
    };
    let mut row = Row::new();
    for (key, value) in fields {
        match value {
            Value::Object(inner) => {
                row.extend(inner.into_iter().map(|(name, it)| (format!("{key}_{name}"), it)))
            }
            Value::Array(_) => {}
            _ => drop(row.insert(key, value)),
        }
    }
    row
}

/// A table without rows is an empty file.
pub(crate) fn write_flat(path: &Path, rows: &[Row], dialect: Dialect) -> Result<()> {
    let Some(first) = rows.first() else {
        return File::create(path).map(drop).map_err(|error| Error::writing(path, error));
    };
    let mut csv =
        Csv::create(path, &first.keys().map(String::as_str).collect::<Vec<_>>(), dialect)?;
    rows.iter().try_for_each(|row| csv.row(row.values().map(cell)))?;
    csv.finish()
}

fn cell(value: &Value) -> String {
    // A negative amount is a number, and no formula.
    let is_amount = |it: &str| {
        it.strip_prefix('-')
            .is_some_and(|it| it.bytes().all(|it| it.is_ascii_digit() || it == b'.'))
    };
    match value {
        Value::Null => String::new(),
        Value::String(amount) if is_amount(amount) => amount.clone(),
        Value::String(name) => text(name),
        other => other.to_string(),
    }
}
