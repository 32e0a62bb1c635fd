//! The folder of `--out`. Earlier results are replaced only on request, and only by a whole run.

use super::tables::{self, Csv, SUMMARY_TABLES};
use super::{Chronicle, Dialect, gaps, write_json};
use crate::base::format::counted;
use crate::base::{Error, Result};
use crate::journal;
use crate::score::{Departure, Gap, Ledger, Observer, Place, Summary, Valuation};
use parkett_engine::{Command, Event, EventKind, Replica, Time};
use parkett_scenarios::{NameChange, Setup, memory};
use std::fs;
use std::path::{Path, PathBuf};

const JOURNAL: &str = "journal.bin";
const SUMMARY: &str = "summary.json";
const REPORT: &str = "report.html";
const TRADES: &str = "trades.csv";
const VALUES: &str = "values.csv";
const GAPS: &str = "gaps.csv";
const BYTES_PER_ROW: u64 = 8_000;

pub(crate) struct Folder {
    paths: Paths,
    journal: Option<journal::Writer>,
    trades: Csv,
    values: Csv,
    gaps: Csv,
    dialect: Dialect,
    chronicle: Chronicle,
}

struct Paths {
    folder: PathBuf,
    files: Vec<&'static str>,
    /// Whether files are written under other names until the run has ended.
    staged: bool,
}

impl Paths {
    fn of(&self, file: &str) -> PathBuf {
        self.folder.join(if self.staged { format!("{file}.partial") } else { file.into() })
    }

    fn publish(&self, files: &[&str]) -> Result<()> {
        files.iter().filter(|_| self.staged).try_for_each(|file| {
            let path = self.folder.join(file);
            fs::rename(self.of(file), &path).map_err(|error| Error::writing(&path, error))
        })
    }
}

impl Folder {
    pub fn create(
        folder: &Path,
        setup: &Setup,
        replace: bool,
        with_journal: bool,
        dialect: Dialect,
    ) -> Result<Self> {
        let mut files = Vec::from_iter(with_journal.then_some(JOURNAL));
        files.extend(
            [TRADES, VALUES, GAPS]
                .into_iter()
                .chain(SUMMARY_TABLES.map(|(file, _)| file))
                .chain([REPORT, SUMMARY]),
        );
        let earlier =
            files.iter().map(|file| folder.join(file)).find(|it| it.symlink_metadata().is_ok());
        if let (Some(earlier), false) = (&earlier, replace) {
            let cause =
                "this is an earlier result; add --force to replace it, or choose another folder";
            return Err(Error::in_file(earlier, cause));
        }
        fs::create_dir_all(folder).map_err(|error| Error::writing(folder, error))?;
        let paths = Paths { folder: folder.to_owned(), files, staged: earlier.is_some() };
        Ok(Self {
            journal: with_journal
                .then(|| journal::Writer::create(&paths.of(JOURNAL), setup))
                .transpose()?,
            trades: Csv::create(&paths.of(TRADES), tables::TRADES, dialect)?,
            values: Csv::create(&paths.of(VALUES), tables::VALUES, dialect)?,
            gaps: Csv::create(&paths.of(GAPS), gaps::GAPS, dialect)?,
            dialect,
            chronicle: Chronicle::new(setup),
            paths,
        })
    }

    /// Completes the files of a run that has ended, and removes those of one whose input was bad.
    pub fn close(self, outcome: Result<&Summary, &Error>) -> Result<()> {
        match outcome {
            Ok(summary) => match check_room(summary) {
                Ok(()) => return self.finish(summary),
                Err(cause) => {
                    let error = Error::in_file(&self.paths.folder, cause);
                    self.discard();
                    return Err(error);
                }
            },
            Err(error) if error.is_bad_input() => self.discard(),
            Err(_) => {}
        }
        Ok(())
    }

    fn finish(self, summary: &Summary) -> Result<()> {
        let Self { paths, journal, trades, values, gaps, dialect, chronicle } = self;
        journal.map_or(Ok(()), journal::Writer::finish)?;
        trades.finish()?;
        values.finish()?;
        gaps.finish()?;
        for (file, rows) in SUMMARY_TABLES {
            tables::write_flat(&paths.of(file), &rows(summary), dialect)?;
        }
        let path = paths.of(REPORT);
        fs::write(&path, chronicle.into_page(summary))
            .map_err(|error| Error::writing(&path, error))?;
        let path = paths.of(SUMMARY);
        let mut json = Vec::new();
        let written = write_json(&mut json, summary).and_then(|()| fs::write(&path, json));
        written.map_err(|error| Error::writing(&path, error))?;
        paths.publish(&paths.files)
    }

    /// Hands the journal so far to the system, under its own name, so that it outlives a kill.
    pub fn flush(&mut self) -> Result<()> {
        self.journal.iter_mut().try_for_each(journal::Writer::flush)?;
        self.paths.publish(&[JOURNAL, TRADES, VALUES, GAPS])?;
        self.paths.staged = false;
        Ok(())
    }

    /// Whether a run has ended in this folder.
    pub fn is_complete(folder: &Path) -> bool {
        folder.join(SUMMARY).is_file()
    }

    /// So that the run with mended input is not refused.
    fn discard(self) {
        let Self { paths, journal, trades, values, gaps, .. } = self;
        drop((journal, trades, values, gaps));
        for file in &paths.files {
            // A file that is not there yet is as good as removed.
            let _ = fs::remove_file(paths.of(file));
        }
    }
}

/// The summary's tables are laid out in memory before they are written.
fn check_room(summary: &Summary) -> Result<(), String> {
    let days: usize = summary.sponsors.iter().map(|card| card.days.len()).sum();
    let rows = (days + summary.liquidity.len() + summary.order_to_trade.len()) as u64;
    memory::room_for(rows * BYTES_PER_ROW, || format!("tables of {}", counted(rows, "row")))
}

impl Observer for Folder {
    fn name(&mut self, listing: usize, change: &NameChange) -> Result<()> {
        self.journal.iter_mut().try_for_each(|journal| journal.name(listing, change))
    }

    fn command(&mut self, listing: usize, time: Time, command: &Command) -> Result<()> {
        self.chronicle.command(listing, time, command)?;
        self.journal.iter_mut().try_for_each(|journal| journal.command(listing, time, command))
    }

    fn event(&mut self, place: Place<'_>, event: &Event) -> Result<()> {
        if let EventKind::Traded(trade) = &event.kind {
            self.trades.row(tables::trade(place, event.time, trade))?;
        }
        self.journal.iter_mut().try_for_each(|journal| journal.event(place, event))
    }

    fn reads_book(&self) -> bool {
        true
    }

    fn before(&mut self, place: Place<'_>, event: &Event, book: &Replica) {
        self.chronicle.before(place, event, book);
    }

    fn after(&mut self, place: Place<'_>, event: &Event, ledger: &Ledger) {
        self.chronicle.after(place, event, ledger);
    }

    fn departure(&mut self, listing: usize, departure: &Departure) -> Result<()> {
        self.journal.iter_mut().try_for_each(|journal| journal.departure(listing, departure))
    }

    fn valuation(&mut self, place: Place<'_>, valuation: Valuation) -> Result<()> {
        self.values.row(tables::value(place, valuation))?;
        self.chronicle.valuation(place, valuation)?;
        self.journal.iter_mut().try_for_each(|journal| journal.valuation(place, valuation))
    }

    fn note(&mut self, listing: usize, note: &str) -> Result<()> {
        self.journal.iter_mut().try_for_each(|journal| journal.note(listing, note))
    }

    fn gap(&mut self, place: Place<'_>, sponsor: &str, gap: &Gap) -> Result<()> {
        self.gaps.row(gaps::row(place, sponsor, gap))
    }
}
