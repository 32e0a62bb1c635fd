//! Opens one file as a table, whether it is text or a workbook.

use super::header::Layout;
use super::lines::Lines;
use super::workbook::Workbook;
use super::{Column, Table};
use crate::{InputError, text};
use std::fmt::Display;
use std::path::Path;

fn unreadable(path: &Path, error: impl Display) -> InputError {
    InputError::in_file(&path.to_string_lossy(), format!("cannot read it: {error}"))
}

impl Table {
    /// Opens a table and finds its header, below any title rows.
    pub fn open(path: &Path, columns: &[Column]) -> Result<Self, InputError> {
        Self::open_as(path, columns, Layout::Header)
    }

    /// Opens a table of numbers whose format has no header, though a copy may have gained one.
    /// `place_of` says where the format has the column with a given heading.
    pub fn open_headerless(
        path: &Path,
        place_of: fn(&str) -> Option<usize>,
    ) -> Result<Self, InputError> {
        Self::open_as(path, &[], Layout::Headerless(place_of))
    }

    pub(super) fn open_as(
        path: &Path,
        columns: &[Column],
        layout: Layout,
    ) -> Result<Self, InputError> {
        let lines = match Lines::open(path) {
            Err(error) if error.kind() == text::ZIP => {
                let workbook = Workbook::open(path).map_err(|cause| unreadable(path, cause))?;
                return Self::open_workbook(path, workbook, columns, layout);
            }
            lines => lines.map_err(|error| unreadable(path, error))?,
        };
        let mut table = Self::unread(path, lines, columns, layout);
        match table.find_columns() {
            Ok(()) => Ok(table),
            Err(error) => Err(table.damage().unwrap_or(error)),
        }
    }

    /// Takes the first sheet that has the columns.
    fn open_workbook(
        path: &Path,
        mut workbook: Workbook,
        columns: &[Column],
        layout: Layout,
    ) -> Result<Self, InputError> {
        let mut sheets = workbook.sheets();
        sheets.retain(|sheet| !workbook.is_blank(sheet));
        let mut first_error = None;
        for sheet in &sheets {
            let text = workbook.text(sheet).map_err(|cause| unreadable(path, cause))?;
            let mut table = Self::unread(path, Lines::of_sheet(text), columns, layout);
            let file = table.name.clone();
            if sheets.len() > 1 {
                table.name = format!("{file}, sheet {sheet}");
            }
            if let Err(error) = table.find_columns() {
                first_error.get_or_insert(error);
                continue;
            }
            let others: Vec<&str> =
                sheets.iter().filter(|it| *it != sheet).map(String::as_str).collect();
            if !others.is_empty() {
                let cause =
                    format!("the sheet `{sheet}` is read, and not `{}`", others.join("`, `"));
                table.warnings.push(InputError::in_file(&file, cause));
            }
            return Ok(table);
        }
        Err(first_error.unwrap_or_else(|| unreadable(path, "the workbook is empty")))
    }
}
