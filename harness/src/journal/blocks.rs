//! A file of checksummed blocks under a format version.

use std::io::{self, Read, Write};

pub(super) const MAGIC: &[u8; 8] = b"PARKETT\n";
const FORMAT: u32 = 1;
pub(super) const MAX_BLOCK_BYTES: usize = 1 << 26;

/// The block's number is part of it, so that a missing or misplaced block shows too.
fn checksum(number: u64, bytes: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&number.to_le_bytes());
    hasher.update(bytes);
    hasher.finalize().to_le_bytes()
}

pub(super) struct BlockWriter<W> {
    pub file: W,
    written: u64,
}

impl<W: Write> BlockWriter<W> {
    pub fn new(mut file: W) -> io::Result<Self> {
        let format = FORMAT.to_le_bytes();
        file.write_all(&[&MAGIC[..], &format, &checksum(0, &format)].concat())?;
        Ok(Self { file, written: 0 })
    }

    pub fn write(&mut self, block: &[u8]) -> io::Result<()> {
        if block.len() > MAX_BLOCK_BYTES {
            return Err(io::Error::other("a title or a name is too long for a journal"));
        }
        self.written += 1;
        let length = (block.len() as u32).to_le_bytes();
        let [of_length, of_block] = [&length, block].map(|bytes| checksum(self.written, bytes));
        self.file.write_all(&[&length, &of_length, block, &of_block].concat())
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Damage {
    #[error("cannot read the journal: {0}")]
    Unreadable(#[from] io::Error),
    #[error("this is not a Parkett journal, or its first 8 bytes are damaged")]
    NotAJournal,
    #[error("the journal has format {0}, and this Parkett reads format {FORMAT}; use a newer one")]
    Format(u32),
    #[error("the journal is damaged: the checksum of its format version does not match")]
    Version,
    #[error("the journal is damaged in block {block}, which starts at byte {start}: {what}")]
    Block { block: u64, start: u64, what: String },
    #[error("the journal is cut short: it ends at byte {end}, after {blocks} whole blocks")]
    CutShort { blocks: u64, end: u64 },
    #[error("the journal is damaged: more follows its end at byte {0}")]
    Trailing(u64),
}

pub(super) struct BlockReader<R> {
    file: R,
    /// The block that is being read, from 1, and its first byte.
    block: u64,
    start: u64,
    position: u64,
}

impl<R: Read> BlockReader<R> {
    pub fn new(file: R) -> Result<Self, Damage> {
        let mut reader = Self { file, block: 0, start: 0, position: 0 };
        let mut bytes = Vec::new();
        let whole = reader.take(16, &mut bytes);
        if !MAGIC.starts_with(&bytes[..bytes.len().min(8)]) {
            return Err(Damage::NotAJournal);
        }
        whole?;
        let format = checked_number(0, &bytes[8..]).ok_or(Damage::Version)?;
        if format == FORMAT { Ok(reader) } else { Err(Damage::Format(format)) }
    }

    /// Reads the next block, which must be there.
    pub fn read(&mut self, bytes: &mut Vec<u8>) -> Result<(), Damage> {
        (self.block, self.start) = (self.block + 1, self.position);
        self.take(8, bytes)?;
        let length = checked_number(self.block, bytes).map(|length| length as usize);
        let length = length.filter(|length| *length <= MAX_BLOCK_BYTES);
        let length =
            length.ok_or_else(|| self.damage("the checksum of its length does not match"))?;
        self.take(length + 4, bytes)?;
        if bytes.split_off(length) != checksum(self.block, bytes) {
            return Err(self.damage("its checksum does not match"));
        }
        Ok(())
    }

    pub fn expect_end(&mut self) -> Result<(), Damage> {
        if self.file.read(&mut [0])? == 0 { Ok(()) } else { Err(Damage::Trailing(self.position)) }
    }

    /// Something is wrong with the block read last.
    pub fn damage(&self, what: impl ToString) -> Damage {
        Damage::Block { block: self.block, start: self.start, what: what.to_string() }
    }

    fn take(&mut self, length: usize, bytes: &mut Vec<u8>) -> Result<(), Damage> {
        bytes.clear();
        self.position += (&mut self.file).take(length as u64).read_to_end(bytes)? as u64;
        if bytes.len() < length {
            return Err(Damage::CutShort {
                blocks: self.block.saturating_sub(1),
                end: self.position,
            });
        }
        Ok(())
    }
}

/// Four bytes of a number and four of its checksum.
fn checked_number(block: u64, bytes: &[u8]) -> Option<u32> {
    let (number, sum) = bytes.split_first_chunk()?;
    (sum == checksum(block, number)).then_some(u32::from_le_bytes(*number))
}
