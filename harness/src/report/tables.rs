//! The CSV files of a run.

use crate::error::{Error, Result};
use crate::observer::Place;
use parkett_engine::{Side, Time, Trade};
use parkett_scenarios::printable;
use std::fs::File;
use std::path::{Path, PathBuf};

pub(super) struct Csv {
    path: PathBuf,
    writer: csv::Writer<File>,
}

impl Csv {
    pub fn create(path: &Path, header: &[&str]) -> Result<Self> {
        let writer = csv::Writer::from_path(path).map_err(|error| Error::writing(path, error))?;
        let mut csv = Self { path: path.to_owned(), writer };
        csv.row(header)?;
        Ok(csv)
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<()> {
        self.writer.write_record(cells).map_err(|error| Error::writing(&self.path, error))
    }

    pub fn finish(mut self) -> Result<()> {
        self.writer.flush().map_err(|error| Error::writing(&self.path, error))
    }
}

/// A user's name as a cell that no spreadsheet takes for a formula.
pub(super) fn text(name: &str) -> String {
    let name = printable(name);
    if name.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{name}")
    } else {
        name.into()
    }
}

pub(super) const TRADES: &[&str] =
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
