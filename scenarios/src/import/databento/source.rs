//! One Databento file, as CSV or as DBN.

use super::csv_file::{self, Unit};
use super::dbn_file::DbnFile;
use super::item::{Item, Symbols};
use crate::table::Table;
use crate::{Fault, InputError, compression};
use jiff::Timestamp;
use std::io::BufRead;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub(super) struct Part {
    pub path: PathBuf,
    /// None for DBN.
    pub unit: Option<Unit>,
    pub is_unit_guessed: bool,
}

fn unreadable(path: &Path, error: std::io::Error) -> InputError {
    InputError::in_file(&path.to_string_lossy(), format!("cannot read it: {error}"))
}

impl Part {
    pub fn new(path: &Path, unit: Option<Unit>) -> Result<Self, InputError> {
        let start =
            compression::open(path).and_then(|mut it| Ok(it.fill_buf()?.starts_with(b"DBN")));
        let (unit, is_sure) = match unit {
            _ if start.unwrap_or(false) => (None, true),
            Some(unit) => (Some(unit), true),
            None => csv_file::unit(path).map(|(unit, is_sure)| (Some(unit), is_sure))?,
        };
        Ok(Self { path: path.to_owned(), unit, is_unit_guessed: !is_sure })
    }

    /// The time of its first order.
    pub fn start(&self) -> Result<Option<Timestamp>, InputError> {
        let mut source = Source::open(self)?;
        while let Some(item) = source.next()? {
            if let Item::Mbo(record) = item {
                return Ok(record.received.or(record.event));
            }
        }
        Ok(None)
    }
}

#[derive(Clone)]
pub(super) struct Source {
    name: String,
    file: File,
    pub symbols: Symbols,
}

#[derive(Clone)]
enum File {
    Csv(Box<Table>, Unit),
    Dbn(Box<DbnFile>),
}

impl Source {
    pub fn open(Part { path, unit, .. }: &Part) -> Result<Self, InputError> {
        let mut symbols = Symbols::default();
        let file = match unit {
            Some(unit) => File::Csv(Box::new(csv_file::open(path)?), *unit),
            None => File::Dbn(Box::new(
                DbnFile::open(path, &mut symbols).map_err(|it| unreadable(path, it))?,
            )),
        };
        Ok(Self { name: path.to_string_lossy().into(), file, symbols })
    }

    pub fn next(&mut self) -> Result<Option<Item>, InputError> {
        let item = match &mut self.file {
            File::Csv(table, unit) => table
                .next_row()?
                .then(|| csv_file::item(table, *unit, &mut self.symbols))
                .transpose(),
            File::Dbn(file) => file.next(&mut self.symbols),
        };
        item.map_err(|fault| self.error(fault))
    }

    /// About the record read last.
    pub fn error(&self, fault: Fault) -> InputError {
        match &self.file {
            File::Csv(table, _) => table.error(fault),
            File::Dbn(file) => InputError::in_file(
                &self.name,
                format!("record {}: {}", file.record, fault.into_cause()),
            ),
        }
    }
}
