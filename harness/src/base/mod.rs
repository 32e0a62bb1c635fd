//! What every other folder builds on: errors, streams of chance, number formats and room in memory.

pub(crate) mod encoding;
mod error;
mod floats;
pub(crate) mod format;
mod room;
mod streams;

pub use error::Error;
pub(crate) use error::Result;
pub use floats::to_float;
pub(crate) use floats::{fraction, in_lots, to_price, wide_to_float};
pub(crate) use room::Room;
pub(crate) use streams::{Stream, new_venue, venue_seed};
