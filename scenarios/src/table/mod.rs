//! The one reader for users' tables. It streams, and takes a table as a spreadsheet saves it.

mod amounts;
mod daily;
mod header;
mod lines;
mod number;
mod open;
mod row;
mod workbook;

pub(crate) use daily::day_of;
pub(crate) use lines::Lines;
pub(crate) use number::{is_exact_as_float, without_exponent};

use crate::{Fault, InputError, compression};
use amounts::Spelling;
use daily::Turn;
use header::Layout;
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
    layout: Layout,
    turn: Turn,
    lines: Lines,
    delimiter: u8,
    header: Vec<String>,
    /// Where each of `columns` stands in a row.
    places: Vec<Option<usize>>,
    row: Row,
    /// The line that the row starts on.
    line: usize,
    /// How many rows of this file have been read.
    rows: u64,
    /// Whether the present row was read in the search for a header, and is data.
    is_row_unread: bool,
    /// Whether an error has left no way to find the next row.
    is_lost: bool,
    spelling: Spelling,
    damage: OnceCell<Option<String>>,
    warnings: Vec<InputError>,
}

impl Table {
    fn unread(path: &Path, lines: Lines, columns: &[Column], layout: Layout) -> Self {
        Self {
            lines,
            layout,
            turn: Turn::default(),
            path: path.to_owned(),
            name: path.to_string_lossy().into_owned(),
            columns: columns.to_vec(),
            is_lost: false,
            delimiter: b',',
            header: Vec::new(),
            places: Vec::new(),
            row: Row::default(),
            line: 0,
            rows: 0,
            spelling: Spelling::default(),
            damage: OnceCell::new(),
            warnings: Vec::new(),
            is_row_unread: false,
        }
    }

    /// How many columns a table without a header has.
    pub fn width(&self) -> usize {
        self.places.len()
    }

    /// Moves to the next row that is not empty. Returns whether there is one.
    pub fn next_row(&mut self) -> Result<bool, InputError> {
        loop {
            if !std::mem::take(&mut self.is_row_unread) && !self.read_line()? {
                if self.open_next_file()? {
                    continue;
                }
                return Ok(false);
            }
            if !self.row.split(self.delimiter) {
                self.read_rest_of_row()?;
            }
            if let Some(extra) = self.row.first_filled_from(self.header.len()) {
                let cause =
                    format!("the row has more cells than the header's {}", self.header.len());
                return Err(self.error(Fault::about(self.row.cell(extra), cause)));
            }
            if self.row.first_filled_from(0).is_some() {
                self.rows += 1;
                return Ok(true);
            }
        }
    }

    /// A quoted cell may hold line ends.
    #[cold]
    fn read_rest_of_row(&mut self) -> Result<(), InputError> {
        loop {
            self.row.text.push('\n');
            let start = self.row.text.len();
            if !self.lines.read(&mut self.row.text).unwrap_or(false) {
                self.is_lost = true;
                return Err(self.error(Fault::about("\"", "this quotation mark is never closed")));
            }
            if self.row.is_closed_from(start, self.delimiter) {
                self.row.split(self.delimiter);
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn read_line(&mut self) -> Result<bool, InputError> {
        self.row.clear();
        let read = self.lines.read(&mut self.row.text);
        (self.line, self.is_lost) = (self.lines.number, read.is_err());
        read.map_err(|error| self.error(Fault::new(format!("cannot read the row: {error}"))))
    }

    /// The present row's cell in one of the columns asked for, by its place among them.
    #[inline(always)]
    pub fn cell(&self, column: usize) -> &str {
        self.places[column].map_or("", |place| self.row.cell(place))
    }

    /// The cells of so many columns, from `first` on.
    #[inline(always)]
    pub fn cells<const N: usize>(&self, first: usize) -> [&str; N] {
        let (places, cell) = (&self.places[first..first + N], self.row.cell_reader());
        let mut cells = [""; N];
        for (text, place) in cells.iter_mut().zip(places) {
            *text = place.map_or("", &cell);
        }
        cells
    }

    /// Whether the header has this optional column.
    pub fn has(&self, column: usize) -> bool {
        self.places[column].is_some()
    }

    pub fn is_lost(&self) -> bool {
        self.is_lost
    }

    pub fn column_name(&self, column: usize) -> &str {
        &self.columns[column].name
    }

    /// For a table that a program wrote, where a row with fewer cells was cut off.
    pub fn check_whole(&self) -> Result<(), Fault> {
        let (cells, wanted) = (self.row.width(), self.header.len());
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
    pub(crate) fn emptiness(&self, column: usize) -> Fault {
        Fault::new(format!("the `{}` cell is empty", self.columns[column].name))
    }

    /// Notes that the row was read in a way that its author may not have meant.
    pub fn warn(&mut self, fault: Fault) {
        self.warnings.push(self.located(fault));
    }

    pub fn take_warnings(&mut self) -> Vec<InputError> {
        std::mem::take(&mut self.warnings)
    }

    /// An error at the present row, unless the true cause is that the file is damaged.
    pub fn error(&self, fault: Fault) -> InputError {
        self.damage().unwrap_or_else(|| self.located(fault))
    }

    fn located(&self, fault: Fault) -> InputError {
        fault.at(&self.name, self.line, self.row.text.lines().next().unwrap_or_default())
    }

    fn damage(&self) -> Option<InputError> {
        let cause = self.damage.get_or_init(|| compression::damage(&self.path)).as_ref()?;
        Some(InputError::in_file(&self.name, format!("cannot read it: {cause}")))
    }
}
