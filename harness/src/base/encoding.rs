//! Values as bytes, for journals and digests. Only this file knows that it is bincode.

use bincode::Options;
use serde::Serialize;
use serde::de::DeserializeOwned;

fn compact() -> impl Options {
    bincode::DefaultOptions::new().allow_trailing_bytes()
}

/// With integers of variable length, as journals have them.
#[inline]
pub(crate) fn write(to: &mut Vec<u8>, value: &impl Serialize) {
    compact().serialize_into(to, value).expect("a value fits into memory");
}

/// Takes what [`write`] wrote from the front of `bytes`, and makes room for `limit` bytes at most.
#[inline]
pub(crate) fn read<T: DeserializeOwned>(bytes: &mut &[u8], limit: usize) -> Result<T, String> {
    compact().with_limit(limit as u64).deserialize_from(bytes).map_err(|error| error.to_string())
}

/// With integers of fixed length, which is quicker.
#[inline]
pub(crate) fn write_wide(to: &mut Vec<u8>, value: &impl Serialize) {
    bincode::serialize_into(to, value).expect("a value fits into memory");
}
