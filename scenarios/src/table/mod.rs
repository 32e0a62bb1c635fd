//! The one reader for users' tables. It streams, and takes a table as a spreadsheet saves it.

mod header;
mod lines;
mod number;
mod row;

pub(crate) use number::without_exponent;

use crate::error::shortened;
use crate::script::words;
use crate::text::parse_with_point;
use crate::{Fault, InputError};
use lines::Lines;
use number::{Evidence, Mark};
use parkett_engine::{Price, Quantity};
use row::Row;
use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

/// A column that a table is read by.
#[derive(Clone, Debug)]
pub struct Column {
    name: Cow<'static, str>,
    required: bool,
    /// Whether its cells can settle the file's decimal mark.
    numeric: bool,
}

impl Column {
    pub const fn text(name: &'static str) -> Self {
        Self { name: Cow::Borrowed(name), required: true, numeric: false }
    }

    pub const fn number(name: &'static str) -> Self {
        Self { name: Cow::Borrowed(name), required: true, numeric: true }
    }

    /// One of a series, such as `tick size 7`.
    pub fn numbered(name: String) -> Self {
        Self { name: name.into(), required: true, numeric: true }
    }

    pub const fn optional(mut self) -> Self {
        self.required = false;
        self
    }
}

#[derive(Clone)]
pub struct Table {
    path: PathBuf,
    name: String,
    columns: Vec<Column>,
    lines: Lines,
    delimiter: u8,
    header: Vec<String>,
    /// Where each of `columns` stands in a row.
    places: Vec<Option<usize>>,
    row: Row,
    /// The line that the row starts on.
    line: usize,
    /// Whether the present row was read in the search for a header, and is data.
    is_row_unread: bool,
    /// Whether an error has left no way to find the next row.
    is_lost: bool,
    mark: OnceCell<Option<Mark>>,
    warnings: Vec<InputError>,
}

impl Table {
    fn unread(path: &Path, columns: &[Column]) -> Result<Self, InputError> {
        let name = path.to_string_lossy().into_owned();
        let unreadable = |error| InputError::in_file(&name, format!("cannot read it: {error}"));
        Ok(Self {
            lines: Lines::open(path).map_err(unreadable)?,
            path: path.to_owned(),
            name,
            columns: columns.to_vec(),
            is_lost: false,
            delimiter: b',',
            header: Vec::new(),
            places: Vec::new(),
            row: Row::default(),
            line: 0,
            mark: OnceCell::new(),
            warnings: Vec::new(),
            is_row_unread: false,
        })
    }

    /// How many columns a table without a header has.
    pub fn width(&self) -> usize {
        self.places.len()
    }

    /// Moves to the next row that is not empty. Returns whether there is one.
    pub fn next_row(&mut self) -> Result<bool, InputError> {
        while std::mem::take(&mut self.is_row_unread) || self.read_line()? {
            while !self.row.split(self.delimiter) {
                self.row.text.push('\n');
                if !self.lines.read(&mut self.row.text).unwrap_or(false) {
                    self.is_lost = true;
                    return Err(
                        self.error(Fault::about("\"", "this quotation mark is never closed"))
                    );
                }
            }
            if let Some(extra) = self.row.first_filled_from(self.header.len()) {
                let cause =
                    format!("the row has more cells than the header's {}", self.header.len());
                return Err(self.error(Fault::about(self.row.cell(extra), cause)));
            }
            if self.row.first_filled_from(0).is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn read_line(&mut self) -> Result<bool, InputError> {
        self.row.clear();
        let read = self.lines.read(&mut self.row.text);
        (self.line, self.is_lost) = (self.lines.number, read.is_err());
        read.map_err(|error| self.error(Fault::new(format!("cannot read the row: {error}"))))
    }

    /// The present row's cell in one of the columns asked for, by its place among them.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.places[column].map_or("", |place| self.row.cell(place))
    }

    pub fn is_lost(&self) -> bool {
        self.is_lost
    }

    pub fn column_name(&self, column: usize) -> &str {
        &self.columns[column].name
    }

    /// For a table that a program wrote, where a row with fewer cells was cut off.
    pub fn check_whole(&self) -> Result<(), Fault> {
        let (cells, wanted) = (self.row.cells().count(), self.header.len());
        if cells < wanted {
            return Err(Fault::new(format!(
                "the row is cut short: it has {cells} of {wanted} cells"
            )));
        }
        Ok(())
    }

    /// A cell that must not be empty.
    #[inline(always)]
    pub fn need(&self, column: usize) -> Result<&str, Fault> {
        Some(self.cell(column))
            .filter(|cell| !cell.is_empty())
            .ok_or_else(|| self.emptiness(column))
    }

    #[cold]
    fn emptiness(&self, column: usize) -> Fault {
        Fault::new(format!("the `{}` cell is empty", self.columns[column].name))
    }

    /// Notes that the row was read in a way that its author may not have meant.
    pub fn warn(&mut self, fault: Fault) {
        self.warnings.push(self.error(fault));
    }

    pub fn take_warnings(&mut self) -> Vec<InputError> {
        std::mem::take(&mut self.warnings)
    }

    pub fn error(&self, fault: Fault) -> InputError {
        fault.at(&self.name, self.line, self.row.text.lines().next().unwrap_or_default())
    }

    pub fn price(&self, text: &str) -> Result<Price, Fault> {
        // Programs that separate cells with commas write decimal points.
        if self.delimiter == b','
            && !self.row.is_quoted
            && let Ok(price) = text.parse()
        {
            return Ok(price);
        }
        // Only three digits after the mark leave a doubt.
        if !matches!(text.as_bytes(), [.., b'.' | b',', _, _, _])
            && let Some(price) = parse_with_point(text)
        {
            return Ok(price);
        }
        number::without_exponent(text)
            .map_or_else(|| self.plain(text, self.delimiter == b','), |it| Ok(it.into()))?
            .parse()
            .map_err(|why| Fault::not_a("a price", text, why))
    }

    /// A whole number, which may be written with zero decimals.
    pub fn quantity(&self, text: &str) -> Result<Quantity, Fault> {
        if let Ok(quantity) = text.parse() {
            return Ok(Quantity(quantity));
        }
        let plain = self.plain(text, false)?;
        match plain.split_once('.') {
            Some((whole, zeros)) if zeros.bytes().all(|byte| byte == b'0') => {
                words::quantity(whole)
            }
            Some(_) => words::quantity(text),
            None => words::quantity(&plain),
        }
    }

    fn plain<'a>(&self, text: &'a str, point_by_default: bool) -> Result<Cow<'a, str>, Fault> {
        let mark = match number::evidence(text) {
            Evidence::Nothing => Mark::Point,
            Evidence::Shows(mark) => mark,
            Evidence::Ambiguous => {
                let default = (point_by_default && text.contains('.')).then_some(Mark::Point);
                self.mark.get_or_init(|| self.scan_for_mark()).or(default).ok_or_else(|| {
                    let cause = format!(
                        "`{}` is ambiguous: nothing in the file settles whether it has decimals or \
                         thousands; write it without a thousands separator, or with four decimals",
                        shortened(text)
                    );
                    Fault::about(text, cause)
                })?
            }
        };
        Ok(number::plain(text, mark))
    }

    /// The decimal mark, if the file's other numbers show one and agree on it.
    fn scan_for_mark(&self) -> Option<Mark> {
        let mut table = Self::open(&self.path, &self.columns).ok()?;
        let mut found = None;
        while table.next_row().unwrap_or(false) {
            let numeric = (0..self.columns.len()).filter(|&column| self.columns[column].numeric);
            for number in numeric.flat_map(|column| table.cell(column).split('/')) {
                if let Evidence::Shows(mark) = number::evidence(number.trim())
                    && *found.get_or_insert(mark) != mark
                {
                    return None;
                }
            }
        }
        found
    }
}
