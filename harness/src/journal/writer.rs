//! Writes a journal as the run goes.

use super::blocks::BlockWriter;
use super::{Header, Record};
use crate::base::{Error, Result, encoding};
use crate::score::{Departure, Observer, Place, Valuation};
use parkett_engine::{Command, Event, Time};
use parkett_scenarios::{NameChange, Setup};
use std::borrow::Cow;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// A run that is killed loses at most this much.
const BLOCK_BYTES: usize = 1 << 16;

pub(crate) struct Writer {
    path: PathBuf,
    blocks: BlockWriter<File>,
    block: Vec<u8>,
}

impl Writer {
    pub fn create(path: &Path, setup: &Setup) -> Result<Self> {
        let start = || -> io::Result<BlockWriter<File>> {
            let parkett = env!("CARGO_PKG_VERSION").into();
            let mut blocks = BlockWriter::new(File::create(path)?)?;
            blocks.write(&serde_json::to_vec(&Header { parkett, setup: Cow::Borrowed(setup) })?)?;
            Ok(blocks)
        };
        let blocks = start().map_err(|error| Error::writing(path, error))?;
        Ok(Self { path: path.to_owned(), blocks, block: Vec::new() })
    }

    pub fn finish(mut self) -> Result<()> {
        self.add(&Record::End)?;
        self.flush()?;
        self.blocks.file.sync_all().map_err(|error| Error::writing(&self.path, error))
    }

    fn add(&mut self, record: &Record<'_>) -> Result<()> {
        encoding::write(&mut self.block, record);
        if self.block.len() >= BLOCK_BYTES { self.flush() } else { Ok(()) }
    }

    /// Ends the block, however short it is.
    pub fn flush(&mut self) -> Result<()> {
        if !self.block.is_empty() {
            self.blocks.write(&self.block).map_err(|error| Error::writing(&self.path, error))?;
            self.block.clear();
        }
        Ok(())
    }
}

impl Observer for Writer {
    fn name(&mut self, listing: usize, change: &NameChange) -> Result<()> {
        self.add(&Record::Name(listing, Cow::Borrowed(change)))
    }

    fn command(&mut self, listing: usize, time: Time, command: &Command) -> Result<()> {
        self.add(&Record::Command(listing, time, Cow::Borrowed(command)))
    }

    fn departure(&mut self, listing: usize, departure: &Departure) -> Result<()> {
        self.add(&Record::Departure(listing, Cow::Borrowed(departure)))
    }

    fn valuation(&mut self, place: Place<'_>, valuation: Valuation) -> Result<()> {
        self.add(&Record::Valuation(place.listing, valuation))
    }

    fn note(&mut self, listing: usize, note: &str) -> Result<()> {
        self.add(&Record::Note(listing, note.into()))
    }

    fn event(&mut self, place: Place<'_>, event: &Event) -> Result<()> {
        self.add(&Record::Event(place.listing, Cow::Borrowed(event)))
    }
}
