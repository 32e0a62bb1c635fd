//! Values as bytes, for journals and digests. Only this file knows that it is bincode.

use bincode::Options;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::io;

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

/// The same for a value of exactly `N` bytes. The compiler then knows the place of each field.
#[inline(always)]
pub(crate) fn write_exactly<const N: usize>(to: &mut Vec<u8>, value: &impl Serialize) {
    struct Room<'a, const N: usize>(&'a mut [u8; N], usize);

    impl<const N: usize> io::Write for Room<'_, N> {
        #[inline(always)]
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.write_all(bytes).map(|()| bytes.len())
        }

        #[inline(always)]
        fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
            self.0[self.1..][..bytes.len()].copy_from_slice(bytes);
            self.1 += bytes.len();
            Ok(())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    to.extend_from_slice(&[0; N]);
    let room = Room::<N>(to.last_chunk_mut().expect("it has just been added"), 0);
    bincode::serialize_into(room, value).expect("the room takes all");
}
