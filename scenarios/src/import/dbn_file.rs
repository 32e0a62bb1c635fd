//! The records of a DBN file, all of them or an error.

use crate::compression::{self, Bytes};
use crate::open_file::OpenFile;
use dbn::decode::{DbnDecoder, DecodeRecordRef};
use dbn::{MboMsg, VersionUpgradePolicy};
use std::io::{self, BufRead, Read};
use std::path::Path;

/// `DBN`, the version, and the length of the metadata.
const PRELUDE: usize = 8;
/// The library makes room for the stated length at once.
const MOST_METADATA_BYTES: u32 = 1 << 28;

/// The library takes a file that is cut short for one that has ended. A count of bytes tells them apart.
struct Counted {
    bytes: Bytes,
    count: usize,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.bytes.read(buffer).map_err(io::Error::other)?;
        self.count += read;
        Ok(read)
    }
}

#[derive(Clone)]
pub(super) struct DbnFile {
    file: OpenFile<DbnDecoder<Counted>>,
    decoded_bytes: usize,
    /// The number of the record read last, from 1.
    pub record: u64,
}

/// With the number of bytes before the first record.
fn decoder(path: &Path) -> io::Result<(DbnDecoder<Counted>, usize)> {
    let mut bytes = compression::open(path)?;
    let length = bytes.fill_buf()?.get(4..).and_then(<[u8]>::first_chunk).copied();
    let length = length.map(u32::from_le_bytes).filter(|it| *it <= MOST_METADATA_BYTES);
    let length = length.ok_or_else(|| io::Error::other("its header is damaged"))?;
    // MBO records are the same in every version, and upgrading a damaged one of another kind panics.
    let policy = VersionUpgradePolicy::AsIs;
    let decoder = DbnDecoder::with_upgrade_policy(Counted { bytes, count: 0 }, policy);
    Ok((decoder.map_err(io::Error::other)?, PRELUDE + length as usize))
}

impl DbnFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        let (decoder, decoded_bytes) = decoder(path)?;
        Ok(Self { file: OpenFile::new(path, decoder)?, decoded_bytes, record: 0 })
    }

    pub fn next(&mut self) -> Result<Option<MboMsg>, String> {
        let resume = |path: &Path| {
            let (mut decoder, _) = decoder(path)?;
            for _ in 0..self.record {
                decoder.decode_record_ref().map_err(io::Error::other)?;
            }
            Ok(decoder)
        };
        let decoder = self.file.reader(resume).map_err(|error| error.to_string())?;
        self.record += 1;
        let Some(record) = decoder.decode_record_ref().map_err(|error| error.to_string())? else {
            let is_whole = decoder.get_ref().count == self.decoded_bytes;
            return if is_whole { Ok(None) } else { Err("the file is cut short".into()) };
        };
        let record = record.try_get::<MboMsg>().map_err(|_| "it is not of the MBO schema")?;
        self.decoded_bytes += record.hd.record_size();
        Ok(Some(record.clone()))
    }
}
