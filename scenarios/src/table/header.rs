//! Finds a table's delimiter and its columns.

use super::{Column, Table};
use crate::{Fault, InputError};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
const MAX_TITLE_ROWS: usize = 20;

/// Whether a format has a header.
#[derive(Clone, Copy)]
pub(super) enum Layout {
    Header,
    /// With the place that the format has for a heading.
    Headerless(fn(&str) -> Option<usize>),
}

/// `Bid Size` and `BidSize` are `bid_size` too.
fn letters(heading: &str) -> impl Iterator<Item = char> {
    heading.chars().filter(|letter| !matches!(letter, ' ' | '_' | '-'))
}

impl Table {
    pub(super) fn find_columns(&mut self) -> Result<(), InputError> {
        if let Layout::Headerless(place_of) = self.layout {
            return self.find_numbers(place_of);
        }
        self.find_header()?;
        self.check_header().map_err(|fault| self.located(fault))?;
        let unused: Vec<&str> = self.unused_columns().collect();
        if !unused.is_empty() {
            self.warn(Fault::new(format!("these columns are not read: {}", unused.join(", "))));
        }
        Ok(())
    }

    fn find_numbers(&mut self, place_of: fn(&str) -> Option<usize>) -> Result<(), InputError> {
        let mut above = String::new();
        let is_number = |cell: &str| {
            !cell.is_empty() && cell.bytes().all(|it| it.is_ascii_digit() || b".,-".contains(&it))
        };
        for _ in 0..=MAX_TITLE_ROWS {
            if !self.read_title_row()? {
                break;
            }
            // A comma comes last, since it may be the decimal mark.
            let delimiter =
                DELIMITERS.into_iter().rfind(|it| self.row.text.as_bytes().contains(it));
            self.delimiter = delimiter.filter(|_| !self.lines.is_sheet()).unwrap_or(b',');
            self.row.split(self.delimiter);
            let cells: Vec<&str> = self.row.cells().filter(|cell| !cell.is_empty()).collect();
            let counts_columns =
                cells.iter().enumerate().all(|(place, cell)| cell.parse() == Ok(place));
            if 2 * cells.iter().filter(|cell| is_number(cell)).count() > cells.len().max(2)
                && !counts_columns
            {
                self.take_first_row(&above, place_of);
                return Ok(());
            }
            above.clone_from(&self.row.text);
        }
        Err(InputError::in_file(&self.name, "it has no rows of numbers"))
    }

    fn take_first_row(&mut self, header: &str, place_of: fn(&str) -> Option<usize>) {
        let headings = header.split(char::from(self.delimiter));
        let headings: Vec<String> =
            headings.map(|it| it.trim().trim_matches('"').to_lowercase()).collect();
        let width = self
            .row
            .cells()
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
            .last()
            .map_or(0, |(last, _)| last + 1);
        let mut named: Vec<(usize, usize)> =
            headings.iter().enumerate().filter_map(|(at, it)| Some((place_of(it)?, at))).collect();
        named.sort_unstable();
        let is_complete =
            named.len() >= 4 && named.iter().map(|(place, _)| *place).eq(0..named.len());
        // A data frame saves its row numbers in a first column without a heading.
        let skipped = usize::from(
            headings.len() >= width && ["", "unnamed: 0"].contains(&headings[0].as_str()),
        );
        self.places = if is_complete {
            named.iter().map(|(_, at)| Some(*at)).collect()
        } else {
            (skipped..width).map(Some).collect()
        };
        self.columns = (1..=self.places.len())
            .map(|number| Column::numbered(format!("column {number}")))
            .collect();
        self.header = vec![String::new(); width.max(headings.len())];
        self.is_row_unread = true;
    }

    /// The next line that is not empty.
    fn read_title_row(&mut self) -> Result<bool, InputError> {
        while self.read_line()? {
            if !self.row.text.trim_matches([',', ';', '\t', ' ']).is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn find_header(&mut self) -> Result<(), InputError> {
        let mut nearest: Option<(usize, InputError)> = None;
        let mut data_above: Option<InputError> = None;
        let required = self.columns.iter().filter(|column| column.required).count();
        for _ in 0..=MAX_TITLE_ROWS {
            if !self.read_title_row()? {
                break;
            }
            if self.row.text.trim_start().starts_with(['{', '[']) && self.row.text.contains("\":") {
                let cause = "this is JSON, and a table is needed here; save it as CSV";
                return Err(self.located(Fault::new(cause)));
            }
            for delimiter in DELIMITERS {
                let missing = self.try_as_header(delimiter);
                if missing.is_empty() {
                    return data_above.map_or(Ok(()), Err);
                }
                let cells = self.row.cells().filter(|cell| !cell.is_empty()).count();
                if cells >= required && self.row.text.starts_with(|c: char| c.is_ascii_digit()) {
                    let fault = Fault::new("this looks like data, but stands above the header");
                    data_above.get_or_insert_with(|| self.located(fault));
                }
                if nearest.as_ref().is_none_or(|(fewest, _)| missing.len() < *fewest) {
                    let cause = format!("the header lacks the column `{}`", missing.join("`, `"));
                    nearest = Some((missing.len(), self.located(Fault::new(cause))));
                }
            }
        }
        let empty = || InputError::in_file(&self.name, "the file is empty: it needs a header row");
        Err(nearest.map_or_else(empty, |(_, error)| error))
    }

    /// Returns the required columns that the row does not name.
    fn try_as_header(&mut self, delimiter: u8) -> Vec<String> {
        self.delimiter = delimiter;
        self.row.split(delimiter);
        self.header = self.row.cells().map(|cell| cell.trim_matches('"').to_lowercase()).collect();
        for Column { name, .. } in self.columns.iter().filter(|it| it.name.contains('_')) {
            let is_respelt = |cell: &&mut String| letters(cell).eq(letters(name));
            if !self.header.iter().any(|cell| cell == name)
                && let Some(cell) = self.header.iter_mut().find(is_respelt)
            {
                *cell = name.to_string();
            }
        }
        let place = |column: &Column| self.header.iter().position(|cell| *cell == column.name);
        self.places = self.columns.iter().map(place).collect();
        let missing =
            self.columns.iter().filter(|column| column.required && place(column).is_none());
        missing.map(|column| column.name.to_string()).collect()
    }

    /// A column that is there twice, or misspelt, would be misread.
    fn check_header(&self) -> Result<(), Fault> {
        for (column, place) in self.columns.iter().zip(&self.places) {
            let name = &*column.name;
            if self.header.iter().filter(|cell| *cell == name).count() > 1 {
                return Err(Fault::new(format!("the column `{name}` is there twice")));
            }
            let is_near = |cell: &&str| {
                name.len() > 4 && !name.contains(' ') && strsim::osa_distance(cell, name) == 1
            };
            if let (None, Some(near)) = (place, self.unused_columns().find(is_near)) {
                return Err(Fault::about(
                    near,
                    format!("unknown column `{near}`; did you mean `{name}`?"),
                ));
            }
        }
        Ok(())
    }

    /// The header's other columns.
    fn unused_columns(&self) -> impl Iterator<Item = &str> {
        let known = |cell: &str| self.columns.iter().any(|column| column.name == cell);
        self.header.iter().map(String::as_str).filter(move |cell| !cell.is_empty() && !known(cell))
    }
}
