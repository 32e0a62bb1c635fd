//! Reads a journal one record at a time.

use super::blocks::{BlockReader, Damage, MAGIC, MAX_BLOCK_BYTES};
use super::{Header, Record};
use crate::base::{Error, Result, encoding};
use parkett_engine::{Price, Time};
use parkett_scenarios::{Setup, memory};
use std::fs::File;
use std::io::{BufReader, Read};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The longest extensions that the rules allow can push a last day's close this far.
const OVERRUN: Duration = Duration::from_secs(2 * 366 * 86_400);

/// Whether the file starts like a journal.
pub(crate) fn is_journal(path: &Path) -> Result<bool> {
    let mut start = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(MAGIC.len() as u64).read_to_end(&mut start));
    read.map(|_| start == MAGIC)
        .map_err(|error| Error::in_file(path, format!("cannot read it: {error}")))
}

pub(super) struct Reader {
    path: PathBuf,
    blocks: BlockReader<BufReader<File>>,
    block: Vec<u8>,
    /// How much of the block has been read.
    used: usize,
    listings: usize,
    times: RangeInclusive<Time>,
}

impl Reader {
    pub fn open(path: &Path) -> Result<(Self, Setup)> {
        let open = || -> Result<(Self, Setup), Damage> {
            let mut blocks = BlockReader::new(BufReader::new(File::open(path)?))?;
            let mut block = Vec::new();
            blocks.read(&mut block)?;
            let header: Header<'_> =
                serde_json::from_slice(&block).map_err(|it| blocks.damage(it))?;
            let setup = header.setup.into_owned();
            setup.validate().map_err(|cause| blocks.damage(cause))?;
            let times = *setup.span().start()..=*setup.span().end() + OVERRUN;
            let (used, listings) = (block.len(), setup.listings.len());
            Ok((Self { path: path.to_owned(), blocks, block, used, listings, times }, setup))
        };
        open().map_err(|damage| Error::in_file(path, damage.to_string()))
    }

    /// The next record. [`Record::End`] is the last.
    pub fn next(&mut self) -> Result<Record<'static>> {
        if self.used == self.block.len() {
            memory::room_for(0, || "the books of this journal".into())
                .map_err(|cause| Error::in_file(&self.path, cause))?;
        }
        self.decode().map_err(|damage| Error::in_file(&self.path, damage.to_string()))
    }

    fn decode(&mut self) -> Result<Record<'static>, Damage> {
        if self.used == self.block.len() {
            self.blocks.read(&mut self.block)?;
            self.used = 0;
        }
        let mut rest = &self.block[self.used..];
        let record = encoding::read(&mut rest, MAX_BLOCK_BYTES);
        let record = record.map_err(|error| self.blocks.damage(error))?;
        self.used = self.block.len() - rest.len();
        let fits = match &record {
            Record::Name(listing, _) | Record::Departure(listing, _) | Record::Note(listing, _) => {
                *listing < self.listings
            }
            Record::Command(listing, time, _) => {
                *listing < self.listings && self.times.contains(time)
            }
            Record::Event(listing, it) => *listing < self.listings && self.times.contains(&it.time),
            Record::Valuation(listing, it) => {
                let is_price = (0..=Price::MAX.units()).contains(&it.true_value.units());
                *listing < self.listings && self.times.contains(&it.time) && is_price
            }
            Record::End => {
                self.blocks.expect_end()?;
                rest.is_empty()
            }
        };
        if fits { Ok(record) } else { Err(self.blocks.damage("a record lies outside the run")) }
    }
}
