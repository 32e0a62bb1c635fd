//! Standard output for results, standard error for all else.

use crate::base::{Error, Result};
use crate::report::{EventLines, Folder, GapLines, Namer, write_json, write_summary, write_whole};
use crate::score::Summary;
use crate::score::{Observer, Observers, Place};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use parkett_engine::{Event, EventKind, Phase};
use serde::Serialize;
use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};
use std::path::Path;

pub(super) struct Console {
    out: BufWriter<Stdout>,
    /// Whether to carry on unheard once the reader has gone, because files or a status are due.
    pub outlives_reader: bool,
}

impl Console {
    pub fn new() -> Self {
        Self { out: BufWriter::with_capacity(1 << 16, io::stdout()), outlives_reader: false }
    }

    pub fn print(&mut self, text: impl Display) -> Result<()> {
        write!(self, "{text}").and_then(|()| self.flush()).map_err(Error::output)
    }

    pub fn json(&mut self, value: &impl Serialize) -> Result<()> {
        write_json(self, value).map_err(Error::output)
    }

    /// Does `work` while its events or gaps are printed and `folder` is written.
    pub fn observe<T>(
        &mut self,
        mut folder: Option<Folder>,
        events: bool,
        gaps: bool,
        work: impl FnOnce(Observers<'_, '_>) -> Result<T>,
        summary: impl FnOnce(&T) -> &Summary,
    ) -> Result<T> {
        self.outlives_reader = folder.is_some();
        let mut printer: Option<Box<dyn Observer>> = match (events, gaps) {
            (true, _) => Some(Box::new(EventLines(self, Namer::default()))),
            (_, true) => Some(Box::new(GapLines(self))),
            _ => None,
        };
        let mut observers: Vec<&mut dyn Observer> = Vec::new();
        observers.extend(folder.as_mut().map(|folder| folder as &mut dyn Observer));
        observers.extend(printer.as_mut().map(|printer| &mut **printer as &mut dyn Observer));
        let outcome = work(&mut observers);
        folder.map_or(Ok(()), |folder| folder.close(outcome.as_ref().map(summary)))?;
        outcome
    }

    fn forgive<T>(&self, result: io::Result<T>, pretended: T) -> io::Result<T> {
        match result {
            Err(it) if self.outlives_reader && it.kind() == io::ErrorKind::BrokenPipe => {
                Ok(pretended)
            }
            result => result,
        }
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.out.write(bytes);
        self.forgive(written, bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = self.out.flush();
        self.forgive(flushed, ())
    }
}

/// A line on standard error. If that is closed too, nobody is left to tell.
pub(super) fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// Writes a file whole or not at all, and replaces one only on request.
pub(super) fn create(path: &Path, text: String, replace: bool) -> Result<()> {
    if !replace && path.symlink_metadata().is_ok() {
        return Err(Error::in_file(
            path,
            "it exists; add --force to replace it, or choose another name",
        ));
    }
    write_whole(path, text.as_bytes())
}

/// How a run is printed.
#[derive(clap::Args)]
pub(super) struct Format {
    /// Print the summary as one JSON object
    #[arg(long, conflicts_with_all = ["events", "daily", "gaps"])]
    pub json: bool,
    /// Print the events as JSON Lines, in place of the summary
    #[arg(long, conflicts_with_all = ["daily", "gaps"])]
    pub events: bool,
    #[command(flatten)]
    pub detail: Detail,
}

impl Format {
    pub fn print(&self, summary: &Summary, console: &mut Console) -> Result<()> {
        match self {
            Self { events: true, .. } => Ok(()),
            Self { json: true, .. } => console.json(summary),
            _ => self.detail.print(summary, console),
        }
    }
}

/// What the summary for people leaves out unless it is asked for.
#[derive(clap::Args)]
pub(super) struct Detail {
    /// Print each sponsor's whole scorecard, and its days
    #[arg(long)]
    pub daily: bool,
    /// Print each stretch without a valid quote, and each missed auction
    #[arg(long)]
    pub gaps: bool,
}

impl Detail {
    pub fn print(&self, summary: &Summary, console: &mut Console) -> Result<()> {
        console.print(std::fmt::from_fn(|f| write_summary(f, summary, self.daily)))
    }
}

/// A bar that shows only on a terminal, and leaves nothing behind.
pub(super) fn progress_bar(total: u64, unit: &str) -> ProgressBar {
    let template = format!("{{wide_bar}} {{human_pos}}/{{human_len}} {unit}, {{eta}} left");
    let style = ProgressStyle::with_template(&template).expect("the template is valid");
    ProgressBar::new(total).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Counts the first instrument's days.
pub(super) struct Days(pub ProgressBar);

impl Observer for Days {
    fn event(&mut self, place: Place<'_>, event: &Event) -> Result<()> {
        if place.listing == 0 && matches!(event.kind, EventKind::PhaseChanged(Phase::Closed)) {
            self.0.inc(1);
        }
        Ok(())
    }
}
