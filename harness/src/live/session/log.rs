//! `session.jsonl`: a header, and then each entry with its time. It holds the keys of the seats.

use super::Entry;
use crate::base::{Error, Result};
use parkett_engine::Time;
use parkett_scenarios::Fault;
use serde::{Deserialize, Serialize};
use std::fs::{File, OpenOptions, TryLockError};
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

pub(super) const FILE: &str = "session.jsonl";
/// A quiet clock is noted so often, so that it does not jump back far after a kill.
const QUIET: Duration = Duration::from_secs(5);

/// The time, and the checksum of the round's events so far.
pub(super) type Stamp = (Time, u32);

#[derive(Serialize, Deserialize)]
pub(super) struct Header {
    /// The version that wrote it.
    pub parkett: String,
    /// A hash of the scenario's text.
    pub scenario: String,
    pub seed: u64,
    pub host_key: String,
    pub at: Time,
    pub speed: f64,
    pub lock_step: Vec<String>,
}

pub(super) struct Log {
    path: PathBuf,
    file: File,
    unwritten: Vec<u8>,
    last: Option<Stamp>,
}

/// The whole lines of a log. A last one without its end was never confirmed to anyone.
pub(super) struct Lines {
    path: PathBuf,
    reader: BufReader<File>,
    number: usize,
    pub bytes: u64,
}

impl Lines {
    pub fn next<T: for<'a> Deserialize<'a>>(&mut self) -> Result<Option<T>> {
        let mut line = Vec::new();
        let read = self.reader.read_until(b'\n', &mut line);
        read.map_err(|it| Error::in_file(&self.path, format!("cannot read it: {it}")))?;
        if line.last() != Some(&b'\n') {
            return Ok(None);
        }
        (self.number, self.bytes) = (self.number + 1, self.bytes + line.len() as u64);
        let entry = serde_json::from_slice(&line);
        entry.map(Some).map_err(|it| self.error(&format!("this line is damaged: {it}")))
    }

    /// The line itself is not shown, since it may hold a key.
    pub fn error(&self, cause: &str) -> Error {
        Fault::new(cause).at(&self.path.to_string_lossy(), self.number, "...").into()
    }
}

impl Log {
    /// Opens the folder's log, which may be a new and empty one, for this process alone.
    pub fn open(folder: &Path) -> Result<(Self, Lines)> {
        let path = folder.join(FILE);
        let mut options = OpenOptions::new();
        options.read(true).append(true).create(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let files = std::fs::create_dir_all(folder)
            .and_then(|()| options.open(&path))
            .and_then(|it| Ok((it.try_clone()?, it)));
        let (reader, file) = files.map_err(|error| Error::writing(&path, error))?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::in_file(&path, "another `parkett serve` is running this session"));
        }
        let lines =
            Lines { path: path.clone(), reader: BufReader::new(reader), number: 0, bytes: 0 };
        Ok((Self { path, file, unwritten: Vec::new(), last: None }, lines))
    }

    /// Goes on after the lines that were read. A new log starts with `header`.
    pub fn resume(&mut self, lines: Lines, header: &Header, now: Stamp) -> Result<()> {
        self.file.set_len(lines.bytes).map_err(|error| Error::writing(&self.path, error))?;
        if lines.bytes == 0 {
            self.add(header);
        }
        self.last = Some(now);
        self.write(now)
    }

    fn add(&mut self, line: &impl Serialize) {
        serde_json::to_writer(&mut self.unwritten, line).expect("an entry is valid JSON");
        self.unwritten.push(b'\n');
    }

    pub fn note(&mut self, stamp: Stamp, entry: &Entry) {
        self.add(&(stamp, entry));
        self.last = Some(stamp);
    }

    /// With the clock, if it has brought events since the last entry.
    pub fn write(&mut self, now: Stamp) -> Result<()> {
        if self.last.is_none_or(|(time, checksum)| checksum != now.1 || now.0.since(time) >= QUIET)
        {
            self.note(now, &Entry::Tick);
        }
        let written = self.file.write_all(&std::mem::take(&mut self.unwritten));
        written.map_err(|error| Error::writing(&self.path, error))
    }
}
