//! Several files as one table. They are read in turn, each with its own header.

use super::{Column, Table};
use crate::script::Clock;
use crate::times::date_in_name;
use crate::{Fault, Files, InputError};
use parkett_engine::{Date, Time};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How many of the folders above a daily file may give its date, as in `2026/03/02`.
const DATED_FOLDERS: usize = 3;

pub(super) struct Part {
    pub path: PathBuf,
    /// Of its rows that have only a time of day.
    day: Option<Date>,
}

/// Where a table stands among its files.
#[derive(Clone, Default)]
pub(super) struct Turn {
    pub parts: Arc<[Part]>,
    place: usize,
    day: Option<Date>,
    time_column: usize,
    date_column: Option<usize>,
}

impl Table {
    /// Opens files whose `columns` have a `time`, and perhaps a `date`. They are taken in the order
    /// of their first rows. Read a row's time with [`time`](Self::time).
    pub fn open_all(files: &Files, columns: &[Column], clock: &Clock) -> Result<Self, InputError> {
        let open = |part: Part| Self::open_in_turn(Arc::new([part]), columns);
        if files.is_lone {
            return Self::open_lone(&files.paths[0], columns, clock);
        }
        let run = clock.run();
        // On a single day, a time of day leaves no doubt.
        let only_day =
            (files.paths.len() == 1 || run.start() == run.end()).then(|| clock.first_day());
        let mut parts = Vec::new();
        for path in &files.paths {
            let part = || Part { path: path.clone(), day: day_of(path, clock).or(only_day) };
            let mut table = open(part())?;
            let start = table.next_row()?.then(|| table.time(&mut clock.without_bounds()));
            parts.push((start.transpose().map_err(|fault| table.error(fault))?, part()));
        }
        parts.sort_by_key(|(start, _)| *start);
        Self::open_in_turn(parts.into_iter().map(|(_, part)| part).collect(), columns)
    }

    /// The name of a file that stands alone may have any date, such as that of its export. It counts
    /// only if it is a weekday of the run.
    fn open_lone(path: &Path, columns: &[Column], clock: &Clock) -> Result<Self, InputError> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let named = date_in_name(&name, clock.run());
        let fitting = named.filter(|day| clock.run().contains(day) && day.days_since_monday() < 5);
        let day = fitting.unwrap_or(clock.first_day());
        let part = Part { path: path.to_owned(), day: Some(day) };
        let mut table = Self::open_in_turn(Arc::new([part]), columns)?;
        if let Some(named) = named.filter(|named| *named != day)
            && table.next_row()?
        {
            table.is_row_unread = true;
            if table.time_on(None, &mut clock.without_bounds()).is_err() {
                table.warn(Fault::new(format!(
                    "the file's name says {named}, which is no day of the run, so its times are \
                     taken to be on {day}"
                )));
            }
        }
        Ok(table)
    }

    fn open_in_turn(parts: Arc<[Part]>, columns: &[Column]) -> Result<Self, InputError> {
        let place = |name: &str| columns.iter().position(|column| column.name == name);
        let time_column = place("time").expect("such a table has times");
        let (table, day) = (Self::open(&parts[0].path, columns)?, parts[0].day);
        let turn = Turn { parts, place: 0, day, time_column, date_column: place("date") };
        Ok(Self { turn, ..table })
    }

    /// Returns whether there is another file.
    #[cold]
    pub(super) fn open_next_file(&mut self) -> Result<bool, InputError> {
        let place = self.turn.place + 1;
        let Some(part) = self.turn.parts.get(place) else { return Ok(false) };
        self.is_lost = true;
        let mut next = Self::open(&part.path, &self.columns)?;
        next.turn = Turn { place, day: part.day, ..self.turn.clone() };
        next.spelling = self.spelling.for_next_file();
        // Daily files mostly have the same quirks.
        let mut warnings = self.take_warnings();
        next.warnings.retain(|new| !warnings.iter().any(|old| old.cause() == new.cause()));
        warnings.append(&mut next.warnings);
        *self = Self { warnings, ..next };
        Ok(true)
    }

    /// The present row's time, in a table from [`open_all`](Self::open_all).
    #[inline(always)]
    pub fn time(&self, clock: &mut Clock) -> Result<Time, Fault> {
        self.time_on(self.turn.day, clock).map_err(|fault| self.with_overlap(fault, clock))
    }

    #[inline(always)]
    fn time_on(&self, day: Option<Date>, clock: &mut Clock) -> Result<Time, Fault> {
        let date = self.turn.date_column.map_or("", |column| self.cell(column));
        clock.read_on(day, date, self.need(self.turn.time_column)?)
    }

    /// Names the earlier file, if the fault is that this one starts before that has ended.
    #[cold]
    fn with_overlap(&self, fault: Fault, clock: &Clock) -> Fault {
        let time = self.time_on(self.turn.day, &mut clock.without_bounds());
        let is_early = time.is_ok_and(|time| time < clock.last());
        match self.turn.place.checked_sub(1).filter(|_| is_early && self.rows == 1) {
            Some(earlier) => Fault::new(format!(
                "this file starts before {} ends, at {}; files are read one after another, so \
                 leave out a copy, or merge files that overlap",
                self.turn.parts[earlier].path.display(),
                clock.last()
            )),
            None => fault,
        }
    }
}

/// From the file's name, or else from the nearest folders that give one.
pub(crate) fn day_of(path: &Path, clock: &Clock) -> Option<Date> {
    let mut name = String::new();
    path.iter().rev().take(1 + DATED_FOLDERS).find_map(|part| {
        name = format!("{}/{name}", part.to_string_lossy());
        date_in_name(&name, clock.run())
    })
}
