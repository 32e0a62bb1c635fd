//! The records of a DBN file, all of them or an error.

use super::item::{Item, Mbo, Symbols, fixed_price, timestamp};
use crate::Fault;
use crate::compression::{self, Bytes};
use crate::open_file::OpenFile;
use dbn::decode::{DbnDecoder, DbnMetadata, DecodeRecordRef};
use dbn::{MboMsg, Record, RecordRef, StatusMsg, VersionUpgradePolicy, rtype};
use parkett_engine::Quantity;
use std::io::{self, BufRead, Read};
use std::path::Path;

/// `DBN`, the version, and the length of the metadata.
const PRELUDE: usize = 8;
/// The library makes room for the stated length at once.
const MOST_METADATA_BYTES: u32 = 1 << 28;

/// The Julian day of 1 January 1970.
const DAY_ZERO: i32 = 2_440_588;
/// An instrument's definition is at least this long in every version, and has its tick here.
const DEFINITION_BYTES: usize = 360;
const TICK_AT: usize = 24;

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
    pub fn open(path: &Path, symbols: &mut Symbols) -> io::Result<Self> {
        let (decoder, decoded_bytes) = decoder(path)?;
        for mapping in &decoder.metadata().mappings {
            for it in &mapping.intervals {
                let [start, end] =
                    [it.start_date, it.end_date].map(|day| day.to_julian_day() - DAY_ZERO);
                if let Ok(id) = it.symbol.parse() {
                    symbols.add(id, start.into()..end.into(), &mapping.raw_symbol);
                }
            }
        }
        Ok(Self { file: OpenFile::new(path, decoder)?, decoded_bytes, record: 0 })
    }

    pub fn next(&mut self, symbols: &mut Symbols) -> Result<Option<Item>, Fault> {
        let resume = |path: &Path| {
            let (mut decoder, _) = decoder(path)?;
            for _ in 0..self.record {
                decoder.decode_record_ref().map_err(io::Error::other)?;
            }
            Ok(decoder)
        };
        let decoder = self.file.reader(resume).map_err(failed)?;
        self.record += 1;
        let Some(record) = decoder.decode_record_ref().map_err(failed)? else {
            let is_whole = decoder.get_ref().count == self.decoded_bytes;
            return if is_whole { Ok(None) } else { Err(Fault::new("the file is cut short")) };
        };
        self.decoded_bytes += record.record_size();
        item(record, symbols).map(Some)
    }
}

fn failed(error: impl ToString) -> Fault {
    Fault::new(error.to_string())
}

/// A live stream mixes other records with the orders.
fn item(record: RecordRef<'_>, symbols: &mut Symbols) -> Result<Item, Fault> {
    let header = record.header();
    let (instrument, publisher) = (header.instrument_id.into(), header.publisher_id.into());
    let damaged = || Fault::new("it is too short for its kind, so this MBO file is damaged");
    let blank = Mbo { instrument, publisher, event: timestamp(header.ts_event), ..Mbo::default() };
    Ok(match header.rtype {
        rtype::MBO => {
            let it = record.try_get::<MboMsg>().map_err(|_| damaged())?;
            Item::Mbo(Mbo {
                received: timestamp(it.ts_recv),
                action: it.action as u8,
                side: it.side as u8,
                price: fixed_price(it.price)?,
                size: Quantity(it.size.into()),
                order_id: it.order_id,
                flags: it.flags.raw().into(),
                ..blank
            })
        }
        rtype::STATUS => {
            let it = record.try_get::<StatusMsg>().map_err(|_| damaged())?;
            let is_trading = it.is_trading();
            Item::Status(Mbo { received: timestamp(it.ts_recv), ..blank }, is_trading)
        }
        rtype::INSTRUMENT_DEF => {
            let bytes = Some(record.as_ref()).filter(|bytes| bytes.len() >= DEFINITION_BYTES);
            let tick =
                bytes.and_then(|bytes| bytes[TICK_AT..].first_chunk()).ok_or_else(damaged)?;
            Item::Definition(instrument, fixed_price(i64::from_le_bytes(*tick)).unwrap_or_default())
        }
        rtype::SYMBOL_MAPPING => {
            let names = match record.try_get::<dbn::SymbolMappingMsg>() {
                Ok(it) => [it.stype_out_symbol(), it.stype_in_symbol()],
                Err(_) => {
                    let it =
                        record.try_get::<dbn::v1::SymbolMappingMsg>().map_err(|_| damaged())?;
                    [it.stype_out_symbol(), it.stype_in_symbol()]
                }
            };
            let is_name = |name: &&str| !name.bytes().all(|it| it.is_ascii_digit());
            names.into_iter().flatten().find(is_name).inspect(|name| symbols.set(instrument, name));
            Item::Nothing
        }
        rtype::SYSTEM => Item::Nothing,
        rtype::ERROR => Item::FeedError,
        _ => Item::OtherSchema,
    })
}
