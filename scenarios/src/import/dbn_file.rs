//! The records of a DBN file, all of them or an error.

use crate::compression::Bytes;
use dbn::decode::{DbnDecoder, DecodeRecordRef};
use dbn::{MboMsg, VersionUpgradePolicy};
use std::io::{self, BufRead, Read};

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

pub(super) struct DbnFile {
    decoder: DbnDecoder<Counted>,
    decoded_bytes: usize,
    /// The number of the record read last, from 1.
    pub record: u64,
}

impl DbnFile {
    pub fn open(mut bytes: Bytes) -> Result<Self, String> {
        let start = bytes.fill_buf().map_err(|error| error.to_string())?;
        let length = start.get(4..).and_then(<[u8]>::first_chunk).map(|it| u32::from_le_bytes(*it));
        let length =
            length.filter(|it| *it <= MOST_METADATA_BYTES).ok_or("its header is damaged")?;
        // MBO records are the same in every version, and upgrading a damaged one of another kind panics.
        let policy = VersionUpgradePolicy::AsIs;
        let decoder = DbnDecoder::with_upgrade_policy(Counted { bytes, count: 0 }, policy);
        let decoder = decoder.map_err(|error| error.to_string())?;
        Ok(Self { decoder, decoded_bytes: PRELUDE + length as usize, record: 0 })
    }

    pub fn next(&mut self) -> Result<Option<MboMsg>, String> {
        self.record += 1;
        let Some(record) = self.decoder.decode_record_ref().map_err(|error| error.to_string())?
        else {
            let is_whole = self.decoder.get_ref().count == self.decoded_bytes;
            return if is_whole { Ok(None) } else { Err("the file is cut short".into()) };
        };
        let record = record.try_get::<MboMsg>().map_err(|_| "it is not of the MBO schema")?;
        self.decoded_bytes += record.hd.record_size();
        Ok(Some(record.clone()))
    }
}
